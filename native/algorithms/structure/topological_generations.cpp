// Each vertex's generation: the most edges on any path that ends at it (Kahn, CACM 1962).
//
// If vertices are left over, each has an in-neighbour that is too, so going backwards among them
// comes round to a cycle.

#include "primitives/chain.h"
#include "primitives/peeling.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr int64_t kLeftOver = -1;

// A table of the way back from the least vertex that is left, up to where it meets itself.
Results way_to_a_cycle(const Job& job, std::span<const Ordinal> ordinals,
                       const Buffer<int64_t>& generation) {
  const Fragment& fragment = job.fragment;
  const Buffer<Ordinal> left = with_mirrors(
      job, [&](LocalId v) { return generation[v] == kLeftOver ? ordinals[v] : INT64_MAX; });
  Ordinal first = INT64_MAX;
  Buffer<Ordinal> before(fragment.inner_count, INT64_MAX);
  for (LocalId v = 0; v < fragment.inner_count; ++v) {
    first = std::min(first, left[v]);
    for (LocalId u : fragment.in()[v]) before[v] = std::min(before[v], left[u]);
  }
  return follow_chain(job, ordinals, before, job.communicator.all_reduce(first, kLeast),
                      [&](LocalId v) { return generation[v] == kLeftOver; });
}

Results topological_generations(const Job& job, std::span<const Ordinal> ordinals) {
  const Fragment& fragment = job.fragment;
  const Csr &out = fragment.out(), &in = fragment.in();
  Peeling peeling(fragment);
  peeling.start([&](LocalId v) { return in.degree(v); });
  Buffer<int64_t> generation(fragment.inner_count, kLeftOver);
  int64_t current = 0;
  run_phases(
      job,
      [&](Archive& archive) { archive(peeling.counts, peeling.frontier, generation, current); },
      [&](const Job&) {
        bool is_unfinished;
        do {  // without a cut, no level is worth a round of its own
          peeling.step([&](LocalId v, auto& take) {
            generation[v] = current;
            for (LocalId u : out[v]) take(u);
          });
          ++current;
        } while ((is_unfinished = peeling.exchange(job)) && !fragment.is_cut());
        return is_unfinished;
      });
  if (job.communicator.all_reduce(std::ranges::count(generation, kLeftOver)) > 0)
    return way_to_a_cycle(job, ordinals, generation);
  return Results().vertices(std::move(generation));
}

const Kernel kGenerations("topological_generations", topological_generations, {"ordinals"});

}  // namespace
}  // namespace grapeshot
