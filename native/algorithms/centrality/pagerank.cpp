// PageRank for a number of steps, or until it settles, as LDBC Graphalytics defines it: the rank
// of vertices without outgoing edges is spread over all vertices. GraphX drops that rank instead.
//
// Each vertex pulls from its in-neighbours, so there are no atomics and sums have a fixed order.
// The array that is pulled from holds rank / out-degree, written by the same pass that computes
// the rank. The last step leaves the rank itself there. Measuring the change costs a second read,
// so without a tolerance only that step does it.

#include <bit>
#include <numeric>

#include "primitives/norms.h"
#include "primitives/pull.h"
#include "runtime/kernel.h"
#include "support/atomics.h"
#include "support/processor.h"

namespace grapeshot {
namespace {

// Turns sums into ranks, and unless this is the last step divides them by the out-degrees. Returns
// the rank of the vertices that have none.
GRAPESHOT_VECTORISED double share_out(double* sums, const uint64_t* offsets, size_t count,
                                      double base, double damping, bool is_last) {
  constexpr size_t kLanes = 8;
  double dangling[kLanes] = {};
  const auto finish = [&](size_t v, size_t lane) __attribute__((always_inline)) {
    const double rank = base + damping * sums[v];
    const auto degree = static_cast<int64_t>(offsets[v + 1] - offsets[v]);
    sums[v] = rank / static_cast<double>(std::max<int64_t>(degree & -int64_t{!is_last}, 1));
    dangling[lane] += std::bit_cast<double>(std::bit_cast<int64_t>(rank) & -int64_t{degree == 0});
  };
  size_t v = 0;
  for (; v + kLanes <= count; v += kLanes) {
#pragma omp simd
    for (size_t lane = 0; lane < kLanes; ++lane) finish(v + lane, lane);
  }
  for (; v < count; ++v) finish(v, 0);
  return std::accumulate(dangling, dangling + kLanes, 0.0);
}

class PageRank : public App {
  static constexpr auto kStrategy = MessageStrategy::kAlongOutgoingEdgeToOuterVertex;

 public:
  PageRank(const Fragment& fragment, double damping, uint64_t steps,
           std::optional<double> tolerance, bool drops_dangling,
           std::optional<std::span<const double>> start)
      : fragment_(fragment),
        in_(fragment.in()),
        out_(fragment.has(Direction::kOut) ? &fragment.out() : nullptr),
        damping_(damping),
        per_vertex_(1.0 / static_cast<double>(std::max<uint64_t>(1, fragment.total.vertices))),
        tolerance_(tolerance),
        drops_dangling_(drops_dangling),
        has_start_(start),
        steps_left_(steps),
        shares_(fragment.vertex_count()),
        next_(fragment.vertex_count()) {
    if (start) std::ranges::copy(*start, next_.begin());
  }

  void peval(Round& round) override { out_ ? start(round) : count_out_degrees(round); }

  void inceval(Round& round) override {
    if (!started_) {
      round.messages.receive<uint64_t>([&](LocalId v, uint64_t count) { counted_[v] += count; });
      return start(round);
    }
    round.messages.refresh(kStrategy, shares_);
    --steps_left_;
    step(round, (1 - damping_ + damping_ * dangling_) * per_vertex_, /*is_first=*/false);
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
    step(round, has_start_ ? 0 : per_vertex_, /*is_first=*/true);
  }

  const Buffer<uint64_t>& out_offsets() {
    if (!out_ && counted_offsets_.size() == 0) {
      counted_offsets_ = Buffer<uint64_t>(fragment_.inner_count + size_t{1});
      std::partial_sum(&counted_[0], &counted_[fragment_.inner_count], &counted_offsets_[1]);
    }
    return out_ ? out_->offsets : counted_offsets_;
  }

  void step(Round& round, double base, bool is_first) {
    const bool last = steps_left_ == 0;
    const Buffer<uint64_t>& offsets = out_offsets();
    const auto rank_in = [&](const Buffer<double>& shares, LocalId v) {
      return shares[v] * static_cast<double>(std::max<int64_t>(1, offsets[v + 1] - offsets[v]));
    };
    const auto rank_block = [&](size_t block) {
      const LocalId begin = fragment_.block_starts[block], end = fragment_.block_starts[block + 1];
      if (!is_first) pull_sums(in_, begin, end, shares_, {}, next_);
      return share_out(&next_[begin], &offsets[begin], end - begin, base, is_first ? 1 : damping_,
                       last);
    };
    const double dangling = parallel_reduce(fragment_.block_count(), 0.0, rank_block, std::plus());
    if (!is_first && (tolerance_ || last)) {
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
  bool drops_dangling_, has_start_;
  uint64_t steps_left_;
  bool started_ = false, is_settled_ = false;
  Buffer<double> shares_, next_;
  Buffer<uint64_t> counted_, counted_offsets_;
};

// `start` has the ranks to start from, if they are not all alike.
Results pagerank(const Job& job, double damping, uint64_t steps, std::optional<double> tolerance,
                 bool drops_dangling, std::optional<std::span<const double>> start) {
  PageRank app(job.fragment, damping, steps, tolerance, drops_dangling, start);
  run(app, job);
  return std::move(app).results();
}

const Kernel kPageRank("pagerank", pagerank,
                       {"damping", "steps", "tolerance", "drops_dangling", "start"});

}  // namespace
}  // namespace grapeshot
