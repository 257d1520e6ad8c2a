// The inner loop of the linear-algebra apps.
#pragma once

#include <bit>

#include "graph/csr.h"
#include "graph/weights.h"

namespace grapeshot {

// Shorter lists skip the prefetching loop. At 4, grids take half as long again.
inline constexpr uint64_t kLongList = 8;
// Arcs. Skewed graphs gain a little from more, and uniform ones lose from 128 on.
inline constexpr uint64_t kPullAhead = 96;

// The sum of weight * value over v's neighbours. Four running sums hide the adder's latency.
template <class WeightArray = UnitWeights>
[[gnu::always_inline]] inline double pull_sum(const Csr& list, LocalId v,
                                              const Buffer<double>& values,
                                              WeightArray weights = {}) {
  const auto term = [&](uint64_t arc) { return weights[arc] * values[list.neighbours[arc]]; };
  uint64_t arc = list.offsets[v];
  const uint64_t end = list.offsets[v + 1];
  double sum = 0;
  if (end - arc >= kLongList) {
    double lanes[4] = {};
    const uint64_t ahead = end + kPullAhead <= list.neighbours.size() ? kPullAhead : 0;
    for (; arc + 4 <= end; arc += 4) {
      for (int lane = 0; lane < 4; ++lane) {
        __builtin_prefetch(&values[list.neighbours[arc + ahead + lane]]);
      }
      for (int lane = 0; lane < 4; ++lane) lanes[lane] += term(arc + lane);
    }
    sum = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
  }
  if (end + 4 > list.neighbours.size()) [[unlikely]] {
    for (; arc < end; ++arc) sum += term(arc);
  }
  // Reading on into the next list, and masking that out, costs less than guessing the length wrong.
  for (; arc < end; arc += 4) {
#pragma GCC unroll 4
    for (uint64_t at = arc; at < arc + 4; ++at) {
      sum += std::bit_cast<double>(std::bit_cast<uint64_t>(term(at)) & -uint64_t{at < end});
    }
  }
  return sum;
}

}  // namespace grapeshot
