// Closeness, harmonic centrality and the mean distance, from the distances that lead to each
// vertex.
//
// Without weights, 512 searches go together, as a bit each in a cache line for each vertex (Then et
// al., "The More the Merrier", VLDB 2014). A vertex pulls the bits of its in-neighbours and counts
// the new ones. Sources that lie together share most of their levels. Where memory allows, each
// thread has searches of its own, since threads gain little within a level of a mesh.

#include <bit>
#include <deque>

#include "algorithms/centrality/sources.h"
#include "algorithms/paths/distances.h"
#include "primitives/bitmap.h"
#include "primitives/exact_sum.h"
#include "primitives/frontier.h"
#include "primitives/mirror_index.h"
#include "runtime/kernel.h"
#include "support/processor.h"

namespace grapeshot {
namespace {

// Of the distances from the other sources that reach a vertex.
struct Sums {
  double count, distances, inverses;
};

struct Totals {  // the same as integers, whose sum has no order
  uint64_t count, hops;
  Int128 inverses;
};

using Bits = std::array<uint64_t, 8>;
constexpr size_t kSearches = 8 * sizeof(Bits);

// Sets `found` to the searches that reach the vertex now, and returns how many they are.
GRAPESHOT_VECTORISED uint64_t pull_bits(std::span<const LocalId> list, const Bits* current,
                                        Bits& seen, Bits& found) {
  Bits bits{};
  for (LocalId u : list) {
    for (size_t i = 0; i < bits.size(); ++i) bits[i] |= current[u][i];
  }
  uint64_t count = 0;
  for (size_t i = 0; i < bits.size(); ++i) {
    count += std::popcount(found[i] = bits[i] & ~seen[i]);
    seen[i] |= bits[i];
  }
  return count;
}

class ManySearches {
 public:
  explicit ManySearches(const Job& job)
      : job_(job),
        fragment_(job.fragment),
        in_(fragment_.in()),
        mirrors_(fragment_),
        totals_(fragment_.inner_count),
        frontier_(fragment_.vertex_count()),
        next_(fragment_.vertex_count()),
        candidates_(fragment_.inner_count),
        current_(fragment_.vertex_count()),
        found_(fragment_.vertex_count()) {}

  void search_from(std::span<const VertexName> sources) {
    seen_ = Buffer<Bits>(fragment_.inner_count);
    for (size_t i = 0; i < sources.size(); ++i) {
      if (owner_in(sources[i]) != fragment_.index) continue;
      const LocalId v = local_in(sources[i]);
      current_[v][i / 64] = seen_[v][i / 64] = Bitmap::bit(i);
      frontier_.push(v);
    }
    for (uint64_t hops = 1; job_.communicator.all_reduce(frontier_.size()) > 0; ++hops) {
      mirrors_.tell(
          job_, frontier_.part(0, frontier_.size()), [&](LocalId v) { return current_[v]; },
          [&](LocalId u, const Bits& bits) { current_[u] = bits, frontier_.push(u); });
      advance(hops);
      parallel_for(frontier_.size(), [&](size_t i) { current_[frontier_[i]] = {}; });
      std::swap(current_, found_), std::swap(frontier_, next_);
      next_.clear();
    }
  }

  void move_totals_to(Buffer<Totals>& all) {
    parallel_for(all.size(), [&](size_t v) {
      const Totals own = std::exchange(totals_[v], {});
      all[v].count += own.count, all[v].hops += own.hops, all[v].inverses += own.inverses;
    });
  }

 private:
  void advance(uint64_t hops) {
    const bool is_thin = !fragment_.is_cut() && fragment_.has(Direction::kOut) &&
                         8 * frontier_.size() < fragment_.inner_count;
    if (is_thin) list_candidates();
    const Int128 inverse = (Int128{1} << 64) / hops;
    parallel_blocks(
        is_thin ? candidates_.size() : fragment_.inner_count, 256, [&](size_t begin, size_t end) {
          Frontier::Writer reached(next_);
          for (size_t i = begin; i < end; ++i) {
            const auto v = static_cast<LocalId>(is_thin ? candidates_[i] : i);
            if (std::ranges::all_of(seen_[v], [](uint64_t word) { return ~word == 0; })) continue;
            const uint64_t count = pull_bits(in_[v], current_.data(), seen_[v], found_[v]);
            if (count == 0) continue;
            totals_[v].count += count, totals_[v].hops += count * hops,
                totals_[v].inverses += count * inverse;
            reached.push(v);
          }
        });
  }

  void list_candidates() {
    const Csr& out = fragment_.out();
    Bitmap marks(fragment_.inner_count);
    for (LocalId v : frontier_) {
      for (LocalId u : out[v]) marks.set(u);
    }
    candidates_.clear();
    for (size_t word = 0; word < marks.words.size(); ++word)
      for_each_bit(word, marks.words[word], [&](LocalId v) { candidates_.push(v); });
  }

  const Job& job_;
  const Fragment& fragment_;
  const Csr& in_;
  MirrorIndex mirrors_;
  Buffer<Totals> totals_;
  Frontier frontier_, next_, candidates_;
  Buffer<Bits> current_, found_, seen_;  // the first two are 0 outside their frontiers
};

// Numbers the inner vertices so that each run of kSearches is a breadth-first ball, or a few.
Buffer<LocalId> ball_order(const Fragment& fragment) {
  Buffer<LocalId> place(fragment.inner_count);  // from 1
  std::vector<LocalId> queue;
  for (LocalId centre = 0, placed = 0; centre < place.size(); ++centre) {
    if (place[centre]) continue;
    queue = {centre}, place[centre] = ++placed;
    for (size_t at = 0; at < queue.size(); ++at) {
      for (LocalId u : fragment.in()[queue[at]]) {
        if (placed % kSearches && !place[u]) place[u] = ++placed, queue.push_back(u);
      }
    }
  }
  return place;
}

Buffer<Sums> sums_of_hops(const Job& job, std::vector<VertexName> sources) {
  constexpr uint64_t kMostScratchVertices = 1 << 22;  // about 1 GB, over all threads
  const Fragment& fragment = job.fragment;
  const size_t batches = divide_up(sources.size(), kSearches);
  if (fragment.count == 1 && batches > 1) {
    const Buffer<LocalId> place = ball_order(fragment);
    std::ranges::sort(sources, {}, [&](VertexName name) { return place[local_in(name)]; });
  } else {
    std::ranges::sort(sources, {}, [](VertexName name) { return std::rotl(name, 32); });
  }
  const bool is_by_thread = fragment.count == 1 && batches >= 2 * thread_count() &&
                            thread_count() * fragment.inner_count <= kMostScratchVertices;
  std::deque<ManySearches> searches;
  while (searches.size() < (is_by_thread ? thread_count() : 1)) searches.emplace_back(job);
  Buffer<Totals> totals(fragment.inner_count);
  size_t done = 0;
  const auto next_batches = [&](const Job&) {
    parallel_tasks(searches.size(), [&](size_t i) {
      const auto left = std::span(sources).subspan(std::min(done + i * kSearches, sources.size()));
      searches[i].search_from(left.first(std::min(kSearches, left.size())));
    });
    for (ManySearches& each : searches) each.move_totals_to(totals);
    return (done += searches.size() * kSearches) < sources.size();
  };
  run_phases(job, [&](Archive& archive) { archive(done, totals); }, next_batches);
  return tabulate(totals.size(), [&](size_t v) {
    return Sums{static_cast<double>(totals[v].count), static_cast<double>(totals[v].hops),
                static_cast<double>(totals[v].inverses) * 0x1p-64};
  });
}

Buffer<Sums> sums_of_weights(const Job& job, std::span<const VertexName> sources, Weights weights) {
  Buffer<Sums> sums(job.fragment.inner_count);
  const auto search = [&](const Job& step, std::span<const LocalId> source) {
    Buffer<double> distances = weighted_distances(step, source, weights);
    for (LocalId v : source) distances[v] = HUGE_VAL;
    return distances;
  };
  search_from_each(
      job, sources, [&](Archive& archive) { archive(sums); }, search,
      [&](const Buffer<double>& distances) {
        parallel_for(sums.size(), [&](size_t v) {
          if (distances[v] == HUGE_VAL) return;
          sums[v].count += 1, sums[v].distances += distances[v];
          sums[v].inverses += distances[v] > 0 ? 1 / distances[v] : 0;
        });
      });
  return sums;
}

// `measure` is "harmonic", "mean", "closeness" or "closeness by reach".
Results closeness(const Job& job, std::span<const Ordinal> ordinals, std::optional<uint64_t> k,
                  uint64_t seed, Weights weights, std::string measure) {
  const std::vector<VertexName> sources = choose_sources(job, ordinals, std::nullopt, k, seed);
  const Buffer<Sums> sums =
      weights.index() == 0 ? sums_of_hops(job, sources) : sums_of_weights(job, sources, weights);
  const double others = static_cast<double>(job.fragment.total.vertices) - 1;
  if (measure == "mean") {
    const double total = sum_over_vertices(job, [&](LocalId v) { return sums[v].distances; });
    return Results().scalar(total / (static_cast<double>(sources.size()) * others), "mean");
  }
  const Buffer<bool> is_source = marks_of(job.fragment, sources);
  const bool is_harmonic = measure == "harmonic", is_by_reach = measure == "closeness by reach";
  return Results().vertices(tabulate(sums.size(), [&](size_t v) {
    const auto [count, distances, inverses] = sums[v];
    const auto possible = static_cast<double>(sources.size() - is_source[v]);
    if (distances == 0) return 0.0;
    return is_harmonic ? inverses * (others / possible)
                       : count / distances * (is_by_reach ? count / possible : 1);
  }));
}

const Kernel kCloseness("closeness", closeness, {"ordinals", "k", "seed", "weights", "measure"});

}  // namespace
}  // namespace grapeshot
