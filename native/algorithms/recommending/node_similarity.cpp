// For each vertex, the k others whose sets of neighbours are most like its own.
//
// Only vertices with a neighbour in common score, so a vertex walks to its neighbours and back
// along their edges, and adds up in an array. A fragment borrows its mirrors' lists from their
// owners for one batch of vertices at a time, which bounds its memory.

#include <cmath>

#include "primitives/simple_graph.h"
#include "primitives/vertex_numbers.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

// Paths of two edges. A fragment without lists to borrow takes 16 times as many.
constexpr uint64_t kWedgesPerBatch = 1 << 23;
constexpr size_t kVerticesPerTask = 16;

enum class Metric { kJaccard, kCosine, kAdamicAdar };

struct Pair {
  Ordinal source, target;
  double similarity;
};

class Similarity {
  struct Other {
    Ordinal ordinal;
    uint32_t size;  // of its set
  };

 public:
  Similarity(const Job& job, std::span<const Ordinal> ordinals, Sides sides, Metric metric,
             uint64_t k)
      : job_(job),
        fragment_(job.fragment),
        sets_(simple_lists(fragment_, sides)),
        is_symmetric_(!fragment_.directed || sides == Sides::kBoth),
        reversed_(is_symmetric_
                      ? Csr()
                      : simple_lists(fragment_, sides == Sides::kOut ? Sides::kIn : Sides::kOut)),
        holders_(is_symmetric_ ? sets_ : reversed_),
        popularity_(with_mirrors(
            job, [&](LocalId v) { return static_cast<uint32_t>(holders_.degree(v)); })),
        metric_(metric),
        k_(k),
        numbers_(fragment_) {
    const auto local = with_mirrors(
        job, [&](LocalId v) { return Other{ordinals[v], static_cast<uint32_t>(sets_.degree(v))}; });
    others_.assign(local.begin(), local.end());
  }

  bool next_batch() {
    const LocalId begin = done_;
    const uint64_t most = kWedgesPerBatch * (fragment_.is_cut() ? 1 : 16);
    for (uint64_t wedges = 0; done_ < fragment_.inner_count && wedges < most; ++done_) {
      for (LocalId shared : sets_[done_]) wedges += popularity_[shared];
    }
    if (fragment_.is_cut()) borrow_lists(begin, done_);
    std::vector<std::vector<Pair>> found(divide_up(done_ - begin, kVerticesPerTask));
    parallel_blocks(done_ - begin, kVerticesPerTask, [&](size_t from, size_t to) {
      for (size_t i = from; i < to; ++i)
        rank_others(static_cast<LocalId>(begin + i), found[from / kVerticesPerTask]);
    });
    for (const auto& part : found) pairs.insert(pairs.end(), part.begin(), part.end());
    return job_.communicator.all_reduce(int{done_ < fragment_.inner_count}) > 0;
  }

  void persist(Archive& archive) { archive(done_, pairs); }

  std::vector<Pair> pairs;

 private:
  struct Scratch {
    std::vector<double> common;
    std::vector<LocalId> touched;
    std::vector<Pair> best;
  };

  void borrow_lists(LocalId begin, LocalId end) {
    struct Entry {
      LocalId mirror;
      VertexName holder;
      Other about;
    };
    borrowed_.assign(fragment_.outer_count(), {});
    std::vector<bool> is_asked(fragment_.vertex_count());
    Exchange<std::array<LocalId, 2>> questions(job_);
    for (LocalId v = begin; v < end; ++v) {
      for (LocalId u : sets_[v]) {
        if (fragment_.is_inner(u) || is_asked[u]) continue;
        is_asked[u] = true;
        questions.send(fragment_.owner_of(u).fragment(), {fragment_.owner_of(u).local(), u});
      }
    }
    Exchange<Entry> replies(job_);
    questions.deliver([&](std::array<LocalId, 2> asked, uint32_t sender) {
      for (LocalId u : holders_[asked[0]])
        replies.send(sender, {asked[1], fragment_.name_of(u), others_[u]});
    });
    replies.deliver([&](const Entry& entry, uint32_t) {
      const LocalId id = numbers_.insert(entry.holder);
      if (id == others_.size()) others_.push_back(entry.about);
      borrowed_[entry.mirror - fragment_.inner_count].push_back(id);
    });
  }

  void rank_others(LocalId v, std::vector<Pair>& found) {
    auto& [common, touched, best] = scratch_.mine();
    common.resize(others_.size());
    touched.resize(others_.size() + 1);
    size_t count = 0;
    for (LocalId shared : sets_[v]) {
      if (popularity_[shared] < 2) continue;
      const double amount = metric_ == Metric::kAdamicAdar ? 1 / std::log(popularity_[shared]) : 1;
      for (LocalId u : fragment_.is_inner(shared)
                           ? holders_[shared]
                           : std::span<const LocalId>(borrowed_[shared - fragment_.inner_count])) {
        touched[count] = u;
        count += common[u] == 0;
        common[u] += amount;
      }
    }
    const auto is_better = [](const Pair& a, const Pair& b) {
      return a.similarity > b.similarity || (a.similarity == b.similarity && a.target < b.target);
    };
    best.clear();  // a heap with the worst on top
    for (LocalId u : std::span(touched).first(count)) {
      const Pair pair{others_[v].ordinal, others_[u].ordinal,
                      score(std::exchange(common[u], 0), v, u)};
      if (u == v || (best.size() == k_ && !is_better(pair, best.front()))) continue;
      if (best.size() == k_) std::ranges::pop_heap(best, is_better), best.pop_back();
      best.push_back(pair);
      std::ranges::push_heap(best, is_better);
    }
    std::ranges::sort_heap(best, is_better);
    found.insert(found.end(), best.begin(), best.end());
  }

  double score(double common, LocalId v, LocalId u) const {
    const double a = others_[v].size, b = others_[u].size;
    if (metric_ == Metric::kJaccard) return common / (a + b - common);
    // One rounding before the root, so that equal ratios tie.
    return metric_ == Metric::kCosine ? std::sqrt(common * common / (a * b)) : common;
  }

  const Job& job_;
  const Fragment& fragment_;
  Csr sets_;
  bool is_symmetric_;
  Csr reversed_;
  const Csr& holders_;  // for each vertex, those whose sets have it
  Buffer<uint32_t> popularity_;
  Metric metric_;
  uint64_t k_;
  // Vertices that only borrowed lists name get numbers after the mirrors'.
  VertexNumbers numbers_;
  std::vector<Other> others_;
  std::vector<std::vector<LocalId>> borrowed_;
  PerThread<Scratch> scratch_;
  LocalId done_ = 0;
};

Results node_similarity(const Job& job, std::span<const Ordinal> ordinals, std::string direction,
                        std::string metric, uint64_t k) {
  using enum Metric;
  Similarity app(job, ordinals, sides_named(direction),
                 metric == "jaccard"  ? kJaccard
                 : metric == "cosine" ? kCosine
                                      : kAdamicAdar,
                 k);
  run_phases(
      job, [&](Archive& archive) { archive(app); }, [&](const Job&) { return app.next_batch(); });
  const auto column = [&](auto field) {
    return tabulate(app.pairs.size(), [&](size_t i) { return app.pairs[i].*field; });
  };
  return Results()
      .table(References{column(&Pair::source)}, "src")
      .table(References{column(&Pair::target)}, "dst")
      .table(column(&Pair::similarity), "similarity");
}

const Kernel kSimilarity("node_similarity", node_similarity,
                         {"ordinals", "direction", "metric", "k"});

}  // namespace
}  // namespace grapeshot
