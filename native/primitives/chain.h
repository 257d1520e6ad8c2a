// Lists the vertices along a chain of references, such as predecessors, across fragments.
#pragma once

#include "graph/id_index.h"
#include "runtime/results.h"
#include "runtime/round_loop.h"

namespace grapeshot {

// A table of "step" and "id". It ends where `next` has none, or with a vertex that it has passed.
// `is_candidate` must hold for every inner vertex that can be on it. Collective.
template <class Candidate>
Results follow_chain(const Job& job, std::span<const Ordinal> ordinals, const Buffer<Ordinal>& next,
                     Ordinal start, Candidate&& is_candidate) {
  IdIndex<Ordinal> index;
  std::vector<LocalId> vertices;
  for (LocalId v = 0; v < ordinals.size(); ++v) {
    if (is_candidate(v)) index.insert(ordinals[v]), vertices.push_back(v);
  }
  std::vector<bool> is_passed(vertices.size());
  std::vector<int64_t> steps, ids;
  struct Place {
    int64_t step;
    Ordinal vertex;
  } place{0, start};
  while (place.vertex != References::kNone) {
    cancellation->check();
    const int64_t before = place.step;
    for (std::optional<uint32_t> code; (code = index.find(place.vertex));) {
      steps.push_back(place.step++), ids.push_back(place.vertex);
      place.vertex = is_passed[*code] ? References::kNone : next[vertices[*code]];
      is_passed[*code] = true;
    }
    place = job.communicator.all_reduce(place,
                                        [](Place a, Place b) { return a.step > b.step ? a : b; });
    if (place.step == before) throw std::logic_error("a chain of vertices is broken");
  }
  return Results().table(copy_of(steps), "step").table(References{copy_of(ids)}, "id");
}

}  // namespace grapeshot
