// The simple graph under a fragment: no loops and no parallel edges.
#pragma once

#include <bit>
#include <cstdint>
#include <numeric>
#include <string_view>
#include <vector>

#include "graph/fragment.h"

namespace grapeshot {

// Which of a directed graph's edges make neighbours.
enum class Sides { kOut, kIn, kBoth };

inline Sides sides_named(std::string_view name) {
  return name == "out" ? Sides::kOut : name == "in" ? Sides::kIn : Sides::kBoth;
}

inline std::vector<const Adjacency*> lists_of(const Fragment& fragment, Sides sides) {
  if (sides == Sides::kBoth) return fragment.all_lists();
  return {sides == Sides::kOut ? &fragment.out() : &fragment.in()};
}

// Holds a byte per vertex as scratch space, so each thread needs its own.
class DistinctNeighbours {
 public:
  explicit DistinctNeighbours(const Fragment& fragment, Sides sides = Sides::kBoth)
      : lists_(lists_of(fragment, sides)), seen_(fragment.vertex_count()) {}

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

// Whether any list has a neighbour twice.
inline bool has_repeats(const Fragment& fragment, const Csr& lists) {
  PerThread<Buffer<uint8_t>> seen(size_t{fragment.vertex_count()});
  return fragment.fold_inner(
             [&](LocalId v) {
               uint8_t* const marks = seen.mine().data();
               int repeats = 0;
               for (LocalId u : lists[v]) repeats |= std::exchange(marks[u], 1);
               for (LocalId u : lists[v]) marks[u] = 0;
               return repeats;
             },
             std::bit_or()) != 0;
}

// Each inner vertex's distinct neighbours, in the order in which their edges were loaded.
inline Csr simple_lists(const Fragment& fragment, Sides sides) {
  PerThread<DistinctNeighbours> neighbours(fragment, sides);
  Csr lists{Buffer<uint64_t>(fragment.inner_count + size_t{1}), {}};
  fragment.for_inner([&](LocalId v) {
    uint64_t degree = 0;
    neighbours.mine().for_each(v, [&](LocalId, bool) { ++degree; });
    lists.offsets[v + 1] = degree;
  });
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  lists.neighbours = Buffer<LocalId>(lists.offsets[fragment.inner_count]);
  fragment.for_inner([&](LocalId v) {
    LocalId* next = lists.neighbours.data() + lists.offsets[v];
    neighbours.mine().for_each(v, [&](LocalId u, bool) { *next++ = u; });
  });
  return lists;
}

}  // namespace grapeshot
