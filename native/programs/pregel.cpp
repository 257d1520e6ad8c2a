// Pregel (Malewicz et al., SIGMOD 2010) as a PIE app: a superstep is a round.
//
// With a combiner, each thread folds what it sends into an array of its own, so sending takes no
// atomics; the threads' arrays are folded together only at the vertices that were touched. Without
// one, threads keep lists of messages, which are then grouped by target. Either way a superstep's
// cost follows its active vertices and messages.

#include <map>

#include "primitives/vertex_set.h"
#include "programs/host.h"

namespace grapeshot {
namespace {

class Pregel : public Host {
  struct Outbox {
    Outbox(const Fragment& fragment, ValueKind kind, size_t slot_count)
        : slots(kind, slot_count),
          filled(slot_count),
          touched(slot_count + 1),
          awake(fragment.inner_count + 1) {}
    Cells slots;
    Buffer<uint8_t> filled;
    Buffer<LocalId> touched, awake;
  };

 public:
  Pregel(const Fragment& fragment, Program program, bool has_combiner, Resolver resolver)
      : Host(fragment, std::move(program)),
        kind_(program_.message_kind),
        has_combiner_(has_combiner),
        resolver_(std::move(resolver)),
        due_(fragment.inner_count),
        mirrors_due_(fragment.vertex_count()),
        firsts_(fragment.inner_count),
        counts_(fragment.inner_count),
        cursors_(has_combiner ? 0 : fragment.inner_count),
        inbox_(kind_, has_combiner ? fragment.inner_count : 0) {
    for (auto& thread : threads_) {
      Outbox& outbox =
          outboxes_.emplace_back(fragment, kind_, has_combiner ? fragment.vertex_count() : 0);
      thread->slots = outbox.slots.data();
      thread->filled = outbox.filled.data();
      thread->touched = outbox.touched.data();
      thread->awake = outbox.awake.data();
      thread->firsts = firsts_.data();
      thread->counts = counts_.data();
    }
  }

  void peval(Round& round) override {
    call_on_range(Step::kInit, fragment_.inner_count, fragment_.inner_count);
    share_aggregators(round.communicator, false);
    for (LocalId v = 0; v < fragment_.inner_count; ++v) due_.insert(v);
    due_.drain(active_);
    compute(round);  // what Init sent stays in the outboxes, and arrives with the rest
  }

  void inceval(Round& round) override {
    set_superstep(superstep() + 1);
    round.messages.read_all([&](ByteReader& reader) {
      const auto v = reader.read<LocalId>();
      accept(v, read_cell(kind_, reader));
    });
    due_.drain(active_);
    has_combiner_ ? fill_inbox_from_slots() : fill_inbox_from_messages();
    compute(round);
  }

  bool persist(Archive& archive) override {
    archive(due_);
    for (Outbox& outbox : outboxes_) archive(outbox.slots, outbox.filled);
    return Host::persist(archive);
  }

 private:
  void compute(Round& round) {
    for (auto& thread : threads_) {
      thread->active = active_.data();
      thread->inbox = inbox_.data();
    }
    call_on_range(Step::kCompute, active_.size(), estimate_work(fragment_, active_));
    inbox_.clear(inbox_size_);
    share_aggregators(round.communicator, true);

    bool has_strays = false;
    for (auto& thread : threads_) {
      for (LocalId v : std::span(thread->awake, std::exchange(thread->awake_count, 0)))
        due_.insert(v);
      mark_touched(*thread);
      for (const Message& message : std::span(thread->messages, thread->message_count)) {
        mark(static_cast<LocalId>(message.target));
      }
      has_strays |= !thread->strays.empty();
    }
    const bool unfinished = !due_.empty() || !mirrors_due_.empty() || has_strays;
    if (stops_at_limit(round.communicator, unfinished)) return;
    send_to_owners(round.messages);
    if (round.communicator.all_reduce(int{has_strays}) > 0) send_strays(round.messages);
    round.keep_going = unfinished;
  }

  void mark(LocalId v) { (fragment_.is_inner(v) ? due_ : mirrors_due_).insert(v); }

  void mark_touched(Thread& thread) {
    const std::span touched(thread.touched, std::exchange(thread.touched_count, 0));
    if (touched.size() <= fragment_.vertex_count() / 10) {
      for (LocalId v : touched) mark(v);
      return;
    }
    due_.insert_flagged(thread.filled, fragment_.inner_count);
    for (LocalId v = fragment_.inner_count; v < fragment_.vertex_count(); ++v) {
      if (thread.filled[v]) mirrors_due_.insert(v);
    }
  }

  void accept(LocalId v, Cell cell) {
    Thread& thread = first_thread();
    due_.insert(v);
    if (!has_combiner_) return thread.push_message({v, cell});
    if (thread.filled[v]) cell = combine(thread, std::exchange(thread.slots[v], 0), cell);
    thread.slots[v] = cell;
    thread.filled[v] = 1;
  }

  // Takes v's message out of every thread's array, and leaves clearing them to the caller if asked.
  std::optional<Cell> take_combined(Thread& worker, LocalId v, bool clear = true) {
    std::optional<Cell> total;
    for (Outbox& outbox : outboxes_) {
      if (!outbox.filled[v]) continue;
      const Cell cell = outbox.slots[v];
      if (clear) outbox.slots[v] = outbox.filled[v] = 0;
      total = total ? combine(worker, *total, cell) : cell;
    }
    return total;
  }

  void fill_inbox_from_slots() {
    constexpr size_t kGrain = 2048;
    // Clearing in bulk brings a thread's array back into its own cache as a stream.
    const bool in_bulk = kind_ != ValueKind::kText && active_.size() > fragment_.inner_count / 4;
    inbox_size_ = active_.size();
    parallel_blocks(active_.size(), program_.threaded ? kGrain : kMaxVertices,
                    [&](size_t begin, size_t end) {
                      Thread& worker = *threads_[thread_index()];
                      for (size_t i = begin; i < end; ++i) {
                        const auto message = take_combined(worker, active_[i], !in_bulk);
                        inbox_[i] = message.value_or(0);
                        firsts_[i] = static_cast<int64_t>(i);
                        counts_[i] = message.has_value();
                      }
                    });
    if (!in_bulk) return;
    on_threads(outboxes_.size(), [&](size_t thread) {
      std::fill_n(outboxes_[thread].slots.data(), fragment_.inner_count, 0);
      std::fill_n(outboxes_[thread].filled.data(), fragment_.inner_count, 0);
    });
  }

  // A counting sort. Each thread scans all messages, and handles the targets of its own stripes.
  void fill_inbox_from_messages() {
    size_t messages = 0;
    for (auto& thread : threads_) messages += thread->message_count;
    const size_t shares = messages < kLightGrain ? 1 : std::bit_floor(thread_count());
    const auto for_each_message = [&](auto visit) {
      parallel_tasks(shares, [&](size_t share) {
        for (auto& thread : threads_) {
          for (const Message& message : std::span(thread->messages, thread->message_count)) {
            if (message.target < fragment_.inner_count &&
                (message.target >> 6 & (shares - 1)) == share)
              visit(message);
          }
        }
      });
    };
    for_each_message([&](const Message& message) { ++cursors_[message.target]; });
    int64_t total = 0;
    for (size_t i = 0; i < active_.size(); ++i) {
      firsts_[i] = total;
      total += counts_[i] = std::exchange(cursors_[active_[i]], total);
    }
    inbox_.reserve(inbox_size_ = total);
    const Uninterrupted while_both_own_the_texts;
    for_each_message(
        [&](const Message& message) { inbox_[cursors_[message.target]++] = message.cell; });
    for (LocalId v : active_) cursors_[v] = 0;
    for (auto& thread : threads_) thread->message_count = 0;
  }

  void send(Messages& messages, Address to, Cell cell) {
    Bytes& bytes = messages.write_to(to.fragment());
    bytes.append(to.local());
    write_cell(kind_, cell, bytes);
    drop(kind_, cell);
  }

  void send_to_owners(Messages& messages) {
    mirrors_due_.drain(mirrors_);
    if (mirrors_.empty()) return;
    if (has_combiner_) {
      for (LocalId v : mirrors_)
        send(messages, fragment_.owner_of(v), *take_combined(first_thread(), v));
      return;
    }
    for (auto& thread : threads_) {
      for (Message& message : std::span(thread->messages, thread->message_count)) {
        const auto v = static_cast<LocalId>(message.target);
        if (!fragment_.is_inner(v))
          send(messages, fragment_.owner_of(v), std::exchange(message.cell, 0));
      }
    }
  }

  // Messages by id to vertices that have no copy here.
  void send_strays(Messages& messages) {
    std::vector<Stray*> strays;
    for (auto& thread : threads_) {
      for (Stray& stray : thread->strays) strays.push_back(&stray);
    }
    const std::vector<Address> addresses = resolver_({strays.begin(), strays.end()});
    std::map<Address, Cell> combined;
    for (size_t i = 0; i < strays.size(); ++i) {
      const Cell cell = std::exchange(strays[i]->cell, 0);
      if (!has_combiner_) {
        send(messages, addresses[i], cell);
      } else if (const auto [entry, is_new] = combined.emplace(addresses[i], cell); !is_new) {
        entry->second = combine(first_thread(), entry->second, cell);
      }
    }
    for (const auto& [address, cell] : combined) send(messages, address, cell);
    for (auto& thread : threads_) thread->strays.clear();
  }

  ValueKind kind_;
  bool has_combiner_;
  Resolver resolver_;
  std::deque<Outbox> outboxes_;
  VertexSet due_, mirrors_due_;
  std::vector<LocalId> active_, mirrors_;
  Buffer<int64_t> firsts_, counts_, cursors_;
  Cells inbox_;
  size_t inbox_size_ = 0;
};

}  // namespace

std::unique_ptr<Host> make_pregel(const Fragment& fragment, Program program, bool has_combiner,
                                  Resolver resolver) {
  return std::make_unique<Pregel>(fragment, std::move(program), has_combiner, std::move(resolver));
}

}  // namespace grapeshot
