// Advances a frontier along edges, a level at a time, on all fragments together.
//
// A level is either pushed from the frontier, or pulled: every open vertex looks for a neighbour
// in the frontier and stops at the first. Pulling skips most edges of the few huge levels of a
// small-world graph (Beamer, Asanovic and Patterson, "Direction-Optimizing Breadth-First Search",
// SC 2012). As in Ligra's edgeMap (Shun and Blelloch, PPoPP 2013), the choice is made here alone.
// Fragments stay on the same level, so each vertex is reached once.
#pragma once

#include <limits>

#include "primitives/bitmap.h"
#include "primitives/frontier.h"
#include "runtime/round_loop.h"

namespace grapeshot {

class Traversal {
 public:
  static constexpr uint32_t kOpen = std::numeric_limits<uint32_t>::max();

  Traversal(const Job& job, Direction direction);

  // Puts a vertex into the current level, unless it has one.
  void add(LocalId v);
  // Takes in the vertices that other fragments reached in the last round.
  void receive(const Messages& messages);
  // Goes on to the next level, or returns false if the frontier is empty everywhere. Collective.
  bool step(Round& round);

  void persist(Archive& archive);

  uint32_t level() const { return level_; }

  Buffer<uint32_t> depth;  // the level at which each inner vertex was reached, or kOpen

 private:
  void push(Messages& messages);
  void push_through_bitmaps();
  void push_directly();
  void pull();
  void tell_mirrors();
  void next_level();

  const Job& job_;
  const Fragment& fragment_;
  Direction direction_;
  const Csr& along_;
  Bitmap reached_;
  Frontier frontier_, next_;
  uint64_t frontier_arcs_ = 0, unexplored_arcs_;
  uint32_t level_ = 0;
  bool pull_next_ = false;
};

}  // namespace grapeshot
