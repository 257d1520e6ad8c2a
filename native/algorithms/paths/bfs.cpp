// Hops from a source along outgoing edges, by a direction-optimising traversal. A graph that is not
// cut is searched whole in PEval, and any other a level each round.

#include "primitives/traversal.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

struct Bfs : App {
  explicit Bfs(const Job& job) : fragment(job.fragment), traversal(job, Direction::kOut) {}

  void peval(Round& round) override {
    do {
      round.keep_going = traversal.step(round);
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

  const Fragment& fragment;
  Traversal traversal;
};

Results bfs(const Job& job, std::span<const LocalId> sources) {
  Bfs app(job);
  for (LocalId source : sources) app.traversal.add(source);
  run(app, job);
  const auto hops = [depth = app.traversal.depth().data()](size_t v) {
    return depth[v] == Traversal::kOpen ? std::numeric_limits<int64_t>::max() : int64_t{depth[v]};
  };
  return Results().vertices(tabulate(job.fragment.inner_count, hops));
}

const Kernel kBfs("bfs", bfs, {"sources"});

}  // namespace
}  // namespace grapeshot
