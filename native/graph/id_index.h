// Gives each distinct key a dense code, in order of first appearance. Open addressing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "graph/types.h"
#include "support/buffer.h"
#include "support/hash.h"

namespace grapeshot {

// Strings in Arrow's large layout, borrowed.
struct TextView {
  std::span<const int64_t> offsets;
  const char* characters = nullptr;

  size_t size() const { return offsets.size() - 1; }
  std::string_view operator[](size_t i) const {
    return {characters + offsets[i], static_cast<size_t>(offsets[i + 1] - offsets[i])};
  }
};

// The same layout, owned.
struct TextList {
  std::vector<int64_t> offsets{0};
  std::vector<char> characters;

  size_t size() const { return offsets.size() - 1; }
  std::string_view operator[](size_t i) const { return TextView{offsets, characters.data()}[i]; }
  void push_back(std::string_view text) {
    characters.insert(characters.end(), text.begin(), text.end());
    offsets.push_back(static_cast<int64_t>(characters.size()));
  }
};

template <class Key>
class IdIndex {
  static constexpr bool kText = std::is_same_v<Key, std::string_view>;

 public:
  using Keys = std::conditional_t<kText, TextList, std::vector<int64_t>>;

  uint32_t insert(Key key) { return insert(key, hash_of(key)); }

  // Codes for keys[begin, end). Hashing a batch ahead lets its cache misses overlap.
  template <class Column>
  void insert_all(const Column& keys, size_t begin, size_t end, uint32_t* codes) {
    constexpr size_t kBatch = 32;
    uint64_t hashes[kBatch];
    for (; begin < end; begin += kBatch) {
      const size_t count = std::min(kBatch, end - begin);
      for (size_t i = 0; i < count; ++i) {
        hashes[i] = hash_of(Key(keys[begin + i]));
        __builtin_prefetch(&slots_[hashes[i] & (slots_.size() - 1)]);
      }
      for (size_t i = 0; i < count; ++i) *codes++ = insert(keys[begin + i], hashes[i]);
    }
  }

  std::optional<uint32_t> find(Key key) const {
    const Slot& slot = slots_[probe(key, hash_of(key))];
    return slot.used ? std::optional(slot.code) : std::nullopt;
  }

  size_t size() const { return keys_.size(); }
  const Keys& keys() const { return keys_; }

 private:
  struct Slot {
    uint64_t hash;
    uint32_t code;
    bool used;
  };

  size_t probe(Key key, uint64_t hash) const {
    const size_t mask = slots_.size() - 1;
    for (size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      // The hash of an integer is one-to-one, so only text needs a second look.
      if (!slot.used || (slot.hash == hash && (!kText || keys_[slot.code] == key))) return at;
    }
  }

  uint32_t insert(Key key, uint64_t hash) {
    Slot& slot = slots_[probe(key, hash)];
    if (slot.used) return slot.code;
    const auto code = static_cast<uint32_t>(keys_.size());
    check_vertex_count(uint64_t{code} + 1);
    keys_.push_back(key);
    slot = {hash, code, true};
    if (keys_.size() * 8 > slots_.size() * 5) grow();
    return code;
  }

  void grow() {
    Buffer<Slot> larger(slots_.size() * 2);
    const size_t mask = larger.size() - 1;
    for (const Slot& slot : slots_) {
      if (!slot.used) continue;
      size_t at = slot.hash & mask;
      while (larger[at].used) at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots_ = std::move(larger);
  }

  Buffer<Slot> slots_{64};
  Keys keys_;
};

}  // namespace grapeshot
