#include "algorithms/community/contraction.h"

#include <numeric>

#include "primitives/tally.h"

namespace grapeshot {
namespace {

constexpr Ordinal kUnused = INT64_MAX;
constexpr size_t kArcsPerTask = 1 << 14;

struct NewVertex {
  Ordinal least;
  Volume volume;
  VertexName community;
};

// This fragment's new vertices, and for each inner community the name of its own.
std::pair<std::vector<NewVertex>, Buffer<VertexName>> name_communities(const Job& job,
                                                                       const Level& level,
                                                                       const Partition& partition) {
  const Fragment& fragment = job.fragment;
  Buffer<Ordinal> least(partition.numbers.size(), kUnused);
  for (LocalId v = 0; v < fragment.inner_count; ++v)
    least[partition.community[v]] = std::min(least[partition.community[v]], level.least[v]);
  OwnerMessages<Ordinal> members(job);
  for (size_t c = fragment.inner_count; c < least.size(); ++c) {
    if (least[c] != kUnused) members.send(partition.numbers.name_of(c), least[c]);
  }
  members.deliver([&](LocalId c, Ordinal member) { least[c] = std::min(least[c], member); });

  Exchange<NewVertex> moving(job);
  for (LocalId c = 0; c < fragment.inner_count; ++c) {
    if (least[c] != kUnused)
      moving.send(is_small(fragment) ? 0 : fragment.index,
                  {least[c], partition.volumes[c], fragment.name_of(c)});
  }
  std::vector<NewVertex> vertices;
  moving.deliver([&](const NewVertex& vertex, uint32_t) { vertices.push_back(vertex); });
  if (is_small(fragment)) std::ranges::sort(vertices, {}, &NewVertex::least);
  OwnerMessages<VertexName> naming(job);
  for (size_t i = 0; i < vertices.size(); ++i)
    naming.send(vertices[i].community, uint64_t{fragment.index} << 32 | i);
  Buffer<VertexName> names(fragment.inner_count);
  naming.deliver([&](LocalId c, VertexName name) { names[c] = name; });
  return {std::move(vertices), std::move(names)};
}

struct Rows {
  struct Row {
    LocalId community;
    size_t end;
  };
  std::vector<Row> rows;
  std::vector<Tally<LocalId, double>::Entry> arcs;
};

// For each community with inner members, their weight to each other community. In parts.
std::vector<Rows> sum_rows(const Level& level, const Partition& partition) {
  const LocalId* const community = partition.community.data();
  const Csr members = build_csr<NoTag>(partition.numbers.size(), 1, [&](size_t, auto emit) {
                        for (LocalId v = 0; v < level.fragment->inner_count; ++v)
                          emit(community[v], v, NoTag());
                      }).first;
  const Buffer<uint64_t> arcs = tabulate(partition.numbers.size(), [&](size_t c) {
    return std::transform_reduce(members[c].begin(), members[c].end(), uint64_t{0}, std::plus(),
                                 [&](LocalId v) { return level.degree(v); });
  });
  std::vector<LocalId> starts{0};
  for (uint64_t c = 0, work = 0; c < arcs.size(); ++c) {
    if ((work += arcs[c] + 1) >= kArcsPerTask || c + 1 == arcs.size())
      starts.push_back(static_cast<LocalId>(c + 1)), work = 0;
  }
  std::vector<Rows> parts(starts.size() - 1);
  PerThread<Links> tallies;
  parallel_tasks(parts.size(), [&](size_t task) {
    auto& tally = tallies.mine();
    Rows part;
    part.arcs.reserve(2 * kArcsPerTask);
    for (LocalId c = starts[task]; c < starts[task + 1]; ++c) {
      if (arcs[c] == 0) continue;
      tally.reset(std::min<uint64_t>(arcs[c], arcs.size()), arcs.size());
      for (LocalId v : members[c])
        level.tally_edges(v, tally, [=](LocalId u) { return community[u]; });
      for (const auto& entry : tally.entries()) {
        if (entry.key != c) part.arcs.push_back(entry);
      }
      part.rows.push_back({c, part.arcs.size()});
    }
    parts[task] = std::move(part);
  });
  return parts;
}

// A lone worker's rows are whole.
Level joined(const Job& job, size_t count, const std::vector<Rows>& parts,
             const Buffer<VertexName>& names) {
  Csr lists{Buffer<uint64_t>(count + 1), {}};
  for (const Rows& part : parts) {
    for (size_t begin = 0; const auto [c, end] : part.rows)
      lists.offsets[names[c] + 1] = end - std::exchange(begin, end);
  }
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  lists.neighbours = Buffer<LocalId>::unset(lists.offsets[count]);
  auto weights = Buffer<double>::unset(lists.offsets[count]);
  parallel_tasks(parts.size(), [&](size_t task) {
    for (size_t at = 0; const auto [c, end] : parts[task].rows) {
      for (uint64_t arc : lists.arcs(names[c])) {
        const auto [other, weight] = parts[task].arcs[at++];
        lists.neighbours[arc] = local_in(names[other]), weights[arc] = weight;
      }
    }
  });
  return {job, std::move(lists), std::move(weights), {}};
}

// Each row goes to its vertex's owner. The parts from several fragments stay parallel edges.
Level exchanged(const Job& job, size_t count, const std::vector<Rows>& parts,
                const Buffer<VertexName>& names) {
  struct Arc {
    VertexName target;
    double weight;
  };
  OwnerMessages<Arc> outgoing(job);
  for (const Rows& part : parts) {
    for (size_t at = 0; const auto [c, end] : part.rows) {
      for (; at < end; ++at) outgoing.send(names[c], {names[part.arcs[at].key], part.arcs[at].sum});
    }
  }
  std::vector<std::pair<LocalId, Arc>> arcs;
  IdIndex<int64_t> mirrors;
  outgoing.deliver([&](LocalId v, Arc arc) { arcs.emplace_back(v, arc); });
  auto [lists, weights] = build_csr<double>(count, 1, [&](size_t, auto emit) {
    for (const auto& [v, arc] : arcs) {
      const bool is_inner = owner_in(arc.target) == job.fragment.index;
      emit(v,
           is_inner ? local_in(arc.target)
                    : static_cast<LocalId>(count + mirrors.insert(arc.target)),
           arc.weight);
    }
  });
  std::vector<Address> addresses;
  for (int64_t name : mirrors.keys()) addresses.push_back({name});
  return {job, std::move(lists), std::move(weights), std::move(addresses)};
}

}  // namespace

bool is_small(const Fragment& fragment) {
  return fragment.total.arcs + fragment.total.vertices <= 1 << 17;
}

Contraction contract(const Job& job, const Level& level, const Partition& partition) {
  const auto named = name_communities(job, level, partition);
  const std::vector<NewVertex>& vertices = named.first;
  const Buffer<VertexName> names = ask_owners(
      job, partition.numbers.size(), [&](size_t c) { return partition.numbers.name_of(c); },
      [&](LocalId c) { return named.second[c]; });
  Level next = (job.fragment.count == 1 ? joined : exchanged)(job, vertices.size(),
                                                              sum_rows(level, partition), names);
  next.volumes = tabulate(vertices.size(), [&](size_t v) { return vertices[v].volume; });
  next.least = tabulate(vertices.size(), [&](size_t v) { return vertices[v].least; });
  return {std::move(next), tabulate(job.fragment.inner_count,
                                    [&](size_t v) { return names[partition.community[v]]; })};
}

}  // namespace grapeshot
