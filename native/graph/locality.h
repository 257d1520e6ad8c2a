// Finds which vertices belong near each other in memory, when their ids don't say. It looks at a
// few neighbours of each, and its answer does not depend on the number of threads.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "graph/types.h"
#include "support/buffer.h"

namespace grapeshot {

// A vertex's first neighbours, each plus one, and then zeros.
using NeighbourSample = std::array<uint32_t, 8>;

// Adds to the samples of both ends of each edge. An end is a code, and `*_vertex` says whose.
void sample_neighbours(std::span<NeighbourSample> samples, std::span<const uint32_t> sources,
                       std::span<const uint32_t> targets, std::span<const uint32_t> source_vertex,
                       std::span<const uint32_t> target_vertex);

// Fills them up from samples of later edges.
void merge_samples(std::span<NeighbourSample> samples, std::span<const NeighbourSample> later);

// Whether a small ball around a vertex keeps most of its edges inside, as in a mesh or on roads.
bool is_spatial(std::span<const NeighbourSample> samples);

// For such a graph, each vertex's place in an order that goes from one ball to the next.
Buffer<uint32_t> places_by_balls(std::span<const NeighbourSample> samples);

// A community for each vertex, or nothing if most edges would not lie within small ones.
Buffer<uint32_t> rough_communities(std::span<const NeighbourSample> samples);

}  // namespace grapeshot
