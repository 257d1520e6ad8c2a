// Compressed sparse rows, and their parallel construction from unordered arcs.
//
// Scattering arcs straight to their rows misses the cache on every write. So they first go to a
// few hundred buckets of neighbouring rows, which are sequential streams, and each bucket is then
// put in order within the cache. Both passes are stable: a row keeps its arcs in input order on
// any number of threads.
#pragma once

#include <cstdint>
#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "graph/types.h"
#include "support/buffer.h"

namespace grapeshot {

struct Csr {
  Buffer<uint64_t> offsets;
  Buffer<LocalId> neighbours;

  uint64_t degree(size_t v) const { return offsets[v + 1] - offsets[v]; }
  auto arcs(size_t v) const { return std::views::iota(offsets[v], offsets[v + 1]); }
  std::span<const LocalId> operator[](size_t v) const {
    return {neighbours.data() + offsets[v], degree(v)};
  }
};

// Calls visit(arc) for each arc of v, and perhaps again for the last. Going four at a time makes
// the loop's length predictable on sparse graphs, where a wrong guess costs more than the repeats.
template <class Visit>
[[gnu::always_inline]] inline void for_arcs_with_repeats(const Csr& list, LocalId v,
                                                         Visit&& visit) {
  constexpr uint64_t kStep = 4;
  for (uint64_t arc = list.offsets[v], end = list.offsets[v + 1]; arc < end; arc += kStep) {
#pragma GCC unroll 4
    for (uint64_t i = 0; i < kStep; ++i) visit(std::min(arc + i, end - 1));
  }
}

namespace csr_detail {

constexpr unsigned kGroupBits = 6;          // arcs are first counted per group of 64 rows
constexpr size_t kGroupsPerBucket = 1024;   // so that a row within its bucket fits 16 bits
constexpr uint64_t kArcsPerBucket = 65536;  // a bucket and its copy stay in a 1 MB cache
constexpr uint64_t kMostStreams = 2048;     // beyond this the first pass misses the cache itself

struct Plan {
  std::vector<size_t> first_row{0};    // per bucket, and the end
  std::vector<uint64_t> first_arc{0};  // per bucket, and the end
  std::vector<uint32_t> bucket_of_group;
  std::vector<std::vector<uint64_t>> cursor;  // per share and bucket
};

Plan plan_buckets(size_t rows, const std::vector<Buffer<uint64_t>>& group_counts);

}  // namespace csr_detail

struct NoTag {};

// for_each_arc(share, emit) calls emit(row, neighbour, tag) for the arcs of one of `shares`
// consecutive parts of the input, and is run twice. The tags are returned in CSR order.
template <class Tag, class ForEachArc>
std::pair<Csr, Buffer<Tag>> build_csr(size_t rows, size_t shares, ForEachArc&& for_each_arc) {
  using namespace csr_detail;
  std::vector<Buffer<uint64_t>> group_counts(shares);
  parallel_tasks(shares, [&](size_t share) {
    group_counts[share] = Buffer<uint64_t>((rows >> kGroupBits) + 1);
    uint64_t* counts = group_counts[share].data();
    for_each_arc(share, [counts](LocalId row, LocalId, Tag) { ++counts[row >> kGroupBits]; });
  });
  Plan plan = plan_buckets(rows, group_counts);

  const uint64_t arcs = plan.first_arc.back();
  Csr csr{Buffer<uint64_t>(rows + 1), Buffer<LocalId>::unset(arcs)};
  constexpr bool kHasTags = !std::is_empty_v<Tag>;
  auto tags = Buffer<Tag>::unset(kHasTags ? arcs : 0);
  auto low_row = Buffer<uint16_t>::unset(arcs);
  parallel_tasks(shares, [&](size_t share) {
    for_each_arc(share, [cursor = plan.cursor[share].data(), bucket = plan.bucket_of_group.data(),
                         out_low = low_row.data(), out_neighbour = csr.neighbours.data(),
                         out_tag = tags.data()](LocalId row, LocalId neighbour, Tag tag) {
      const uint64_t at = cursor[bucket[row >> kGroupBits]]++;
      out_low[at] = static_cast<uint16_t>(row);
      out_neighbour[at] = neighbour;
      if constexpr (kHasTags) out_tag[at] = tag;
    });
  });

  struct Scratch {
    std::vector<uint64_t> cursor;
    std::vector<LocalId> neighbours;
    std::vector<Tag> tags;
  };
  PerThread<Scratch> scratch;
  parallel_tasks(plan.first_row.size() - 1, [&](size_t bucket) {
    const size_t first = plan.first_row[bucket];
    const uint64_t begin = plan.first_arc[bucket], end = plan.first_arc[bucket + 1];
    const auto row_of = [&](uint64_t at) { return static_cast<uint16_t>(low_row[at] - first); };
    Scratch& copy = scratch.mine();
    copy.cursor.assign(plan.first_row[bucket + 1] - first, 0);
    for (uint64_t at = begin; at < end; ++at) ++copy.cursor[row_of(at)];
    uint64_t offset = begin;
    for (size_t row = 0; row < copy.cursor.size(); ++row) {
      csr.offsets[first + row] = offset;
      offset += std::exchange(copy.cursor[row], offset);
    }
    copy.neighbours.assign(csr.neighbours.data() + begin, csr.neighbours.data() + end);
    if constexpr (kHasTags) copy.tags.assign(tags.data() + begin, tags.data() + end);
    for (uint64_t at = begin; at < end; ++at) {
      const uint64_t to = copy.cursor[row_of(at)]++;
      csr.neighbours[to] = copy.neighbours[at - begin];
      if constexpr (kHasTags) tags[to] = copy.tags[at - begin];
    }
  });
  csr.offsets[rows] = arcs;
  return {std::move(csr), std::move(tags)};
}

}  // namespace grapeshot
