// A bit for each vertex. It is small enough to stay in the cache where an array of values is not.
#pragma once

#include <bit>
#include <cstdint>
#include <utility>

#include "graph/types.h"
#include "support/atomics.h"
#include "support/buffer.h"

namespace grapeshot {

struct Bitmap {
  explicit Bitmap(size_t size = 0) : words(size / 64 + 1) {}

  static uint64_t bit(size_t v) { return uint64_t{1} << v % 64; }
  bool operator[](size_t v) const { return load(words[v / 64]) >> v % 64 & 1; }

  // Whether the bit was clear. kShared says that other threads may write beside this one.
  template <bool kShared = false>
  bool set(size_t v) {
    if constexpr (kShared) {
      return !(fetch_or(words[v / 64], bit(v)) & bit(v));
    }
    return !(std::exchange(words[v / 64], words[v / 64] | bit(v)) & bit(v));
  }

  Buffer<uint64_t> words;
};

// Calls visit(v) for each bit of a bitmap's word.
template <class Visit>
void for_each_bit(size_t word, uint64_t bits, Visit&& visit) {
  for (; bits != 0; bits &= bits - 1)
    visit(static_cast<LocalId>(64 * word + std::countr_zero(bits)));
}

}  // namespace grapeshot
