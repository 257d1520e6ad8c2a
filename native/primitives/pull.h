// The inner loop of the linear-algebra apps.
#pragma once

#include "graph/csr.h"
#include "graph/fragment.h"
#include "graph/weights.h"

namespace grapeshot {

// For each v from `begin` up to `end`, sets sums[v] to the sum of weight * value over its
// neighbours. The order of adding depends only on the order of the list.
void pull_sums(const Csr& list, LocalId begin, LocalId end, const Buffer<double>& values,
               const Weights& weights, Buffer<double>& sums);

// The same for all inner vertices, and then finish(v) while that sum is still in the cache.
template <class Finish>
void pull_sums(const Fragment& fragment, const Csr& list, const Buffer<double>& values,
               const Weights& weights, Buffer<double>& sums, Finish&& finish) {
  fragment.for_blocks([&](LocalId begin, LocalId end) {
    pull_sums(list, begin, end, values, weights, sums);
    for (LocalId v = begin; v < end; ++v) finish(v);
  });
}

}  // namespace grapeshot
