// Cores of the simple graph: what survives repeated removal of the vertices with too few
// neighbours.
//
// For one k, each fragment peels to its fixpoint, and then tells the owner of each mirror how many
// neighbours it lost. Core numbers take each k in turn that some vertex's degree has fallen to
// (Kabir and Madduri, "Parallel k-core Decomposition on Multicore Platforms", IPDPSW 2017).

#include "primitives/peeling.h"
#include "primitives/simple_graph.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

class Cores {
 public:
  // With `counts_both_ways`, two vertices with an edge each way are neighbours twice over.
  Cores(const Fragment& fragment, bool counts_both_ways)
      : peeling(fragment),
        lists_(fragment.all_lists()),
        neighbours_(fragment),
        counts_both_ways_(counts_both_ways),
        is_simple_(fragment.inner_count) {}

  void count_neighbours() {
    peeling.start([&](LocalId v) {
      uint64_t distinct = 0, listed = 0;
      for_neighbours(v, [&](LocalId) { ++distinct; });
      for (const Adjacency* list : lists_) listed += list->degree(v);
      is_simple_[v] = distinct == listed;
      return distinct;
    });
  }

  // Calls removed(v) for each, on any thread.
  template <class Removed>
  void peel_locally(Removed&& removed) {
    while (!peeling.frontier.empty()) {
      peeling.step([&](LocalId v, auto& take) { removed(v), for_neighbours(v, take); });
    }
  }

  Peeling peeling;

 private:
  template <class Visit>
  void for_neighbours(LocalId v, Visit&& visit) {
    if (is_simple_[v]) {
      for (const Adjacency* list : lists_) std::ranges::for_each((*list)[v], std::ref(visit));
      return;
    }
    neighbours_.mine().for_each(v, [&](LocalId u, bool both_ways) {
      visit(u);
      if (both_ways && counts_both_ways_) visit(u);
    });
  }

  std::vector<const Adjacency*> lists_;
  PerThread<DistinctNeighbours> neighbours_;
  bool counts_both_ways_;
  Buffer<bool> is_simple_;  // known to have no loop or repeat
};

struct KCore : App {
  explicit KCore(const Fragment& fragment) : cores(fragment, false) {}

  void peval(Round& round) override { cores.count_neighbours(), peel(round); }
  void inceval(Round& round) override { cores.peeling.receive(round.messages), peel(round); }
  bool persist(Archive& archive) override { return archive(cores.peeling.counts), true; }

  void peel(Round& round) {
    cores.peel_locally([](LocalId) {});
    cores.peeling.send(round.messages);
  }

  Cores cores;
};

Results k_core(const Job& job, int64_t k) {
  KCore app(job.fragment);
  Peeling& peeling = app.cores.peeling;
  peeling.floor = static_cast<int32_t>(std::min<int64_t>(k, INT32_MAX) - 1);
  run(app, job);
  return Results().vertices(tabulate(job.fragment.inner_count, [&](size_t v) {
    return int32_t{peeling.counts[v] > peeling.floor};
  }));
}

// With a `shell`, it marks the vertices whose number is that.
Results core_number(const Job& job, bool counts_both_ways, std::optional<int64_t> shell) {
  Cores cores(job.fragment, counts_both_ways);
  Peeling& peeling = cores.peeling;
  peeling.floor = -1;
  cores.count_neighbours();
  Buffer<int32_t> numbers(job.fragment.inner_count, -1);
  Buffer<LocalId> left = tabulate(numbers.size(), [](size_t v) { return static_cast<LocalId>(v); });
  size_t left_count = left.size();
  const auto next_core = [&](const Job&) {
    int32_t least = INT32_MAX;
    size_t kept = 0;
    for (LocalId v : std::span(left.data(), left_count)) {
      const bool is_left = peeling.counts[v] > peeling.floor;
      left[kept] = v, kept += is_left;
      least = std::min(least, is_left ? peeling.counts[v] : INT32_MAX);
    }
    left_count = kept;
    peeling.floor = job.communicator.all_reduce(least, kLeast);
    if (peeling.floor == INT32_MAX || peeling.floor > shell.value_or(INT32_MAX)) return false;
    parallel_blocks(left_count, kLightGrain, [&](size_t begin, size_t end) {
      Frontier::Writer lowest(peeling.frontier);
      for (size_t i = begin; i < end; ++i)
        lowest.push(left[i], peeling.counts[left[i]] == peeling.floor);
    });
    do {
      cores.peel_locally([&](LocalId v) { numbers[v] = peeling.floor; });
    } while (peeling.exchange(job));
    return true;
  };
  run_phases(
      job, [&](Archive& archive) { archive(peeling.counts, peeling.floor, numbers); }, next_core);
  if (shell) parallel_for(numbers.size(), [&](size_t v) { numbers[v] = numbers[v] == *shell; });
  return Results().vertices(std::move(numbers));
}

const Kernel kKCore("k_core", k_core, {"k"});
const Kernel kCoreNumber("core_number", core_number, {"counts_both_ways", "shell"});

}  // namespace
}  // namespace grapeshot
