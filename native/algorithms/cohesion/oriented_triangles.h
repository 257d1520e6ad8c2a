// Counts the triangles at each vertex of an oriented graph (Schank and Wagner, WEA 2005).
//
// A triangle has a top, a middle and a bottom vertex, and is found on the fragment that owns its
// bottom. For each middle vertex we mark its superiors, then scan the lists of its inferiors up to
// itself. Those prefixes are short and hold mostly hubs, whose marks stay in the cache; the scan
// has no branches. Without hubs the marks would not, but triangles are then rare, so a bitmap of
// the marks rules most lists out first.
#pragma once

#include <ranges>

#include "algorithms/cohesion/oriented_graph.h"
#include "support/atomics.h"
#include "support/processor.h"

namespace grapeshot {

// The rule says what a triangle adds to a corner; triangles.cpp has them.
template <class Rule>
class OrientedTriangles {
  // A cell has the mark in its highest bits, and the top vertex's running count below.
  using Cell = typename Rule::Cell;
  using List = std::span<const RankedEdge>;
  static constexpr int kMarkShift = sizeof(Cell) == 4 ? 31 : 62;
  // Threads would fight over the totals of so many highest ranks, so each keeps its own.
  static constexpr size_t kPrivateRanks = 1 << 18;
  // The bitmap is used while under one list in so many closes a triangle.
  static constexpr uint64_t kRareShare = 8;
  static constexpr uint64_t kPrefetchDistance = 8;

  struct Scratch {
    explicit Scratch(size_t vertices)
        : cells(vertices),
          bits(divide_up(vertices, 64)),
          totals(std::min(vertices, kPrivateRanks)) {}
    Buffer<Cell> cells;
    Buffer<uint64_t> bits, totals;
    uint64_t lists = 0, closing_lists = 0;
  };

 public:
  OrientedTriangles(const Fragment& fragment, const OrientedGraph& graph)
      : graph_(graph), totals_(fragment.vertex_count()) {
    const size_t blocks = fragment.block_count();
    const size_t shares = std::clamp<size_t>(blocks, 1, thread_count());
    std::tie(inferiors_, positions_) =
        build_csr<uint32_t>(totals_.size(), shares, [&](size_t share, auto emit) {
          for (size_t block = share; block < blocks; block += shares) {
            for (LocalId v = fragment.block_starts[block]; v < fragment.block_starts[block + 1];
                 ++v) {
              const List list = graph.superiors(graph.rank_of(v));
              for (uint32_t i = 1; i < list.size(); ++i) emit(list[i].rank(), graph.rank_of(v), i);
            }
          }
        });
  }

  // By local id.
  Buffer<uint64_t> count() {
    const size_t vertices = totals_.size();
    PerThread<Scratch> scratch(vertices);
    const auto first_at = [&](size_t work) {
      const auto is_before = [&](size_t rank) { return inferiors_.offsets[rank] + rank < work; };
      return *std::ranges::partition_point(std::views::iota(size_t{0}, vertices), is_before);
    };
    parallel_blocks(positions_.size() + vertices, kLightGrain, [&](size_t begin, size_t end) {
      Scratch& mine = scratch.mine();
      mine.lists /= 2, mine.closing_lists /= 2;  // so that the share is a recent one
      for (size_t middle = first_at(begin), stop = first_at(end); middle < stop; ++middle) {
        count_around(middle, mine);
      }
    });
    scratch.for_each([&](const Scratch& own) {
      parallel_for(own.totals.size(), [&](size_t rank) { totals_[rank] += own.totals[rank]; });
    });
    return tabulate(vertices, [&](size_t v) { return totals_[graph_.rank_of(v)]; });
  }

 private:
  void count_around(uint32_t middle, Scratch& mine) {
    const List tops = graph_.superiors(middle);
    uint64_t arc = inferiors_.offsets[middle];
    const uint64_t end = inferiors_.offsets[middle + 1];
    if (arc == end || tops.empty()) return;
    mine.lists += end - arc;
    if (mine.closing_lists * kRareShare < mine.lists) arc = first_closing(tops, arc, end, mine);
    if (arc == end) return;

    Cell* const cells = mine.cells.data();
    for (RankedEdge top : tops) cells[top.rank()] = Rule::directions(top) << kMarkShift;
    uint64_t at_middle = 0;
    for (; arc < end; ++arc) {
      const List list = fetch_list(arc);
      const Cell bottom_middle = Rule::directions(list[positions_[arc]]);
      uint64_t at_bottom = 0;
      for (RankedEdge top : list.first(positions_[arc])) {
        Cell& cell = cells[top.rank()];
        const Cell middle_top = cell >> kMarkShift, bottom_top = Rule::directions(top);
        cell += Rule::at_corner(bottom_middle, middle_top, bottom_top);
        at_middle += Rule::at_corner(bottom_top, middle_top, bottom_middle);
        at_bottom += Rule::at_corner(middle_top, bottom_middle, bottom_top);
      }
      add(inferiors_.neighbours[arc], at_bottom, mine);
      mine.closing_lists += at_bottom != 0;
    }
    add(middle, at_middle, mine);
    for (RankedEdge top : tops) {
      add(top.rank(), std::exchange(cells[top.rank()], 0) & ((Cell{1} << kMarkShift) - 1), mine);
    }
  }

  // The first of the arcs whose bottom lists one of the tops, or `end`.
  uint64_t first_closing(List tops, uint64_t arc, uint64_t end, Scratch& mine) const {
    uint64_t* const bits = mine.bits.data();
    for (RankedEdge top : tops) bits[top.rank() / 64] |= uint64_t{1} << top.rank() % 64;
    for (; arc < end; ++arc) {
      uint64_t closes = 0;
      for (RankedEdge top : fetch_list(arc).first(positions_[arc])) {
        closes |= bits[top.rank() / 64] >> top.rank() % 64;
      }
      if (closes & 1) break;
    }
    for (RankedEdge top : tops) bits[top.rank() / 64] = 0;
    return arc;
  }

  // Prefetches in two steps, as a list's address must arrive before the list can be asked for.
  List fetch_list(uint64_t arc) const {
    const LocalId* const bottoms = inferiors_.neighbours.data();
    if (arc + 2 * kPrefetchDistance < positions_.size()) {
      prefetch(&graph_.superiors(bottoms[arc + 2 * kPrefetchDistance]));
      const RankedEdge* const list = graph_.superiors(bottoms[arc + kPrefetchDistance]).data();
      prefetch(list);
      prefetch(list + positions_[arc + kPrefetchDistance] - 1);
    }
    return graph_.superiors(bottoms[arc]);
  }

  void add(uint32_t rank, uint64_t count, Scratch& mine) {
    if (rank < kPrivateRanks) {
      mine.totals[rank] += count;
    } else if (count > 0) {
      fetch_add(totals_[rank], count);
    }
  }

  const OrientedGraph& graph_;
  // For each rank, the inner vertices that list it after something else, and at which position.
  Csr inferiors_;
  Buffer<uint32_t> positions_;
  Buffer<uint64_t> totals_;  // by rank
};

}  // namespace grapeshot
