// Removes vertices whose count has fallen to a floor, each of which lowers its neighbours' counts.
// A vertex joins the frontier at the moment that it reaches the floor, so it is removed once.
#pragma once

#include "primitives/frontier.h"
#include "runtime/exchange.h"
#include "support/processor.h"

namespace grapeshot {

class Peeling {
 public:
  explicit Peeling(const Fragment& fragment)
      : counts(fragment.vertex_count()),
        frontier(fragment.inner_count),
        fragment_(fragment),
        next_(fragment.inner_count),
        touched_mirrors_(fragment.outer_count()) {}

  // Replaces the frontier by the next. targets(v, take) calls take(u) for each count to lower by 1.
  template <class Targets>
  void step(Targets&& targets) {
    constexpr uint64_t kSerialArcs = 4096;
    const uint64_t arcs =
        frontier.size() * (fragment_.total.arcs / (fragment_.total.vertices + 1) + 1);
    expand(frontier.size(), arcs, kSerialArcs, [&](size_t begin, size_t end, auto shared) {
      Frontier::Writer next(next_), mirrors(touched_mirrors_);
      const auto take = [&, at = counts.data(), lowest = floor,
                         inner = fragment_.inner_count](LocalId u) {
        if (u >= inner) [[unlikely]] {
          mirrors.push(u, fetch_add(at[u], -1) == 0);
        } else if constexpr (shared) {
          if (load(at[u]) > lowest && fetch_add(at[u], -1) == lowest + 1) next.push(u);
        } else {
          next.push(u, at[u] == lowest + 1);
          at[u] -= at[u] > lowest;
        }
      };
      // The frontier is scattered, so each list would be waited for, and first its offset.
      constexpr size_t kAhead = 8;
      const Csr& list = *(fragment_.outgoing ? fragment_.outgoing : fragment_.incoming);
      for (size_t at = begin; at < end; ++at) {
        prefetch(list.offsets.data() + frontier[std::min(at + 2 * kAhead, end - 1)]);
        prefetch(list.neighbours.data() + list.offsets[frontier[std::min(at + kAhead, end - 1)]]);
        targets(frontier[at], take);
      }
    });
    std::swap(frontier, next_);
    next_.clear();
  }

  // Tells the owner of each mirror by how much its count has fallen.
  void send(Messages& messages) {
    for (LocalId u : touched_mirrors_) messages.send_to_owner(u, std::exchange(counts[u], 0));
    touched_mirrors_.clear();
  }

  void receive(const Messages& messages) {
    messages.receive<int32_t>([&](LocalId v, int32_t change) {
      if (counts[v] > floor && (counts[v] += change) <= floor) frontier.push(v);
    });
  }

  // Both at once. Says whether any fragment has a frontier. Collective.
  bool exchange(const Job& job) {
    if (fragment_.is_cut()) {
      Messages messages(fragment_);
      send(messages);
      deliver_now(job, messages);
      receive(messages);
    }
    return job.communicator.all_reduce(frontier.size()) > 0;
  }

  // Sets each inner vertex's count, and starts the frontier.
  template <class Count>
  void start(Count&& count) {
    fragment_.for_blocks([&](LocalId begin, LocalId end) {
      Frontier::Writer found(frontier);
      for (LocalId v = begin; v < end; ++v)
        found.push(v, (counts[v] = static_cast<int32_t>(count(v))) <= floor);
    });
  }

  Buffer<int32_t> counts;  // on a mirror, the change that its owner has yet to hear of
  Frontier frontier;
  int32_t floor = 0;

 private:
  const Fragment& fragment_;
  Frontier next_, touched_mirrors_;
};

}  // namespace grapeshot
