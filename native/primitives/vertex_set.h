// A set of vertices that lists itself in order, at a cost that follows its size and not the
// graph's: a bitmap, with a second one that marks its words that aren't empty.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

#include "graph/fragment.h"
#include "runtime/archive.h"
#include "support/buffer.h"

namespace grapeshot {

class VertexSet {
 public:
  explicit VertexSet(size_t capacity) : words_(capacity / 64 + 1), summary_(capacity / 4096 + 1) {}

  bool empty() const { return empty_; }
  bool contains(LocalId v) const { return words_[v / 64] >> (v % 64) & 1; }

  void insert(LocalId v) {
    words_[v / 64] |= uint64_t{1} << (v % 64);
    summary_[v / 4096] |= uint64_t{1} << (v / 64 % 64);
    empty_ = false;
  }

  void insert_below(LocalId count) {
    for (LocalId v = 0; v < count; v += std::min<LocalId>(64, count - v)) {
      insert(v);
      words_[v / 64] |= ~uint64_t{0} >> (64 - std::min<LocalId>(64, count - v));
    }
  }

  void clear() { std::ranges::fill(words_, 0), std::ranges::fill(summary_, 0), empty_ = true; }

  // Inserts each v below `count` whose flag is 1. Faster than one by one once a tenth or so are.
  void insert_flagged(const uint8_t* flags, LocalId count) {
    static_assert(std::endian::native == std::endian::little);
    LocalId v = 0;
    for (; v + 64 <= count; v += 64) {
      uint64_t word = 0;
      for (unsigned at = 0; at < 64; at += 8) {
        uint64_t eight;
        std::memcpy(&eight, flags + v + at, sizeof eight);
        word |= (eight * 0x0102040810204080 >> 56) << at;  // gathers the low bit of each byte
      }
      if (word == 0) continue;
      insert(v + std::countr_zero(word));
      words_[v / 64] |= word;
    }
    for (; v < count; ++v) {
      if (flags[v]) insert(v);
    }
  }

  void persist(Archive& archive) { archive(words_, summary_, empty_); }

  // Empties the set into `vertices`, ascending.
  void drain(std::vector<LocalId>& vertices) {
    vertices.clear();
    if (std::exchange(empty_, true)) return;
    for (size_t group = 0; group < summary_.size(); ++group) {
      for (uint64_t used = std::exchange(summary_[group], 0); used; used &= used - 1) {
        const size_t word = group * 64 + std::countr_zero(used);
        for (uint64_t bits = std::exchange(words_[word], 0); bits; bits &= bits - 1) {
          vertices.push_back(static_cast<LocalId>(word * 64 + std::countr_zero(bits)));
        }
      }
    }
  }

 private:
  Buffer<uint64_t> words_, summary_;
  bool empty_ = true;
};

// The vertices plus their arcs. Of a long list it counts only the start: enough to see it is much.
inline uint64_t estimate_work(const Fragment& fragment, const std::vector<LocalId>& vertices) {
  constexpr size_t kCounted = 1024;
  uint64_t work = vertices.size();
  for (const Adjacency* list : fragment.stored_lists()) {
    for (size_t i = 0; i < std::min(vertices.size(), kCounted); ++i)
      work += list->degree(vertices[i]);
  }
  return work;
}

}  // namespace grapeshot
