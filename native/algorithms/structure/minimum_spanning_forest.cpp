// A spanning forest of least weight, ignoring direction, by Boruvka's method: each phase, every
// tree takes the lightest edge that leaves it, which at least halves the trees.
//
// Edges compare by weight and then by the order in which they were loaded, so the forest is
// unique. A vertex's lightest leaving edge stays so until it is within the tree, and only then does
// the vertex look again.

#include <cmath>
#include <limits>

#include "runtime/exchange.h"
#include "runtime/kernel.h"
#include "support/atomics.h"

namespace grapeshot {
namespace {

constexpr LocalId kNobody = std::numeric_limits<LocalId>::max();

struct Candidate {
  double weight = HUGE_VAL;
  uint64_t order = 0;  // of the edge, among all
  uint64_t edge = 0;   // its number on `fragment`
  LocalId target = kNobody;
  uint32_t fragment = 0;

  bool exists() const { return target != kNobody; }
  bool operator<(const Candidate& other) const {
    return weight < other.weight || (weight == other.weight && order < other.order);
  }
};

class Boruvka {
  struct Offer {
    Candidate edge;
    VertexName other_tree;
  };

 public:
  Boruvka(const Job& job, std::array<Weights, 2> weights, const int64_t* edge_order)
      : job_(job),
        fragment_(job.fragment),
        lists_(fragment_.all_lists()),
        weights_(weights),
        edge_order_(edge_order),
        tree_(tabulate(fragment_.vertex_count(),
                       [&](size_t v) { return fragment_.name_of(static_cast<LocalId>(v)); })),
        lightest_(tabulate(fragment_.inner_count,
                           [](size_t v) { return Candidate{.target = static_cast<LocalId>(v)}; })),
        in_forest_(fragment_.edge_count) {
    for (const Adjacency* list : lists_) list->edge_numbers();
  }

  bool merge_trees() {
    const Buffer<Offer> offers = choose_edges();
    std::vector<LocalId> roots;
    Exchange<uint64_t> chosen(job_);
    for (LocalId v = 0; v < fragment_.inner_count; ++v) {
      if (!is_root(v) || !offers[v].edge.exists()) continue;
      roots.push_back(v);
      chosen.send(offers[v].edge.fragment, offers[v].edge.edge);
    }
    if (job_.communicator.all_reduce(roots.size()) == 0) return false;
    chosen.deliver([&](uint64_t edge, uint32_t) { in_forest_[edge] = true; });

    for (LocalId root : roots) tree_[root] = offers[root].other_tree;
    // Two trees that chose each other would go round in a circle, so the lesser stays a root.
    const auto above = trees_of_trees(roots.size(), [&](size_t i) { return roots[i]; });
    parallel_for(roots.size(), [&](size_t i) {
      const VertexName own = fragment_.name_of(roots[i]);
      if (above[i] == own && own < tree_[roots[i]]) tree_[roots[i]] = own;
    });
    while (jump(roots.size(), [&](size_t i) { return roots[i]; })) {
    }
    jump(fragment_.inner_count, [](size_t v) { return v; });
    update_mirrors(job_, tree_);
    return true;
  }

  void persist(Archive& archive) { archive(tree_, in_forest_); }
  Buffer<bool> result() && { return std::move(in_forest_); }

 private:
  bool is_root(LocalId v) const { return tree_[v] == fragment_.name_of(v); }

  template <class Vertex>
  Buffer<VertexName> trees_of_trees(size_t count, Vertex vertex) const {
    return ask_owners(
        job_, count, [&](size_t i) { return tree_[vertex(i)]; },
        [&](LocalId v) { return tree_[v]; });
  }

  // Points each of the vertices at its parent's parent, and says whether any moved.
  template <class Vertex>
  bool jump(size_t count, Vertex vertex) {
    const Buffer<VertexName> above = trees_of_trees(count, vertex);
    int moved = 0;
    parallel_for(count, [&](size_t i) {
      if (std::exchange(tree_[vertex(i)], above[i]) != above[i] && !load(moved)) store(moved, 1);
    });
    return job_.communicator.all_reduce(moved) > 0;
  }

  Candidate lightest_leaving(LocalId v) const {
    Candidate best;
    for (size_t side = 0; side < lists_.size(); ++side) {
      const Adjacency& list = *lists_[side];
      // A list is in the order of loading, so the first of equal weights is the least.
      const auto search = [&](auto weights) {
        Candidate found{.fragment = fragment_.index};
        for (uint64_t arc : list.arcs(v)) {
          if (weights[arc] >= found.weight || tree_[list.neighbours[arc]] == tree_[v]) continue;
          found.weight = weights[arc], found.edge = arc, found.target = list.neighbours[arc];
        }
        if (!found.exists()) return;
        found.edge = list.edge_numbers()[found.edge];
        found.order = edge_order_ ? edge_order_[found.edge] : found.edge;
        best = std::min(best, found);
      };
      std::visit(search, weights_[side]);
    }
    return best;
  }

  // For each root, the lightest edge that leaves its tree.
  Buffer<Offer> choose_edges() {
    Buffer<LocalId> best(fragment_.inner_count, kNobody);
    OwnerMessages<Offer> remote(job_);
    const auto offer_of = [&](LocalId v) {
      return Offer{lightest_[v], tree_[lightest_[v].target]};
    };
    fragment_.for_inner([&](LocalId v) {
      Candidate& own = lightest_[v];
      if (own.exists() && tree_[own.target] == tree_[v]) own = lightest_leaving(v);
      if (!own.exists()) return;
      if (owner_in(tree_[v]) != fragment_.index) return remote.send(tree_[v], offer_of(v));
      // Acquiring and releasing, since other threads read the candidate of whoever leads.
      std::atomic_ref leader(best[local_in(tree_[v])]);
      for (LocalId seen = leader.load(); seen == kNobody || own < lightest_[seen];) {
        if (leader.compare_exchange_weak(seen, v)) break;
      }
    });
    Buffer<Offer> offers = tabulate(fragment_.inner_count, [&](size_t root) {
      return best[root] == kNobody ? Offer{} : offer_of(best[root]);
    });
    remote.deliver([&](LocalId root, const Offer& offer) {
      if (offer.edge < offers[root].edge) offers[root] = offer;
    });
    return offers;
  }

  const Job& job_;
  const Fragment& fragment_;
  std::vector<const Adjacency*> lists_;
  std::array<Weights, 2> weights_;
  const int64_t* edge_order_;
  Buffer<VertexName> tree_;     // the root of each local vertex's tree
  Buffer<Candidate> lightest_;  // at first a loop, so that each vertex looks
  Buffer<bool> in_forest_;
};

Results minimum_spanning_forest(const Job& job, Weights out_weights, Weights in_weights,
                                std::optional<std::span<const int64_t>> edge_order) {
  Boruvka forest(job, {out_weights, in_weights}, edge_order ? edge_order->data() : nullptr);
  run_phases(
      job, [&](Archive& archive) { archive(forest); },
      [&](const Job&) { return forest.merge_trees(); });
  return Results().edges(std::move(forest).result());
}

const Kernel kForest("minimum_spanning_forest", minimum_spanning_forest,
                     {"out_weights", "in_weights", "edge_order"});

}  // namespace
}  // namespace grapeshot
