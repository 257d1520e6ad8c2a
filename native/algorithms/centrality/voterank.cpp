// VoteRank (Zhang, Chen, Dong and Zhao, Scientific Reports 2016): elects one vertex at a time, by
// the voting power of its out-neighbours, and weakens those so that the next is far from it.
//
// Powers only fall, so an old score is an upper bound. Each fragment keeps those in a heap, and
// counts again only the votes of whoever is on top.

#include <queue>

#include "primitives/mirror_index.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr int kElectionsPerPhase = 256;

struct Candidate {
  double score = 0;
  Ordinal ordinal = 0;
  VertexName name = 0;
  bool operator<(const Candidate& other) const {
    return score < other.score || (score == other.score && ordinal > other.ordinal);
  }
};

Results voterank(const Job& job, std::span<const Ordinal> ordinals, uint64_t most) {
  const Fragment& fragment = job.fragment;
  const Csr& out = fragment.out();
  const MirrorIndex mirrors(fragment);
  // A full power is the number of arcs, so powers stay whole and ties are exact.
  const auto loss = static_cast<double>(fragment.total.vertices);
  Buffer<double> power(fragment.vertex_count(),
                       static_cast<double>(job.communicator.all_reduce(out.neighbours.size())));
  Buffer<int32_t> rank(fragment.inner_count);
  int32_t elected = 0;
  std::priority_queue<Candidate> heap;
  bool has_heap = false;

  const auto candidate = [&](LocalId v) {
    double score = 0;
    for (LocalId u : out[v]) score += power[u];
    return Candidate{score, ordinals[v], fragment.name_of(v)};
  };
  const auto leader = [&] {
    while (!heap.empty()) {
      const Candidate now = candidate(local_in(heap.top().name));
      if (now.score == heap.top().score) return now;
      heap.pop();
      if (now.score > 0) heap.push(now);
    }
    return Candidate{};
  };
  const auto elect_one = [&] {
    const Candidate winner = job.communicator.all_reduce(leader(), kGreatest);
    if (winner.score == 0) return false;
    ++elected;
    std::vector<LocalId> changed;
    OwnerMessages<Signal> voters(job);
    if (owner_in(winner.name) == fragment.index) {
      const LocalId v = local_in(winner.name);
      heap.pop();
      rank[v] = elected, power[v] = 0, changed.push_back(v);
      for (LocalId u : out[v]) voters.send(fragment.name_of(u), {});
    }
    voters.deliver([&](LocalId u, Signal) {
      power[u] = std::max(0.0, power[u] - loss), changed.push_back(u);
    });
    mirrors.update(job, changed, power);
    return static_cast<uint64_t>(elected) != most && elected < INT32_MAX;
  };
  run_phases(
      job, [&](Archive& archive) { archive(power, rank, elected); },
      [&](const Job&) {
        for (LocalId v = 0; !has_heap && v < fragment.inner_count; ++v) {
          if (rank[v] == 0) heap.push(candidate(v));
        }
        has_heap = true;
        for (int i = 0; i < kElectionsPerPhase; ++i) {
          cancellation->check();
          if (!elect_one()) return false;
        }
        return true;
      });
  return Results().vertices(std::move(rank));
}

const Kernel kVoteRank("voterank", voterank, {"ordinals", "most"});

}  // namespace
}  // namespace grapeshot
