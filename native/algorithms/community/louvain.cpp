// Communities of high modularity. Louvain (Blondel, Guillaume, Lambiotte and Lefebvre, 2008) moves
// vertices between communities, contracts those to vertices, and repeats. Leiden (Traag, Waltman
// and van Eck, 2019) first splits each community into connected parts and contracts these, so that
// a part can still move. It ends with each community as one vertex, which is therefore connected.

#include "algorithms/community/contraction.h"
#include "algorithms/community/local_moving.h"
#include "primitives/exact_sum.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr int kMostSweeps = 32, kMostLevels = 64;
// A later level gains what a further sweep would, and at less cost. So a level ends with a sweep
// that gains under a share of what the level has, or under the least modularity.
constexpr double kLeastShare = 0.015, kLeastGain = 1e-4, kLeastGainIfSmall = 1e-7;

class Hierarchy {
 public:
  Hierarchy(const Job& job, std::span<const Ordinal> ordinals, std::array<Weights, 2> weights,
            double resolution, uint64_t seed, bool refines)
      : job_(job),
        level_(job.fragment, weights, ordinals),
        vertex_of_(
            tabulate(ordinals.size(),
                     [&](size_t v) { return job.fragment.name_of(static_cast<LocalId>(v)); })),
        seed_(seed),
        refines_(refines) {
    // Volumes become shares of the whole, so that no product of two can overflow.
    const double total = sum_over_vertices(job, [&](LocalId v) { return level_.volumes[v].out; });
    const double unit = std::isnormal(total) ? 1 / total : 0;
    for (Volume& volume : level_.volumes) volume = {volume.out * unit, volume.in * unit};
    objective_ = {(job.fragment.directed ? 1 : 2) * unit, resolution};
  }

  // Each inner vertex starts in the community that is named after this vertex.
  void start_in(std::span<const int64_t> names) {
    communities_ = tabulate(names.size(), [&](size_t v) { return VertexName(names[v]); });
    starts_grouped_ = true;
  }

  // Says whether there is more to do.
  bool next_level() {
    const Job job = level_.job_within(job_);
    Partition partition(job, level_, starts_grouped_ ? &communities_ : nullptr);
    if (depth_++ == 0 && is_small(job.fragment)) {
      Contraction same = contract(job, level_, Partition(job, level_));
      if (starts_grouped_) carry_over(job, partition, same);
      return descend(job, std::move(same)), true;
    }

    LocalMoving moving(job, level_, objective_, partition);
    double gained = 0;
    for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
      const double gain = moving.sweep(next_seed());
      gained += gain;
      if (gain <=
          (is_small(job.fragment) ? kLeastGainIfSmall : std::max(kLeastGain, kLeastShare * gained)))
        break;
    }
    const uint64_t before = job.fragment.total.vertices;
    descend(job, refines_ ? refine(job, partition) : contract(job, level_, partition));
    return level_.fragment->total.vertices < before && depth_ < kMostLevels;
  }

  void persist(Archive& archive) {
    level_.persist(archive, job_);
    archive(vertex_of_, seed_, depth_, starts_grouped_);
    archive.resizing(communities_);
  }

  Buffer<Ordinal> result() const {
    return ask_owners(
        job_, vertex_of_.size(), [&](size_t v) { return vertex_of_[v]; },
        [&](LocalId v) { return level_.least[v]; });
  }

 private:
  uint64_t next_seed() { return seed_ = mix(seed_ + 0x9e3779b97f4a7c15); }

  Contraction refine(const Job& job, const Partition& partition) {
    Partition parts(job, level_);
    LocalMoving refinement(job, level_, objective_, parts, &partition);
    for (int sweep = 0; sweep < 2; ++sweep) refinement.sweep(next_seed());
    Contraction next = contract(job, level_, parts);
    carry_over(job, partition, next);
    return next;
  }

  // Notes the community that each new vertex starts in, named after its least.
  void carry_over(const Job& job, const Partition& partition, const Contraction& next) {
    const LocalId count = job.fragment.inner_count;
    const auto name_of = [&](size_t v) {
      return partition.numbers.name_of(partition.community[v]);
    };
    Buffer<VertexName> first(count, UINT64_MAX);
    for_owners(
        job, count, name_of, [&](size_t v) { return next.new_names[v]; },
        [&](LocalId c, VertexName name) { first[c] = std::min(first[c], name); });
    const Buffer<VertexName> names =
        ask_owners(job, count, name_of, [&](LocalId c) { return first[c]; });
    communities_ = Buffer<VertexName>(next.level.fragment->inner_count);
    for_owners(
        job, count, [&](size_t v) { return next.new_names[v]; }, [&](size_t v) { return names[v]; },
        [&](LocalId v, VertexName name) { communities_[v] = name; });
    starts_grouped_ = true;
  }

  void descend(const Job& job, Contraction next) {
    vertex_of_ = ask_owners(
        job, vertex_of_.size(), [&](size_t v) { return vertex_of_[v]; },
        [&](LocalId v) { return next.new_names[v]; });
    level_ = std::move(next.level);
  }

  const Job& job_;
  Level level_;
  Buffer<VertexName> vertex_of_;    // for each of the graph's inner vertices, the level's
  Buffer<VertexName> communities_;  // for each of the level's
  Objective objective_{};
  uint64_t seed_;
  int depth_ = 0;
  bool refines_, starts_grouped_ = false;
};

Results louvain(const Job& job, std::span<const Ordinal> ordinals, Weights out_weights,
                Weights in_weights, double resolution, uint64_t seed, bool refines,
                std::optional<std::span<const int64_t>> start) {
  Hierarchy hierarchy(job, ordinals, {out_weights, in_weights}, resolution, seed, refines);
  if (start) hierarchy.start_in(*start);
  run_phases(
      job, [&](Archive& archive) { archive(hierarchy); },
      [&](const Job&) { return hierarchy.next_level(); });
  return Results().vertices(References{hierarchy.result()});
}

const Kernel kLouvain("louvain", louvain,
                      {"ordinals", "out_weights", "in_weights", "resolution", "seed", "refines",
                       "start"});

}  // namespace
}  // namespace grapeshot
