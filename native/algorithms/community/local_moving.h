// Moves vertices to the neighbouring communities that raise modularity most.
//
// The result does not depend on the threads. Vertices are cut into blocks, and a hash deals those
// into turns. In a turn, each block moves its vertices one after another, and sees its own moves
// but not those of the other blocks. All moves then take effect, in a fixed order.
#pragma once

#include "algorithms/community/level.h"
#include "primitives/mirror_index.h"
#include "primitives/tally.h"
#include "support/atomics.h"
#include "support/processor.h"

namespace grapeshot {

// Joining a community gains `link` for each unit of weight between them, and loses `crowding` for
// each product of what leaves one and arrives at the other.
struct Objective {
  double link, crowding;
};

class LocalMoving {
 public:
  // With `bounds` this is Leiden's refinement. A vertex then moves only if it is by itself, and
  // only within its community there, so each community stays connected.
  LocalMoving(const Job& job, const Level& level, Objective objective, Partition& partition,
              const Partition* bounds = nullptr)
      : job_(job),
        fragment_(job.fragment),
        level_(level),
        objective_(objective),
        partition_(partition),
        bounds_(bounds),
        mirrors_(fragment_),
        is_active_(fragment_.vertex_count(), true),
        block_bits_(choose_block_bits(fragment_)),
        is_shared_(job.communicator.all_reduce(partition.numbers.size() - fragment_.inner_count) >
                   0) {}

  // Returns the gain in modularity, as the blocks saw it. Collective.
  double sweep(uint64_t seed) {
    seed_ = seed;
    std::vector<LocalId> turns[kTurns];
    for (uint64_t first = 0; first < fragment_.inner_count; first += block_size()) {
      turns[turn_of(fragment_.name_of(static_cast<LocalId>(first)))].push_back(
          static_cast<LocalId>(first));
    }
    // A mirror lists no neighbours to wake.
    if ((is_shared_ || wakes_all_) && !bounds_) std::ranges::fill(is_active_, true);
    wakes_all_ = false, moved_arcs_ = 0;
    double gain = 0;
    for (const std::vector<LocalId>& blocks : turns) {
      std::vector<std::vector<Move>> moves(blocks.size());
      gain += parallel_reduce(
          blocks.size(), 0.0, [&](size_t i) { return move_block(blocks[i], moves[i]); },
          std::plus());
      apply(moves);
    }
    return job_.communicator.all_reduce(gain);
  }

 private:
  static constexpr uint64_t kTurns = 16;

  struct Move {
    LocalId vertex, community;
  };
  struct Scratch {
    Links links;
    Tally<LocalId, Volume> changes;  // by the block's own moves
    std::vector<LocalId> community;  // of the block's vertices
  };

  static int choose_block_bits(const Fragment& fragment) {
    constexpr uint64_t kOneBlock = 4096, kLeastBlocks = 512, kLargestBlock = 256;
    if (!fragment.is_cut() && fragment.total.vertices <= kOneBlock &&
        fragment.total.arcs <= 64 * kOneBlock)
      return std::countr_zero(kOneBlock);
    return std::bit_width(
               std::clamp<uint64_t>(fragment.total.vertices / kLeastBlocks, 1, kLargestBlock)) -
           1;
  }
  LocalId block_size() const { return LocalId{1} << block_bits_; }
  uint64_t turn_of(VertexName name) const { return mix(name >> block_bits_ ^ seed_) % kTurns; }

  double move_block(LocalId first, std::vector<Move>& moves) {
    const LocalId size = std::min(block_size(), fragment_.inner_count - first);
    Scratch& scratch = scratch_.mine();
    scratch.community.assign(&partition_.community[first], &partition_.community[first] + size);
    scratch.changes.reset(2 * size);
    double gain = 0;
    // The seed picks where to start, and with few vertices the whole order.
    const LocalId mask = std::bit_ceil(size) - 1;
    const auto start = static_cast<LocalId>(mix(seed_ + first) & mask);
    const auto stride = static_cast<LocalId>(block_size() > 256 ? mix(seed_) | 1 : 1);
    for (LocalId i = 0; i <= mask; ++i) {
      const LocalId at = (start + i * stride) & mask, v = first + at;
      if (at >= size || !is_active_[v] || (bounds_ && has_company(scratch, v))) continue;
      is_active_[v] = bounds_ != nullptr;
      const auto [best, better_by] = best_community(scratch, first, v);
      if (best == scratch.community[at]) continue;
      scratch.changes[std::exchange(scratch.community[at], best)] += -level_.volumes[v];
      scratch.changes[best] += level_.volumes[v];
      moves.push_back({v, best});
      gain += better_by;
    }
    return gain;
  }

  static bool has_company(const Scratch& scratch, LocalId v) {
    const Volume change = scratch.changes.at(v);
    return change.out > 0 || change.in > 0;
  }

  std::pair<LocalId, double> best_community(Scratch& scratch, LocalId first, LocalId v) const {
    const LocalId *const own = scratch.community.data(), *const all = partition_.community.data();
    const LocalId* const bound = bounds_ ? bounds_->community.data() : nullptr;
    const size_t size = scratch.community.size();
    const auto nowhere = static_cast<LocalId>(partition_.volumes.size());
    scratch.links.reset(level_.degree(v), nowhere + size_t{1});
    level_.tally_edges(v, scratch.links, [=](LocalId u) {
      const LocalId c = *(u - first < size ? own + (u - first) : all + u);
      return c ^ ((c ^ nowhere) & -LocalId{(u == v) || (bound && bound[u] != bound[v])});
    });
    const LocalId current = own[v - first];
    if (std::ranges::all_of(scratch.links.entries(),
                            [&](auto link) { return link.key == current || link.key == nowhere; }))
      return {current, 0};
    if (v + 1 < fragment_.inner_count && is_active_[v + 1]) level_.prefetch_neighbours(v + 1, all);
    const Volume mine = level_.volumes[v];
    const auto crowding = [&](LocalId c) {
      Volume theirs = partition_.volumes[c];
      theirs += scratch.changes.at(c);
      return objective_.crowding * (mine.out * theirs.in + mine.in * theirs.out);
    };
    const double alone = objective_.crowding * 2 * mine.out * mine.in;
    const double staying =
        objective_.link * scratch.links.at(current) - (crowding(current) - alone);
    // A gain within rounding is none.
    double most = staying + 1e-12 * (std::abs(staying) + alone);
    LocalId best = current;
    for (const auto& [c, weight] : scratch.links.entries()) {
      if (objective_.link * weight > most) prefetch_far(partition_.volumes.data() + c);
    }
    for (const auto& [c, weight] : scratch.links.entries()) {
      if (objective_.link * weight <= most || c == current || c == nowhere || weight == 0) continue;
      const double joining = objective_.link * weight - crowding(c);
      if (joining > most && !(bound && may_leave(c, first))) best = c, most = joining;
    }
    return {best, most - staying};
  }

  // Whether a community's founder may be leaving it in this turn, in another block.
  bool may_leave(LocalId community, LocalId first) const {
    const VertexName founder = partition_.numbers.name_of(community),
                     here = fragment_.name_of(first);
    return founder >> block_bits_ != here >> block_bits_ && turn_of(founder) == turn_of(here);
  }

  void apply(const std::vector<std::vector<Move>>& moves) {
    std::vector<Partition::Change> remote;
    std::vector<LocalId> moved;
    for (const std::vector<Move>& block : moves) {
      for (const auto [v, c] : block) {
        partition_.add(std::exchange(partition_.community[v], c), -level_.volumes[v], remote);
        partition_.add(c, level_.volumes[v], remote);
        if (is_shared_) moved.push_back(v);
        if (bounds_) is_active_[v] = false;
        if (bounds_ && fragment_.is_inner(c)) is_active_[c] = false;
      }
    }
    if (is_shared_) {
      mirrors_.tell(
          job_, moved,
          [&](LocalId v) { return partition_.numbers.name_of(partition_.community[v]); },
          [&](LocalId u, VertexName name) {
            partition_.community[u] = partition_.number_of(name);
          });
      partition_.settle(job_, remote,
                        [&](LocalId c) { is_active_[c] = is_active_[c] && !bounds_; });
    } else if (!bounds_ && !wakes_all_) {
      // After several calls for each vertex, hardly any would be left asleep.
      for (const std::vector<Move>& block : moves) {
        for (const Move move : block) moved_arcs_ += level_.degree(move.vertex);
      }
      wakes_all_ = moved_arcs_ > 4 * fragment_.total.vertices;
      parallel_tasks(moves.size(), [&](size_t block) { wake_neighbours(moves[block]); });
    }
  }

  void wake_neighbours(std::span<const Move> moves) {
    for (const Move move : moves) {
      level_.for_edges(move.vertex, [&](LocalId u, double) {
        if (!load(is_active_[u]) && partition_.community[u] != move.community)
          store(is_active_[u], true);
      });
    }
  }

  const Job& job_;
  const Fragment& fragment_;
  const Level& level_;
  Objective objective_;
  Partition& partition_;
  const Partition* bounds_;
  MirrorIndex mirrors_;
  Buffer<bool>
      is_active_;  // whether its neighbours have changed, or in refining whether it is alone
  int block_bits_;
  bool is_shared_;          // whether any community is known to two fragments
  bool wakes_all_ = false;  // for the next sweep
  uint64_t seed_ = 0, moved_arcs_ = 0;
  PerThread<Scratch> scratch_;
};

}  // namespace grapeshot
