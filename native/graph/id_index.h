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
#include "support/processor.h"
#include "text/text_list.h"

namespace grapeshot {

template <class Key>
class IdIndex {
  static constexpr bool kText = std::is_same_v<Key, std::string_view>;
  static constexpr size_t kBatch = 64;

 public:
  using Keys = std::conditional_t<kText, TextList, std::vector<int64_t>>;

  uint32_t insert(Key key) { return insert(key, hash_of(key)); }

  // Codes for keys[begin, end). Hashing a batch ahead lets its cache misses overlap.
  template <class Column>
  void insert_all(const Column& keys, size_t begin, size_t end, uint32_t* codes) {
    uint64_t hashes[kBatch];
    for (; begin < end; begin += kBatch) {
      const size_t count = std::min(kBatch, end - begin);
      for (size_t i = 0; i < count; ++i) {
        hashes[i] = hash_of(Key(keys[begin + i]));
        prefetch(&slots_[hashes[i] & (slots_.size() - 1)]);
      }
      if constexpr (kText) prefetch_texts({hashes, count});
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

  // In two steps, as a text's offset must arrive before its characters can be asked for.
  void prefetch_texts(std::span<const uint64_t> hashes) const {
    uint32_t likely[kBatch];
    const size_t mask = slots_.size() - 1;
    for (size_t i = 0; i < hashes.size(); ++i) {
      const Slot &first = slots_[hashes[i] & mask], &second = slots_[(hashes[i] + 1) & mask];
      likely[i] = second.code ^ ((first.code ^ second.code) & -uint32_t{first.hash == hashes[i]});
      prefetch(&keys_.offsets[likely[i]]);
    }
    for (size_t i = 0; i < hashes.size(); ++i)
      prefetch(keys_.characters.data() + keys_.offsets[likely[i]]);
  }

  // Given that their hashes are equal. That of an integer is one-to-one.
  bool is_key(uint32_t code, Key key) const {
    if constexpr (kText) return keys_[code] == key;
    return true;
  }

  size_t probe(Key key, uint64_t hash) const {
    const size_t mask = slots_.size() - 1;
    for (size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (!slot.used || (slot.hash == hash && is_key(slot.code, key))) return at;
    }
  }

  uint32_t insert(Key key, uint64_t hash) {
    Slot& slot = slots_[probe(key, hash)];
    if (slot.used) return slot.code;
    const auto code = static_cast<uint32_t>(keys_.size());
    check_vertex_count(uint64_t{code} + 1);
    keys_.push_back(key);
    slot = {hash, code, true};
    if (keys_.size() * 2 > slots_.size()) grow();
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
