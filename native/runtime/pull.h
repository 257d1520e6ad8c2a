// The inner loop of the linear-algebra apps.
#pragma once

#include "graph/csr.h"
#include "graph/weights.h"

namespace grapeshot {

// The sum of weight * value over v's neighbours. Four running sums hide the adder's latency.
template <class WeightArray = UnitWeights>
double pull_sum(const Csr& list, LocalId v, const Buffer<double>& values,
                WeightArray weights = {}) {
  const auto term = [&](uint64_t arc) { return weights[arc] * values[list.neighbours[arc]]; };
  uint64_t arc = list.offsets[v];
  const uint64_t end = list.offsets[v + 1];
  double sum = 0;
  if (constexpr uint64_t kLongList = 8; end - arc >= kLongList) {
    double lanes[4] = {};
    for (; arc + 4 <= end; arc += 4) {
      for (int lane = 0; lane < 4; ++lane) lanes[lane] += term(arc + lane);
    }
    sum = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
  }
  for (; arc < end; ++arc) sum += term(arc);
  return sum;
}

}  // namespace grapeshot
