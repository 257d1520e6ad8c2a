// PageRank for a fixed number of steps, as LDBC Graphalytics defines it: the rank of vertices
// without outgoing edges is spread over all vertices.
//
// Each vertex pulls from its in-neighbours, so there are no atomics and sums have a fixed order.
// The array that is pulled from holds rank / out-degree, written by the same pass that computes
// the rank. The last step leaves the rank itself there.

#include "apps/apps.h"
#include "runtime/pull.h"
#include "support/atomics.h"

namespace grapeshot {
namespace {

class PageRank : public App {
  static constexpr auto kStrategy = MessageStrategy::kAlongOutgoingEdgeToOuterVertex;

 public:
  PageRank(const Fragment& fragment, double damping, uint64_t steps)
      : fragment_(fragment),
        in_(fragment.in()),
        out_(fragment.has(Direction::kOut) ? &fragment.out() : nullptr),
        damping_(damping),
        per_vertex_(1.0 / static_cast<double>(std::max<uint64_t>(1, fragment.total.vertices))),
        steps_left_(steps),
        shares_(fragment.vertex_count()),
        next_(fragment.vertex_count()) {}

  void peval(Round& round) override { out_ ? start(round) : count_out_degrees(round); }

  void inceval(Round& round) override {
    if (!started_) {
      round.messages.receive<uint64_t>([&](LocalId v, uint64_t count) { counted_[v] += count; });
      return start(round);
    }
    round.messages.refresh(kStrategy, shares_);
    --steps_left_;
    const double base = (1 - damping_ + damping_ * dangling_) * per_vertex_;
    step(round, [this, base, damping = damping_](LocalId v) {
      return base + damping * pull_sum(in_, v, shares_);
    });
  }

  bool persist(Archive& archive) override {
    if (!out_ && archive.is_restoring()) counted_ = Buffer<uint64_t>(fragment_.vertex_count());
    archive(started_, steps_left_, dangling_, shares_, counted_);
    return true;
  }

  Buffer<double> result() && { return std::move(shares_); }

 private:
  // With only incoming edges loaded, an out-degree is the sum of what each fragment sees.
  void count_out_degrees(Round& round) {
    counted_ = Buffer<uint64_t>(fragment_.vertex_count());
    parallel_for(in_.neighbours.size(),
                 [&](size_t i) { fetch_add(counted_[in_.neighbours[i]], 1); });
    round.messages.send(MessageStrategy::kSyncOnOuterVertexAsSource,
                        [&](LocalId v) { return std::optional(counted_[v]); });
    round.keep_going = true;
  }

  void start(Round& round) {
    started_ = true;
    step(round, [rank = per_vertex_](LocalId) { return rank; });
  }

  template <class RankOf>
  void step(Round& round, RankOf rank_of) {
    const bool last = steps_left_ == 0;
    const double dangling = fragment_.fold_inner([&](LocalId v) {
      const double rank = rank_of(v);
      const auto degree = static_cast<int64_t>(out_ ? out_->degree(v) : counted_[v]);
      next_[v] = last || degree == 0 ? rank : rank / static_cast<double>(degree);
      return degree == 0 ? rank : 0.0;
    });
    std::swap(shares_, next_);
    if (last) return;
    dangling_ = round.communicator.all_reduce(dangling);
    round.messages.publish(kStrategy, shares_);
    round.keep_going = true;
  }

  const Fragment& fragment_;
  const Csr& in_;
  const Csr* out_;
  double damping_, per_vertex_, dangling_ = 0;
  uint64_t steps_left_;
  bool started_ = false;
  Buffer<double> shares_, next_;
  Buffer<uint64_t> counted_;
};

}  // namespace

Buffer<double> pagerank(const Job& job, double damping, uint64_t steps) {
  PageRank app(job.fragment, damping, steps);
  run(app, job);
  return std::move(app).result();
}

}  // namespace grapeshot
