// A loop over one vertex's few arcs ends where the processor can't guess, and each wrong guess
// also holds up the reads behind it. So the terms of many vertices are first read in one long loop,
// and each vertex's are then added under a mask.

#include "primitives/pull.h"

#include <cstring>

#include "support/processor.h"

namespace grapeshot {
namespace {

constexpr uint64_t kTerms = 512;
// Arcs. A value that comes from memory needs about this long, and more gains nothing.
constexpr uint64_t kAhead = 512;
// The values of vertices this near are in the cache already.
constexpr int64_t kNear = 8192;

typedef int64_t Bits __attribute__((vector_size(32), aligned(8), may_alias));
typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
typedef double Two __attribute__((vector_size(16), aligned(8), may_alias));
constexpr uint64_t kMasked = 16;
constexpr int64_t kMasks[2 * kMasked] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                         -1, -1, -1, -1, -1, -1, -1, -1};

// Reads up to 15 terms more than it is asked for.
template <class WeightArray>
[[gnu::always_inline]] inline void read_terms(const Csr& list, uint64_t arc, uint64_t end,
                                              const double* values, WeightArray weights,
                                              double* terms) {
  const LocalId* const ends = list.neighbours.data();
  if (end + kAhead + 16 > list.neighbours.size()) [[unlikely]] {
    for (; arc < end; ++arc) *terms++ = weights[arc] * values[ends[arc]];
  }
  for (; arc < end; arc += 16, terms += 16) {
    prefetch_far(ends + arc + 3 * kAhead);
#pragma GCC unroll 8
    for (uint64_t i = 0; i < 16; i += 2) {
      uint64_t later, now;  // two neighbours each, as the loop is bound by its loads
      std::memcpy(&later, ends + arc + i + kAhead, sizeof later);
      std::memcpy(&now, ends + arc + i, sizeof now);
      prefetch_far(values + LocalId(later)), prefetch_far(values + (later >> 32));
      const Two scales{static_cast<double>(weights[arc + i]),
                       static_cast<double>(weights[arc + i + 1])};
      *reinterpret_cast<Two*>(terms + i) = scales * Two{values[LocalId(now)], values[now >> 32]};
    }
  }
}

template <class WeightArray>
GRAPESHOT_VECTORISED void pull(const Csr& list, size_t begin, size_t stop, const double* values,
                               WeightArray weights, double* sums) {
  const uint64_t* const offsets = list.offsets.data();
  alignas(64) double terms[kTerms + kMasked] = {};
  uint64_t first = offsets[begin], last = first;  // the arcs whose terms are there
  for (size_t v = begin; v < stop; ++v) {
    uint64_t arc = offsets[v];
    const uint64_t end = offsets[v + 1];
    Four low{}, high{};
    while (true) {
      for (const uint64_t there = std::min(end, last); arc + kMasked < there; arc += 8) {
        low += *reinterpret_cast<const Four*>(terms + (arc - first));
        high += *reinterpret_cast<const Four*>(terms + (arc - first) + 4);
      }
      if (end <= last) [[likely]]
        break;
      first = arc, last = std::min(offsets[stop], arc + kTerms);
      read_terms(list, first, last, values, weights, terms);
    }
    const Bits* const rest = reinterpret_cast<const Bits*>(terms + (arc - first));
    const Bits* const mask = reinterpret_cast<const Bits*>(kMasks + kMasked - (end - arc));
    low += (Four)(rest[0] & mask[0]), high += (Four)(rest[1] & mask[1]);

    low += (Four)(rest[2] & mask[2]), high += (Four)(rest[3] & mask[3]);
    low += high;
    sums[v] = (low[0] + low[2]) + (low[1] + low[3]);
  }
}

// The same sums, for short lists of vertices nearby. It reads on into the next list and masks that
// out.
template <class WeightArray>
GRAPESHOT_VECTORISED void pull_directly(const Csr& list, size_t begin, size_t stop,
                                        const double* values, WeightArray weights, double* sums) {
  const uint64_t* const offsets = list.offsets.data();
  const LocalId* const ends = list.neighbours.data();
  for (size_t v = begin; v < stop; ++v) {
    const uint64_t end = offsets[v + 1];
    const auto add = [&](Four& sum, uint64_t arc) __attribute__((always_inline)) {
      const auto term = [&](uint64_t i) __attribute__((always_inline)) {
        return weights[arc + i] * values[ends[arc + i]];
      };
      const Bits* const mask =
          reinterpret_cast<const Bits*>(kMasks + kMasked - std::min<uint64_t>(end - arc, 4));
      sum += (Four)((Bits)Four{term(0), term(1), term(2), term(3)} & *mask);
    };
    Four low{}, high{};
    add(low, offsets[v]);
    for (uint64_t arc = offsets[v] + 4; arc < end; arc += 8) {
      add(high, arc);
      if (arc + 4 < end) add(low, arc + 4);
    }
    low += high;
    sums[v] = (low[0] + low[2]) + (low[1] + low[3]);
  }
}

bool is_sparse_and_near(const Csr& list, LocalId begin, LocalId end) {
  constexpr uint64_t kProbes = 32;
  const uint64_t first = list.offsets[begin], arcs = list.offsets[end] - first;
  uint64_t far = 0;
  for (uint64_t i = 0; i < std::min(arcs, kProbes); ++i) {
    const int64_t u = list.neighbours[first + i];
    far += u + kNear < begin || u > end + kNear;
  }
  return far == 0 && arcs <= 4 * uint64_t{end - begin} &&
         first + arcs + 4 <= list.neighbours.size();
}

}  // namespace

void pull_sums(const Csr& list, LocalId begin, LocalId end, const Buffer<double>& values,
               const Weights& weights, Buffer<double>& sums) {
  const auto with = [&](auto array) {
    is_sparse_and_near(list, begin, end)
        ? pull_directly(list, begin, end, values.data(), array, sums.data())
        : pull(list, begin, end, values.data(), array, sums.data());
  };
  std::visit(with, weights);
}

}  // namespace grapeshot
