// Copies adjacency lists with a few arcs taken out and put in. The runs between those are copied
// whole, so it goes at the speed of memory.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "graph/csr.h"

namespace grapeshot {

using Positions = std::span<const int64_t>;  // ascending

inline size_t count_below(Positions positions, size_t bound) {
  return std::ranges::lower_bound(positions, static_cast<int64_t>(bound)) - positions.begin();
}

// The items less those at `removed`, and with inserted[i] before the item at places[i].
template <class T>
Buffer<T> splice(std::span<const T> items, Positions removed, Positions places, const T* inserted) {
  auto result = Buffer<T>::unset(items.size() - removed.size() + places.size());
  // One more than there are items, for the places at the end.
  parallel_blocks(items.size() + 1, 16 * kLightGrain, [&](size_t at, size_t end) {
    size_t gone = count_below(removed, at), put = count_below(places, at);
    T* out = result.data() + at - gone + put;
    const auto next_in = [&](Positions positions, size_t i) {
      return i < positions.size() ? std::min<size_t>(positions[i], end) : end;
    };
    while (at < end) {
      const size_t stop = std::min(next_in(removed, gone), next_in(places, put));
      out = std::copy(items.data() + at, items.data() + std::min(stop, items.size()), out);
      if ((at = stop) == end) break;
      if (at == next_in(places, put)) {
        *out++ = inserted[put++];
      } else {
        ++at, ++gone;
      }
    }
  });
  return result;
}

// The rows' offsets once the arcs at `removed` are gone, and each of `rows` has got one more.
inline Buffer<uint64_t> spliced_offsets(std::span<const uint64_t> offsets, Positions removed,
                                        Positions rows) {
  auto result = Buffer<uint64_t>::unset(offsets.size());
  parallel_blocks(offsets.size(), kLightGrain, [&](size_t begin, size_t end) {
    size_t gone = count_below(removed, offsets[begin]), put = count_below(rows, begin);
    for (size_t v = begin; v < end; ++v) {
      while (gone < removed.size() && static_cast<uint64_t>(removed[gone]) < offsets[v]) ++gone;
      while (put < rows.size() && static_cast<size_t>(rows[put]) < v) ++put;
      result[v] = offsets[v] - gone + put;
    }
  });
  return result;
}

// The rows' offsets once only the flagged arcs are left.
inline Buffer<uint64_t> thinned_offsets(std::span<const uint64_t> offsets, const uint8_t* is_kept) {
  const auto kept_in = [&](uint64_t begin, uint64_t end) {
    return std::reduce(is_kept + begin, is_kept + end, uint64_t{0}, std::plus<uint64_t>());
  };
  constexpr size_t kRows = 1024;
  const size_t rows = offsets.size() - 1;
  std::vector<uint64_t> before(divide_up(rows, kRows) + 1, kept_in(0, offsets[0]));
  parallel_blocks(rows, kRows, [&](size_t begin, size_t end) {
    before[begin / kRows + 1] = kept_in(offsets[begin], offsets[end]);
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  auto result = Buffer<uint64_t>::unset(rows + 1);
  result[rows] = before.back();
  PerThread<std::vector<uint32_t>> sums;
  parallel_blocks(rows, kRows, [&](size_t begin, size_t end) {
    const uint64_t first = offsets[begin], arcs = offsets[end] - first;
    uint64_t count = before[begin / kRows];
    if (arcs > 16 * kRows) {
      for (size_t v = begin; v < end; ++v)
        result[v] = std::exchange(count, count + kept_in(offsets[v], offsets[v + 1]));
      return;
    }
    // Short rows' lengths can't be guessed, so one loop goes over all their arcs.
    std::vector<uint32_t>& sum = sums.mine();
    sum.resize(arcs + 1);
    std::inclusive_scan(is_kept + first, is_kept + first + arcs, sum.begin() + 1, std::plus(), 0u);
    for (size_t v = begin; v < end; ++v) result[v] = count + sum[offsets[v] - first];
  });
  return result;
}

// The positions of all arcs that are among the pairs, each of which is row << 32 | neighbour.
inline std::vector<int64_t> find_arcs(const Csr& list, Positions pairs) {
  std::vector<int64_t> found;
  std::vector<bool> is_wanted;
  for (size_t begin = 0, end = 0; begin < pairs.size(); begin = end) {
    const int64_t row = pairs[begin] >> 32;
    while (end < pairs.size() && pairs[end] >> 32 == row) ++end;
    is_wanted.resize(std::max<size_t>(is_wanted.size(), LocalId(pairs[end - 1]) + size_t{1}));
    for (size_t i = begin; i < end; ++i) is_wanted[LocalId(pairs[i])] = true;
    for (uint64_t arc : list.arcs(row)) {
      const LocalId u = list.neighbours[arc];
      if (u < is_wanted.size() && is_wanted[u]) found.push_back(static_cast<int64_t>(arc));
    }
    for (size_t i = begin; i < end; ++i) is_wanted[LocalId(pairs[i])] = false;
  }
  return found;
}

}  // namespace grapeshot
