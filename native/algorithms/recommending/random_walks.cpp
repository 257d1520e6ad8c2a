// Random walks along outgoing edges, with node2vec's bias (Grover and Leskovec, KDD 2016).
//
// A walk goes on for as long as it is on one fragment, and then moves to the next. Its draws are a
// hash of where it began and how far it is, so no thread or worker has a say. The bias comes from
// rejecting draws (Yang et al., "KnightKing", SOSP 2019), and where that takes long from weighing
// all.

#include "primitives/neighbourhoods.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr size_t kWalksPerTask = 64;
constexpr int kMostRejections = 16;

struct Walk {
  uint64_t seed, row, step;  // the row is among those of its home
  VertexName previous;
  uint32_t home;
};

class Walker {
 public:
  Walker(const Job& job, Weights weights, double p, double q)
      : out_(job.fragment.out()), returning_(1 / p), leaving_(1 / q) {
    if (weights.index() > 0) {
      sums_ = Buffer<double>(out_.neighbours.size());
      const auto add_up = [&](auto array) {
        job.fragment.for_inner([&](LocalId v) {
          double sum = 0;
          for (uint64_t arc : out_.arcs(v)) sums_[arc] = sum += array[arc];
        });
      };
      std::visit(add_up, weights);
    }
    if (p == 1 && q == 1) return;
    job.fragment.in();  // without those edges, the vertex before may have no mirror here
    near_.emplace(job, Sides::kOut);
    parallel_for(job.fragment.vertex_count(),
                 [&](size_t v) { std::ranges::sort((*near_)[static_cast<LocalId>(v)]); });
  }

  // Nothing at a dead end.
  std::optional<LocalId> step_from(LocalId v, const Walk& walk) {
    const uint64_t first = out_.offsets[v], degree = out_.degree(v);
    if (degree == 0 || (sums_.size() > 0 && sums_[first + degree - 1] == 0)) return std::nullopt;
    uint64_t state = mix(walk.seed ^ mix(walk.step + 1));
    const auto uniform = [&] {
      return static_cast<double>(mix(state += 0x9e3779b97f4a7c15) >> 11) * 0x1p-53;
    };
    const auto draw = [&] {
      if (sums_.size() == 0)
        return out_[v][static_cast<uint64_t>(uniform() * static_cast<double>(degree))];
      return out_[v][first_above({&sums_[first], degree}, uniform())];
    };
    if (!near_ || walk.step == 0) return draw();

    const LocalId previous = *near_->numbers.find(walk.previous);
    const auto bias = [&](LocalId u) {
      return u == previous                                                        ? returning_
             : leaving_ == 1 || std::ranges::binary_search((*near_)[previous], u) ? 1
                                                                                  : leaving_;
    };
    for (int tries = 0; tries < kMostRejections; ++tries) {
      if (const LocalId u = draw(); uniform() * std::max({1.0, returning_, leaving_}) < bias(u))
        return u;
    }
    std::vector<double> sums(degree);
    for (uint64_t i = 0; i < degree; ++i) {
      const double weight =
          sums_.size() == 0 ? 1 : sums_[first + i] - (i > 0 ? sums_[first + i - 1] : 0);
      sums[i] = (i > 0 ? sums[i - 1] : 0) + weight * bias(out_[v][i]);
    }
    return out_[v][first_above(sums, uniform())];
  }

 private:
  static size_t first_above(std::span<const double> sums, double share) {
    return std::min<size_t>(std::ranges::upper_bound(sums, share * sums.back()) - sums.begin(),
                            sums.size() - 1);
  }

  const Csr& out_;
  double returning_, leaving_;
  Buffer<double> sums_;  // running, within each list
  std::optional<Neighbourhoods> near_;
};

// A table with a row for each walk, and a column for each vertex on it.
Results random_walks(const Job& job, std::span<const Ordinal> ordinals,
                     std::optional<std::span<const LocalId>> starts, uint64_t length,
                     uint64_t repeats, Weights weights, double p, double q, uint64_t seed) {
  struct Visit {
    uint64_t row, step;
    Ordinal vertex;
  };
  const Fragment& fragment = job.fragment;
  Walker walker(job, weights, p, q);
  std::vector<LocalId> firsts(starts ? 0 : ordinals.size());
  std::iota(firsts.begin(), firsts.end(), 0);
  if (starts) firsts.assign(starts->begin(), starts->end());
  std::vector<Buffer<Ordinal>> columns;
  for (uint64_t step = 0; step < length; ++step)
    columns.emplace_back(firsts.size() * repeats, References::kNone);
  struct Position {
    LocalId vertex;
    Walk walk;
  };
  std::vector<Position> walking;
  for (LocalId v : firsts) {
    for (uint64_t i = 0; i < repeats; ++i)
      walking.push_back(
          {v, {mix(mix(mix(seed + 1) ^ ordinals[v]) + i), walking.size(), 0, 0, fragment.index}});
  }

  const auto walk_on = [&](const Job&) {
    OwnerMessages<Walk> crossing(job);
    Exchange<Visit> visits(job);
    parallel_blocks(walking.size(), kWalksPerTask, [&](size_t begin, size_t end) {
      // The walks of a task take their steps in turns, so that their cache misses overlap.
      std::vector<Position> own(walking.data() + begin, walking.data() + end);
      while (!own.empty()) {
        size_t kept = 0;
        for (auto [v, walk] : own) {
          walk.home == fragment.index ? void(columns[walk.step][walk.row] = ordinals[v])
                                      : visits.send(walk.home, {walk.row, walk.step, ordinals[v]});
          const std::optional<LocalId> next =
              walk.step + 1 < length ? walker.step_from(v, walk) : std::nullopt;
          if (!next) continue;
          ++walk.step, walk.previous = fragment.name_of(v);
          fragment.is_inner(*next) ? void(own[kept++] = {*next, walk})
                                   : crossing.send(fragment.name_of(*next), walk);
        }
        own.resize(kept);
      }
    });
    visits.deliver(
        [&](const Visit& visit, uint32_t) { columns[visit.step][visit.row] = visit.vertex; });
    walking.clear();
    crossing.deliver([&](LocalId v, const Walk& walk) { walking.push_back({v, walk}); });
    return job.communicator.all_reduce(walking.size()) > 0;
  };
  const auto carried = [&](Archive& archive) {
    archive(walking);
    for (Buffer<Ordinal>& column : columns) archive(column);
  };
  run_phases(job, carried, walk_on);
  Results results;
  for (uint64_t step = 0; step < length; ++step)
    results.table_columns.emplace_back("step_" + std::to_string(step),
                                       References{std::move(columns[step])});
  return results;
}

const Kernel kWalks("random_walks", random_walks,
                    {"ordinals", "starts", "length", "repeats", "weights", "p", "q", "seed"});

}  // namespace
}  // namespace grapeshot
