// Membership of the k-core of the simple graph: what survives repeated removal of the vertices
// with fewer than k neighbours.
//
// This is bucketed peeling (Dhulipala, Blelloch and Shun, "Julienne", SPAA 2017) with the one
// bucket that matters for a given k. A vertex joins it at the moment that its degree falls below
// k, so each is removed once. Each fragment peels to its fixpoint, then tells the owner of each
// mirror how many neighbours it lost.

#include "primitives/frontier.h"
#include "primitives/simple_graph.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

class KCore : public App {
 public:
  KCore(const Fragment& fragment, int64_t k)
      : fragment_(fragment),
        k_(k),
        neighbours_(fragment),
        degree_(fragment.vertex_count()),
        doomed_(fragment.inner_count),
        next_(fragment.inner_count),
        touched_mirrors_(fragment.outer_count()) {}

  void peval(Round& round) override {
    fragment_.for_blocks([&](LocalId begin, LocalId end) {
      Frontier::Writer doomed(doomed_);
      DistinctNeighbours& neighbours = neighbours_.mine();
      for (LocalId v = begin; v < end; ++v) {
        int32_t degree = 0;
        neighbours.for_each(v, [&](LocalId, bool) { ++degree; });
        degree_[v] = degree;
        if (degree < k_) doomed.push(v);
      }
    });
    peel(round.messages);
  }

  void inceval(Round& round) override {
    round.messages.receive<int32_t>([&](LocalId v, int32_t change) {
      if (degree_[v] >= k_ && (degree_[v] += change) < k_) doomed_.push(v);
    });
    peel(round.messages);
  }

  bool persist(Archive& archive) override {
    archive(degree_);
    return true;
  }

  Buffer<int32_t> result() const {
    return tabulate(fragment_.inner_count, [&](size_t v) { return int32_t{degree_[v] >= k_}; });
  }

 private:
  void peel(Messages& messages) {
    while (!doomed_.empty()) {
      constexpr size_t kGrain = 512;
      parallel_blocks(doomed_.size(), kGrain, [&](size_t begin, size_t end) {
        Frontier::Writer next(next_), mirrors(touched_mirrors_);
        DistinctNeighbours& neighbours = neighbours_.mine();
        for (size_t i = begin; i < end; ++i) {
          neighbours.for_each(doomed_[i], [&](LocalId u, bool) {
            if (!fragment_.is_inner(u)) {
              if (fetch_add(degree_[u], -1) == 0) mirrors.push(u);
            } else if (load(degree_[u]) >= k_ && fetch_add(degree_[u], -1) == k_) {
              next.push(u);
            }
          });
        }
      });
      std::swap(doomed_, next_);
      next_.clear();
    }
    for (LocalId u : touched_mirrors_) messages.send_to_owner(u, std::exchange(degree_[u], 0));
    touched_mirrors_.clear();
  }

  const Fragment& fragment_;
  int64_t k_;
  PerThread<DistinctNeighbours> neighbours_;
  Buffer<int32_t> degree_;  // on a mirror, the change that its owner has yet to hear of
  Frontier doomed_, next_, touched_mirrors_;
};

Results k_core(const Job& job, int64_t k) {
  KCore app(job.fragment, k);
  run(app, job);
  return Results().vertices(app.result());
}

const Kernel kKCore("k_core", k_core, {"k"});

}  // namespace
}  // namespace grapeshot
