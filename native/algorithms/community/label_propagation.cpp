// Label propagation until it settles (Raghavan, Albert and Kumara, 2007): a vertex takes the label
// with the most weight among its neighbours, and keeps its own on a tie.
//
// Neighbours that change at once can swap labels for ever. So each sweep deals the vertices into
// turns afresh, by a hash of their ordinals, and only those of one turn change at once.

#include "primitives/frontier.h"
#include "primitives/groups.h"
#include "primitives/mirror_index.h"
#include "primitives/tally.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr uint64_t kTurns = 8;
constexpr size_t kVerticesPerTask = 256;

class Propagation {
 public:
  Propagation(const Job& job, std::span<const Ordinal> ordinals, std::array<Weights, 2> weights,
              uint64_t seed)
      : labels(with_mirrors(job, [&](LocalId v) { return ordinals[v]; })),
        job_(job),
        fragment_(job.fragment),
        lists_(fragment_.all_lists()),
        weights_(weights),
        ordinals_(ordinals),
        mirrors_(fragment_),
        must_vote_(fragment_.vertex_count(), true),
        seed_(seed) {}

  // Says whether any label changed.
  bool sweep() {
    seed_ = mix(seed_ + 0x9e3779b97f4a7c15);
    std::vector<LocalId> turns[kTurns];
    for (LocalId v = 0; v < fragment_.inner_count; ++v)
      turns[mix(ordinals_[v] ^ seed_) % kTurns].push_back(v);
    size_t changes = 0;
    for (std::vector<LocalId>& turn : turns) {
      // A mirror lists no neighbours to wake, so in a cut graph all vote.
      if (!fragment_.is_cut())
        std::erase_if(turn, [&](LocalId v) { return !std::exchange(must_vote_[v], false); });
      changes += take_turn(turn);
    }
    return job_.communicator.all_reduce(changes) > 0;
  }

  void persist(Archive& archive) { archive(labels, seed_); }

  Buffer<Ordinal> labels;

 private:
  size_t take_turn(std::span<const LocalId> turn) {
    std::vector<Ordinal> chosen(turn.size());
    parallel_blocks(turn.size(), kVerticesPerTask, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) chosen[i] = vote(turn[i]);
    });
    std::vector<LocalId> changed;
    for (size_t i = 0; i < turn.size(); ++i) {
      if (std::exchange(labels[turn[i]], chosen[i]) != chosen[i]) changed.push_back(turn[i]);
    }
    mirrors_.update(job_, changed, labels);
    parallel_blocks(fragment_.is_cut() ? 0 : changed.size(), kVerticesPerTask,
                    [&](size_t begin, size_t end) {
                      for (size_t i = begin; i < end; ++i) {
                        for (const Adjacency* list : lists_) {
                          for (LocalId u : (*list)[changed[i]]) store(must_vote_[u], true);
                        }
                      }
                    });
    return changed.size();
  }

  Ordinal vote(LocalId v) {
    Tally<Ordinal, double>& tally = tallies_.mine();
    tally.reset(lists_.front()->degree(v) + lists_.back()->degree(v));
    for (size_t side = 0; side < lists_.size(); ++side) {
      const auto count = [&, &list = *lists_[side]](auto weights) {
        for (uint64_t arc : list.arcs(v)) {
          if (list.neighbours[arc] != v) tally[labels[list.neighbours[arc]]] += weights[arc];
        }
      };
      std::visit(count, weights_[side]);
    }
    Ordinal best = labels[v];
    // A gain within rounding is none, or it might never settle.
    double most = tally.at(best) * (1 + 1e-12);
    const auto luck = [&](Ordinal label) { return mix(mix(label) ^ seed_ ^ ordinals_[v]); };
    for (const auto [label, weight] : tally.entries()) {
      if (weight > most || (weight == most && best != labels[v] && luck(label) > luck(best)))
        best = label, most = weight;
    }
    return best;
  }

  const Job& job_;
  const Fragment& fragment_;
  std::vector<const Adjacency*> lists_;
  std::array<Weights, 2> weights_;
  std::span<const Ordinal> ordinals_;
  MirrorIndex mirrors_;
  Buffer<bool> must_vote_;
  PerThread<Tally<Ordinal, double>> tallies_;
  uint64_t seed_;
};

Results label_propagation(const Job& job, std::span<const Ordinal> ordinals, Weights out_weights,
                          Weights in_weights, uint64_t seed) {
  Propagation app(job, ordinals, {out_weights, in_weights}, seed);
  run_phases(job, [&](Archive& archive) { archive(app); }, [&](const Job&) { return app.sweep(); });
  return Results().vertices(References{least_in_groups(job, app.labels, ordinals)});
}

const Kernel kPropagation("label_propagation", label_propagation,
                          {"ordinals", "out_weights", "in_weights", "seed"});

}  // namespace
}  // namespace grapeshot
