// The ways in which the core names a vertex. Users' own ids never reach a fragment.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace grapeshot {

// A vertex within one fragment: dense, inner vertices first.
using LocalId = uint32_t;

// A vertex's rank among all ids in ascending order. It stands in for the id in comparisons.
using Ordinal = int64_t;

// Where a vertex lives. Addresses sort by label, then fragment, then local id.
struct Address {
  int64_t bits;  // label << 48 | fragment << 32 | local id

  uint32_t fragment() const { return static_cast<uint32_t>(bits >> 32) & 0xffff; }
  LocalId local() const { return static_cast<LocalId>(bits); }
  auto operator<=>(const Address&) const = default;
};

// An address without its label, which names a vertex alike on every fragment.
using VertexName = uint64_t;
inline uint32_t owner_in(VertexName name) { return static_cast<uint32_t>(name >> 32); }
inline LocalId local_in(VertexName name) { return static_cast<LocalId>(name); }

// Leaves a bit to spare in a LocalId, and fits a signed 32-bit index.
inline constexpr uint64_t kMaxVertices = 0x7fffffff;

inline void check_vertex_count(uint64_t count) {
  if (count > kMaxVertices) {
    throw std::invalid_argument("one worker would hold " + std::to_string(count) +
                                " vertices, and the limit is " + std::to_string(kMaxVertices) +
                                "; use more workers");
  }
}

enum class Direction { kOut, kIn };
inline Direction opposite(Direction way) {
  return way == Direction::kOut ? Direction::kIn : Direction::kOut;
}

}  // namespace grapeshot
