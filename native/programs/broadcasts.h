// What Pregel's vertices send to all their out-neighbours: one row for each sender, however many
// edges it has. Where most arcs carry one, it is cheaper for each vertex to read its in-neighbours'
// rows than for the senders to write to their targets, as in Ligra (Shun and Blelloch, PPoPP 2013).
#pragma once

#include "primitives/vertex_set.h"
#include "programs/host.h"

namespace grapeshot {

class Broadcasts {
 public:
  Broadcasts(const Fragment& fragment, const RowType& type,
             std::span<const std::unique_ptr<Thread>> threads)
      : fragment_(fragment),
        threads_(threads),
        sending_{Rows(type, fragment.vertex_count()), Buffer<uint8_t>(fragment.vertex_count())},
        sent_{Rows(type, fragment.vertex_count()), Buffer<uint8_t>(fragment.vertex_count())} {
    for (auto& thread : threads_) {
      Scratch& own = scratch_.emplace_back(type);
      own.broadcasters = Buffer<LocalId>::unset(fragment.inner_count);
      thread->broadcasters = own.broadcasters.data();
    }
    point_threads();
  }

  bool is_pulling() const { return mode_ != Mode::kPush; }

  // Ends a superstep. Unless they are to be pulled, it calls push(thread), which is to send that
  // thread's as ordinary messages. A superstep can't have both kinds. Collective.
  template <class Push>
  void settle(Communicator& communicator, bool has_other_messages, Push&& push) {
    // A push takes about three times as long for each arc, and a pull visits all arcs.
    constexpr uint64_t kLeastShare = 3;
    if (is_pulling()) sent_.clear();
    const auto arcs_of = [&](size_t thread) {
      uint64_t arcs = 0;
      for (LocalId v : broadcasters(thread)) arcs += fragment_.outgoing->degree(v);
      return arcs;
    };
    const uint64_t own = parallel_reduce(threads_.size(), uint64_t{0}, arcs_of, std::plus());
    const uint64_t arcs = communicator.all_reduce(own);
    const bool can_pull = communicator.all_reduce(int{has_other_messages}) == 0 &&
                          fragment_.has(Direction::kIn) && arcs > 0;
    const uint64_t all = fragment_.total.arcs / (fragment_.directed ? 2 : 1);
    mode_ = !can_pull || arcs * kLeastShare < all ? Mode::kPush
            : arcs == all                         ? Mode::kPullAll
                                                  : Mode::kPullSome;
    if (is_pulling()) {
      std::swap(sending_, sent_);
    } else {
      push_all(own, push);
    }
    for (auto& thread : threads_) thread->broadcaster_count = 0;
    point_threads();
  }

  void send_to_mirrors(Messages& messages) {
    messages.send_raw(MessageStrategy::kAlongOutgoingEdgeToOuterVertex, [&](Tie tie, Bytes& bytes) {
      if (!sent_.is_filled[tie.here]) return false;
      bytes.append(tie.there);
      sent_.rows.type().write(sent_.rows[tie.here], bytes);
      return true;
    });
  }

  void receive(const Messages& messages) {
    messages.read_all([&](ByteReader& reader) {
      const auto v = reader.read<LocalId>();
      sent_.rows.type().read(reader, sent_.rows[v]);
      sent_.is_filled[v] = 1;
    });
  }

  // Sets the thread to work on those of some vertices that are awake or have a message, and returns
  // how many they are.
  size_t prepare(Thread& thread, size_t begin, size_t end, const VertexSet& awake) {
    const Csr& in = fragment_.in();
    Scratch& own = scratch_[threads_.size() == 1 ? 0 : thread_index()];
    const bool is_all = mode_ == Mode::kPullAll;
    own.active.resize(end - begin), own.firsts.resize(end - begin), own.counts.resize(end - begin);
    if (const size_t arcs = in.offsets[end] - in.offsets[begin];
        !is_all && own.senders.size() <= arcs)
      own.senders.resize(arcs + 1);
    size_t count = 0, listed = 0;
    for (auto v = static_cast<LocalId>(begin); v < end; ++v) {
      const uint64_t first = is_all ? in.offsets[v] : listed;
      for (LocalId u : is_all ? std::span<const LocalId>() : in[v])
        own.senders[listed] = u, listed += sent_.is_filled[u];
      const uint64_t messages = (is_all ? in.offsets[v + 1] : listed) - first;
      own.active[count] = v, own.firsts[count] = first, own.counts[count] = messages;
      count += (messages > 0) | awake.contains(v);
    }
    thread.active = own.active.data(), thread.inbox = own.combined.data();
    thread.firsts = own.firsts.data(), thread.counts = own.counts.data();
    thread.senders = is_all ? in.neighbours.data() : own.senders.data();
    thread.last_sender = is_all ? in.neighbours.size() - 1 : listed;
    return count;
  }

  void persist(Archive& archive) {
    archive(mode_, sent_.rows, sent_.is_filled);
    point_threads();
  }

 private:
  enum class Mode { kPush, kPullSome, kPullAll };

  struct Board {
    Rows rows;
    Buffer<uint8_t> is_filled;
    void clear() { rows.free_text(rows.size()), std::ranges::fill(is_filled, 0); }
  };

  struct alignas(128) Scratch {
    explicit Scratch(const RowType& type) : combined(type, 1) {}
    Rows combined;
    Buffer<LocalId> broadcasters;
    std::vector<LocalId> active, senders;
    std::vector<int64_t> firsts, counts;
  };

  std::span<const LocalId> broadcasters(size_t thread) const {
    return std::span(threads_[thread]->broadcasters, threads_[thread]->broadcaster_count);
  }

  template <class Push>
  void push_all(uint64_t arcs, Push&& push) {
    const auto push_own = [&](size_t thread) {
      push(*threads_[thread]);
      for (LocalId v : broadcasters(thread))
        sending_.rows.type().clear(sending_.rows[v]), sending_.is_filled[v] = 0;
    };
    if (arcs >= kSerialWork) return on_threads(threads_.size(), push_own);
    for (size_t thread = 0; thread < threads_.size(); ++thread) push_own(thread);
  }

  void point_threads() {
    for (auto& thread : threads_) {
      thread->broadcasts = sending_.rows.data(), thread->has_broadcast = sending_.is_filled.data();
      thread->pulled = sent_.rows.data(), thread->is_pulling = is_pulling();
    }
  }

  const Fragment& fragment_;
  std::span<const std::unique_ptr<Thread>> threads_;
  Board sending_, sent_;  // in this superstep, and in the last if it is being pulled
  std::deque<Scratch> scratch_;
  Mode mode_ = Mode::kPush;
};

}  // namespace grapeshot
