// Community detection by synchronous label propagation, as LDBC Graphalytics defines it: each
// step, a vertex takes the commonest label among its in- and out-neighbours, the least on a tie.
//
// Votes are counted in a table sized by the degree, which stays in the cache. Once communities
// form, most vertices have a label with an outright majority, and need no table.

#include <bit>
#include <limits>

#include "apps/apps.h"

namespace grapeshot {
namespace {

template <class Label>
class Ballot {
 public:
  // Room for the votes of one vertex.
  Label* open(size_t votes) {
    if (votes_.size() < votes) votes_.resize(votes);
    count_ = votes;
    return votes_.data();
  }

  Label winner() {
    constexpr size_t kFewVotes = 12;  // up to here, comparing all pairs beats hashing
    const std::span<const Label> votes(votes_.data(), count_);
    if (2 * votes_for(votes, votes[0]) > count_) return votes[0];
    Tally best{};
    if (count_ > kFewVotes) return winner_by_table(votes);
    for (Label label : votes) best = better(best, {label, votes_for(votes, label)});
    return best.label;
  }

 private:
  struct Tally {
    Label label;
    Label votes;  // as wide as a label, which cdlp() makes wide enough for any degree
  };

  static Label votes_for(std::span<const Label> votes, Label label) {
    Label count = 0;
    for (Label vote : votes) count += vote == label;
    return count;
  }

  static Tally better(Tally a, Tally b) {
    return (b.votes > a.votes) | ((b.votes == a.votes) & (b.label < a.label)) ? b : a;
  }

  Label winner_by_table(std::span<const Label> votes) {
    const int bits = std::bit_width(votes.size()) + 1;
    const size_t mask = (size_t{1} << bits) - 1;
    table_.assign(mask + 1, Tally{});
    Tally best{};
    for (Label label : votes) {
      constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
      size_t at = (label * kGoldenRatio) >> (64 - bits);
      while ((table_[at].votes != 0) & (table_[at].label != label)) at = (at + 1) & mask;
      table_[at] = {label, table_[at].votes + 1};
      best = better(best, table_[at]);
    }
    return best.label;
  }

  std::vector<Label> votes_;
  std::vector<Tally> table_;
  size_t count_ = 0;
};

// The winner among one to four votes, as most vertices of a sparse graph have. It works on a
// vector, because compilers turn the scalar form into branches that can't be predicted.
template <class Label, class Vote>
Label winner_of_few(size_t count, Vote&& vote) {
  using Signed = std::make_signed_t<Label>;
  typedef Signed Four __attribute__((vector_size(4 * sizeof(Label))));
  // Spare lanes repeat the first vote, and don't count.
  static constexpr uint8_t kLanes[5][4] = {{}, {}, {0, 1}, {0, 1, 2}, {0, 1, 2, 3}};
  const auto lane = [&](int i) { return static_cast<Signed>(vote(kLanes[count][i])); };
  const Four votes{lane(0), lane(1), lane(2), lane(3)};
  const Four counted = Four{0, 1, 2, 3} < static_cast<Signed>(count);
  Four tally{};  // negated, since true is -1
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) tally += (votes == votes[i]) & counted[i];
  const Signed top = std::min(std::min(tally[0], tally[1]), std::min(tally[2], tally[3]));
  const Four best = votes | ((tally != top) & std::numeric_limits<Signed>::max());
  return std::min(std::min(best[0], best[1]), std::min(best[2], best[3]));
}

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
    const uint64_t changed = round.communicator.all_reduce(fragment_.fold_inner([&](LocalId v) {
      next_[v] = vote(v);
      return uint64_t{next_[v] != labels_[v]};
    }));
    std::swap(labels_, next_);
    continue_if(--steps_left_ > 0 && changed > 0, round);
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

  Label vote(LocalId v) {
    const auto first = (*lists_[0])[v];
    const auto second = lists_.size() > 1 ? (*lists_[1])[v] : std::span<const LocalId>();
    const size_t degree = first.size() + second.size();
    if (degree == 0) return labels_[v];
    if (degree > 4) return count_ballot(v, degree);
    if (lists_.size() == 1)
      return winner_of_few<Label>(degree, [&](size_t i) { return labels_[first[i]]; });
    return winner_of_few<Label>(degree, [&](size_t i) {
      return labels_[*(i < first.size() ? first.data() + i : second.data() + (i - first.size()))];
    });
  }

  Label count_ballot(LocalId v, size_t degree) {
    Ballot<Label>& ballot = ballots_.mine();
    Label* votes = ballot.open(degree);
    for (const Adjacency* list : lists_) {
      for (LocalId u : (*list)[v]) *votes++ = labels_[u];
    }
    return ballot.winner();
  }

  const Fragment& fragment_;
  std::vector<const Adjacency*> lists_;
  Buffer<Label> labels_, next_;
  PerThread<Ballot<Label>> ballots_;
  uint64_t steps_left_;
};

template <class Label>
Buffer<Ordinal> propagate(const Job& job, std::span<const Ordinal> ordinals, uint64_t steps) {
  Cdlp<Label> app(job.fragment, ordinals, steps);
  run(app, job);
  return app.result();
}

}  // namespace

Buffer<Ordinal> cdlp(const Job& job, std::span<const Ordinal> ordinals, uint64_t max_round) {
  const Ordinal highest = job.communicator.all_reduce(
      job.fragment.fold_inner([&](LocalId v) { return ordinals[v]; }, kGreatest), kGreatest);
  if (std::max<uint64_t>(highest, job.fragment.total.arcs) <= kMaxVertices) {
    return propagate<uint32_t>(job, ordinals, max_round);
  }
  return propagate<uint64_t>(job, ordinals, max_round);
}

}  // namespace grapeshot
