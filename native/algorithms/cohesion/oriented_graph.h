// The simple graph under a fragment with each edge kept once, at its end of lower degree. No list
// is then longer than the square root of twice the edges, whatever the hubs' degrees.
//
// Vertices are renumbered by falling degree into ranks, and every fragment orders any two vertices
// alike. A list holds the ranks of a vertex's superiors, ascending.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/fragment.h"
#include "graph/id_index.h"
#include "primitives/simple_graph.h"
#include "support/bytes.h"

namespace grapeshot {

// A rank, and whether the edge to it runs both ways.
struct RankedEdge {
  uint32_t bits;

  static RankedEdge to(uint32_t rank, bool reciprocal) { return {rank << 1 | reciprocal}; }
  uint32_t rank() const { return bits >> 1; }
  bool reciprocal() const { return bits & 1; }
  uint32_t multiplicity() const { return 1 + reciprocal(); }
};

class OrientedGraph {
 public:
  // `degrees` has one for every local vertex. Those above `max_degree` lose all their edges.
  OrientedGraph(const Fragment& fragment, const Buffer<uint32_t>& degrees, double max_degree,
                PerThread<DistinctNeighbours>& neighbours);

  uint32_t rank_of(LocalId v) const { return rank_[v]; }
  const std::span<const RankedEdge>& superiors(uint32_t rank) const { return superiors_[rank]; }

  // A mirror's list comes from its owner, less the vertices that this fragment doesn't have.
  void write_list(LocalId inner, Bytes& bytes) const;
  void read_list(LocalId outer, ByteReader& reader);

 private:
  void rank_vertices(const Buffer<uint32_t>& degrees);
  void index_names();

  const Fragment& fragment_;
  Buffer<uint32_t> rank_;
  Buffer<int64_t> name_;  // by rank; empty unless the graph is cut
  // A name's rank plus one, or 0 if it is not here. For each owner that is a table by its local
  // ids if enough of them are here, and otherwise the names are hashed.
  std::vector<Buffer<uint32_t>> rank_tables_;
  IdIndex<int64_t> hashed_names_;
  std::vector<uint32_t> hashed_ranks_;
  Buffer<std::span<const RankedEdge>> superiors_;
  Buffer<RankedEdge> own_lists_;
  std::vector<std::vector<RankedEdge>> mirror_lists_;
};

}  // namespace grapeshot
