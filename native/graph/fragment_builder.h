// Builds a fragment from the edges that touch its inner vertices. Collective.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/fragment.h"
#include "support/communicator.h"

namespace grapeshot {

// Edges whose ends are codes into two of the input's dictionaries.
struct EdgeChunk {
  std::span<const uint32_t> sources, targets;
  size_t source_dictionary, target_dictionary;

  size_t size() const { return sources.size(); }
};

struct FragmentInput {
  bool directed, with_outgoing, with_incoming, is_vertex_cut;
  uint64_t inner_count;
  std::vector<std::span<const Address>> dictionaries;
  std::vector<EdgeChunk> chunks;  // edges are numbered through these in order
  bool wide_edge_numbers;         // 64 bits each, which 2^32 edges or more require
};

Fragment build_fragment(const FragmentInput& input, Communicator& communicator);

// Derives the rest of a fragment that has its vertices and its adjacency. Collective.
void complete_fragment(Fragment& fragment, bool is_vertex_cut, Communicator& communicator);

}  // namespace grapeshot
