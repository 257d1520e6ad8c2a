#include "primitives/traversal.h"

namespace grapeshot {
namespace {

// Pull once the frontier has this fraction of the unexplored arcs: the paper's alpha. From 4 to
// 15 the times are equal, and 30 doubles them on uniform graphs.
constexpr uint64_t kPullRatio = 15;
// Bitmaps are scanned whole, which pays once each thread has an arc for so many vertices.
constexpr uint64_t kWideShare = 32;
// A grid's levels gain nothing from a second core, and lose half again if it is a distant one.
constexpr uint64_t kSerialArcs = 8192;
constexpr size_t kPrefetchDistance = 24;  // vertices; 4 to 48 do about as well

}  // namespace

Traversal::Traversal(const Fragment& fragment, Direction direction)
    : fragment_(fragment),
      direction_(direction),
      along_(fragment.edges(direction)),
      depth_(fragment.vertex_count(), kOpen),
      frontier_(fragment.vertex_count()),
      next_(fragment.vertex_count()),
      unexplored_arcs_(fragment.total.arcs / fragment.stored_lists().size()) {}

void Traversal::add(LocalId v) {
  if (!lower<false>(depth_[v], level_)) return;
  frontier_.push(v);
  frontier_arcs_ += along_.degree(v);
}

void Traversal::receive(const Messages& messages) {
  messages.receive<Signal>(
      [&](LocalId v) { fragment_.is_inner(v) ? add(v) : void(depth_[v] = level_); });
}

bool Traversal::step(Round& round) {
  if (std::exchange(pull_next_, false)) pull();
  const uint64_t arcs = round.communicator.all_reduce(frontier_arcs_);
  if (arcs == 0) return false;
  unexplored_arcs_ -= arcs;
  // A pull also visits every vertex, which a thin frontier can't repay.
  pull_next_ = fragment_.has(opposite(direction_)) &&
               arcs * kPullRatio > unexplored_arcs_ + fragment_.total.vertices;
  pull_next_ ? announce_frontier(round.messages) : push(round.messages);
  return true;
}

void Traversal::announce_frontier(Messages& messages) {
  using enum MessageStrategy;
  const bool is_forward = direction_ == Direction::kOut;
  messages.send(
      is_forward ? kAlongOutgoingEdgeToOuterVertex : kAlongIncomingEdgeToOuterVertex,
      [&](LocalId v) { return depth_[v] == level_ ? std::optional(Signal{}) : std::nullopt; });
}

void Traversal::push(Messages& messages) {
  const bool is_wide = frontier_arcs_ > depth_.size() / kWideShare * thread_count();
  is_wide ? push_through_bitmaps() : push_directly();
  send_to_owners(messages);
  uint64_t arcs = 0;
  parallel_blocks(next_.size(), kLightGrain, [&](size_t begin, size_t end) {
    uint64_t found_arcs = 0;
    for (size_t i = begin; i < end; ++i) found_arcs += along_.degree(next_[i]);
    fetch_add(arcs, found_arcs);
  });
  next_level(arcs);
}

// Each thread marks neighbours in a bitmap of its own, which is in its cache and needs no
// atomics.
void Traversal::push_through_bitmaps() {
  const size_t words = divide_up(depth_.size(), 64);
  PerThread<Buffer<uint64_t>> bitmaps(words);
  expand(frontier_.size(), frontier_arcs_, kSerialArcs, [&](size_t begin, size_t end, auto) {
    uint64_t* const bits = bitmaps.mine().data();
    for (size_t i = begin; i < end; ++i) {
      prefetch(i, end);
      for (LocalId u : along_[frontier_[i]]) bits[u / 64] |= uint64_t{1} << u % 64;
    }
  });
  parallel_blocks(words, kLightGrain / 64, [&](size_t begin, size_t end) {
    Frontier::Writer found(next_);
    for (size_t word = begin; word < end; ++word) {
      uint64_t bits = 0;
      bitmaps.for_each([&](const Buffer<uint64_t>& bitmap) { bits |= bitmap[word]; });
      for (; bits != 0; bits &= bits - 1) {
        const auto u = static_cast<LocalId>(64 * word + std::countr_zero(bits));
        found.push(u, lower<false>(depth_[u], level_ + 1));
      }
    }
  });
}

void Traversal::push_directly() {
  expand(frontier_.size(), frontier_arcs_, kSerialArcs, [&](size_t begin, size_t end, auto shared) {
    Frontier::Writer found(next_);
    const uint32_t level = level_ + 1;
    uint32_t* const depth = depth_.data();
    const LocalId* const neighbours = along_.neighbours.data();
    for (size_t i = begin; i < end; ++i) {
      prefetch(i, end);
      for_arcs_with_repeats(along_, frontier_[i], [&](uint64_t arc) {
        found.push(neighbours[arc], lower<shared>(depth[neighbours[arc]], level));
      });
    }
  });
}

void Traversal::prefetch(size_t i, size_t end) const {
  if ((i += kPrefetchDistance) < end) __builtin_prefetch(along_[frontier_[i]].data());
}

void Traversal::send_to_owners(Messages& messages) {
  if (fragment_.outer_count() == 0) return;
  next_.remove_if([&](LocalId u) {
    if (!fragment_.is_inner(u)) messages.send_to_owner(u, Signal{});
    return !fragment_.is_inner(u);
  });
}

void Traversal::pull() {
  const Csr& in = fragment_.edges(opposite(direction_));
  const uint32_t level = level_;
  uint64_t arcs = 0;
  parallel_blocks(fragment_.inner_count, kLightGrain / 4, [&](size_t begin, size_t end) {
    Frontier::Writer found(next_);
    uint64_t found_arcs = 0;
    for (size_t v = begin; v < end; ++v) {
      if (depth_[v] != kOpen) continue;
      if (v + kPrefetchDistance < end) __builtin_prefetch(in[v + kPrefetchDistance].data());
      if (std::ranges::any_of(in[v], [&](LocalId u) { return load(depth_[u]) == level; })) {
        store(depth_[v], level + 1);
        found.push(static_cast<LocalId>(v));
        found_arcs += along_.degree(v);
      }
    }
    fetch_add(arcs, found_arcs);
  });
  next_level(arcs);
}

void Traversal::next_level(uint64_t arcs) {
  std::swap(frontier_, next_);
  next_.clear();
  frontier_arcs_ = arcs;
  ++level_;
}

}  // namespace grapeshot
