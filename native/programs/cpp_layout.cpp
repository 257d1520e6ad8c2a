#include "programs/cpp_layout.h"

#include <cstring>
#include <numeric>

namespace grapeshot {
namespace {

namespace abi = grape::abi;

// Calls work with an integer of that many bytes, or with NoTag if there are no values.
template <class Work>
void with_item(const void* values, size_t width, Work&& work) {
  if (values == nullptr) return work(NoTag());
  if (width == 1) return work(uint8_t{});
  if (width == 2) return work(uint16_t{});
  width == 4 ? work(uint32_t{}) : work(uint64_t{});
}

}  // namespace

CppLayout::CppLayout(const Fragment& fragment, EdgeData data)
    : fragment_(fragment), data_(data), outer_gids_(tabulate(fragment.outer_count(), [&](size_t i) {
        return fragment.name_of(static_cast<LocalId>(fragment.inner_count + i));
      })) {}

abi::Graph CppLayout::graph(uint32_t uses) {
  abi::Graph graph{};
  graph.fid = fragment_.index, graph.fnum = fragment_.count, graph.directed = fragment_.directed;
  graph.inner_count = fragment_.inner_count, graph.vertex_count = fragment_.vertex_count();
  graph.total_vertices = fragment_.total.vertices;
  graph.outer_gids = outer_gids_.data();
  for (Direction direction : {Direction::kOut, Direction::kIn}) {
    const bool is_in = direction == Direction::kIn;
    if (uses & (is_in ? abi::kIncoming : abi::kOutgoing))
      graph.lists[is_in] = inner_lists(direction, uses & abi::kSplitLists);
    if (fragment_.has(direction))
      graph.arc_counts[is_in] = fragment_.edges(direction).neighbours.size();
    // Mirrors in a role exist only where the edges that give it were loaded.
    if (uses & (is_in ? abi::kMirrorsAsSource : abi::kMirrorsAsTarget)) fragment_.edges(direction);
  }
  if (fragment_.is_cut() && uses & (abi::kMirrorsAsSource | abi::kMirrorsAsTarget)) {
    if (mirror_offsets_.size() == 0) index_mirrors();
    graph.mirror_offsets = mirror_offsets_.data(), graph.mirrors = mirrors_.data();
  }
  return graph;
}

abi::Lists CppLayout::inner_lists(Direction direction, bool is_split) {
  const Csr& list = fragment_.edges(direction);
  const void* const values = data_.values[side_of(direction)];
  if (!is_split || fragment_.outer_count() == 0)
    return {list.offsets.data(), nullptr, list.neighbours.data(), values};
  std::optional<OwnLists>& kept = split_[side_of(direction)];
  if (kept) return kept->view;

  const size_t arcs = list.neighbours.size();
  OwnLists own{{},
               Buffer<uint64_t>::unset(fragment_.inner_count),
               Buffer<LocalId>::unset(arcs),
               Buffer<std::byte>::unset(values ? arcs * data_.width : 0),
               {}};
  with_item(values, data_.width, [&]<class Item>(Item) {
    fragment_.for_inner([&, inner_count = fragment_.inner_count](LocalId v) {
      const LocalId* const from = list.neighbours.data();
      LocalId* const to = own.neighbours.data();
      uint64_t inner = list.offsets[v], outer = inner;
      const uint64_t end = list.offsets[v + 1];
      for (uint64_t arc = inner; arc < end; ++arc) outer += from[arc] < inner_count;
      own.splits[v] = outer;
      // Without a branch, as on a hashed graph no neighbour's side can be guessed.
      for (uint64_t arc = inner; arc < end; ++arc) {
        const uint64_t is_inner = from[arc] < inner_count;
        const uint64_t at = outer ^ ((inner ^ outer) & -is_inner);
        inner += is_inner, outer += 1 - is_inner;
        to[at] = from[arc];
        if constexpr (!std::is_empty_v<Item>)
          std::memcpy(&own.data[at * sizeof(Item)], static_cast<const Item*>(values) + arc,
                      sizeof(Item));
      }
    });
  });
  own.view = {list.offsets.data(), own.splits.data(), own.neighbours.data(), own.data.data()};
  return kept.emplace(std::move(own)).view;
}

const abi::Lists& CppLayout::outer_lists(Direction direction) {
  const std::lock_guard lock(outer_lock_);
  std::optional<OwnLists>& kept = outer_[side_of(direction)];
  if (kept) return kept->view;

  // An outer vertex's incoming edges are some of the inner ones' outgoing edges.
  const abi::Lists list = inner_lists(opposite(direction), /*is_split=*/true);
  const void* const values = data_.values[side_of(opposite(direction))] ? list.data : nullptr;
  OwnLists own;
  with_item(values, data_.width, [&]<class Item>(Item) {
    auto [csr, tags] = build_csr<Item>(fragment_.outer_count(), 1, [&](size_t, auto emit) {
      const LocalId inner_count = fragment_.inner_count;
      for (LocalId v = 0; list.splits && v < inner_count; ++v) {
        for (uint64_t arc = list.splits[v], end = list.offsets[v + 1]; arc < end; ++arc) {
          emit(list.neighbours[arc] - inner_count, v,
               values ? static_cast<const Item*>(values)[arc] : Item{});
        }
      }
    });
    own.offsets = std::move(csr.offsets), own.neighbours = std::move(csr.neighbours);
    own.data = copy_of(std::as_bytes(std::span(tags.data(), tags.size())));
  });
  own.view = {own.offsets.data(), nullptr, own.neighbours.data(), own.data.data()};
  return kept.emplace(std::move(own)).view;
}

void CppLayout::index_mirrors() {
  Buffer<uint64_t> starts(fragment_.inner_count + size_t{2});
  for (const auto& ties : fragment_.mirrored_at) {
    for (Tie tie : ties) ++starts[tie.here + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  mirrors_ = Buffer<abi::Mirror>(starts[fragment_.inner_count + 1]);
  for (uint32_t peer = 0; peer < fragment_.count; ++peer) {
    for (Tie tie : fragment_.mirrored_at[peer]) {
      const uint32_t roles = (tie.roles & kSource ? +abi::kMirrorsAsSource : 0) |
                             (tie.roles & kTarget ? +abi::kMirrorsAsTarget : 0);
      mirrors_[starts[tie.here + 1]++] = {peer, tie.there, roles};
    }
  }
  mirror_offsets_ = std::move(starts);
}

}  // namespace grapeshot
