#include "graph/locality.h"

#include <vector>

#include "support/hash.h"
#include "support/processor.h"

namespace grapeshot {
namespace {

constexpr size_t kWidth = std::tuple_size_v<NeighbourSample>;
constexpr size_t kProbes = 4096;  // vertices that stand for all

size_t size_of(const NeighbourSample& sample) { return kWidth - std::ranges::count(sample, 0u); }

// Each vertex of a range takes the commonest label of its neighbours. `labels` starts with a spare.
GRAPESHOT_VECTORISED void vote(const NeighbourSample* samples, const uint32_t* labels, size_t count,
                               uint32_t* winners) {
  typedef uint32_t Eight __attribute__((vector_size(sizeof(NeighbourSample))));
  constexpr size_t kAhead = 32;
  for (size_t v = 0; v < count; ++v) {
    if (v + kAhead < count) {
      for (uint32_t u : samples[v + kAhead]) prefetch_far(labels + u);
    }
    Eight votes, tally{};
    for (size_t i = 0; i < kWidth; ++i) votes[i] = labels[samples[v][i]];
    for (size_t i = 0; i < kWidth; ++i) tally -= votes == votes[i];
    // A tie goes by a hash, which differs between vertices so that no label wins all ties.
    const Eight noise = (votes ^ static_cast<uint32_t>(v * 0x85ebca6b)) * 0x9e3779b1 >> 8;
    const Eight keys = (tally << 27 | noise << 3 | Eight{0, 1, 2, 3, 4, 5, 6, 7}) & (votes != 0);
    uint32_t best = 0;
    for (size_t i = 0; i < kWidth; ++i) best = std::max(best, keys[i]);
    winners[v] = votes[best % kWidth];
  }
}

// The share of sampled edges within a community, not counting one too large for any cache.
std::pair<double, double> cohesion(std::span<const NeighbourSample> samples,
                                   const Buffer<uint32_t>& labels) {
  constexpr size_t kLargestShare = 8;
  std::vector<uint32_t> probed;
  for (size_t i = 0; i < kProbes; ++i) probed.push_back(labels[mix(i) % samples.size() + 1]);
  std::ranges::sort(probed);
  double arcs = 1, within = 0, in_giants = 0;
  for (size_t i = 0; i < kProbes; ++i) {
    const size_t v = mix(i) % samples.size();
    const bool is_giant =
        std::ranges::equal_range(probed, labels[v + 1]).size() > kProbes / kLargestShare;
    for (uint32_t u : samples[v]) {
      arcs += u != 0;
      (is_giant ? in_giants : within) += u != 0 && labels[u] == labels[v + 1];
    }
  }
  return {within / arcs, in_giants / arcs};
}

}  // namespace

void sample_neighbours(std::span<NeighbourSample> samples, std::span<const uint32_t> sources,
                       std::span<const uint32_t> targets, std::span<const uint32_t> source_vertex,
                       std::span<const uint32_t> target_vertex) {
  // Each thread reads all edges, and fills the samples of its own range of vertices.
  constexpr size_t kBatch = 512, kMostShares = 8;
  const size_t shares = std::min(thread_count(), kMostShares);
  parallel_tasks(shares, [&](size_t share) {
    const size_t first = samples.size() * share / shares;
    const size_t count = samples.size() * (share + 1) / shares - first;
    Buffer<uint8_t> sizes(count + 1, kWidth);  // the last stands for the others' vertices
    for (size_t v = 0; v < count; ++v) sizes[v] = static_cast<uint8_t>(size_of(samples[first + v]));
    std::array<uint32_t, 2> arcs[2 * kBatch + 1];
    for (size_t begin = 0; begin < sources.size(); begin += kBatch) {
      cancellation->check();
      size_t found = 0;
      const auto note = [&](uint32_t v, uint32_t u) {
        arcs[found] = {v, u};
        found += sizes[std::min(v - first, count)] < kWidth;
      };
      for (size_t i = begin; i < std::min(begin + kBatch, sources.size()); ++i) {
        const uint32_t a = source_vertex[sources[i]], b = target_vertex[targets[i]];
        note(a, b);
        note(b, a);
      }
      for (size_t i = 0; i < found; ++i) prefetch_far(&samples[arcs[i][0]]);
      for (const auto& [v, u] : std::span(arcs, found)) {
        if (sizes[v - first] < kWidth) samples[v][sizes[v - first]++] = u + 1;
      }
    }
  });
}

void merge_samples(std::span<NeighbourSample> samples, std::span<const NeighbourSample> later) {
  parallel_for(samples.size(), [&](size_t v) {
    const size_t size = size_of(samples[v]);
    std::copy_n(later[v].begin(), kWidth - size, samples[v].begin() + size);
  });
}

bool is_spatial(std::span<const NeighbourSample> samples) {
  constexpr size_t kBalls = 16, kExpanded = 512;
  size_t thin = 0;
  for (size_t ball = 0; ball < kBalls; ++ball) {
    std::vector<bool> is_seen(samples.size() + 1);
    is_seen[0] = true;
    std::vector<uint32_t> queue{samples[mix(ball) % samples.size()][0]};
    size_t arcs = 0;
    for (size_t at = 0; at < std::min(queue.size(), kExpanded) && queue[at] != 0; ++at) {
      arcs += size_of(samples[queue[at] - 1]);
      for (uint32_t u : samples[queue[at] - 1]) {
        if (!is_seen[u]) is_seen[u] = true, queue.push_back(u);
      }
    }
    // In a plane an arc in five finds a new vertex, and in a random graph nearly every one.
    thin += 2 * queue.size() <= arcs + kExpanded / 4;
  }
  return 4 * thin >= 3 * kBalls;
}

Buffer<uint32_t> places_by_balls(std::span<const NeighbourSample> samples) {
  constexpr size_t kBall = 4096;  // vertices; from 1024 to 8192 they do about as well
  const size_t count = samples.size();
  // Vertices are plus one here, as in the samples.
  Buffer<uint64_t> is_placed(count / 64 + 1);
  Buffer<uint32_t> order(count + kWidth);
  size_t placed = 0;
  const auto place = [&](uint32_t v) {
    uint64_t& word = is_placed[v / 64];
    const uint64_t is_new = ~word >> v % 64 & 1;
    word |= uint64_t{1} << v % 64;
    order[placed] = v;
    placed += is_new;
    prefetch(samples.data() + v - is_new);
  };
  is_placed[0] = 1;
  std::vector<uint32_t> fringe;  // placed, but their neighbours perhaps not
  for (size_t next_seed = 0, next_start = 1; placed < count;) {
    cancellation->check();
    size_t at = placed;
    if (next_seed < fringe.size()) {
      for (uint32_t u : samples[fringe[next_seed++] - 1]) place(u);
    } else {
      place(static_cast<uint32_t>(next_start++));
    }
    for (const size_t end = at + kBall; at < std::min(placed, end); ++at) {
      for (uint32_t u : samples[order[at] - 1]) place(u);
    }
    fringe.insert(fringe.end(), order.data() + at, order.data() + placed);
  }
  Buffer<uint32_t> places(count);
  parallel_for(count, [&](size_t i) { places[order[i] - 1] = static_cast<uint32_t>(i); });
  return places;
}

// Label propagation (Raghavan, Albert and Kumara, 2007). Each slice of the vertices sees the new
// labels of those before it, which halves the rounds and stops labels from swapping for ever.
Buffer<uint32_t> rough_communities(std::span<const NeighbourSample> samples) {
  constexpr size_t kSlices = 16, kGrain = 4096, kMostRounds = 24;
  constexpr double kLeastWithin = 0.4, kLeastGain = 0.015;
  Buffer<uint32_t> labels =
      tabulate(samples.size() + 1, [](size_t v) { return static_cast<uint32_t>(v); });
  const size_t slice = divide_up(samples.size(), kSlices);
  Buffer<uint32_t> winners(slice);
  double within = 0;
  for (size_t round = 0; round < kMostRounds; ++round) {
    for (size_t first = 0; first < samples.size(); first += slice) {
      const size_t count = std::min(slice, samples.size() - first);
      parallel_blocks(count, kGrain, [&](size_t begin, size_t end) {
        vote(&samples[first + begin], labels.data(), end - begin, &winners[begin]);
      });
      std::copy_n(winners.data(), count, &labels[first + 1]);
    }
    const auto [now, in_giants] = cohesion(samples, labels);
    if (now < std::exchange(within, now) + kLeastGain || in_giants > 1 - kLeastWithin) break;
  }
  if (within < kLeastWithin) return {};
  return tabulate(samples.size(), [&](size_t v) { return labels[v + 1]; });
}

}  // namespace grapeshot
