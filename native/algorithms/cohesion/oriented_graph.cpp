#include "algorithms/cohesion/oriented_graph.h"

#include <algorithm>
#include <numeric>

#include "support/atomics.h"

namespace grapeshot {
namespace {

// The edges must be distinct. In a short list, each one's place is the count of those below it,
// which vectorises and has no branch to guess.
void copy_sorted(std::span<const RankedEdge> edges, RankedEdge* sorted) {
  constexpr size_t kShortList = 48;
  if (edges.size() > kShortList) {
    std::ranges::sort(sorted, std::ranges::copy(edges, sorted).out, {}, &RankedEdge::bits);
    return;
  }
  for (const RankedEdge edge : edges) {
    uint32_t below = 0;
    for (const RankedEdge other : edges) below += other.bits < edge.bits;
    sorted[below] = edge;
  }
}

}  // namespace

OrientedGraph::OrientedGraph(const Fragment& fragment, const Buffer<uint32_t>& degrees,
                             double max_degree, PerThread<DistinctNeighbours>& neighbours)
    : fragment_(fragment), rank_(fragment.vertex_count()), superiors_(fragment.vertex_count()) {
  rank_vertices(degrees);
  const uint64_t ends = fragment.fold_inner([&](LocalId v) { return uint64_t{degrees[v]}; });
  own_lists_ = Buffer<RankedEdge>(fragment.is_cut() ? ends : ends / 2);
  uint64_t used = 0;
  const bool limited = max_degree < static_cast<double>(fragment.total.arcs);
  PerThread<std::vector<RankedEdge>> scratch;
  parallel_tasks(fragment.block_count(), [&](size_t block) {
    const LocalId begin = fragment.block_starts[block], end = fragment.block_starts[block + 1];
    std::vector<RankedEdge>& edges = scratch.mine();
    std::vector<size_t> starts{0};
    size_t size = 0;
    for (LocalId v = begin; v < end; ++v) {
      if (edges.size() < size + degrees[v]) edges.resize(2 * (size + degrees[v]));
      RankedEdge* const list = edges.data();
      if (degrees[v] <= max_degree) {
        neighbours.mine().for_each(v, [&, own = rank_[v]](LocalId u, bool reciprocal) {
          list[size] = RankedEdge::to(rank_[u], reciprocal);
          size += rank_[u] < own && (!limited || degrees[u] <= max_degree);
        });
      }
      starts.push_back(size);
    }
    RankedEdge* const kept = own_lists_.data() + fetch_add(used, size);
    for (LocalId v = begin; v < end; ++v) {
      const size_t from = starts[v - begin], count = starts[v - begin + 1] - from;
      copy_sorted({edges.data() + from, count}, kept + from);
      superiors_[rank_[v]] = {kept + from, count};
    }
  });
  if (fragment.is_cut()) index_names();
}

void OrientedGraph::index_names() {
  constexpr size_t kSparsestTable = 8;
  name_ = Buffer<int64_t>(fragment_.vertex_count());
  parallel_for(name_.size(),
               [&](size_t v) { name_[rank_[v]] = fragment_.name_of(static_cast<LocalId>(v)); });
  rank_tables_.resize(fragment_.count);
  rank_tables_[fragment_.index] =
      tabulate(fragment_.inner_count, [&](size_t v) { return rank_[v] + 1; });
  for (uint32_t owner = 0; owner < fragment_.count; ++owner) {
    const auto& ties = fragment_.mirrors_of[owner];
    if (!ties.empty() && ties.back().there < kSparsestTable * ties.size()) {
      auto& table = rank_tables_[owner] = Buffer<uint32_t>(ties.back().there + 1);
      for (Tie tie : ties) table[tie.there] = rank_[tie.here] + 1;
      continue;
    }
    for (Tie tie : ties) {
      hashed_names_.insert(fragment_.name_of(tie.here));
      hashed_ranks_.push_back(rank_[tie.here] + 1);
    }
  }
}

// A counting sort that breaks ties by owner, then by the owner's local id.
void OrientedGraph::rank_vertices(const Buffer<uint32_t>& degrees) {
  // The order among the very largest hubs hardly matters, as long as fragments agree on it.
  const auto top = static_cast<uint32_t>(std::min<uint64_t>(fragment_.total.vertices, 65535));
  const auto group_of = [&](LocalId v) { return top - std::min(degrees[v], top); };
  std::vector<uint32_t> next(top + 1);
  for (LocalId v = 0; v < fragment_.vertex_count(); ++v) ++next[group_of(v)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), 0u);
  for (uint32_t owner = 0; owner < fragment_.count; ++owner) {
    for (Tie tie : fragment_.mirrors_of[owner]) rank_[tie.here] = next[group_of(tie.here)]++;
    if (owner != fragment_.index) continue;
    for (LocalId v = 0; v < fragment_.inner_count; ++v) rank_[v] = next[group_of(v)]++;
  }
}

void OrientedGraph::write_list(LocalId inner, Bytes& bytes) const {
  const auto list = superiors_[rank_[inner]];
  bytes.append(static_cast<uint32_t>(list.size()));
  for (RankedEdge edge : list) bytes.append(name_[edge.rank()] << 1 | edge.reciprocal());
}

void OrientedGraph::read_list(LocalId outer, ByteReader& reader) {
  const auto size = reader.read<uint32_t>();
  // Spans point into these, so a piece must never grow.
  if (mirror_lists_.empty() ||
      mirror_lists_.back().capacity() - mirror_lists_.back().size() < size) {
    mirror_lists_.emplace_back().reserve(std::max<size_t>(size, kLightGrain));
  }
  auto& edges = mirror_lists_.back();
  const size_t start = edges.size();
  for (uint32_t i = 0; i < size; ++i) {
    const auto word = reader.read<int64_t>();
    const Address name{word >> 1};
    const auto& table = rank_tables_[name.fragment()];
    uint32_t found = name.local() < table.size() ? table[name.local()] : 0;
    if (table.size() == 0) {
      if (const auto code = hashed_names_.find(name.bits)) found = hashed_ranks_[*code];
    }
    if (found) edges.push_back(RankedEdge::to(found - 1, word & 1));
  }
  superiors_[rank_[outer]] = std::span(edges).subspan(start);
}

}  // namespace grapeshot
