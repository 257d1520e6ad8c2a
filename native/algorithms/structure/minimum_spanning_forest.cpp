// A spanning forest of least weight, ignoring direction, by Boruvka's method: each phase, every
// tree takes the lightest edge that leaves it, which at least halves the trees.
//
// Edges compare by weight and then by the order in which they were loaded, so the forest is
// unique. A vertex's lightest leaving edge stays so until it is within the tree, and only then does
// the vertex look again. One that finds none is within its tree for good, and drops out.

#include <cmath>
#include <limits>
#include <numeric>

#include "runtime/exchange.h"
#include "runtime/kernel.h"
#include "support/atomics.h"

namespace grapeshot {
namespace {

constexpr LocalId kNobody = std::numeric_limits<LocalId>::max();

// In place of the tree of a vertex that has dropped out. Only its own tree has an edge to it.
constexpr VertexName kWithin = std::numeric_limits<VertexName>::max();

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
        leader_(Buffer<LocalId>::unset(fragment_.inner_count)),
        in_forest_(fragment_.edge_count),
        roots_(fragment_.inner_count) {
    std::iota(roots_.begin(), roots_.end(), 0);
    members_ = roots_;
    for (const Adjacency* list : lists_) list->edge_numbers();
  }

  bool merge_trees() {
    keep(roots_, [&](LocalId v) { return is_root(v); });
    const Buffer<Offer> offers = choose_edges();
    OwnerMessages<uint64_t> chosen(job_);
    int has_chosen = 0;
    parallel_for(roots_.size(), [&](size_t i) {
      const Candidate& edge = offers[i].edge;
      if (!edge.exists()) return;
      if (!load(has_chosen)) store(has_chosen, 1);
      if (edge.fragment == fragment_.index)
        store(in_forest_[edge.edge], true);
      else
        chosen.send(VertexName{edge.fragment} << 32, edge.edge);
      tree_[roots_[i]] = offers[i].other_tree;
    });
    if (job_.communicator.all_reduce(has_chosen) == 0) return false;
    chosen.deliver([&](LocalId, uint64_t edge) { in_forest_[edge] = true; });

    // Two trees that chose each other would go round in a circle, so the lesser stays a root.
    const auto above = trees_of_trees(roots_);
    parallel_for(roots_.size(), [&](size_t i) {
      const VertexName own = fragment_.name_of(roots_[i]);
      if (above[i] == own && own < tree_[roots_[i]]) tree_[roots_[i]] = own;
    });
    for (std::vector<LocalId> far = roots_; job_.communicator.all_reduce(far.size()) > 0;) {
      const auto parents = trees_of_trees(far);
      size_t i = 0;
      keep(far, [&](LocalId v) {
        const VertexName parent = parents[i++];
        return std::exchange(tree_[v], parent) != parent;
      });
    }
    keep(members_, [&](LocalId v) { return tree_[v] != kWithin; });
    const auto trees = trees_of_trees(members_);
    parallel_for(members_.size(), [&](size_t i) { tree_[members_[i]] = trees[i]; });
    update_mirrors(job_, tree_);
    return true;
  }

  void persist(Archive& archive) { archive(tree_, in_forest_); }
  Buffer<bool> result() && { return std::move(in_forest_); }

 private:
  bool is_root(LocalId v) const { return tree_[v] == fragment_.name_of(v); }

  bool is_with(LocalId u, VertexName tree) const {
    const VertexName theirs = load(tree_[u]);
    return theirs == tree || theirs == kWithin;
  }

  // As erase_if, without a branch.
  static void keep(std::vector<LocalId>& vertices, auto is_kept) {
    size_t count = 0;
    for (LocalId v : vertices) vertices[count] = v, count += is_kept(v);
    vertices.resize(count);
  }

  Buffer<VertexName> trees_of_trees(std::span<const LocalId> vertices) const {
    return ask_owners(
        job_, vertices.size(), [&](size_t i) { return tree_[vertices[i]]; },
        [&](LocalId v) { return tree_[v]; });
  }

  Candidate lightest_leaving(LocalId v) const {
    Candidate best;
    for (size_t side = 0; side < lists_.size(); ++side) {
      const Adjacency& list = *lists_[side];
      // A list is in the order of loading, so the first of equal weights is the least.
      const auto search = [&](auto weights) {
        Candidate found{.fragment = fragment_.index};
        for (uint64_t arc : list.arcs(v)) {
          if (weights[arc] >= found.weight || is_with(list.neighbours[arc], tree_[v])) continue;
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
    parallel_for(roots_.size(), [&](size_t i) { leader_[roots_[i]] = kNobody; });
    OwnerMessages<Offer> remote(job_);
    const auto offer_of = [&](LocalId v) {
      return Offer{lightest_[v], tree_[lightest_[v].target]};
    };
    const auto put_forward = [&](LocalId v) {
      if (tree_[v] == kWithin) return;
      Candidate& own = lightest_[v];
      if (own.exists() && is_with(own.target, tree_[v])) own = lightest_leaving(v);
      if (!own.exists()) return is_root(v) ? void() : store(tree_[v], kWithin);
      if (owner_in(tree_[v]) != fragment_.index) return remote.send(tree_[v], offer_of(v));
      // Acquiring and releasing, since other threads read the candidate of whoever leads.
      LocalId* const leader = &leader_[local_in(tree_[v])];
      for (LocalId seen = __atomic_load_n(leader, __ATOMIC_SEQ_CST);
           seen == kNobody || own < lightest_[seen];) {
        if (__atomic_compare_exchange_n(leader, &seen, v, true, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST))
          break;
      }
    };
    parallel_blocks(members_.size(), 1024, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) put_forward(members_[i]);
    });
    Buffer<Offer> offers = tabulate(roots_.size(), [&](size_t i) {
      const LocalId leader = std::exchange(leader_[roots_[i]], static_cast<LocalId>(i));
      return leader == kNobody ? Offer{} : offer_of(leader);
    });
    remote.deliver([&](LocalId root, const Offer& offer) {
      if (offer.edge < offers[leader_[root]].edge) offers[leader_[root]] = offer;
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
  Buffer<LocalId>
      leader_;  // by root: its member with the lightest edge, and then its offer's place
  Buffer<bool> in_forest_;
  std::vector<LocalId> roots_, members_;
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
