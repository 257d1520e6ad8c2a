#include "graph/id_pattern.h"

#include <cstring>
#include <numeric>

#include "support/chunks.h"

namespace grapeshot {
namespace {

typedef uint8_t Sixteen __attribute__((vector_size(16)));

struct Ranges {
  Sixteen least[2] = {~Sixteen{}, ~Sixteen{}}, most[2] = {};
  size_t shortest = SIZE_MAX, longest = 0;

  void add(size_t half, Sixteen low, Sixteen high) {
    least[half] = low < least[half] ? low : least[half];
    most[half] = high > most[half] ? high : most[half];
  }

  void add(const TextView& texts, size_t from, size_t to) {
    const char* const end = texts.characters + texts.offsets.back();
    for (size_t i = from; i < to; ++i) {
      const std::string_view text = texts[i];
      shortest = std::min(shortest, text.size()), longest = std::max(longest, text.size());
      if (text.size() > sizeof least) return;
      for (size_t half = 0; 16 * half < text.size(); ++half) {
        const char* const at = text.data() + 16 * half;
        Sixteen characters{};
        end - at >= 16 ? std::memcpy(&characters, at, 16) : std::memcpy(&characters, at, end - at);
        constexpr Sixteen kPlaces{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        const Sixteen is_there = kPlaces < static_cast<uint8_t>(text.size() - 16 * half);
        add(half, characters | ~is_there, characters & is_there);
      }
    }
  }

  Ranges operator+(Ranges other) const {
    for (size_t half : {0, 1}) other.add(half, least[half], most[half]);
    other.shortest = std::min(shortest, other.shortest),
    other.longest = std::max(longest, other.longest);
    return other;
  }
};

}  // namespace

std::optional<IdPattern> IdPattern::of(const std::vector<TextView>& chunks) {
  const ChunkLayout layout(chunks);
  // The first ids show at little cost whether the rest are worth reading.
  for (const size_t count : {std::min(kLightGrain, layout.size()), layout.size()}) {
    const auto ranges_of = [&](size_t block) {
      Ranges ranges;
      layout.for_each_part(block * kLightGrain, std::min(count, (block + 1) * kLightGrain),
                           [&](size_t chunk, size_t from, size_t to, size_t) {
                             ranges.add(chunks[chunk], from, to);
                           });
      return ranges;
    };
    const Ranges all =
        parallel_reduce(divide_up(count, kLightGrain), Ranges(), ranges_of, std::plus());
    if (count == 0 || all.longest > kLongest) return std::nullopt;
    IdPattern pattern;
    pattern.shortest_ = all.shortest, pattern.longest_ = all.longest;
    for (size_t at = 0; at < all.longest; ++at) {
      const uint8_t least = all.least[at / 16][at % 16], may_end = at >= all.shortest;
      const uint64_t base = all.most[at / 16][at % 16] - least + 1 + may_end;
      if (base > 256 || pattern.size_ > INT64_MAX / base) return std::nullopt;
      pattern.least_[at] = static_cast<char>(least);
      pattern.size_ *= base;
      if (base > 1) pattern.digits_.push_back({at, base, static_cast<uint8_t>(least - may_end)});
    }
    if (count == layout.size()) return pattern;
  }
  return std::nullopt;
}

template <class Key>
Buffer<Key> IdPattern::keys_of(const std::vector<TextView>& chunks) const {
  const ChunkLayout layout(chunks);
  auto keys = Buffer<Key>::unset(layout.size());
  parallel_blocks(layout.size(), kLightGrain, [&](size_t begin, size_t end) {
    layout.for_each_part(begin, end, [&](size_t chunk, size_t from, size_t to, size_t position) {
      const TextView texts = chunks[chunk];
      for (size_t i = from; i < to; ++i) {
        const std::string_view text = texts[i];
        uint64_t key = 0;
        for (const auto [at, base, zero] : digits_) {
          key = key * base + (at < text.size() ? static_cast<uint8_t>(text[at] - zero) : 0);
        }
        keys[position++] = static_cast<Key>(key);
      }
    });
  });
  return keys;
}

template Buffer<uint32_t> IdPattern::keys_of(const std::vector<TextView>&) const;
template Buffer<int64_t> IdPattern::keys_of(const std::vector<TextView>&) const;

TextList IdPattern::texts_of(const Buffer<int64_t>& keys) const {
  const auto spell = [&](uint64_t key, std::array<char, kLongest>& text) {
    size_t size = longest_;
    for (auto digit = digits_.rbegin(); digit != digits_.rend(); key /= digit++->base) {
      text[digit->position] = static_cast<char>(digit->zero + key % digit->base);
      if (digit->position >= shortest_ && key % digit->base == 0) size = digit->position;
    }
    return size;
  };
  TextList texts{std::vector<int64_t>(keys.size() + 1), {}};
  parallel_for(keys.size(), [&](size_t i) {
    auto text = least_;
    texts.offsets[i + 1] =
        static_cast<int64_t>(shortest_ == longest_ ? longest_ : spell(keys[i], text));
  });
  std::partial_sum(texts.offsets.begin(), texts.offsets.end(), texts.offsets.begin());
  texts.characters.resize(texts.offsets.back());
  parallel_for(keys.size(), [&](size_t i) {
    auto text = least_;
    std::copy_n(text.data(), spell(keys[i], text), texts.characters.data() + texts.offsets[i]);
  });
  return texts;
}

}  // namespace grapeshot
