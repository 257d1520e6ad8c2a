// Hops from sources, by a direction-optimising traversal. A graph that is not cut is searched whole
// in PEval, and any other a level each round.

#include "algorithms/paths/distances.h"
#include "primitives/traversal.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

static_assert(Traversal::kOpen == kUnreachedHops);

struct Bfs : App {
  Bfs(const Job& job, Direction direction, SearchLimits given)
      : fragment(job.fragment), traversal(job, direction), limits(given) {}

  void peval(Round& round) override {
    do {
      round.keep_going = !is_far_enough(round.communicator) && traversal.step(round);
    } while (round.keep_going && !fragment.is_cut());
  }

  void inceval(Round& round) override {
    traversal.receive(round.messages);
    peval(round);
  }

  bool persist(Archive& archive) override {
    archive(traversal);
    return true;
  }

  bool is_far_enough(Communicator& communicator) const {
    if (traversal.level() >= limits.cutoff) return true;
    const auto is_reached = [&](LocalId v) { return traversal.depth[v] != Traversal::kOpen; };
    return limits.target &&
           communicator.all_reduce(int{std::ranges::any_of(*limits.target, is_reached)}) > 0;
  }

  const Fragment& fragment;
  Traversal traversal;
  SearchLimits limits;
};

// With `ordinals`, it finds predecessors too.
Results bfs(const Job& job, std::span<const LocalId> sources, std::optional<double> cutoff,
            std::optional<std::span<const Ordinal>> ordinals) {
  const Buffer<uint32_t> depth =
      hop_counts(job, sources, Direction::kOut, {cutoff.value_or(HUGE_VAL), {}});
  const auto hops = [at = depth.data()](size_t v) {
    return at[v] == kUnreachedHops ? INT64_MAX : int64_t{at[v]};
  };
  Results results = Results().vertices(tabulate(job.fragment.inner_count, hops));
  if (!ordinals) return results;
  Buffer<double> distances = as_distances(depth);
  return std::move(results).vertices(
      References{predecessors(job, sources, {}, distances, *ordinals)}, "predecessor");
}

const Kernel kBfs("bfs", bfs, {"sources", "cutoff", "ordinals"});

}  // namespace

Buffer<uint32_t> hop_counts(const Job& job, std::span<const LocalId> sources, Direction direction,
                            SearchLimits limits) {
  Bfs app(job, direction, limits);
  for (LocalId source : sources) app.traversal.add(source);
  run(app, job);
  Buffer<uint32_t>& depth = app.traversal.depth;
  if (app.traversal.level() > limits.cutoff) {  // a step may take two levels
    parallel_for(depth.size(), [&](size_t v) {
      depth[v] = depth[v] > limits.cutoff ? kUnreachedHops : depth[v];
    });
  }
  return std::move(depth);
}

}  // namespace grapeshot
