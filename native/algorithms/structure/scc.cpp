// Strongly connected components, each labelled with its least ordinal, in the steps of Slota,
// Rajamanickam and Madduri (IPDPS 2014).
//
// The vertices that a well-connected one both reaches and is reached by are its component, which in
// most graphs is the giant. A vertex without edges in or out is a component by itself. The rest
// take Tarjan's search if the graph is not cut, and otherwise colouring.

#include "algorithms/paths/distances.h"
#include "primitives/groups.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr Ordinal kOpen = -1;

class Components {
 public:
  Components(const Job& job, std::span<const Ordinal> ordinals)
      : labels(job.fragment.inner_count),
        job_(job),
        fragment_(job.fragment),
        out_(fragment_.out()),
        in_(fragment_.in()),
        ordinals_(ordinals) {}

  void find_giant() {
    using Score = std::array<uint64_t, 2>;
    const Score best = job_.communicator.all_reduce(
        fragment_.fold_inner(
            [&](LocalId v) { return Score{out_.degree(v) * in_.degree(v), fragment_.name_of(v)}; },
            kGreatest),
        kGreatest);
    const LocalId pivot = local_in(best[1]);
    Buffer<uint32_t> hops[2];
    const auto search = [&](size_t side) {
      hops[side] = as_one_step(job_, [&](const Job& step) {
        return hop_counts(step, {&pivot, best[0] > 0 && owner_in(best[1]) == fragment_.index},
                          side == 0 ? Direction::kOut : Direction::kIn);
      });
    };
    // Without hubs the levels are thin, and two threads do better with a search each.
    constexpr uint64_t kHubDegree = 64;
    fragment_.count == 1 && fragment_.total.highest_degree < kHubDegree ? parallel_tasks(2, search)
                                                                        : (search(0), search(1));
    const auto is_in_giant = [&](size_t v) {
      return std::max(hops[0][v], hops[1][v]) != kUnreachedHops;
    };
    const auto nearness = [&](LocalId v) { return is_in_giant(v) ? INT64_MAX - ordinals_[v] : 0; };
    const Ordinal least = INT64_MAX - job_.communicator.all_reduce(
                                          fragment_.fold_inner(nearness, kGreatest), kGreatest);
    parallel_for(labels.size(), [&](size_t v) {
      labels[v] = is_in_giant(v)                        ? least
                  : out_.degree(v) * in_.degree(v) == 0 ? ordinals_[v]
                                                        : kOpen;
    });
  }

  // Tarjan (1972), with a stack of its own in place of recursion.
  void search_depth_first() {
    struct Visit {
      LocalId vertex;
      uint32_t place;  // among the unfinished, from 1
      uint64_t arc;
    };
    Buffer<uint32_t> lowest(labels.size());
    std::vector<LocalId> unfinished;
    std::vector<Visit> path;
    const auto enter = [&](LocalId v) {
      unfinished.push_back(v);
      path.push_back({v, lowest[v] = static_cast<uint32_t>(unfinished.size()), out_.offsets[v]});
      if (v % kLightGrain == 0) cancellation->check();
    };
    for (LocalId root = 0; root < labels.size(); ++root) {
      if (labels[root] == kOpen) enter(root);
      while (!path.empty()) {
        auto& [v, place, arc] = path.back();
        for (; arc < out_.offsets[v + 1]; ++arc) {
          const LocalId u = out_.neighbours[arc];
          if (labels[u] != kOpen) continue;
          if (lowest[u] == 0) break;
          lowest[v] = std::min(lowest[v], lowest[u]);
        }
        if (arc < out_.offsets[v + 1]) {
          enter(out_.neighbours[arc]);
          continue;
        }
        if (lowest[v] == place) {
          const auto members = std::span(unfinished).subspan(place - 1);
          const Ordinal least =
              ordinals_[std::ranges::min(members, {}, [&](LocalId u) { return ordinals_[u]; })];
          for (LocalId u : members) labels[u] = least;
          unfinished.resize(place - 1);
        }
        path.pop_back();
      }
    }
  }

  // Each open vertex takes the least colour that reaches it. Those that reach the vertex whose own
  // that is, within that colour, are its component. Says whether there were any open ones.
  bool colour() {
    std::vector<LocalId> open, roots;
    for (LocalId v = 0; v < labels.size(); ++v) {
      if (labels[v] == kOpen) open.push_back(v);
    }
    if (job_.communicator.all_reduce(open.size()) == 0) return false;
    // Scrambled, so that a chain of components loses a share of them each time, and not just one.
    const auto own_colour = [&](LocalId v) { return mix(ordinals_[v] + 1); };
    Buffer<uint64_t> colours =
        with_mirrors(job_, [&](LocalId v) { return labels[v] == kOpen ? own_colour(v) : 0; });
    flood(out_, open, colours, [&](LocalId u, uint64_t colour) {
      return colour < colours[u] && (colours[u] = colour, true);
    });
    update_mirrors(job_, colours);
    Buffer<bool> is_found(colours.size());
    for (LocalId v : open) {
      if (colours[v] == own_colour(v)) roots.push_back(v), is_found[v] = true;
    }
    flood(in_, roots, colours, [&](LocalId u, uint64_t colour) {
      return colours[u] == colour && !std::exchange(is_found[u], true);
    });
    std::erase_if(open, [&](LocalId v) { return !is_found[v]; });
    const Buffer<Ordinal> least = least_in_groups(
        job_,
        tabulate(open.size(), [&](size_t i) { return static_cast<int64_t>(colours[open[i]]); }),
        tabulate(open.size(), [&](size_t i) { return ordinals_[open[i]]; }));
    for (size_t i = 0; i < open.size(); ++i) labels[open[i]] = least[i];
    return true;
  }

  Buffer<Ordinal> labels;

 private:
  // Passes colours along the lists for as long as takes(u, colour) says that u has taken one.
  template <class Takes>
  void flood(const Csr& lists, std::vector<LocalId> seeds, const Buffer<uint64_t>& colours,
             Takes&& takes) {
    while (job_.communicator.all_reduce(seeds.size()) > 0) {
      OwnerMessages<uint64_t> crossing(job_);
      // The least goes first, so that no vertex is coloured twice in one round.
      std::ranges::sort(seeds, std::greater(), [&](LocalId v) { return colours[v]; });
      while (!seeds.empty()) {
        const LocalId v = seeds.back();
        seeds.pop_back();
        if (v % kLightGrain == 0) cancellation->check();
        for (LocalId u : lists[v]) {
          if (!takes(u, colours[v])) continue;
          fragment_.is_inner(u) ? seeds.push_back(u)
                                : crossing.send(fragment_.name_of(u), colours[v]);
        }
      }
      crossing.deliver([&](LocalId v, uint64_t colour) {
        if (takes(v, colour)) seeds.push_back(v);
      });
    }
  }

  const Job& job_;
  const Fragment& fragment_;
  const Csr &out_, &in_;
  std::span<const Ordinal> ordinals_;
};

Results scc(const Job& job, std::span<const Ordinal> ordinals) {
  Components components(job, ordinals);
  bool has_giant = false;
  run_phases(
      job, [&](Archive& archive) { archive(components.labels, has_giant); },
      [&](const Job&) {
        if (!std::exchange(has_giant, true)) return components.find_giant(), true;
        return job.fragment.is_cut() ? components.colour()
                                     : (components.search_depth_first(), false);
      });
  return Results().vertices(References{std::move(components.labels)});
}

const Kernel kScc("scc", scc, {"ordinals"});

}  // namespace
}  // namespace grapeshot
