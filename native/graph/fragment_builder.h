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
  // If so, edges are numbered when that is first needed, and the chunks must outlive the fragment.
  bool numbers_later;
  // Bits by edge, to be put in the order of the outgoing edges. Only with `numbers_later`.
  std::variant<std::monostate, const uint8_t*, const uint16_t*, const uint32_t*, const uint64_t*>
      weights;
};

using ArrangedWeights =
    std::variant<Buffer<uint8_t>, Buffer<uint16_t>, Buffer<uint32_t>, Buffer<uint64_t>>;

std::pair<Fragment, ArrangedWeights> build_fragment(const FragmentInput& input,
                                                    Communicator& communicator);

// Derives the rest of a fragment that has its vertices and its adjacency. Collective.
void complete_fragment(Fragment& fragment, bool is_vertex_cut, Communicator& communicator);

}  // namespace grapeshot
