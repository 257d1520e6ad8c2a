// Triangle counts after some edges have come and gone, from those before. A triangle that came or
// went has a pair of vertices that was joined or parted, so only such pairs' common neighbours
// matter. One with several such pairs is counted at the first.

#include <map>

#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

using Pair = std::pair<VertexName, VertexName>;  // the lesser first
using Neighbours = std::map<VertexName, std::vector<VertexName>>;

// A vertex that is gone has a name that no fragment owns, and that sorts after all others.
uint32_t host_of(const Job& job, Pair pair) {
  return owner_in(pair.first) < job.fragment.count ? owner_in(pair.first) : 0;
}

// The sorted neighbours, with repeats, of both ends of the pairs that this fragment hosts.
Neighbours neighbours_of_ends(const Job& job, const std::map<Pair, int64_t>& pairs) {
  const Fragment& fragment = job.fragment;
  std::vector<std::pair<VertexName, uint32_t>> wanted;  // an inner vertex, and by which host
  for (const auto& [pair, _] : pairs) {
    for (VertexName end : {pair.first, pair.second}) {
      if (owner_in(end) == fragment.index) wanted.emplace_back(end, host_of(job, pair));
    }
  }
  std::ranges::sort(wanted);
  wanted.erase(std::ranges::unique(wanted).begin(), wanted.end());

  Neighbours neighbours;
  Exchange<std::array<VertexName, 2>> arcs(job);
  for (const auto& [end, host] : wanted) {
    for (const Adjacency* list : fragment.all_lists()) {
      std::vector<VertexName>* own = host == fragment.index ? &neighbours[end] : nullptr;
      for (LocalId u : (*list)[local_in(end)])
        own ? own->push_back(fragment.name_of(u)) : arcs.send(host, {end, fragment.name_of(u)});
    }
  }
  arcs.deliver([&](auto arc, uint32_t) { neighbours[arc[0]].push_back(arc[1]); });
  std::vector<std::vector<VertexName>*> lists;
  for (auto& [_, list] : neighbours) lists.push_back(&list);
  parallel_tasks(lists.size(), [&](size_t i) { std::ranges::sort(*lists[i]); });
  return neighbours;
}

// From how many edges each pair has gained to 1 if it was joined and -1 if it was parted.
void keep_joined_and_parted(const Job& job, std::map<Pair, int64_t>& pairs,
                            Neighbours& neighbours) {
  std::vector<int64_t> signs;
  for (const auto& [pair, gained] : pairs) {
    const int64_t now = std::ssize(std::ranges::equal_range(neighbours[pair.first], pair.second));
    signs.push_back(host_of(job, pair) == job.fragment.index ? (now > 0) - (now > gained) : 0);
  }
  job.communicator.all_reduce_each(std::span(signs));
  auto sign = signs.begin();
  for (auto& [_, value] : pairs) value = *sign++;
  std::erase_if(pairs, [](const auto& item) { return item.second == 0; });
}

// All fragments get all changed edges. `gains` has 1 for one that came, and -1 for one that went.
Results triangles_update(const Job& job, std::span<const int64_t> before,
                         std::span<const int64_t> sources, std::span<const int64_t> targets,
                         std::span<const int64_t> gains) {
  std::map<Pair, int64_t> pairs;
  for (size_t i = 0; i < gains.size(); ++i) {
    const VertexName u = sources[i], v = targets[i];
    if (u != v) pairs[std::minmax(u, v)] += gains[i];
  }
  Neighbours neighbours = neighbours_of_ends(job, pairs);
  keep_joined_and_parted(job, pairs, neighbours);
  // From here on, a list has each vertex that is a neighbour or was one.
  Neighbours parted;
  for (const auto& [pair, sign] : pairs) {
    if (sign < 0)
      parted[pair.first].push_back(pair.second), parted[pair.second].push_back(pair.first);
  }
  for (const auto& [end, others] : parted) {
    auto& list = neighbours[end];
    std::ranges::inplace_merge(list, list.insert(list.end(), others.begin(), others.end()));
  }
  for (auto& [_, list] : neighbours) list.erase(std::ranges::unique(list).begin(), list.end());

  Buffer<int64_t> counts = copy_of(before);
  OwnerMessages<int64_t> changes(job);
  const auto add = [&](VertexName v, int64_t amount) {
    if (owner_in(v) == job.fragment.index) {
      counts[local_in(v)] += amount;
    } else if (owner_in(v) < job.fragment.count) {
      changes.send(v, amount);
    }
  };
  for (const auto& change : pairs) {
    // With OpenMP, clang's lambdas can't capture a structured binding.
    const auto pair = change.first;
    const auto sign = change.second;
    if (host_of(job, pair) != job.fragment.index) continue;
    cancellation->check();
    const auto allows = [&](VertexName a, VertexName b) {
      const auto other = pairs.find(std::minmax(a, b));
      return other == pairs.end() || (other->second == sign && other->first > pair);
    };
    const auto [u, v] = pair;
    const auto *shorter = &neighbours[u], *longer = &neighbours[v];
    if (shorter->size() > longer->size()) std::swap(shorter, longer);
    int64_t found = 0;
    for (VertexName w : *shorter) {
      if (w != u && w != v && std::ranges::binary_search(*longer, w) && allows(u, w) &&
          allows(v, w))
        add(w, sign), ++found;
    }
    add(u, found * sign), add(v, found * sign);
  }
  changes.deliver([&](LocalId v, int64_t amount) { counts[v] += amount; });

  const int64_t most = job.fragment.fold_inner([&](LocalId v) { return counts[v]; }, kGreatest);
  if (job.communicator.all_reduce(most, kGreatest) > INT32_MAX)
    return Results().vertices(std::move(counts));
  return Results().vertices(
      tabulate(counts.size(), [&](size_t v) { return static_cast<int32_t>(counts[v]); }));
}

const Kernel kUpdate("triangles_update", triangles_update,
                     {"before", "sources", "targets", "gains"});

}  // namespace
}  // namespace grapeshot
