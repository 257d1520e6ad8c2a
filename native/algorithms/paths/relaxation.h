// Tries the outgoing edges of some vertices for shorter paths.
//
// The work goes through short stages, each a loop without a branch to guess, so that their cache
// misses overlap: drop the stale vertices, list their arcs, keep the arcs that improve, and store.
#pragma once

#include <cstring>
#include <span>

#include "graph/csr.h"
#include "graph/weights.h"
#include "support/atomics.h"
#include "support/processor.h"

namespace grapeshot {

template <class Distance, class WeightArray, class Entry>
struct Relaxation {
  const Csr& lists;
  WeightArray weights;
  Distance* distance;

  // Calls improved(entries) with the vertices whose distances it lowered.
  template <bool kShared, class Improved>
  void relax(std::span<const Entry> entries, Improved&& improved) const {
    constexpr size_t kVertices = 64, kArcs = 512, kCopied = 8;
    const LocalId* const neighbours = lists.neighbours.data();
    const uint64_t* const offsets = lists.offsets.data();
    const uint64_t arcs = lists.neighbours.size();
    const WeightArray lengths = weights;
    LocalId targets[kArcs + kCopied];
    Distance offers[kArcs + kCopied];
    size_t count = 0;
    for (size_t begin = 0; begin < entries.size(); begin += kVertices) {
      Entry current[kVertices];
      size_t kept = 0;
      for (const Entry entry :
           entries.subspan(begin, std::min(kVertices, entries.size() - begin))) {
        prefetch(offsets + entry.vertex);
        current[kept] = entry;
        kept += load(distance[entry.vertex]) == entry.priority;
      }
      for (const Entry entry : std::span(current, kept)) {
        const uint64_t first = offsets[entry.vertex],
                       last = std::min(first + 31, offsets[entry.vertex + 1]);
        prefetch(neighbours + first), prefetch(neighbours + (first + last) / 2),
            prefetch(neighbours + last);
        if constexpr (std::is_pointer_v<WeightArray>)
          prefetch(lengths + first), prefetch(lengths + last);
      }
      for (const Entry entry : std::span(current, kept)) {
        // Clang crashes on a structured binding that an OpenMP loop uses.
        const auto base = entry.priority;
        const LocalId v = entry.vertex;
        uint64_t arc = offsets[v];
        const uint64_t end = offsets[v + 1];
        do {
          const uint64_t taken = std::min<uint64_t>(kCopied, end - arc);
          if (arc + kCopied <= arcs) [[likely]] {
            std::memcpy(targets + count, neighbours + arc, kCopied * sizeof(LocalId));
#pragma omp simd
            for (size_t i = 0; i < kCopied; ++i)
              offers[count + i] = base + static_cast<Distance>(lengths[arc + i]);
          } else {
            for (size_t i = 0; i < taken; ++i) {
              targets[count + i] = neighbours[arc + i];
              offers[count + i] = base + static_cast<Distance>(lengths[arc + i]);
            }
          }
          arc += taken;
          if ((count += taken) >= kArcs)
            store<kShared>(targets, offers, std::exchange(count, 0), improved);
        } while (arc < end);
      }
    }
    store<kShared>(targets, offers, count, improved);
  }

 private:
  template <bool kShared, class Improved>
  [[gnu::noinline]] void store(const LocalId* targets, const Distance* offers, size_t count,
                               Improved& improved) const {
    Distance* const known = distance;
    for (size_t i = 0; i < count; ++i) prefetch_far(known + targets[i]);
    Entry better[1024];
    size_t found = 0, stored = 0;
    for (size_t i = 0; i < count; ++i) {
      better[found] = {offers[i], targets[i]};
      found += offers[i] < load(known[targets[i]]);
    }
    for (size_t i = 0; i < found; ++i) {
      const Entry entry = better[stored] = better[i];
      stored += lower<kShared>(known[entry.vertex], entry.priority);
    }
    improved(std::span<const Entry>(better, stored));
  }
};

}  // namespace grapeshot
