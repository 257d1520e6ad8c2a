// One worker's part of a graph: its inner vertices, mirrors of their remote neighbours (the outer
// vertices), and the adjacency of the inner ones. Immutable once built.
//
// That is an edge cut. In a vertex cut, which only GAS programs use, each edge is on one fragment,
// and the adjacency has rows for the mirrors too.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <variant>
#include <vector>

#include "graph/csr.h"
#include "graph/types.h"
#include "support/buffer.h"

namespace grapeshot {

// For each arc, the number of its edge among those that the fragment was built from.
struct EdgeNumbers {
  std::variant<Buffer<uint32_t>, Buffer<uint64_t>> items;

  uint64_t operator[](uint64_t arc) const {
    const auto* narrow = std::get_if<0>(&items);
    return narrow ? (*narrow)[arc] : std::get<1>(items)[arc];
  }
};

struct Adjacency : Csr {
  // Or what builds them, as most graphs never need them.
  mutable std::variant<EdgeNumbers, std::function<EdgeNumbers()>> numbers;

  // Not for a first use within a parallel loop.
  const EdgeNumbers& edge_numbers() const {
    if (const auto* build = std::get_if<1>(&numbers)) numbers = (*build)();
    return std::get<0>(numbers);
  }
};

// What a mirror is to the inner vertices of the fragment that holds it.
enum MirrorRole : uint32_t { kTarget = 1, kSource = 2, kAnyRole = kTarget | kSource };

// Ties an inner vertex to one of its mirrors. Both fragments list their ties in the same order.
struct Tie {
  LocalId here, there;
  uint32_t roles;
};

struct Fragment {
  uint32_t index = 0, count = 1;
  bool directed = true;
  LocalId inner_count = 0;
  std::vector<Address> outer_addresses;  // of local ids from inner_count on

  // An undirected fragment lists each edge at both ends, in `outgoing` alone.
  std::optional<Adjacency> outgoing, incoming;

  std::vector<std::vector<Tie>> mirrors_of;   // per peer: our outer vertices that it owns
  std::vector<std::vector<Tie>> mirrored_at;  // per peer: our inner vertices that it mirrors

  uint64_t edge_count = 0, crossing_arcs = 0;
  // Every fragment must take the same path through an app, so choose a path by these alone.
  struct Totals {
    uint64_t vertices, arcs, crossing_arcs, mirrors;
    uint64_t highest_degree;  // over the stored lists together
    Totals operator+(const Totals& other) const {
      return {vertices + other.vertices, arcs + other.arcs, crossing_arcs + other.crossing_arcs,
              mirrors + other.mirrors, std::max(highest_degree, other.highest_degree)};
    }
  } total{};  // over all fragments

  // Ranges of inner vertices with about equal work. They don't depend on the number of threads.
  std::vector<LocalId> block_starts;

  LocalId outer_count() const { return static_cast<LocalId>(outer_addresses.size()); }
  LocalId vertex_count() const { return inner_count + outer_count(); }
  bool is_inner(LocalId v) const { return v < inner_count; }
  Address owner_of(LocalId outer) const { return outer_addresses[outer - inner_count]; }
  VertexName name_of(LocalId v) const {
    if (is_inner(v)) return uint64_t{index} << 32 | v;
    return uint64_t{owner_of(v).fragment()} << 32 | owner_of(v).local();
  }
  bool is_cut() const { return total.mirrors > 0; }

  bool has(Direction direction) const { return stored(direction).has_value(); }
  const Adjacency& edges(Direction direction) const;  // throws if they were not loaded
  const Adjacency& out() const { return edges(Direction::kOut); }
  const Adjacency& in() const { return edges(Direction::kIn); }

  // The lists that are stored: one for an undirected fragment, up to two for a directed one.
  std::vector<const Adjacency*> stored_lists() const;
  // The same, but throws unless they hold every edge of every inner vertex.
  std::vector<const Adjacency*> all_lists() const;

  size_t block_count() const { return block_starts.size() - 1; }

  template <class Body>
  void for_blocks(Body&& body) const {
    parallel_tasks(block_count(), [&](size_t i) { body(block_starts[i], block_starts[i + 1]); });
  }

  template <class Body>
  void for_inner(Body&& body) const {
    for_blocks([&](LocalId begin, LocalId end) {
      for (LocalId v = begin; v < end; ++v) body(v);
    });
  }

  // Folds value(v) over the inner vertices, starting from T{}, always in the same order.
  template <class Value, class Combine = std::plus<>>
  auto fold_inner(Value&& value, Combine combine = {}) const {
    using T = std::invoke_result_t<Value, LocalId>;
    const auto fold_block = [&](size_t i) {
      T part{};
      for (LocalId v = block_starts[i], end = block_starts[i + 1]; v < end; ++v) {
        part = combine(part, value(v));
      }
      return part;
    };
    return parallel_reduce(block_count(), T{}, fold_block, combine);
  }

 private:
  const std::optional<Adjacency>& stored(Direction direction) const {
    return directed && direction == Direction::kIn ? incoming : outgoing;
  }
};

}  // namespace grapeshot
