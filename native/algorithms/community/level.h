// One level of Louvain or Leiden: a graph whose vertices stand for groups of the first one's, and a
// partition of it into communities.
#pragma once

#include <memory>
#include <vector>

#include "graph/weights.h"
#include "primitives/tally.h"
#include "primitives/vertex_numbers.h"
#include "runtime/exchange.h"
#include "support/processor.h"

namespace grapeshot {

// The weight that leaves some vertices, and that arrives at them. Without direction they are equal.
struct Volume {
  double out = 0, in = 0;
  void operator+=(Volume other) { out += other.out, in += other.in; }
  Volume operator-() const { return {-out, -in}; }
};

struct Links : Tally<LocalId, double> {
  std::vector<LocalId> keys;  // scratch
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
  // Adds the weight of each edge at v to the key_of(u) of its other end. All keys are fetched
  // first, so that their cache misses overlap.
  template <class KeyOf>
  void tally_edges(LocalId v, Links& links, KeyOf key_of) const {
    for (size_t side = 0; side < lists_.size(); ++side) {
      const std::span<const LocalId> list = (*lists_[side])[v];
      if (links.keys.size() < list.size()) links.keys.resize(list.size());
      std::ranges::transform(list, links.keys.data(), key_of);
      const auto with = [&, first = lists_[side]->offsets[v]](auto weights) {
        links.add({links.keys.data(), list.size()},
                  [&](size_t i) { return static_cast<double>(weights[first + i]); });
      };
      std::visit(with, weights_[side]);
    }
  }
  void prefetch_neighbours(LocalId v, const LocalId* values) const {
    const std::span<const LocalId> list = (*lists_[0])[v];
    for (size_t i = 0; list.size() > 8 && i < std::min<size_t>(list.size(), 64); ++i)
      prefetch_far(values + list[i]);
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
