// Distances after some edges have come and gone, from those before (Ramalingam and Reps, 1996).
//
// A vertex keeps its distance while a nearer in-neighbour still accounts for it. Doubt starts at
// the targets of the edges that are gone, and spreads from each vertex that loses its distance. The
// usual search then goes on from those vertices and from the sources of the new edges.

#include <deque>

#include "algorithms/paths/distances.h"
#include "primitives/mirror_index.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

using Vertices = std::span<const LocalId>;

// Forgets each distance that no path has any more, and gives those vertices their best offer.
template <class WeightArray>
void drop_broken_paths(const Job& job, Vertices sources, WeightArray out_weights,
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
  for (size_t told = 0; job.communicator.all_reduce(waiting.size()) > 0; told = dropped.size()) {
    OwnerMessages<uint8_t> doubts(job);
    for (; !waiting.empty(); waiting.pop_front()) {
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
        if (dropped.size() % kLightGrain == 0) cancellation->check();
      }
    }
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
}

// `suspects` are the targets of the edges that are gone, and are left out if none is.
Buffer<double> updated(const Job& job, Vertices sources, Weights weights, Weights in_weights,
                       std::optional<double> cutoff, KnownPaths known,
                       std::optional<Vertices> suspects) {
  const auto drop = [&]<class WeightArray>(WeightArray out_weights) {
    drop_broken_paths(job, sources, out_weights, std::get<WeightArray>(in_weights), *suspects,
                      known);
  };
  if (suspects) std::visit(drop, weights);
  return weighted_distances(job, sources, weights, {cutoff.value_or(HUGE_VAL), {}}, &known);
}

Results sssp_update(const Job& job, Vertices sources, Weights weights, std::optional<double> cutoff,
                    std::optional<std::span<const Ordinal>> ordinals, Weights in_weights,
                    std::span<const double> before, Vertices seeds,
                    std::optional<Vertices> suspects) {
  KnownPaths known{with_mirrors(job, [&](LocalId v) { return before[v]; }),
                   {seeds.begin(), seeds.end()}};
  Buffer<double> distances =
      updated(job, sources, weights, in_weights, cutoff, std::move(known), suspects);
  return distance_results(job, sources, weights, std::move(distances), ordinals);
}

Results bfs_update(const Job& job, Vertices sources, std::optional<double> cutoff,
                   std::optional<std::span<const Ordinal>> ordinals,
                   std::span<const int64_t> before, Vertices seeds,
                   std::optional<Vertices> suspects) {
  const auto distance = [&](LocalId v) {
    return before[v] == INT64_MAX ? HUGE_VAL : static_cast<double>(before[v]);
  };
  KnownPaths known{with_mirrors(job, distance), {seeds.begin(), seeds.end()}};
  Buffer<double> distances = updated(job, sources, {}, {}, cutoff, std::move(known), suspects);
  Results results = Results().vertices(tabulate(job.fragment.inner_count, [&](size_t v) {
    return distances[v] == HUGE_VAL ? INT64_MAX : static_cast<int64_t>(distances[v]);
  }));
  if (!ordinals) return results;
  return std::move(results).vertices(
      References{predecessors(job, sources, {}, distances, *ordinals)}, "predecessor");
}

const Kernel kSssp("sssp_update", sssp_update,
                   {"sources", "weights", "cutoff", "ordinals", "in_weights", "before", "seeds",
                    "suspects"});
const Kernel kBfs("bfs_update", bfs_update,
                  {"sources", "cutoff", "ordinals", "before", "seeds", "suspects"});

}  // namespace
}  // namespace grapeshot
