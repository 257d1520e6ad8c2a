// The share of shortest paths that pass through each vertex or edge, summed over some sources and
// scaled as NetworkX does. path_counts.h has one source's part.

#include "algorithms/centrality/path_counts.h"
#include "algorithms/centrality/sources.h"
#include "primitives/simple_graph.h"
#include "primitives/tally.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

PathSide side_of(const Fragment& fragment, Direction direction, Weights weights) {
  const Csr& lists = fragment.edges(direction);
  if (!has_repeats(fragment, lists)) return {lists, weights, {}};
  struct Lightest {
    double weight, count;
  };
  Buffer<double> shares(lists.neighbours.size());
  PerThread<Tally<LocalId, Lightest>> tallies;
  const auto share_out = [&](auto array) {
    fragment.for_inner([&](LocalId v) {
      auto& tally = tallies.mine();
      tally.reset(lists.degree(v));
      for (uint64_t arc : lists.arcs(v)) {
        Lightest& best = tally[lists.neighbours[arc]];
        if (best.count == 0 || array[arc] < best.weight)
          best = {static_cast<double>(array[arc]), 0};
        best.count += array[arc] == best.weight;
      }
      for (uint64_t arc : lists.arcs(v)) {
        const Lightest best = tally.at(lists.neighbours[arc]);
        shares[arc] = array[arc] == best.weight ? 1 / best.count : 0;
      }
    });
  };
  std::visit(share_out, weights);
  return {lists, weights, std::move(shares)};
}

class Brandes {
 public:
  Brandes(const Fragment& fragment, Weights out_weights, Weights in_weights, bool of_edges,
          bool counts_ends)
      : fragment_(fragment),
        mirrors_(fragment),
        out_(side_of(fragment, Direction::kOut, out_weights)),
        turned_(fragment.directed ? std::optional(side_of(fragment, Direction::kIn, in_weights))
                                  : std::nullopt),
        in_(turned_ ? *turned_ : out_),
        of_edges_(of_edges),
        counts_ends_(counts_ends) {}

  // By inner vertex, or by outgoing arc.
  Buffer<double> from(const Job& job, std::span<const LocalId> source) const {
    const Levels levels = out_.weights.index() == 0 ? levels_by_hops(job, source, of_edges_)
                                                    : levels_by_weight(job, source, out_, in_);
    if (PathCounts<double> counts(job, mirrors_, levels); counts.count_paths(in_))
      return shares(job, source, levels, counts);
    if (PathCounts<long double> counts(job, mirrors_, levels); counts.count_paths(in_))
      return shares(job, source, levels, counts);
    throw std::invalid_argument(
        "there are more shortest paths than a float can count; give the edges weights that differ");
  }

 private:
  template <class Counts>
  Buffer<double> shares(const Job& job, std::span<const LocalId> source, const Levels& levels,
                        Counts& counts) const {
    Buffer<double> through = counts.dependencies(out_);
    if (of_edges_) return on_arcs(levels, counts);
    const size_t reached = counts_ends_ ? job.communicator.all_reduce(levels.starts.back()) : 1;
    for (size_t i = 0; counts_ends_ && i < levels.starts.back(); ++i) ++through[levels.vertices[i]];
    for (LocalId v : source) through[v] = static_cast<double>(reached - 1);
    return through;
  }

  template <class Counts>
  Buffer<double> on_arcs(const Levels& levels, const Counts& counts) const {
    Buffer<double> carried(out_.lists.neighbours.size());
    const auto carry = [&](auto weights) {
      fragment_.for_inner([&](LocalId v) {
        for (uint64_t arc : out_.lists.arcs(v)) {
          const LocalId u = out_.lists.neighbours[arc];
          if (!levels.is_tight(v, weights[arc], u)) continue;
          carried[arc] = static_cast<double>(counts.paths[v] * counts.credit[u]) *
                         (out_.shares.size() > 0 ? out_.shares[arc] : 1);
        }
      });
    };
    std::visit(carry, out_.weights);
    return carried;
  }

  const Fragment& fragment_;
  MirrorIndex mirrors_;
  PathSide out_;
  std::optional<PathSide> turned_;
  const PathSide& in_;
  bool of_edges_, counts_ends_;
};

Results betweenness(const Job& job, std::span<const Ordinal> ordinals,
                    std::optional<std::span<const LocalId>> given, std::optional<uint64_t> k,
                    uint64_t seed, Weights out_weights, Weights in_weights, bool of_edges,
                    bool endpoints, bool normalized) {
  const Fragment& fragment = job.fragment;
  const std::vector<VertexName> sources = choose_sources(job, ordinals, given, k, seed);
  const Brandes brandes(fragment, out_weights, in_weights, of_edges, endpoints);
  Buffer<double> totals(of_edges ? fragment.out().neighbours.size() : fragment.inner_count);
  search_from_each(
      job, sources, [&](Archive& archive) { archive(totals); },
      [&](const Job& step, std::span<const LocalId> source) { return brandes.from(step, source); },
      [&](const Buffer<double>& part) {
        parallel_for(part.size(), [&](size_t i) { totals[i] += part[i]; });
      });

  // The sum becomes a mean over the sources that could have counted, and then one over pairs.
  const bool counts_ends = of_edges || endpoints;
  const double ends = static_cast<double>(fragment.total.vertices) - !counts_ends;
  const auto scaled = [&](double total, size_t possible) {
    const double factor = normalized ? 1 / (ends - 1) : ends / (fragment.directed ? 1 : 2);
    return total == 0 ? 0 : total * (factor / static_cast<double>(possible));
  };
  if (!of_edges) {
    const Buffer<bool> is_source = marks_of(fragment, sources);
    return Results().vertices(tabulate(totals.size(), [&](size_t v) {
      return scaled(totals[v], sources.size() - (is_source[v] && !counts_ends));
    }));
  }
  Buffer<double> by_edge(fragment.edge_count);
  const EdgeNumbers& numbers = fragment.out().edge_numbers();
  for (size_t arc = 0; arc < totals.size(); ++arc)
    by_edge[numbers[arc]] += scaled(totals[arc], sources.size());
  return Results().edges(std::move(by_edge));
}

const Kernel kBetweenness("betweenness", betweenness,
                          {"ordinals", "sources", "k", "seed", "out_weights", "in_weights",
                           "of_edges", "endpoints", "normalized"});

}  // namespace
}  // namespace grapeshot
