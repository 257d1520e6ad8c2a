// The simple graph under a fragment: no loops, no parallel edges, no direction.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "graph/fragment.h"

namespace grapeshot {

// Holds a byte per vertex as scratch space, so each thread needs its own.
class DistinctNeighbours {
 public:
  explicit DistinctNeighbours(const Fragment& fragment)
      : lists_(fragment.all_lists()), seen_(fragment.vertex_count()) {}

  // Calls visit(u, reciprocal) once for each neighbour of the inner vertex v. `reciprocal` is
  // true when the graph is directed and has edges both ways between the two.
  template <class Visit>
  void for_each(LocalId v, Visit&& visit) {
    uint8_t* const seen = seen_.data();
    uint8_t side = 1;
    for (const Adjacency* list : lists_) {
      for (LocalId u : (*list)[v]) seen[u] |= side;
      side = 2;
    }
    seen[v] = 0;
    for (const Adjacency* list : lists_) {
      for (LocalId u : (*list)[v]) {
        if (const uint8_t sides = std::exchange(seen[u], 0)) visit(u, sides == 3);
      }
    }
  }

 private:
  std::vector<const Adjacency*> lists_;
  Buffer<uint8_t> seen_;
};

}  // namespace grapeshot
