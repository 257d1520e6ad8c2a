// Predecessors and routes, from finished distances.
//
// An edge is tight if it gives its target's distance. Edges of weight 0 can make cycles of tight
// edges, so predecessors come from a breadth-first search over them.

#include <set>

#include "algorithms/paths/distances.h"
#include "primitives/chain.h"
#include "primitives/frontier.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {

Buffer<Ordinal> predecessors(const Job& job, std::span<const LocalId> sources, Weights weights,
                             Buffer<double>& distances, std::span<const Ordinal> ordinals) {
  constexpr Ordinal kOpen = INT64_MAX;
  constexpr uint64_t kSerialVertices = 1024;
  const Fragment& fragment = job.fragment;
  const Csr& out = fragment.out();
  update_mirrors(job, distances);
  Buffer<Ordinal> before(fragment.vertex_count(), kOpen);
  Buffer<bool> is_settled(fragment.vertex_count());
  Frontier frontier(fragment.vertex_count()), next(fragment.vertex_count());
  for (LocalId source : sources) {
    if (std::exchange(before[source], References::kNone) == kOpen) frontier.push(source);
  }
  // Whether it is the vertex's first offer.
  const auto offer = [&](LocalId u, Ordinal from) {
    if (is_settled[u]) return false;
    const bool is_first = load(before[u]) == kOpen && compare_and_set(before[u], kOpen, from);
    return lower(before[u], from), is_first;
  };
  while (job.communicator.all_reduce(frontier.size()) > 0) {
    for (LocalId v : frontier) is_settled[v] = true;
    const auto advance = [&](auto array) {
      expand(frontier.size(), 16 * frontier.size(), 16 * kSerialVertices,
             [&](size_t begin, size_t end, auto) {
               Frontier::Writer found(next);
               for (LocalId v : frontier.part(begin, end)) {
                 for (uint64_t arc : out.arcs(v)) {
                   const LocalId u = out.neighbours[arc];
                   if (distances[v] + array[arc] == distances[u] && distances[u] < HUGE_VAL &&
                       offer(u, ordinals[v]))
                     found.push(u);
                 }
               }
             });
    };
    std::visit(advance, weights);
    OwnerMessages<Ordinal> offers(job);
    next.remove_if([&](LocalId u) {
      if (!fragment.is_inner(u)) offers.send(fragment.name_of(u), before[u]), is_settled[u] = true;
      return !fragment.is_inner(u);
    });
    offers.deliver([&](LocalId v, Ordinal from) {
      if (offer(v, from)) next.push(v);
    });
    std::swap(frontier, next);
    next.clear();
  }
  return tabulate(fragment.inner_count,
                  [&](size_t v) { return before[v] == kOpen ? References::kNone : before[v]; });
}

namespace {

// The route from the target back to the source. It has no rows if there is none.
Results route(const Job& job, std::span<const LocalId> source, std::span<const LocalId> target,
              Weights weights, std::span<const Ordinal> ordinals) {
  const SearchLimits limits{HUGE_VAL, target};
  Buffer<double> distances = std::holds_alternative<UnitWeights>(weights)
                                 ? as_distances(hop_counts(job, source, Direction::kOut, limits))
                                 : weighted_distances(job, source, weights, limits);
  const double length =
      job.communicator.all_reduce(target.empty() ? HUGE_VAL : distances[target[0]], kLeast);
  // Beyond the target, distances may not be final.
  parallel_for(distances.size(), [&](size_t v) {
    distances[v] = distances[v] <= length && length < HUGE_VAL ? distances[v] : HUGE_VAL;
  });
  const Ordinal last =
      target.empty() || length == HUGE_VAL ? References::kNone : ordinals[target[0]];
  return follow_chain(job, ordinals, predecessors(job, source, weights, distances, ordinals),
                      job.communicator.all_reduce(last, kGreatest),
                      [&](LocalId v) { return distances[v] < HUGE_VAL; });
}

Results has_path(const Job& job, std::span<const LocalId> source, std::span<const LocalId> target) {
  const Buffer<uint32_t> hops = hop_counts(job, source, Direction::kOut, {HUGE_VAL, target});
  const bool is_found =
      job.communicator.all_reduce(int{!target.empty() && hops[target[0]] != kUnreachedHops}) > 0;
  return Results().table(Buffer<bool>(job.fragment.index == 0, is_found), "");
}

// Whether the vertices differ, and each has an edge to the next. -1 names none.
Results is_simple_path(const Job& job, std::span<const int64_t> names) {
  const Fragment& fragment = job.fragment;
  const Csr& out = fragment.out();
  bool is_broken = names.empty() || std::ranges::min(names) < 0 ||
                   std::set(names.begin(), names.end()).size() < names.size();
  for (size_t i = 0; i + 1 < names.size() && !is_broken; ++i) {
    const auto is_next = [&](LocalId u) {
      return fragment.name_of(u) == static_cast<VertexName>(names[i + 1]);
    };
    is_broken = owner_in(names[i]) == fragment.index &&
                std::ranges::none_of(out[local_in(names[i])], is_next);
  }
  return Results().scalar(job.communicator.all_reduce(int{is_broken}) == 0, "is_path");
}

const Kernel kRoute("route", route, {"source", "target", "weights", "ordinals"});
const Kernel kHasPath("has_path", has_path, {"source", "target"});
const Kernel kIsSimplePath("is_simple_path", is_simple_path, {"names"});

}  // namespace
}  // namespace grapeshot
