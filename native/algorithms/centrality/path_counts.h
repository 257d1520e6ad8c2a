// One source's part of betweenness (Brandes, 2001): the shortest paths to each vertex, and then,
// from the far end back, the share of all shortest paths that pass through it.
//
// Vertices are taken in levels, such that a shortest path only ever goes to a later one. Each
// vertex pulls, so there are no atomics, and its sums have one order on any number of workers.
#pragma once

#include <numeric>

#include "algorithms/paths/distances.h"
#include "primitives/mirror_index.h"
#include "primitives/peeling.h"
#include "support/processor.h"

namespace grapeshot {

// One direction's lists. Parallel edges count as one, which the lightest of them share.
struct PathSide {
  const Csr& lists;
  Weights weights;
  Buffer<double> shares;  // by arc; empty without parallel edges
};

struct Levels {
  Buffer<LocalId> vertices;
  std::vector<size_t> starts{0};
  Buffer<double> distances;  // of all local vertices; empty if hops are all that counts

  size_t count() const { return starts.size() - 1; }
  std::span<const LocalId> operator[](size_t level) const {
    return {vertices.data() + starts[level], starts[level + 1] - starts[level]};
  }
  bool is_tight(LocalId from, double weight, LocalId to) const {
    return distances[from] + weight == distances[to] && distances[from] < distances[to];
  }
};

inline Levels levels_by_hops(const Job& job, std::span<const LocalId> source,
                             bool needs_distances) {
  const Buffer<uint32_t> hops = hop_counts(job, source, Direction::kOut);
  const std::span inner(hops.data(), job.fragment.inner_count);
  uint32_t count = 0;
  for (uint32_t level : inner) count = std::max(count, level + 1);
  count = job.communicator.all_reduce(count, kGreatest);
  // A counting sort, which puts the unreached last.
  Levels levels{Buffer<LocalId>::unset(inner.size()), std::vector<size_t>(count + 3), {}};
  for (uint32_t level : inner) ++levels.starts[std::min(level, count) + 2];
  std::partial_sum(levels.starts.begin(), levels.starts.end(), levels.starts.begin());
  for (LocalId v = 0; v < inner.size(); ++v)
    levels.vertices[levels.starts[std::min(inner[v], count) + 1]++] = v;
  levels.starts.resize(count + 1);
  if (needs_distances) update_mirrors(job, levels.distances = as_distances(hops));
  return levels;
}

// A vertex's level comes once all its tight edges have been passed.
inline Levels levels_by_weight(const Job& job, std::span<const LocalId> source, const PathSide& out,
                               const PathSide& in) {
  const Fragment& fragment = job.fragment;
  Levels levels{Buffer<LocalId>::unset(fragment.inner_count),
                {0},
                weighted_distances(job, source, out.weights)};
  update_mirrors(job, levels.distances);
  Peeling peeling(fragment);
  peeling.start([&](LocalId v) {
    if (levels.distances[v] == HUGE_VAL) return 1;
    int tight = 0;
    std::visit(
        [&](auto weights) {
          for (uint64_t arc : in.lists.arcs(v))
            tight += levels.is_tight(in.lists.neighbours[arc], weights[arc], v);
        },
        in.weights);
    if (tight == 0 && levels.distances[v] > 0) {
      throw std::invalid_argument(
          "a weight is too small to change the sum that it is added to, so paths can't be counted; "
          "round the weights");
    }
    return tight;
  });
  while (peeling.exchange(job)) {
    std::ranges::copy(peeling.frontier, levels.vertices.data() + levels.starts.back());
    levels.starts.push_back(levels.starts.back() + peeling.frontier.size());
    const auto pass = [&](auto weights) {
      peeling.step([&](LocalId v, auto& take) {
        for (uint64_t arc : out.lists.arcs(v)) {
          const LocalId u = out.lists.neighbours[arc];
          if (levels.is_tight(v, weights[arc], u) && levels.distances[u] < HUGE_VAL) take(u);
        }
      });
    };
    std::visit(pass, out.weights);
  }
  return levels;
}

// Count is double, or a wider type where there are too many paths for that.
template <class Count>
class PathCounts {
 public:
  PathCounts(const Job& job, const MirrorIndex& mirrors, const Levels& levels)
      : paths(job.fragment.vertex_count()),
        credit(job.fragment.vertex_count()),
        job_(job),
        mirrors_(mirrors),
        levels_(levels) {}

  // False if there are too many.
  bool count_paths(const PathSide& in) {
    const Count most = std::numeric_limits<Count>::max() / 0x1p64;
    int is_too_many = 0;
    for (size_t level = 0; level < levels_.count(); ++level) {
      pull(level, in, paths, /*is_forward=*/true, [&](LocalId, Count sum) {
        if (sum > most) store(is_too_many, 1);
        return level == 0 ? 1 : std::min(sum, most);
      });
    }
    return job_.communicator.all_reduce(is_too_many) == 0;
  }

  // For each inner vertex, the share of the paths to other vertices that pass through it.
  Buffer<double> dependencies(const PathSide& out) {
    Buffer<double> through(job_.fragment.inner_count);
    for (size_t level = levels_.count(); level-- > 0;) {
      pull(level, out, credit, /*is_forward=*/false, [&](LocalId v, Count sum) {
        through[v] = static_cast<double>(paths[v] * sum);
        return sum + 1 / paths[v];
      });
    }
    return through;
  }

  Buffer<Count> paths, credit;  // what an edge to v carries is its source's paths times v's credit

 private:
  // A level's values are set only once it is done. So when hops count, every neighbour that has a
  // value is in the level before, and no distance need be read.
  template <class Finish>
  void pull(size_t level, const PathSide& side, Buffer<Count>& values, bool is_forward,
            Finish finish) {
    constexpr size_t kAhead = 8;
    const std::span<const LocalId> vertices = levels_[level];
    const Csr& lists = side.lists;
    const bool is_plain = side.weights.index() == 0 && side.shares.size() == 0;
    found_.resize(std::max(found_.size(), vertices.size()));
    parallel_blocks(vertices.size(), vertices.size() < 4096 ? 4096 : 256,
                    [&](size_t begin, size_t end) {
                      for (size_t i = begin; i < end; ++i) {
                        prefetch(&lists.offsets[vertices[std::min(i + 2 * kAhead, end - 1)]]);
                        prefetch(lists[vertices[std::min(i + kAhead, end - 1)]].data());
                        const LocalId v = vertices[i];
                        found_[i] = finish(v, is_plain ? plain_sum(lists[v], values.data())
                                                       : tight_sum(side, v, values, is_forward));
                      }
                    });
    for (size_t i = 0; i < vertices.size(); ++i) values[vertices[i]] = found_[i];
    mirrors_.update(job_, vertices, values);
  }

  static Count plain_sum(std::span<const LocalId> list, const Count* values) {
    constexpr size_t kAhead = 64;
    Count sums[4] = {};
    for (size_t at = 0; at < list.size(); at += 4) {
      for (size_t i = 0; i < 4 && at + kAhead + 4 <= list.size(); ++i)
        prefetch_far(values + list[at + kAhead + i]);
#pragma GCC unroll 4
      for (size_t i = 0; i < 4; ++i)
        sums[i] += values[list[std::min(at + i, list.size() - 1)]] *
                   kOnes[std::min<size_t>(list.size() - at, 4)][i];
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  Count tight_sum(const PathSide& side, LocalId v, const Buffer<Count>& values,
                  bool is_forward) const {
    const auto sum = [&](auto weights) {
      Count sums[4] = {};  // in the order of plain_sum, which another fragment may be using
      for (uint64_t arc : side.lists.arcs(v)) {
        const LocalId u = side.lists.neighbours[arc];
        if (side.weights.index() > 0 && !(is_forward ? levels_.is_tight(u, weights[arc], v)
                                                     : levels_.is_tight(v, weights[arc], u)))
          continue;
        sums[(arc - side.lists.offsets[v]) % 4] +=
            values[u] * (side.shares.size() > 0 ? side.shares[arc] : 1);
      }
      return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    };
    return std::visit(sum, side.weights);
  }

  static constexpr double kOnes[5][4] = {{}, {1}, {1, 1}, {1, 1, 1}, {1, 1, 1, 1}};
  const Job& job_;
  const MirrorIndex& mirrors_;
  const Levels& levels_;
  std::vector<Count> found_;
};

}  // namespace grapeshot
