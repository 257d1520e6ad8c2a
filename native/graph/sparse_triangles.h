// Lists the triangles of a fragment whose degrees are all small, straight from its adjacency.
// On such a graph, a road network say, orienting the edges costs several times this whole search.
#pragma once

#include <algorithm>
#include <array>

#include "graph/fragment.h"

namespace grapeshot {

class SparseTriangles {
  static constexpr uint64_t kHighestDegree = 32, kHighestMeanDegree = 6;

 public:
  static bool suits(const Fragment& fragment) {
    return !fragment.is_cut() && fragment.total.highest_degree <= kHighestDegree &&
           fragment.total.arcs <= kHighestMeanDegree * fragment.total.vertices;
  }

  explicit SparseTriangles(const Fragment& fragment) : lists_(fragment.all_lists()) {}

  // How many directions join the two: 0, 1, or 2 for reciprocal edges.
  unsigned directions(LocalId a, LocalId b) const {
    unsigned count = 0;
    for (const Adjacency* list : lists_) {
      bool found = false;
      for_arcs_with_repeats(*list, a, [&](uint64_t arc) { found |= list->neighbours[arc] == b; });
      count += found;
    }
    return count;
  }

  // Calls visit(b, c) once for each triangle a < b < c.
  template <class Visit>
  void for_each_from(LocalId a, Visit&& visit) const {
    std::array<LocalId, kHighestDegree + 1> later;
    size_t count = 0;
    for (const Adjacency* list : lists_) {
      const uint64_t end = list->offsets[a + 1];
      uint64_t next = list->offsets[a];
      for_arcs_with_repeats(*list, a, [&](uint64_t arc) {
        later[count] = list->neighbours[arc];
        count += (later[count] > a) & (next++ < end);
      });
    }
    const auto is_first = [&](size_t i) {
      return std::find(&later[0], &later[i], later[i]) == &later[i];
    };
    for (size_t i = 1; i < count; ++i) {
      for (size_t j = 0; j < i; ++j) {
        if (directions(later[i], later[j]) && later[i] != later[j] && is_first(i) && is_first(j)) {
          visit(std::min(later[i], later[j]), std::max(later[i], later[j]));
        }
      }
    }
  }

 private:
  std::vector<const Adjacency*> lists_;
};

}  // namespace grapeshot
