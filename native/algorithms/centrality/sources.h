// Searching from many sources in turn, as betweenness and closeness do.
#pragma once

#include <optional>
#include <vector>

#include "runtime/exchange.h"
#include "support/hash.h"

namespace grapeshot {

// The given vertices, or else k that the seed picks, or else all. They are in an order that does
// not depend on the workers. Collective.
inline std::vector<VertexName> choose_sources(const Job& job, std::span<const Ordinal> ordinals,
                                              std::optional<std::span<const LocalId>> given,
                                              std::optional<uint64_t> k, uint64_t seed) {
  struct Choice {
    uint64_t key;
    VertexName name;
    auto operator<=>(const Choice&) const = default;
  };
  const auto keep_first = [&](std::vector<Choice>& choices) {
    if (k && *k < choices.size())
      std::ranges::nth_element(choices, choices.begin() + *k), choices.resize(*k);
    std::ranges::sort(choices);
    choices.erase(std::unique(choices.begin(), choices.end()), choices.end());
  };
  std::vector<Choice> own, all;
  for (size_t i = 0; i < (given ? given->size() : ordinals.size()); ++i) {
    const auto v = static_cast<LocalId>(given ? (*given)[i] : i);
    own.push_back({k ? mix(ordinals[v] ^ mix(seed + 1)) : ordinals[v], job.fragment.name_of(v)});
  }
  keep_first(own);
  Exchange<Choice> everywhere(job);
  for (uint32_t peer = 0; peer < job.fragment.count; ++peer) {
    for (Choice choice : own) everywhere.send(peer, choice);
  }
  everywhere.deliver([&](Choice choice, uint32_t) { all.push_back(choice); });
  keep_first(all);
  std::vector<VertexName> names;
  for (Choice choice : all) names.push_back(choice.name);
  return names;
}

inline Buffer<bool> marks_of(const Fragment& fragment, std::span<const VertexName> names) {
  Buffer<bool> marks(fragment.inner_count);
  for (VertexName name : names) {
    if (owner_in(name) == fragment.index) marks[local_in(name)] = true;
  }
  return marks;
}

// Calls add(search(job, source)) for each source in order, where `source` is empty on the fragments
// that don't own it. A lone worker gives each thread a source, since threads gain little within a
// level of a mesh. `totals` lists what `add` changes.
template <class Search, class Add>
void search_from_each(const Job& job, std::span<const VertexName> sources, const Persist& totals,
                      Search&& search, Add&& add) {
  constexpr uint64_t kArcsPerPhase = uint64_t{1} << 26;
  const Fragment& fragment = job.fragment;
  const uint64_t size = fragment.total.arcs + fragment.total.vertices + 1024;
  // A small graph's threads take several sources each, and so seldom wait for each other.
  const uint64_t batch =
      fragment.count > 1 ? 1 : thread_count() * std::clamp<uint64_t>((1 << 19) / size, 1, 16);
  uint64_t done = 0;
  const auto search_from = [&](VertexName name) {
    const LocalId source = local_in(name);
    return as_one_step(job, [&](const Job& step) {
      return search(step, std::span(&source, owner_in(name) == fragment.index));
    });
  };
  const auto next_phase = [&](const Job&) {
    for (const uint64_t end =
             std::min<uint64_t>(sources.size(), done + kArcsPerPhase / size / fragment.count + 1);
         done < end;) {
      std::vector<decltype(search_from(0))> found(std::min<uint64_t>(batch, sources.size() - done));
      const auto task = [&](size_t i) { found[i] = search_from(sources[done + i]); };
      if (2 * found.size() > thread_count()) {
        parallel_tasks(found.size(), task);
      } else {
        for (size_t i = 0; i < found.size(); ++i) task(i);
      }
      for (const auto& one : found) add(one);
      done += found.size();
    }
    return done < sources.size();
  };
  run_phases(job, [&](Archive& archive) { archive(done), totals(archive); }, next_phase);
}

}  // namespace grapeshot
