// One level of Louvain or Leiden: a graph whose vertices stand for groups of the first one's, and a
// partition of it into communities.
#pragma once

#include <memory>
#include <vector>

#include "graph/weights.h"
#include "primitives/vertex_numbers.h"
#include "runtime/exchange.h"

namespace grapeshot {

// The weight that leaves some vertices, and that arrives at them. Without direction they are equal.
struct Volume {
  double out = 0, in = 0;
  void operator+=(Volume other) { out += other.out, in += other.in; }
  Volume operator-() const { return {-out, -in}; }
};

class Level {
 public:
  // The graph itself.
  Level(const Fragment& graph, std::array<Weights, 2> weights, std::span<const Ordinal> ordinals);
  // An undirected graph, without its volumes and ordinals as yet. Collective.
  Level(const Job& job, Csr lists, Buffer<double> weights, std::vector<Address> mirrors);

  // Calls visit(u, weight) for each edge at v, in either direction.
  template <class Visit>
  void for_edges(LocalId v, Visit&& visit) const {
    for (size_t side = 0; side < lists_.size(); ++side) {
      const auto with = [&, &list = *lists_[side]](auto weights) {
        const LocalId* const neighbours = list.neighbours.data();
        for (uint64_t arc : list.arcs(v)) visit(neighbours[arc], static_cast<double>(weights[arc]));
      };
      std::visit(with, weights_[side]);
    }
  }
  uint64_t degree(LocalId v) const {
    return lists_[0]->degree(v) + (lists_.size() > 1 ? lists_[1]->degree(v) : 0);
  }
  Job job_within(const Job& job) const { return {*fragment, job.communicator, job.stats}; }

  // Restoring is collective.
  void persist(Archive& archive, const Job& job);

  const Fragment* fragment;
  // By inner vertex.
  Buffer<Volume> volumes;
  Buffer<Ordinal> least;  // of the vertices that it stands for

 private:
  void complete(const Job& job);

  std::vector<const Adjacency*> lists_;
  std::array<Weights, 2> weights_;
  std::unique_ptr<Fragment> own_fragment_;
  Buffer<double> own_weights_;
};

// A community is named after a vertex, whose owner keeps its volume. Other fragments have a copy.
struct Partition {
  struct Change {
    LocalId community;
    Volume volume;
  };

  // Each inner vertex by itself, or in the community that is given for it. Collective.
  Partition(const Job& job, const Level& level, const Buffer<VertexName>* given = nullptr);

  LocalId number_of(VertexName name);
  // Adds to a community's volume, or if that is kept elsewhere notes the change.
  void add(LocalId number, Volume volume, std::vector<Change>& remote);
  // Sends those changes to the owners, which call changed(number), and renews the copies.
  // Collective.
  void settle(const Job& job, std::span<const Change> remote,
              const std::function<void(LocalId)>& changed);

  VertexNumbers numbers;
  Buffer<LocalId> community;    // by local vertex
  std::vector<Volume> volumes;  // by community
};

}  // namespace grapeshot
