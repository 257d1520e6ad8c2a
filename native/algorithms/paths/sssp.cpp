// Least weight sums from sources along outgoing edges. Weights must not be negative.
//
// Delta-stepping (Meyer and Sanders, 2003) relaxes all vertices whose distances share a bucket at
// once. A thread that refills the current bucket with a little work does it on the spot, which
// saves most barriers (bucket fusion: Zhang et al., CGO 2020). Rounding is monotone, so the
// fixpoint is the same in whatever order edges are relaxed.
//
// A fragment runs ahead of the others by a number of buckets that grows as the cut thins: with few
// crossing edges that is its local fixpoint, and with many it avoids work that they would undo.

#include <cmath>
#include <limits>

#include "algorithms/paths/distances.h"
#include "algorithms/paths/relaxation.h"
#include "primitives/buckets.h"
#include "primitives/frontier.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

// A longer bucket is worth sharing between threads. At 250 grids take 40% longer.
constexpr size_t kFusionLimit = 1000;
// Low, because fusion lets threads go on without a barrier. At 8192 grids take 20% longer.
constexpr uint64_t kSerialArcs = 512;
// The vertices of a shorter bucket are checked and their arcs counted before it is shared out.
constexpr size_t kCountedVertices = 128;
// A round with less work is mostly waiting for the other fragments.
constexpr uint64_t kVerticesPerRound = 4096;
// Unless messages show that more vertices were relaxed too soon. With no such limit, a hashed grid
// sends six times the messages, and takes three times as long.
constexpr uint64_t kUndonePerRound = 128;

// The bucket width. Work is repeated when a path of several edges fits in one bucket, and the
// chance of that grows with the square of the degree at the end of a random edge.
template <class WeightArray>
double choose_delta(const Fragment& fragment, WeightArray weights, Communicator& communicator) {
  constexpr uint64_t kSamples = 256;
  constexpr double kWidthFactor = 40;            // grids are fastest at about 3.5 median weights
  constexpr double kMostBucketsPerWeight = 128;  // so that most pushes land in the buckets' window
  const Csr& out = fragment.out();
  const uint64_t arcs = out.neighbours.size(), count = std::min(arcs, kSamples);
  std::vector<double> sample;
  double degrees = 0;
  for (uint64_t i = 0; i < count; ++i) {
    const uint64_t arc = arcs / count * i;
    degrees += out.degree(std::ranges::upper_bound(out.offsets, arc) - out.offsets.begin() - 1);
    if (weights[arc] > 0) sample.push_back(weights[arc]);
  }
  double delta = 0;
  if (!sample.empty()) {
    std::ranges::sort(sample);
    const double median = sample[sample.size() / 2];
    const double degree = degrees / count;
    delta = median * std::max(kWidthFactor / (degree * degree), 1 / kMostBucketsPerWeight);
  }
  delta = communicator.all_reduce(delta, kGreatest);
  return std::isnormal(delta) ? delta : 1;
}

template <class Distance, class WeightArray>
class Sssp : public App {
  using Buckets = grapeshot::Buckets<Distance>;
  using Entry = typename Buckets::Entry;
  using Batch = std::vector<Entry>;
  using Limits = std::numeric_limits<Distance>;
  static constexpr Distance kInfinity = Limits::has_infinity ? Limits::infinity() : Limits::max();

 public:
  Distance farthest = kInfinity;
  int has_overflowed = 0;  // if a distance passed that; the result is then of no use

  Sssp(const Job& job, std::span<const LocalId> sources, WeightArray weights, SearchLimits limits,
       const KnownPaths* known)
      : fragment_(job.fragment),
        out_(fragment_.out()),
        distance_(known ? converted(known->distances)
                        : Buffer<Distance>(fragment_.vertex_count(), kInfinity)),
        relaxation_{out_, weights, distance_.data()},
        buckets_(choose_delta(fragment_, weights, job.communicator)),
        improved_mirrors_(fragment_.outer_count()),
        is_improved_(fragment_.outer_count()),
        limits_(limits),
        bound_(limits.cutoff) {
    if (known) start_from(*known);
    for (LocalId source : sources) offer(source, 0);
  }

  void peval(Round& round) override { advance(round); }

  void inceval(Round& round) override {
    round.messages.receive<Distance>([&](LocalId v, Distance distance) {
      undone_ += distance < distance_[v] && was_relaxed(v);
      offer(v, distance);
    });
    advance(round);
  }

  bool persist(Archive& archive) override {
    batch_.clear();
    for (int64_t bucket; (bucket = lowest_bucket()) != Buckets::kNone;) {
      buckets_.for_each([&](Buckets& buckets) { buckets.take(bucket, batch_); });
    }
    archive(distance_, batch_);
    for (const Entry entry : batch_) buckets_.mine().push(entry);
    return true;
  }

  Buffer<double> result() const {
    return tabulate(distance_.size(), [distance = distance_.data(),
                                       cutoff = limits_.cutoff](size_t v) {
      return distance[v] == kInfinity || distance[v] > cutoff ? HUGE_VAL
                                                              : static_cast<double>(distance[v]);
    });
  }

 private:
  struct Progress {
    int64_t bucket;
    uint64_t vertices, undone;
    double bound;
  };
  static constexpr int64_t kLongestLead = 63;

  static Buffer<Distance> converted(const Buffer<double>& distances) {
    return tabulate(distances.size(), [at = distances.data()](size_t v) {
      return static_cast<Distance>(std::min<double>(at[v], kInfinity));
    });
  }

  void start_from(const KnownPaths& known) {
    for (LocalId v : known.seeds) {
      if (distance_[v] != kInfinity) buckets_.mine().push({distance_[v], v});
    }
    if ((extra_arcs_ = known.extra_arcs).empty()) return;
    has_extra_arcs_.resize(fragment_.inner_count);
    for (const ExtraArc& arc : extra_arcs_) has_extra_arcs_[arc.source] = true;
    for (const ExtraArc& arc : extra_arcs_) follow<false>(arc, buckets_.mine());
  }

  template <bool kShared>
  void follow(const ExtraArc& arc, Buckets& buckets) {
    const Distance base = load(distance_[arc.source]);
    const Entry entry{base + static_cast<Distance>(arc.weight), local_in(arc.target)};
    if (base == kInfinity) return;
    if (owner_in(arc.target) != fragment_.index) {
      far_offers_.mine().emplace_back(owner_in(arc.target), entry);
    } else if (lower<kShared>(distance_[entry.vertex], entry.priority)) {
      buckets.push(entry);
    }
  }

  void offer(LocalId v, Distance distance) {
    if (lower<false>(distance_[v], distance)) buckets_.mine().push({distance, v});
  }

  bool was_relaxed(LocalId v) {
    return distance_[v] != kInfinity && buckets_.mine().bucket_of(distance_[v]) <= reached_;
  }

  int64_t lowest_bucket() {
    int64_t bucket = Buckets::kNone;
    buckets_.for_each([&](Buckets& buckets) { bucket = std::min(bucket, buckets.lowest()); });
    return bucket;
  }

  // The same, unless it lies beyond the cutoff or the target.
  int64_t next_bucket() {
    for (LocalId v : limits_.target.value_or(std::span<const LocalId>())) {
      if (distance_[v] != kInfinity) bound_ = std::min<double>(bound_, distance_[v]);
    }
    const int64_t bucket = lowest_bucket();
    return bucket <= buckets_.mine().bucket_of(bound_) ? bucket : Buckets::kNone;
  }

  void advance(Round& round) {
    int64_t last = Buckets::kLast;
    if (fragment_.is_cut()) {
      const auto join = [](Progress a, Progress b) {
        return Progress{std::min(a.bucket, b.bucket), a.vertices + b.vertices, a.undone + b.undone,
                        std::min(a.bound, b.bound)};
      };
      const Progress all = round.communicator.all_reduce(
          Progress{next_bucket(), std::exchange(processed_, 0), std::exchange(undone_, 0), bound_},
          join);
      bound_ = all.bound;
      const bool may_lead = all.vertices < kVerticesPerRound && all.undone < kUndonePerRound;
      lead_ = may_lead ? std::min(2 * lead_ + 1, kLongestLead) : lead_ / 2;
      last = std::min(last, all.bucket) + lead_ +
             static_cast<int64_t>(fragment_.total.arcs / fragment_.total.crossing_arcs) / 2;
    }
    int64_t bucket;
    while ((bucket = next_bucket()) <= last) process(bucket);
    reached_ = std::max(reached_, last);
    round.keep_going = bucket != Buckets::kNone;

    for (LocalId u : improved_mirrors_) {
      round.messages.send_to_owner(u, distance_[u]);
      is_improved_[u - fragment_.inner_count] = 0;
    }
    improved_mirrors_.clear();
    far_offers_.for_each([&](auto& offers) {
      for (const auto& [owner, entry] : std::exchange(offers, {})) {
        Bytes& bytes = round.messages.write_to(owner);
        bytes.append(entry.vertex), bytes.append(entry.priority);
      }
    });
  }

  void process(int64_t bucket) {
    batch_.clear();
    buckets_.for_each([&](Buckets& buckets) { buckets.take(bucket, batch_); });
    processed_ += batch_.size();
    uint64_t arcs = batch_.size() * (out_.neighbours.size() / fragment_.inner_count + 1);
    if (batch_.size() < kCountedVertices) {
      arcs = 0;
      for (const auto [distance, v] : batch_) arcs += (distance_[v] == distance) * out_.degree(v);
    }
    expand(batch_.size(), arcs, kSerialArcs, [&](size_t begin, size_t end, auto shared) {
      Buckets& buckets = buckets_.mine();
      relax<shared>(std::span(batch_).subspan(begin, end - begin), buckets);
      if constexpr (shared) {
        Batch refill;
        for (size_t size; (size = buckets.size_of(bucket)) > 0 && size < kFusionLimit;) {
          refill.clear();
          buckets.take(bucket, refill);
          relax<true>(refill, buckets);
        }
      }
    });
  }

  template <bool kShared>
  void relax(std::span<const Entry> entries, Buckets& buckets) {
    relaxation_.template relax<kShared>(
        entries, [&](std::span<const Entry> improved) { file(improved, buckets); });
    if (extra_arcs_.empty()) return;
    for (const auto [_, v] : entries) {
      if (!has_extra_arcs_[v]) continue;
      for (const ExtraArc& arc : std::ranges::equal_range(extra_arcs_, v, {}, &ExtraArc::source))
        follow<kShared>(arc, buckets);
    }
  }

  void file(std::span<const Entry> improved, Buckets& buckets) {
    Frontier::Writer mirrors(improved_mirrors_);
    for (const Entry entry : improved) {
      if (entry.priority > farthest) [[unlikely]] {
        store(has_overflowed, 1);
      } else if (fragment_.is_inner(entry.vertex)) {
        buckets.push(entry);
      } else if (compare_and_set(is_improved_[entry.vertex - fragment_.inner_count], 0, 1)) {
        mirrors.push(entry.vertex);
      }
    }
  }

  const Fragment& fragment_;
  const Csr& out_;
  Buffer<Distance> distance_;
  Relaxation<Distance, WeightArray, Entry> relaxation_;
  PerThread<Buckets> buckets_;
  Batch batch_;
  Frontier improved_mirrors_;
  Buffer<uint8_t> is_improved_;
  std::span<const ExtraArc> extra_arcs_;
  std::vector<bool> has_extra_arcs_;
  PerThread<std::vector<std::pair<uint32_t, Entry>>> far_offers_;  // by extra arcs, with the owner
  SearchLimits limits_;
  double bound_;
  uint64_t processed_ = kVerticesPerRound;  // in this round
  uint64_t undone_ = 0;                     // relaxed vertices that this round's messages improved
  int64_t reached_ = -1;                    // the highest bucket that a round was to relax
  int64_t lead_ = 0;                        // buckets to run further ahead by
};

template <class Distance, class WeightArray>
std::optional<Buffer<double>> solve(const Job& job, std::span<const LocalId> sources,
                                    WeightArray weights, SearchLimits limits,
                                    const KnownPaths* known, bool is_safe) {
  Sssp<Distance, WeightArray> app(job, sources, weights, limits, known);
  // Beyond half the range, adding a weight could overflow.
  if (!is_safe) app.farthest = static_cast<Distance>(INT32_MAX);
  run(app, job);
  if (!is_safe && job.communicator.all_reduce(app.has_overflowed)) return std::nullopt;
  return app.result();
}

// With `ordinals`, it finds predecessors too.
Results sssp(const Job& job, std::span<const LocalId> sources, Weights weights,
             std::optional<double> cutoff, std::optional<std::span<const Ordinal>> ordinals) {
  const SearchLimits limits{cutoff.value_or(HUGE_VAL), {}};
  return distance_results(job, sources, weights, weighted_distances(job, sources, weights, limits),
                          ordinals);
}

const Kernel kSssp("sssp", sssp, {"sources", "weights", "cutoff", "ordinals"});

}  // namespace

Results distance_results(const Job& job, std::span<const LocalId> sources, Weights weights,
                         Buffer<double> distances,
                         std::optional<std::span<const Ordinal>> ordinals) {
  // From here on, a double can't hold every integer.
  const auto is_huge = [&](LocalId v) {
    return int{distances[v] >= 0x1p53} & int{distances[v] < HUGE_VAL};
  };
  const bool is_rounded =
      job.communicator.all_reduce(job.fragment.fold_inner(is_huge, std::bit_or())) > 0;
  References before{ordinals ? predecessors(job, sources, weights, distances, *ordinals)
                             : Buffer<Ordinal>()};
  Results results = Results().vertices(std::move(distances)).scalar(is_rounded, "is_rounded");
  if (!ordinals) return results;
  return std::move(results).vertices(std::move(before), "predecessor");
}

Buffer<double> weighted_distances(const Job& job, std::span<const LocalId> sources, Weights weights,
                                  SearchLimits limits, const KnownPaths* known) {
  const auto with_array = [&](auto array) {
    using Weight = std::remove_cvref_t<decltype(array[0])>;
    // Distances half as wide miss the cache far less, so they are tried first. A checkpoint must
    // know its type, so with those they are taken only if no path can overflow them.
    if constexpr (std::is_integral_v<Weight>) {
      const bool is_safe =
          job.fragment.total.vertices < UINT32_MAX / std::numeric_limits<Weight>::max();
      auto narrow = is_safe || (!job.checkpoints && !known)
                        ? solve<uint32_t>(job, sources, array, limits, known, is_safe)
                        : std::nullopt;
      if (narrow) return std::move(*narrow);
    }
    return *solve<double>(job, sources, array, limits, known, true);
  };
  return std::visit(with_array, weights);
}

}  // namespace grapeshot
