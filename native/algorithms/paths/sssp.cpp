// Least weight sums from a source along outgoing edges. Weights must not be negative.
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

#include "primitives/buckets.h"
#include "primitives/frontier.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

// A longer bucket is worth sharing between threads. At 250 grids take 40% longer.
constexpr size_t kFusionLimit = 1000;
// Low, because fusion lets threads go on without a barrier. At 8192 grids take 20% longer.
constexpr uint64_t kSerialArcs = 512;
constexpr size_t kPrefetchDistance = 6;  // vertices; 2 is slower on grids, and 24 on dense graphs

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
  Sssp(const Job& job, std::span<const LocalId> sources, WeightArray weights)
      : fragment_(job.fragment),
        out_(fragment_.out()),
        weights_(weights),
        distance_(fragment_.vertex_count(), kInfinity),
        buckets_(choose_delta(fragment_, weights, job.communicator)),
        improved_mirrors_(fragment_.outer_count()),
        is_improved_(fragment_.outer_count()) {
    for (LocalId source : sources) offer(source, 0);
  }

  void peval(Round& round) override { advance(round); }

  void inceval(Round& round) override {
    round.messages.receive<Distance>([&](LocalId v, Distance distance) { offer(v, distance); });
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
    return tabulate(fragment_.inner_count, [distance = distance_.data()](size_t v) {
      return distance[v] == kInfinity ? HUGE_VAL : static_cast<double>(distance[v]);
    });
  }

 private:
  void offer(LocalId v, Distance distance) {
    if (lower<false>(distance_[v], distance)) buckets_.mine().push({distance, v});
  }

  int64_t lowest_bucket() {
    int64_t bucket = Buckets::kNone;
    buckets_.for_each([&](Buckets& buckets) { bucket = std::min(bucket, buckets.lowest()); });
    return bucket;
  }

  void advance(Round& round) {
    int64_t last = Buckets::kLast;
    if (fragment_.is_cut()) {
      const int64_t first = std::min(last, round.communicator.all_reduce(lowest_bucket(), kLeast));
      last = first + static_cast<int64_t>(fragment_.total.arcs / fragment_.total.crossing_arcs) / 2;
    }
    int64_t bucket;
    while ((bucket = lowest_bucket()) <= last) process(bucket);
    round.keep_going = bucket != Buckets::kNone;

    for (LocalId u : improved_mirrors_) {
      round.messages.send_to_owner(u, distance_[u]);
      is_improved_[u - fragment_.inner_count] = 0;
    }
    improved_mirrors_.clear();
  }

  void process(int64_t bucket) {
    batch_.clear();
    buckets_.for_each([&](Buckets& buckets) { buckets.take(bucket, batch_); });
    uint64_t arcs = 0;
    size_t current = 0;
    for (const Entry entry : batch_) {
      const bool is_current = distance_[entry.vertex] == entry.priority;
      arcs += is_current * out_.degree(entry.vertex);
      batch_[current] = entry;
      current += is_current;
    }
    batch_.resize(current);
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

  // Improvements are noted without a branch and filed in batches, since on a sparse graph it is a
  // toss-up whether an edge gives one.
  template <bool kShared>
  void relax(std::span<const Entry> entries, Buckets& buckets) {
    constexpr size_t kBatch = 256;
    Entry improved[kBatch];
    size_t count = 0;
    Distance* const distance = distance_.data();
    const LocalId* const neighbours = out_.neighbours.data();
    const WeightArray weights = weights_;
    for (size_t i = 0; i < entries.size(); ++i) {
      if (i + kPrefetchDistance < entries.size()) prefetch(entries[i + kPrefetchDistance].vertex);
      const Distance base = entries[i].priority;
      const LocalId v = entries[i].vertex;
      if (load(distance[v]) < base) continue;
      for_arcs_with_repeats(out_, v, [&](uint64_t arc) {
        const LocalId u = neighbours[arc];
        const Distance candidate = base + weights[arc];
        const bool lowered = lower<kShared>(distance[u], candidate);
        if (kShared && !lowered) return;
        improved[count] = {candidate, u};
        if ((count += lowered) == kBatch) [[unlikely]] {
          file({improved, std::exchange(count, 0)}, buckets);
        }
      });
    }
    file({improved, count}, buckets);
  }

  [[gnu::noinline]] void file(std::span<const Entry> improved, Buckets& buckets) {
    Frontier::Writer mirrors(improved_mirrors_);
    for (const Entry entry : improved) {
      if (fragment_.is_inner(entry.vertex)) {
        buckets.push(entry);
      } else if (compare_and_set(is_improved_[entry.vertex - fragment_.inner_count], 0, 1)) {
        mirrors.push(entry.vertex);
      }
    }
  }

  void prefetch(LocalId v) const {
    __builtin_prefetch(out_[v].data());
    if constexpr (std::is_pointer_v<WeightArray>) __builtin_prefetch(weights_ + out_.offsets[v]);
  }

  const Fragment& fragment_;
  const Csr& out_;
  WeightArray weights_;
  Buffer<Distance> distance_;
  PerThread<Buckets> buckets_;
  Batch batch_;
  Frontier improved_mirrors_;
  Buffer<uint8_t> is_improved_;
};

template <class Distance, class WeightArray>
Results solve(const Job& job, std::span<const LocalId> sources, WeightArray weights) {
  Sssp<Distance, WeightArray> app(job, sources, weights);
  run(app, job);
  Buffer<double> distances = app.result();
  // From here on, a double can't hold every integer.
  const auto is_huge = [&](LocalId v) { return distances[v] >= 0x1p53 && distances[v] < HUGE_VAL; };
  const int is_rounded = std::is_same_v<Distance, double> &&
                         job.fragment.fold_inner([&](LocalId v) { return int{is_huge(v)}; });
  return Results()
      .vertices(std::move(distances))
      .scalar(job.communicator.all_reduce(is_rounded) > 0, "is_rounded");
}

Results sssp(const Job& job, std::span<const LocalId> sources, Weights weights) {
  const auto with_array = [&](auto array) {
    using Weight = std::remove_cvref_t<decltype(array[0])>;
    // Distances half as wide miss the cache far less. They do if no path can overflow them.
    if constexpr (std::is_integral_v<Weight>) {
      if (job.fragment.total.vertices < UINT32_MAX / std::numeric_limits<Weight>::max()) {
        return solve<uint32_t>(job, sources, array);
      }
    }
    return solve<double>(job, sources, array);
  };
  return std::visit(with_array, weights);
}

const Kernel kSssp("sssp", sssp, {"sources", "weights"});

}  // namespace
}  // namespace grapeshot
