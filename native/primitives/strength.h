// A vertex's weighted degree.
#pragma once

#include "graph/csr.h"
#include "graph/weights.h"

namespace grapeshot {

inline double strength(const Csr& list, LocalId v, const Weights& weights) {
  if (std::holds_alternative<UnitWeights>(weights)) return static_cast<double>(list.degree(v));
  const auto sum = [&](auto array) {
    double total = 0;
    for (uint64_t arc : list.arcs(v)) total += array[arc];
    return total;
  };
  return std::visit(sum, weights);
}

}  // namespace grapeshot
