// The commonest of some labels, and the least of those on a tie.
//
// Votes are counted in a table sized by their number, which stays in the cache. A label with an
// outright majority, as most have once communities form, needs no table.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <vector>

namespace grapeshot {

template <class Label>
class LabelCounter {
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

}  // namespace grapeshot
