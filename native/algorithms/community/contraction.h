// Makes the next level, with a vertex for each community.
#pragma once

#include "algorithms/community/level.h"

namespace grapeshot {

struct Contraction {
  Level level;
  Buffer<VertexName> new_names;  // for each inner vertex of the level before
};

// The contraction of such a graph goes whole to the first fragment, in an order that does not
// depend on the workers.
bool is_small(const Fragment& fragment);

// Collective.
Contraction contract(const Job& job, const Level& level, const Partition& partition);

}  // namespace grapeshot
