// A radix sort from the lowest digit, which skips the bits in which no keys differ.

#include "support/sorting.h"

#include <bit>

namespace grapeshot {

Buffer<uint32_t> sort_order(std::span<const uint64_t> keys) {
  constexpr int kDigitBits = 11;  // so that the places being written to stay in the cache
  constexpr size_t kDigits = size_t{1} << kDigitBits;
  struct [[gnu::packed]] Item {
    uint64_t key;
    uint32_t place;
  };
  uint64_t differing = 0;
  for (uint64_t key : keys) differing |= key ^ keys[0];
  Buffer<Item> items =
      tabulate(keys.size(), [&](size_t i) { return Item{keys[i], static_cast<uint32_t>(i)}; });
  Buffer<Item> sorted(keys.size());
  const size_t shares = std::clamp<size_t>(keys.size() / kLightGrain, 1, thread_count());
  const auto share_of = [&](size_t share) {
    return std::span(items.data() + keys.size() * share / shares,
                     items.data() + keys.size() * (share + 1) / shares);
  };
  while (differing != 0) {
    const int shift = std::countr_zero(differing);
    differing &= ~(uint64_t{kDigits - 1} << shift);
    std::vector<std::vector<uint32_t>> next(shares, std::vector<uint32_t>(kDigits));
    parallel_tasks(shares, [&](size_t share) {
      for (const Item& item : share_of(share)) ++next[share][(item.key >> shift) % kDigits];
    });
    uint32_t start = 0;
    for (size_t digit = 0; digit < kDigits; ++digit) {
      for (auto& own : next) start += std::exchange(own[digit], start);
    }
    parallel_tasks(shares, [&](size_t share) {
      for (const Item& item : share_of(share))
        sorted[next[share][(item.key >> shift) % kDigits]++] = item;
    });
    std::swap(items, sorted);
  }
  return tabulate(keys.size(), [&](size_t i) -> uint32_t { return items[i].place; });
}

}  // namespace grapeshot
