// Searches from some sources, for the kernels that build on them. All are collective.
#pragma once

#include <cmath>
#include <optional>
#include <span>

#include "graph/weights.h"
#include "runtime/results.h"
#include "runtime/round_loop.h"

namespace grapeshot {

// Vertices beyond the cutoff count as unreached. With a target, so may those beyond that.
struct SearchLimits {
  double cutoff = HUGE_VAL;
  std::optional<std::span<const LocalId>> target;  // empty on the fragments that don't own it
};

// An arc from an inner vertex that the fragment lacks.
struct ExtraArc {
  LocalId source;
  VertexName target;
  double weight;  // which the type of the fragment's weights can hold
};

// Lengths of paths that exist, for each local vertex. Only an extra arc, or an arc from a seed, can
// shorten one.
struct KnownPaths {
  Buffer<double> distances;
  std::vector<LocalId> seeds;
  std::vector<ExtraArc> extra_arcs;  // by source
};

inline constexpr uint32_t kUnreachedHops = UINT32_MAX;

// Both have a place for each local vertex, and a value for the inner ones.
Buffer<uint32_t> hop_counts(const Job& job, std::span<const LocalId> sources, Direction direction,
                            SearchLimits limits = {});
Buffer<double> weighted_distances(const Job& job, std::span<const LocalId> sources, Weights weights,
                                  SearchLimits limits = {}, const KnownPaths* known = nullptr);

// Distances as users get them. With `ordinals`, the predecessors too. Collective.
Results distance_results(const Job& job, std::span<const LocalId> sources, Weights weights,
                         Buffer<double> distances,
                         std::optional<std::span<const Ordinal>> ordinals);

// For each inner vertex, the one before it on a shortest path with the fewest edges; of several,
// the least. It brings the mirrors' distances up to date.
Buffer<Ordinal> predecessors(const Job& job, std::span<const LocalId> sources, Weights weights,
                             Buffer<double>& distances, std::span<const Ordinal> ordinals);

inline Buffer<double> as_distances(const Buffer<uint32_t>& hops) {
  return tabulate(hops.size(),
                  [&](size_t v) { return hops[v] == kUnreachedHops ? HUGE_VAL : hops[v]; });
}

}  // namespace grapeshot
