#include "primitives/traversal.h"

#include <cstring>

#include "runtime/exchange.h"
#include "support/processor.h"

namespace grapeshot {
namespace {

// Pull once the frontier has this fraction of the unexplored arcs: the paper's alpha. From 4 to
// 15 the times are equal, and 30 doubles them on uniform graphs.
constexpr uint64_t kPullRatio = 10;
// Bitmaps are scanned whole, which pays once each thread has an arc for so many vertices.
constexpr uint64_t kWideShare = 64;
// A grid's levels gain nothing from a second core, and lose half again if it is a distant one.
constexpr uint64_t kSerialArcs = 16384;
constexpr size_t kPrefetchDistance = 16;  // vertices; 4 to 48 do about as well
constexpr size_t kWordsPerTask = 64;

// Calls visit(neighbours, count) on the vertices' lists, joined into long runs. Copying a fixed
// number each time leaves no loop whose length the processor must guess.
template <class Visit>
void for_neighbour_runs(const Csr& lists, std::span<const LocalId> vertices, Visit&& visit) {
  constexpr size_t kRun = 1024, kCopied = 8;
  LocalId run[kRun + kCopied];
  size_t count = 0;
  const LocalId* const neighbours = lists.neighbours.data();
  const uint64_t* const offsets = lists.offsets.data();
  const uint64_t arcs = lists.neighbours.size();
  for (size_t i = 0; i < vertices.size(); ++i) {
    prefetch(neighbours + offsets[vertices[std::min(i + kPrefetchDistance, vertices.size() - 1)]]);
    uint64_t arc = offsets[vertices[i]];
    const uint64_t end = offsets[vertices[i] + 1];
    do {
      const uint64_t taken = std::min<uint64_t>(kCopied, end - arc);
      if (arc + kCopied <= arcs) [[likely]] {
        std::memcpy(run + count, neighbours + arc, kCopied * sizeof(LocalId));
      } else {
        std::copy_n(neighbours + arc, taken, run + count);
      }
      arc += taken;
      if ((count += taken) >= kRun) visit(run, std::exchange(count, 0));
    } while (arc < end);
  }
  visit(run, count);
}

}  // namespace

Traversal::Traversal(const Job& job, Direction direction)
    : depth(job.fragment.vertex_count(), kOpen),
      job_(job),
      fragment_(job.fragment),
      direction_(direction),
      along_(fragment_.edges(direction)),
      reached_(fragment_.vertex_count()),
      frontier_(fragment_.vertex_count()),
      next_(fragment_.vertex_count()),
      unexplored_arcs_(fragment_.total.arcs / fragment_.stored_lists().size()) {}

void Traversal::add(LocalId v) {
  if (!reached_.set(v)) return;
  depth[v] = level_;
  if (!fragment_.is_inner(v)) return;
  frontier_.push(v);
  frontier_arcs_ += along_.degree(v);
}

void Traversal::receive(const Messages& messages) {
  messages.receive<Signal>([&](LocalId v) { add(v); });
}

void Traversal::persist(Archive& archive) {
  archive(depth, frontier_, frontier_arcs_, unexplored_arcs_, level_, pull_next_);
  for (size_t v = 0; archive.is_restoring() && v < depth.size(); ++v) {
    if (depth[v] != kOpen) reached_.set(v);
  }
}

bool Traversal::step(Round& round) {
  if (std::exchange(pull_next_, false)) {
    tell_mirrors();
    pull();
  }
  const uint64_t arcs = round.communicator.all_reduce(frontier_arcs_);
  if (arcs == 0) return false;
  unexplored_arcs_ -= arcs;
  // A pull also visits every vertex, which a thin frontier can't repay.
  pull_next_ = fragment_.has(opposite(direction_)) &&
               arcs * kPullRatio > unexplored_arcs_ + fragment_.total.vertices;
  if (!pull_next_) push(round.messages);
  return true;
}

// Which vertices were reached, as a bit for each tie.
void Traversal::tell_mirrors() {
  if (!fragment_.is_cut()) return;
  std::vector<Bytes> parts(fragment_.count);
  parallel_tasks(parts.size(), [&](size_t peer) {
    const std::vector<Tie>& ties = fragment_.mirrored_at[peer];
    for (size_t first = 0; first < ties.size(); first += 64) {
      uint64_t word = 0;
      for (size_t i = first; i < std::min(first + 64, ties.size()); ++i)
        word |= uint64_t{reached_[ties[i].here]} << i % 64;
      parts[peer].append(word);
    }
  });
  uint64_t ties = 0;
  for (const auto& own : fragment_.mirrored_at) ties += own.size();
  parts = transfer(job_, std::move(parts), ties);
  for (size_t peer = 0; peer < parts.size(); ++peer) {
    ByteReader reader(parts[peer]);
    for (size_t word = 0; !reader.done(); ++word) {
      for_each_bit(word, reader.read<uint64_t>(),
                   [&](size_t i) { reached_.set(fragment_.mirrors_of[peer][i].here); });
    }
  }
}

void Traversal::push(Messages& messages) {
  const bool is_wide =
      frontier_arcs_ > std::max(kSerialArcs, depth.size() / kWideShare * thread_count());
  is_wide ? push_through_bitmaps() : push_directly();
  if (fragment_.outer_count() > 0) {
    next_.remove_if([&](LocalId u) {
      if (!fragment_.is_inner(u)) messages.send_to_owner(u, Signal{}), depth[u] = level_ + 1;
      return !fragment_.is_inner(u);
    });
  }
  next_level();
}

// Each thread marks neighbours in a bitmap of its own, which needs no atomics.
void Traversal::push_through_bitmaps() {
  PerThread<Bitmap> marks(depth.size());
  expand(frontier_.size(), frontier_arcs_, kSerialArcs, [&](size_t begin, size_t end, auto) {
    uint64_t* const words = marks.mine().words.data();
    for_neighbour_runs(along_, frontier_.part(begin, end),
                       [words](const LocalId* run, size_t count) {
                         for (size_t i = 0; i < count; ++i)
                           words[run[i] / 64] |= Bitmap::bit(run[i]);
                       });
  });
  parallel_blocks(reached_.words.size(), 4 * kWordsPerTask, [&](size_t begin, size_t end) {
    Frontier::Writer found(next_);
    for (size_t word = begin; word < end; ++word) {
      uint64_t bits = 0;
      marks.for_each([&](const Bitmap& own) { bits |= own.words[word]; });
      for_each_bit(word, bits & ~reached_.words[word], [&](LocalId u) { found.push(u); });
      reached_.words[word] |= bits;
    }
  });
}

void Traversal::push_directly() {
  expand(frontier_.size(), frontier_arcs_, kSerialArcs, [&](size_t begin, size_t end, auto shared) {
    Frontier::Writer found(next_);
    for_neighbour_runs(along_, frontier_.part(begin, end), [&](LocalId* run, size_t count) {
      // Most were reached before. A pass that only reads rules those out at little cost.
      size_t open = 0, claimed = 0;
      for (size_t i = 0; i < count; ++i) open += !reached_[run[open] = run[i]];
      for (size_t i = 0; i < open; ++i) {
        prefetch(&along_.offsets[run[i]]), prefetch(&depth[run[i]]);  // for next_level
        claimed += reached_.set<shared>(run[claimed] = run[i]);
      }
      found.push({run, claimed});
    });
  });
}

// Any neighbour that was reached is in the frontier, or the vertex would not be open.
void Traversal::pull() {
  const Csr& back = fragment_.edges(opposite(direction_));
  Bitmap found_bits(fragment_.inner_count);
  parallel_blocks(found_bits.words.size(), kWordsPerTask, [&](size_t begin, size_t end) {
    LocalId open[64 * kWordsPerTask + kPrefetchDistance] = {}, found[64 * kWordsPerTask];
    size_t count = 0, found_count = 0;
    for (size_t word = begin; word < end; ++word) {
      const uint64_t inner = word + 1 < found_bits.words.size()
                                 ? ~uint64_t{0}
                                 : Bitmap::bit(fragment_.inner_count) - 1;
      for_each_bit(word, ~reached_.words[word] & inner, [&](LocalId v) {
        open[count] = v;
        count += back.degree(v) > 0;
      });
    }
    // Each pass tries the next few neighbours of those still open, with no branch to guess.
    constexpr uint64_t kTried = 4, kPasses = 3;
    for (uint64_t first = 0; first < kTried * kPasses; first += kTried) {
      size_t kept = 0;
      for (size_t i = 0; i < count; ++i) {
        prefetch(back[open[i + kPrefetchDistance]].data() + first);
        const LocalId v = open[kept] = found[found_count] = open[i];
        const std::span<const LocalId> list = back[v];
        bool has_parent = false;
        for (uint64_t at = first; at < first + kTried; ++at)
          has_parent |= reached_[list[std::min<size_t>(at, list.size() - 1)]];
        found_count += has_parent;
        kept += !has_parent & (first + kTried < list.size());
      }
      count = kept;
    }
    for (LocalId v : std::span(open, count)) {
      found[found_count] = v;
      found_count += std::ranges::any_of(back[v].subspan(kTried * kPasses),
                                         [&](LocalId u) { return reached_[u]; });
    }
    for (LocalId v : std::span(found, found_count)) found_bits.set(v);
    Frontier::Writer(next_).push({found, found_count});
  });
  for (size_t word = 0; word < found_bits.words.size(); ++word)
    reached_.words[word] |= found_bits.words[word];
  next_level();
}

void Traversal::next_level() {
  std::swap(frontier_, next_);
  next_.clear();
  frontier_arcs_ = 0;
  ++level_;
  parallel_blocks(frontier_.size(), kLightGrain, [&, level = level_](size_t begin, size_t end) {
    uint64_t arcs = 0;
    for (LocalId v : frontier_.part(begin, end)) depth[v] = level, arcs += along_.degree(v);
    fetch_add(frontier_arcs_, arcs);
  });
}

}  // namespace grapeshot
