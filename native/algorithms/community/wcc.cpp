// Weakly connected components, each labelled with its least ordinal.
//
// PEval is Afforest (Sutton, Ben-Nun and Barak, IPDPS 2018): a union-find that first links two
// neighbours of each vertex, which forms most of the giant component, and then skips that
// component's edges. IncEval passes labels over the cut. Local components that have ever seen the
// same label are one component, so they are united too; a label then jumps along a chain of
// fragments instead of walking it. If the fragments' largest trees are joined, as in most graphs
// with hubs, their edges are skipped too and their label is agreed at once.

#include <limits>

#include "graph/id_index.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"
#include "support/atomics.h"
#include "support/processor.h"

namespace grapeshot {
namespace {

constexpr uint64_t kSampledNeighbours = 8;  // most often in one cache line
constexpr size_t kPrefetchDistance = 16;    // vertices; 4 to 48 do about as well
constexpr LocalId kNoRoot = std::numeric_limits<LocalId>::max();
constexpr Ordinal kNoLabel = std::numeric_limits<Ordinal>::max();

class Wcc : public App {
 public:
  Wcc(const Job& job, const Fragment& fragment, std::span<const Ordinal> ordinals,
      const uint8_t* is_skipped)
      : job_(job),
        fragment_(fragment),
        ordinals_(ordinals),
        is_skipped_(is_skipped),
        sees_both_ends_(fragment.has(Direction::kOut) && fragment.has(Direction::kIn)),
        roots_are_least_(!fragment.is_cut() && std::ranges::is_sorted(ordinals)),
        parent_(tabulate(fragment.vertex_count(), [](size_t v) { return LocalId(v); })),
        label_(roots_are_least_ ? 0 : fragment.vertex_count(), kNoLabel) {}

  void peval(Round& round) override {
    const LocalId giant = link_samples();
    // The giant's edges can be skipped if their other ends list them.
    if (!sees_both_ends_) {
      link_all_but(kNoRoot);
    } else if (!fragment_.is_cut()) {
      link_all_but(giant);
    } else {
      in_giants_ = join_giants(giant);
      link_all_but(kNoRoot);
    }
    if (roots_are_least_) return;
    parallel_for(fragment_.inner_count,
                 [&](size_t v) { lower(label_[flatten(static_cast<LocalId>(v))], ordinals_[v]); });
    if (!fragment_.is_cut()) return;
    reported_ = in_giants_.size() > 0 ? label_giants(giant)
                                      : Buffer<Ordinal>(fragment_.vertex_count(), kNoLabel);
    for (LocalId v = 0; v < fragment_.inner_count; ++v) {
      if (parent_[v] == v) meet(v, label_[v]);
    }
    report(round.messages);
  }

  void inceval(Round& round) override {
    bool has_news = false;
    round.messages.receive<Ordinal>([&](LocalId v, Ordinal label) {
      if (label != label_[root_of(v)]) meet(v, label), has_news = true;
    });
    if (has_news) report(round.messages);
  }

  bool persist(Archive& archive) override {
    // The labels seen are left out: without them it only takes more rounds.
    if (archive.is_restoring()) reported_ = Buffer<Ordinal>(fragment_.vertex_count());
    archive(parent_, label_, reported_);
    return true;
  }

  Buffer<Ordinal> result() {
    if (roots_are_least_) {
      return tabulate(fragment_.inner_count, [&](size_t v) { return ordinals_[flatten(v)]; });
    }
    return tabulate(fragment_.inner_count, [&](size_t v) { return label_[parent_[v]]; });
  }

 private:
  // Halves the path on the way. A parent always has a lower id than its child.
  LocalId root_of(LocalId v) {
    for (LocalId up = load(parent_[v]); up != v; up = load(parent_[v])) {
      const LocalId above = load(parent_[up]);
      if (above == up) return up;
      store(parent_[v], above);
      v = above;
    }
    return v;
  }

  // Trees are shallow, so this is mostly the root, and found without a branch to guess.
  LocalId grandparent(LocalId v) { return load(parent_[load(parent_[v])]); }

  // Points v at its root. Writes nothing else, so it can't undo another thread's flatten.
  LocalId flatten(LocalId v) {
    LocalId root = grandparent(v);
    for (LocalId up; (up = load(parent_[root])) != root;) root = up;
    store(parent_[v], root);
    return root;
  }

  void flatten_all() {
    parallel_for(parent_.size(), [&](size_t v) { flatten(static_cast<LocalId>(v)); });
  }

  void link(LocalId a, LocalId b) {
    while ((a = root_of(a)) != (b = root_of(b))) {
      if (compare_and_set(parent_[std::max(a, b)], std::max(a, b), std::min(a, b))) return;
    }
  }

  // Returns the root of the largest tree so far.
  LocalId link_samples() {
    const auto lists = fragment_.stored_lists();
    const Csr &first = *lists.front(), &other = *lists.back();
    // Hanging each vertex beside a lower neighbour needs no locks, and leaves few, flat trees.
    auto second = Buffer<LocalId>::unset(fragment_.inner_count);
    parallel_for(fragment_.inner_count, [&](size_t v) {
      if (v + kPrefetchDistance < fragment_.inner_count) {
        prefetch(first[v + kPrefetchDistance].data());
      }
      const auto list = (first.degree(v) > 0 ? first : other)[v];
      if (list.empty() || (is_skipped_ && is_skipped_[v]))
        return void(second[v] = static_cast<LocalId>(v));
      const auto sample = [&](uint64_t i) { return list[std::min<size_t>(i, list.size() - 1)]; };
      LocalId least = static_cast<LocalId>(v);
      for (uint64_t i = 0; i < kSampledNeighbours; ++i) least = std::min(least, sample(i));
      store(parent_[v], load(parent_[least]));
      second[v] = sample(kSampledNeighbours - 1);
    });
    link_each_to(second);
    flatten_all();
    return commonest_root();
  }

  // Most pairs are in one tree already. Sifting a batch first keeps that test out of a branch.
  void link_each_to(const Buffer<LocalId>& partner) {
    constexpr size_t kBatch = 256;
    parallel_blocks(partner.size(), kLightGrain, [&](size_t begin, size_t end) {
      for (LocalId as[kBatch], bs[kBatch]; begin < end; begin += kBatch) {
        size_t count = 0;
        for (size_t v = begin; v < std::min(end, begin + kBatch); ++v) {
          as[count] = grandparent(v);
          bs[count] = grandparent(partner[v]);
          count += as[count] != bs[count];
        }
        for (size_t i = 0; i < count; ++i) link(as[i], bs[i]);
      }
    });
  }

  // Marks the vertices in their owners' largest trees. If edges join all those trees, it links such
  // mirrors to this one; if not, it returns nothing. Collective.
  Buffer<uint8_t> join_giants(LocalId giant) {
    Buffer<uint8_t> in_giants =
        with_mirrors(job_, [&](LocalId v) { return uint8_t{parent_[v] == giant}; });
    // The first fragment's tree will do as the meeting place: on a graph with a giant, all touch
    // it.
    const auto is_shared = [&](Tie tie) {
      return in_giants[tie.here] && parent_[tie.here] == giant;
    };
    const bool is_joined =
        fragment_.index == 0 || std::ranges::any_of(fragment_.mirrors_of[0], is_shared);
    if (job_.communicator.all_reduce(int{!is_joined || giant >= fragment_.inner_count}) > 0)
      return {};
    parallel_for(fragment_.outer_count(), [&](size_t i) {
      if (const auto v = static_cast<LocalId>(fragment_.inner_count + i); in_giants[v])
        link(v, giant);
    });
    return in_giants;
  }

  // All fragments then agree on their label, so it returns that as reported for their vertices.
  Buffer<Ordinal> label_giants(LocalId giant) {
    Ordinal& label = label_[root_of(giant)];
    label = job_.communicator.all_reduce(label, kLeast);
    return tabulate(parent_.size(),
                    [&, agreed = label](size_t v) { return in_giants_[v] ? agreed : kNoLabel; });
  }

  // Skips that tree, or else the vertices that `join_giants` has marked.
  void link_all_but(LocalId giant) {
    const auto lists = fragment_.stored_lists();
    fragment_.for_inner([&](LocalId v) {
      const LocalId mine = load(parent_[v]);
      if (in_giants_.size() > 0 ? in_giants_[v] : mine == giant) return;
      if (is_skipped_ && is_skipped_[v]) return;
      for (const Adjacency* list : lists) {
        for (LocalId u : (*list)[v]) {
          if (load(parent_[u]) != mine) link(v, u);
        }
      }
    });
  }

  LocalId commonest_root() const {
    constexpr size_t kSamples = 256;
    if (parent_.size() == 0) return 0;
    std::vector<LocalId> roots;
    for (size_t i = 0; i < kSamples; ++i) roots.push_back(parent_[mix(i) % parent_.size()]);
    return std::ranges::max(roots, {},
                            [&](LocalId root) { return std::ranges::count(roots, root); });
  }

  // Records that v's component contains the vertex `label`.
  void meet(LocalId v, Ordinal label) {
    const uint32_t code = labels_seen_.insert(label);
    if (code == seen_at_.size()) seen_at_.push_back(v);
    const LocalId a = root_of(v), b = root_of(seen_at_[code]);
    parent_[std::max(a, b)] = std::min(a, b);
    label_[std::min(a, b)] = std::min({label, label_[a], label_[b]});
  }

  void report(Messages& messages) {
    flatten_all();
    const auto news = [&](LocalId v) {
      const Ordinal label = label_[parent_[v]];
      return label < reported_[v] ? std::optional(label) : std::nullopt;
    };
    messages.send(MessageStrategy::kAlongEdgeToOuterVertex, news);
    if (!sees_both_ends_) messages.send(MessageStrategy::kSyncOnOuterVertex, news);
    parallel_for(parent_.size(), [&](size_t v) { reported_[v] = label_[parent_[v]]; });
  }

  const Job& job_;
  const Fragment& fragment_;
  std::span<const Ordinal> ordinals_;
  const uint8_t* is_skipped_;  // may be null
  bool sees_both_ends_;
  bool roots_are_least_;  // a root has its tree's least local id, and then also its least ordinal
  Buffer<LocalId> parent_;
  Buffer<Ordinal> label_, reported_;  // label_ holds at roots
  Buffer<uint8_t> in_giants_;
  IdIndex<Ordinal> labels_seen_;
  std::vector<LocalId> seen_at_;
};

Results wcc(const Job& job, std::span<const Ordinal> ordinals) {
  Wcc app(job, job.fragment, ordinals, nullptr);
  run(app, job);
  return Results().vertices(References{app.result()});
}

// For an update. It is sure to follow only the edges between vertices that are not skipped.
Results wcc_among(const Job& job, std::span<const Ordinal> ordinals,
                  std::span<const uint8_t> is_skipped) {
  Wcc app(job, job.fragment, ordinals, is_skipped.data());
  run(app, job);
  return Results().vertices(app.result());
}

const Kernel kWcc("wcc", wcc, {"ordinals"});
const Kernel kWccAmong("wcc_among", wcc_among, {"ordinals", "is_skipped"});

}  // namespace
}  // namespace grapeshot
