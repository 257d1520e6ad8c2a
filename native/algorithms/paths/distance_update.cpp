// Distances after some edges have come and gone, from those before (Ramalingam and Reps, 1996).
//
// A vertex keeps its distance while a nearer in-neighbour still accounts for it. Doubt starts at
// the targets of the edges that are gone, and spreads from each vertex that loses its distance. The
// usual search then goes on from those vertices and from the new edges. A few of those need not be
// in the fragment, which saves copying it.

#include <deque>

#include "algorithms/paths/distances.h"
#include "primitives/mirror_index.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

using Vertices = std::span<const LocalId>;

// Forgets each distance that no path has any more, and gives those vertices their best offer.
// It gives up, and returns false, once a fresh search would be faster.
template <class WeightArray>
bool drop_broken_paths(const Job& job, Vertices sources, WeightArray out_weights,
                       WeightArray in_weights, Vertices suspects, KnownPaths& known) {
  const Fragment& fragment = job.fragment;
  const Csr &out = fragment.out(), &in = fragment.in();
  Buffer<double>& distance = known.distances;
  Buffer<uint8_t> is_spared(fragment.vertex_count());  // a source, or one that is waiting already
  for (LocalId v : sources) is_spared[v] = 1;
  std::deque<LocalId> waiting;
  const auto doubt = [&](LocalId v) {
    if (distance[v] < HUGE_VAL && !std::exchange(is_spared[v], 1)) waiting.push_back(v);
  };
  // Strictly nearer, or a cycle of weight 0 would vouch for itself.
  const auto is_supported = [&](LocalId v) {
    return std::ranges::any_of(in.arcs(v), [&](uint64_t arc) {
      const double before = distance[in.neighbours[arc]];
      return before < distance[v] && before + in_weights[arc] == distance[v];
    });
  };

  const MirrorIndex mirrors(fragment);
  std::vector<LocalId> dropped;
  for (LocalId v : suspects) doubt(v);
  const size_t most = std::max<size_t>(kLightGrain, fragment.inner_count / 32);
  for (size_t told = 0; job.communicator.all_reduce(waiting.size()) > 0; told = dropped.size()) {
    OwnerMessages<uint8_t> doubts(job);
    for (; !waiting.empty() && dropped.size() < most; waiting.pop_front()) {
      const LocalId v = waiting.front();
      is_spared[v] = 0;
      if (!fragment.is_inner(v)) {
        doubts.send(fragment.name_of(v), 0);
      } else if (!is_supported(v)) {
        const double was = std::exchange(distance[v], HUGE_VAL);
        for (uint64_t arc : out.arcs(v)) {
          if (was + out_weights[arc] == distance[out.neighbours[arc]]) doubt(out.neighbours[arc]);
        }
        dropped.push_back(v);
      }
    }
    if (job.communicator.all_reduce(int{dropped.size() >= most})) return false;
    mirrors.update(job, std::span(dropped).subspan(told), distance);
    doubts.deliver([&](LocalId v, uint8_t) { doubt(v); });
  }

  const Buffer<double> offers = tabulate(dropped.size(), [&](size_t i) {
    double best = HUGE_VAL;
    for (uint64_t arc : in.arcs(dropped[i]))
      best = std::min(best, distance[in.neighbours[arc]] + in_weights[arc]);
    return best;
  });
  for (size_t i = 0; i < dropped.size(); ++i) distance[dropped[i]] = offers[i];
  known.seeds.insert(known.seeds.end(), dropped.begin(), dropped.end());
  return true;
}

// `before` has the distances, or for BFS the hops. `suspects` are the targets of the edges that are
// gone, and are left out if none is. The extra arcs come by source.
template <class Length>
Results update(const Job& job, Vertices sources, Weights weights, std::optional<double> cutoff,
               std::optional<std::span<const Ordinal>> ordinals, Weights in_weights,
               std::span<const Length> before, Vertices seeds, std::optional<Vertices> suspects,
               Vertices extra_sources, std::span<const int64_t> extra_targets,
               std::span<const double> extra_weights) {
  constexpr bool kAreHops = std::is_integral_v<Length>;
  const auto distance = [&](LocalId v) {
    return kAreHops && before[v] == static_cast<Length>(INT64_MAX) ? HUGE_VAL
                                                                   : static_cast<double>(before[v]);
  };
  KnownPaths known{with_mirrors(job, distance), {seeds.begin(), seeds.end()}, {}};
  for (size_t i = 0; i < extra_sources.size(); ++i)
    known.extra_arcs.push_back({extra_sources[i], VertexName(extra_targets[i]), extra_weights[i]});
  const auto drop = [&]<class WeightArray>(WeightArray out_weights) {
    return drop_broken_paths(job, sources, out_weights, std::get<WeightArray>(in_weights),
                             *suspects, known);
  };
  if (suspects && !std::visit(drop, weights)) return Results().scalar(true, "gave_up");

  Buffer<double> distances =
      weighted_distances(job, sources, weights, {cutoff.value_or(HUGE_VAL), {}}, &known);
  if (!kAreHops) return distance_results(job, sources, weights, std::move(distances), ordinals);
  Results results = Results().vertices(tabulate(job.fragment.inner_count, [&](size_t v) {
    return distances[v] == HUGE_VAL ? INT64_MAX : static_cast<int64_t>(distances[v]);
  }));
  if (!ordinals) return results;
  return std::move(results).vertices(
      References{predecessors(job, sources, {}, distances, *ordinals)}, "predecessor");
}

constexpr std::array kParameters{"sources",       "weights",       "cutoff",       "ordinals",
                                 "in_weights",    "before",        "seeds",        "suspects",
                                 "extra_sources", "extra_targets", "extra_weights"};
const Kernel kSssp("sssp_update", update<double>, kParameters);
const Kernel kBfs("bfs_update", update<int64_t>, kParameters);

}  // namespace
}  // namespace grapeshot
