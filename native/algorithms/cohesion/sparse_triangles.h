// Lists the triangles of a graph whose degrees are all small, straight from its adjacency.
// On such a graph, a road network say, orienting the edges costs several times this whole search.
//
// A triangle's first vertex tests each pair of its later neighbours for an edge. If both are
// mirrors, only their owners can tell, so that becomes a question to one of them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include "graph/fragment.h"

namespace grapeshot {

class SparseTriangles {
  static constexpr uint64_t kHighestDegree = 32;
  // A directed grid lists each neighbour twice, which makes 8 arcs and no more pairs to test.
  static constexpr uint64_t kMostArcsPerVertex = 6, kMostIfDirected = 8;

 public:
  // A side is how many directions join two corners: 1, or 2 for reciprocal edges.
  struct Triangle {
    LocalId a, b, c;
    unsigned ab, ac, bc;
  };
  // For b's owner: is b joined to c? The vertices are names.
  struct Question {
    uint64_t a, c : 62, ac : 2;
  };

  static bool suits(const Fragment& fragment) {
    const uint64_t most_arcs = fragment.directed ? kMostIfDirected : kMostArcsPerVertex;
    return fragment.total.highest_degree <= kHighestDegree &&
           fragment.total.arcs <= most_arcs * fragment.total.vertices;
  }

  explicit SparseTriangles(const Fragment& fragment)
      : fragment_(fragment), lists_(fragment.all_lists()) {}

  // Calls found(triangle) or ask(b, question), on any thread.
  template <class Found, class Ask>
  void search(Found&& found, Ask&& ask) const {
    fragment_.for_blocks([&](LocalId begin, LocalId end) {
      for (LocalId a = begin; a < end; ++a) {
        if (fragment_.is_cut()) {
          search_from<true>(a, found, ask);
        } else if (lists_.size() > 1 || may_be_first(*lists_[0], a)) {
          search_from<false>(a, found, ask);
        }
      }
    });
  }

  std::optional<Triangle> answer(LocalId b, Question question) const {
    const auto c = neighbour_named(b, question.c);
    if (!c) return std::nullopt;
    const LocalId a = *neighbour_named(b, question.a);
    return Triangle{a, b, *c, directions(b, a), unsigned(question.ac), directions(b, *c)};
  }

 private:
  // Rules out most vertices of up to four edges, with no branch to guess: those with at most one
  // pair of later neighbours, which is not joined.
  static bool may_be_first(const Csr& list, LocalId a) {
    constexpr uint64_t kFew = 4;
    const uint64_t degree = list.degree(a);
    if (degree > kFew || list.offsets[a] + kFew > list.neighbours.size()) return true;
    LocalId later[kFew + 1] = {a, a};
    size_t count = 0;
    for (uint64_t i = 0; i < kFew; ++i) {
      later[count] = list.neighbours[list.offsets[a] + i];
      count += (later[count] > a) & (i < degree);
    }
    const uint64_t begin = list.offsets[later[0]];
    if (list.degree(later[0]) > kFew || begin + kFew > list.neighbours.size()) return true;
    // Reading on into the next list can only let a needless vertex through.
    bool joined = false;
    for (uint64_t i = 0; i < kFew; ++i) joined |= list.neighbours[begin + i] == later[1];
    return (count > 2) | ((count == 2) & joined);
  }

  template <bool kCut, class Found, class Ask>
  void search_from(LocalId a, Found& found, Ask& ask) const {
    std::array<LocalId, kHighestDegree + 1> later;
    const size_t count = later_neighbours<kCut>(a, later.data());
    for (size_t i = 1; i < count; ++i) {
      for (size_t j = 0; j < i; ++j) {
        LocalId b = later[i], c = later[j];
        if (kCut && b > c) std::swap(b, c);  // an inner vertex, if there is one
        if (kCut && !fragment_.is_inner(b)) {
          ask(b, Question{fragment_.name_of(a), fragment_.name_of(c), directions(a, c)});
        } else if (const unsigned bc = directions(b, c)) {
          found(Triangle{a, b, c, directions(a, b), directions(a, c), bc});
        }
      }
    }
  }

  // Writes each once, and returns how many there are.
  template <bool kCut>
  [[gnu::always_inline]] size_t later_neighbours(LocalId a, LocalId* later) const {
    // Names go by local id first, so that every fragment gets its share of first vertices.
    const auto order = [&](LocalId v) { return kCut ? std::rotl(fragment_.name_of(v), 32) : v; };
    size_t count = 0;
    for (const Adjacency* list : lists_) {
      const uint64_t end = list->offsets[a + 1];
      uint64_t next = list->offsets[a];
      for_arcs_with_repeats(*list, a, [&](uint64_t arc) {
        later[count] = list->neighbours[arc];
        count += (order(later[count]) > order(a)) & (next++ < end);
      });
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; ++i) {
      later[kept] = later[i];
      kept += std::count(later, later + kept, later[i]) == 0;
    }
    return kept;
  }

  [[gnu::always_inline]] unsigned directions(LocalId inner, LocalId other) const {
    unsigned count = 0;
    for (const Adjacency* list : lists_) {
      bool found = false;
      for_arcs_with_repeats(*list, inner,
                            [&](uint64_t arc) { found |= list->neighbours[arc] == other; });
      count += found;
    }
    return count;
  }

  std::optional<LocalId> neighbour_named(LocalId inner, uint64_t name) const {
    for (const Adjacency* list : lists_) {
      for (LocalId u : (*list)[inner]) {
        if (fragment_.name_of(u) == name) return u;
      }
    }
    return std::nullopt;
  }

  const Fragment& fragment_;
  std::vector<const Adjacency*> lists_;
};

}  // namespace grapeshot
