// Community detection by synchronous label propagation, as LDBC Graphalytics defines it: each
// step, a vertex takes the commonest label among its in- and out-neighbours, the least on a tie.
//
// A vote can change only if a neighbour's label did, so once few change, only their neighbours
// vote again.

#include "algorithms/community/label_counter.h"
#include "runtime/kernel.h"
#include "support/atomics.h"

namespace grapeshot {
namespace {

template <class Label>
class Cdlp : public App {
  static constexpr auto kStrategy = MessageStrategy::kAlongEdgeToOuterVertex;

 public:
  Cdlp(const Fragment& fragment, std::span<const Ordinal> ordinals, uint64_t steps)
      : fragment_(fragment),
        lists_(fragment.all_lists()),
        labels_(fragment.vertex_count()),
        next_(fragment.vertex_count()),
        steps_left_(steps) {
    parallel_for(ordinals.size(), [&](size_t v) { labels_[v] = static_cast<Label>(ordinals[v]); });
  }

  void peval(Round& round) override { continue_if(steps_left_ > 0, round); }

  void inceval(Round& round) override {
    round.messages.refresh(kStrategy, labels_);
    const uint64_t changed_arcs =
        round.communicator.all_reduce(fragment_.fold_inner([&](LocalId v) {
          next_[v] = must_vote_.size() == 0 || must_vote_[v] ? vote(v) : labels_[v];
          return uint64_t{next_[v] != labels_[v]} * degree_of(v);
        }));
    std::swap(labels_, next_);
    const bool unfinished = --steps_left_ > 0 && changed_arcs > 0;
    if (unfinished) choose_voters(changed_arcs);
    continue_if(unfinished, round);
  }

  bool persist(Archive& archive) override {
    archive(labels_, steps_left_);
    return true;
  }

  Buffer<Ordinal> result() const {
    return tabulate(fragment_.inner_count, [&](size_t v) { return Ordinal(labels_[v]); });
  }

 private:
  void continue_if(bool unfinished, Round& round) {
    if (unfinished) round.messages.publish(kStrategy, labels_);
    round.keep_going = unfinished;
  }

  // A mirror lists no neighbours, so in a cut graph all vote.
  void choose_voters(uint64_t changed_arcs) {
    constexpr uint64_t kFewChanges = 16;  // with more, nearly every vertex is marked anyway
    must_vote_ = {};
    if (fragment_.is_cut() || changed_arcs * kFewChanges > fragment_.total.arcs) return;
    must_vote_ = Buffer<uint8_t>(fragment_.inner_count);
    fragment_.for_inner([&](LocalId v) {
      if (next_[v] == labels_[v]) return;
      for (const Adjacency* list : lists_) {
        for (LocalId u : (*list)[v]) store(must_vote_[u], 1);
      }
    });
  }

  uint64_t degree_of(LocalId v) const {
    return lists_[0]->degree(v) + (lists_.size() > 1 ? lists_[1]->degree(v) : 0);
  }

  Label vote(LocalId v) {
    const auto first = (*lists_[0])[v];
    const auto second = lists_.size() > 1 ? (*lists_[1])[v] : std::span<const LocalId>();
    const size_t degree = first.size() + second.size();
    if (degree == 0) return labels_[v];
    if (degree > 4) return count_votes(v, degree);
    if (lists_.size() == 1)
      return winner_of_few<Label>(degree, [&](size_t i) { return labels_[first[i]]; });
    return winner_of_few<Label>(degree, [&](size_t i) {
      return labels_[*(i < first.size() ? first.data() + i : second.data() + (i - first.size()))];
    });
  }

  Label count_votes(LocalId v, size_t degree) {
    LabelCounter<Label>& counter = counters_.mine();
    Label* votes = counter.open(degree);
    for (const Adjacency* list : lists_) {
      for (LocalId u : (*list)[v]) *votes++ = labels_[u];
    }
    return counter.winner();
  }

  const Fragment& fragment_;
  std::vector<const Adjacency*> lists_;
  Buffer<Label> labels_, next_;
  Buffer<uint8_t> must_vote_;  // empty if all must
  PerThread<LabelCounter<Label>> counters_;
  uint64_t steps_left_;
};

template <class Label>
Results propagate(const Job& job, std::span<const Ordinal> ordinals, uint64_t steps) {
  Cdlp<Label> app(job.fragment, ordinals, steps);
  run(app, job);
  return Results().vertices(References{app.result()});
}

Results cdlp(const Job& job, std::span<const Ordinal> ordinals, uint64_t steps) {
  const Ordinal highest = job.communicator.all_reduce(
      job.fragment.fold_inner([&](LocalId v) { return ordinals[v]; }, kGreatest), kGreatest);
  if (std::max<uint64_t>(highest, job.fragment.total.arcs) <= kMaxVertices) {
    return propagate<uint32_t>(job, ordinals, steps);
  }
  return propagate<uint64_t>(job, ordinals, steps);
}

const Kernel kCdlp("cdlp", cdlp, {"ordinals", "steps"});

}  // namespace
}  // namespace grapeshot
