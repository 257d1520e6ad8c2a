// A set of the vertices of a range, as a bit for each. Threads may insert and erase together.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "grape/vertex.h"

namespace grape {

// The functions that take one need none: a pass over bits is too short to share.
struct ThreadPool {};

template <class Range>
class DenseVertexSet {
 public:
  using vertex_t = typename Range::vertex_t;

  DenseVertexSet() = default;
  explicit DenseVertexSet(const Range& range) { Init(range); }

  void Init(const Range& range) { range_ = range, words_.assign(range.end_value() / 64 + 1, 0); }
  void Init(const Range& range, ThreadPool&) { Init(range); }

  bool Exist(vertex_t v) const { return word(v.GetValue() / 64) & bit(v); }
  void Insert(vertex_t v) { InsertWithRet(v); }
  void Erase(vertex_t v) { EraseWithRet(v); }
  // Both say whether they changed the set.
  bool InsertWithRet(vertex_t v) {
    return !Exist(v) &&
           !(__atomic_fetch_or(&words_[v.GetValue() / 64], bit(v), __ATOMIC_ACQ_REL) & bit(v));
  }
  bool EraseWithRet(vertex_t v) {
    return __atomic_fetch_and(&words_[v.GetValue() / 64], ~bit(v), __ATOMIC_ACQ_REL) & bit(v);
  }

  bool Empty() const { return PartialEmpty(0, range_.end_value()); }
  bool PartialEmpty(uint64_t begin, uint64_t end) const {
    return for_words(begin, end, [](uint64_t, uint64_t) { return false; });
  }
  size_t Count() const { return PartialCount(0, range_.end_value()); }
  size_t PartialCount(uint64_t begin, uint64_t end) const {
    size_t count = 0;
    for_words(begin, end,
              [&](uint64_t, uint64_t bits) { return count += __builtin_popcountll(bits), true; });
    return count;
  }
  size_t ParallelCount(ThreadPool&) const { return Count(); }
  size_t ParallelPartialCount(ThreadPool&, uint64_t begin, uint64_t end) const {
    return PartialCount(begin, end);
  }
  void Clear() { std::fill(words_.begin(), words_.end(), 0); }
  void ParallelClear(ThreadPool&) { Clear(); }
  void Swap(DenseVertexSet& other) { words_.swap(other.words_), range_.Swap(other.range_); }
  const Range& GetVertexRange() const { return range_; }

  // Calls visit(v) for the members from `begin` up to `end`, in order.
  template <class Visit>
  void for_members(uint64_t begin, uint64_t end, const Visit& visit) const {
    for_words(begin, end, [&](uint64_t first, uint64_t bits) {
      for (; bits != 0; bits &= bits - 1) visit(vertex_t(first + __builtin_ctzll(bits)));
      return true;
    });
  }

 private:
  static uint64_t bit(vertex_t v) { return uint64_t{1} << v.GetValue() % 64; }
  uint64_t word(size_t at) const { return __atomic_load_n(&words_[at], __ATOMIC_RELAXED); }

  // Calls visit(first id, bits) for each word with members in the range, until that returns false.
  template <class Visit>
  bool for_words(uint64_t begin, uint64_t end, const Visit& visit) const {
    end = std::min<uint64_t>(end, range_.end_value());
    for (uint64_t at = begin / 64, last = (end + 63) / 64; begin < end && at < last; ++at) {
      uint64_t bits = word(at);
      if (bits == 0) continue;
      if (64 * at < begin) bits &= ~uint64_t{0} << begin % 64;
      if (64 * at + 64 > end) bits &= ~(~uint64_t{0} << end % 64);
      if (bits != 0 && !visit(64 * at, bits)) return false;
    }
    return true;
  }

  Range range_;
  std::vector<uint64_t> words_;
};

}  // namespace grape
