// PageRank for a number of steps, or until it settles, as LDBC Graphalytics defines it: the rank
// of vertices without outgoing edges is spread over all vertices. GraphX drops that rank instead.
//
// Each vertex pulls from its in-neighbours, so there are no atomics and sums have a fixed order.
// The array that is pulled from holds rank / out-degree, written by the same pass that computes
// the rank. The last step leaves the rank itself there. Measuring the change costs a second read,
// so without a tolerance only that step does it.

#include "primitives/norms.h"
#include "primitives/pull.h"
#include "runtime/kernel.h"
#include "support/atomics.h"

namespace grapeshot {
namespace {

class PageRank : public App {
  static constexpr auto kStrategy = MessageStrategy::kAlongOutgoingEdgeToOuterVertex;

 public:
  PageRank(const Fragment& fragment, double damping, uint64_t steps,
           std::optional<double> tolerance, bool drops_dangling)
      : fragment_(fragment),
        in_(fragment.in()),
        out_(fragment.has(Direction::kOut) ? &fragment.out() : nullptr),
        damping_(damping),
        per_vertex_(1.0 / static_cast<double>(std::max<uint64_t>(1, fragment.total.vertices))),
        tolerance_(tolerance),
        drops_dangling_(drops_dangling),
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
    const auto rank_of = [this, base, damping = damping_](LocalId v) {
      return base + damping * pull_sum(in_, v, shares_);
    };
    step(round, rank_of, /*measures=*/tolerance_ || steps_left_ == 0);
  }

  bool persist(Archive& archive) override {
    if (!out_ && archive.is_restoring()) counted_ = Buffer<uint64_t>(fragment_.vertex_count());
    archive(started_, steps_left_, dangling_, shares_, counted_);
    return true;
  }

  Results results() && {
    return Results()
        .vertices(std::move(shares_))
        .scalar(!tolerance_ || is_settled_, "converged")
        .scalar(change_, "last_change");
  }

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
    step(round, [rank = per_vertex_](LocalId) { return rank; }, /*measures=*/false);
  }

  double out_degree(LocalId v) const {
    return static_cast<double>(static_cast<int64_t>(out_ ? out_->degree(v) : counted_[v]));
  }

  double rank_in(const Buffer<double>& shares, LocalId v) const {
    return shares[v] * std::max(1.0, out_degree(v));
  }

  template <class RankOf>
  void step(Round& round, RankOf rank_of, bool measures) {
    const bool last = steps_left_ == 0;
    const double dangling = fragment_.fold_inner([&](LocalId v) {
      const double rank = rank_of(v), degree = out_degree(v);
      next_[v] = last || degree == 0 ? rank : rank / degree;
      return degree == 0 ? rank : 0.0;
    });
    if (measures) {
      change_ = Norms{fragment_, round.communicator}.sum([&](LocalId v) {
        return std::abs((last ? next_[v] : rank_in(next_, v)) - rank_in(shares_, v));
      });
      is_settled_ = tolerance_ && change_ <= *tolerance_;
    }
    std::swap(shares_, next_);
    if (is_settled_ && !last)
      fragment_.for_inner([&](LocalId v) { shares_[v] = rank_in(shares_, v); });
    if (is_settled_ || last) return;
    if (!drops_dangling_) dangling_ = round.communicator.all_reduce(dangling);
    round.messages.publish(kStrategy, shares_);
    round.keep_going = true;
  }

  const Fragment& fragment_;
  const Csr& in_;
  const Csr* out_;
  double damping_, per_vertex_, dangling_ = 0, change_ = 0;
  std::optional<double> tolerance_;
  bool drops_dangling_;
  uint64_t steps_left_;
  bool started_ = false, is_settled_ = false;
  Buffer<double> shares_, next_;
  Buffer<uint64_t> counted_;
};

Results pagerank(const Job& job, double damping, uint64_t steps, std::optional<double> tolerance,
                 bool drops_dangling) {
  PageRank app(job.fragment, damping, steps, tolerance, drops_dangling);
  run(app, job);
  return std::move(app).results();
}

const Kernel kPageRank("pagerank", pagerank, {"damping", "steps", "tolerance", "drops_dangling"});

}  // namespace
}  // namespace grapeshot
