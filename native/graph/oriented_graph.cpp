#include "graph/oriented_graph.h"

#include <algorithm>
#include <numeric>

namespace grapeshot {

OrientedGraph::OrientedGraph(const Fragment& fragment, const Buffer<uint32_t>& degrees,
                             double max_degree, PerThread<DistinctNeighbours>& neighbours)
    : fragment_(fragment),
      rank_(fragment.vertex_count()),
      superiors_(fragment.vertex_count()),
      storage_(fragment.block_count()) {
  rank_vertices(degrees);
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
      std::ranges::sort(list + starts.back(), list + size, {}, &RankedEdge::bits);
      starts.push_back(size);
    }
    storage_[block].assign(edges.data(), edges.data() + size);
    const RankedEdge* kept = storage_[block].data();
    for (LocalId v = begin; v < end; ++v) {
      superiors_[rank_[v]] = {kept + starts[v - begin], kept + starts[v - begin + 1]};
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
  // Lists point into the storage, so a piece of it must never grow.
  if (storage_.empty() || storage_.back().capacity() - storage_.back().size() < size) {
    storage_.emplace_back().reserve(std::max<size_t>(size, kLightGrain));
  }
  auto& edges = storage_.back();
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
