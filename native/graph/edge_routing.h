// Sorts loaded edges by the workers that they must go to.
#pragma once

#include "graph/fragment_builder.h"

namespace grapeshot {

// For each worker, the edges of the chunk that it needs: those with an end that it owns. Owners
// are by code. Pass none for an end at which edges are not stored.
std::vector<std::vector<uint32_t>> route_edges(const EdgeChunk& edges,
                                               std::span<const uint16_t> source_owners,
                                               std::span<const uint16_t> target_owners,
                                               size_t workers);

}  // namespace grapeshot
