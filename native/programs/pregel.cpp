// Pregel (Malewicz et al., SIGMOD 2010) as a PIE app: a superstep is a round.
//
// With a combiner, each thread folds what it sends into an array of its own, so sending takes no
// atomics; the threads' arrays are folded together only at the vertices that were touched. Without
// one, threads keep lists of messages, which are then grouped by target. Either way a superstep's
// cost follows its active vertices and messages.

#include <cmath>
#include <map>

#include "primitives/vertex_set.h"
#include "programs/broadcasts.h"

namespace grapeshot {
namespace {

class Pregel : public Host {
  struct Outbox {
    Outbox(const Fragment& fragment, const RowType& type, size_t slot_count)
        : slots(type, slot_count),
          filled(slot_count),
          touched(Buffer<LocalId>::unset(slot_count + 1)),
          awake(Buffer<LocalId>::unset(fragment.inner_count + 1)) {}
    Rows slots;
    Buffer<uint8_t> filled;
    Buffer<LocalId> touched, awake;
  };

 public:
  Pregel(const Fragment& fragment, Program program, PregelOptions options)
      : Host(fragment, std::move(program)),
        type_(program_.message_type),
        has_combiner_(options.has_combiner),
        options_(std::move(options)),
        due_(fragment.inner_count),
        mirrors_due_(fragment.vertex_count()),
        firsts_(Buffer<int64_t>::unset(fragment.inner_count)),
        counts_(Buffer<int64_t>::unset(fragment.inner_count)),
        cursors_(has_combiner_ ? 0 : fragment.inner_count),
        inbox_(type_, has_combiner_ ? fragment.inner_count : 0) {
    for (auto& thread : threads_) {
      Outbox& outbox =
          outboxes_.emplace_back(fragment, type_, has_combiner_ ? fragment.vertex_count() : 0);
      thread->slots = outbox.slots.data();
      thread->filled = outbox.filled.data();
      thread->touched = outbox.touched.data();
      thread->awake = outbox.awake.data();
    }
    if (options_.may_broadcast) broadcasts_.emplace(fragment, type_, threads_);
  }

  void peval(Round& round) override {
    call_on_range(Step::kInit, fragment_.inner_count, fragment_.inner_count);
    share_aggregators(round.communicator, false);
    active_.resize(fragment_.inner_count);
    parallel_for(active_.size(), [&](size_t v) { active_[v] = v, firsts_[v] = counts_[v] = 0; });
    compute();  // what Init sent stays in the outboxes, and arrives with the rest
    end_superstep(round);
  }

  void inceval(Round& round) override {
    set_superstep(superstep() + 1);
    if (broadcasts_ && broadcasts_->is_pulling()) {
      broadcasts_->receive(round.messages);
      compute_by_pulling();
    } else {
      round.messages.read_all([&](ByteReader& reader) { accept(reader); });
      due_.drain(active_);
      has_combiner_ ? fill_inbox_from_slots() : fill_inbox_from_messages();
      compute();
    }
    end_superstep(round);
  }

  bool persist(Archive& archive) override {
    archive(due_);
    for (Outbox& outbox : outboxes_) archive(outbox.slots, outbox.filled);
    Host::persist(archive);
    if (has_part(archive, edge_values_.has_value())) {
      prepare_edge_values(first_thread());
      archive(*edge_values_);
    }
    if (has_part(archive, broadcasts_ && broadcasts_->is_pulling())) {
      archive.expect(broadcasts_.has_value());
      archive(*broadcasts_);
    }
    return true;
  }

  EdgeValues* edge_values() override { return edge_values_ ? &*edge_values_ : nullptr; }

  void prepare_edge_values(Thread& thread) override {
    const std::lock_guard lock(edge_values_mutex_);
    if (!edge_values_) edge_values_ = first_edge_values();
    thread.edge_values = edge_values_->rows.data();
    thread.edge_marks = edge_values_->marks.data();
    thread.uses_edge_values = 1;
  }

 private:
  EdgeValues first_edge_values() const {
    const size_t arcs = fragment_.out().neighbours.size();
    EdgeValues values{Rows(program_.edge_type, arcs), Buffer<uint8_t>(arcs)};
    const bool is_real = program_.edge_type.kind(0) == ValueKind::kReal;
    const auto fill = [&, cells = values.rows.data()](auto weights) {
      for (size_t arc = 0; arc < arcs; ++arc) {
        const double weight = weights[arc];
        if (!is_real && !(weight == std::trunc(weight) && std::abs(weight) < 0x1p53)) {
          throw std::invalid_argument("an edge's value starts as its weight, and " +
                                      std::to_string(weight) +
                                      " is no exact integer; pass ed_type='double' to @pregel");
        }
        cells[arc] = is_real ? std::bit_cast<Cell>(weight) : static_cast<Cell>(weight);
      }
    };
    if (options_.weights.index() > 0) std::visit(fill, options_.weights);
    return values;
  }

  void compute() {
    for (auto& thread : threads_) {
      thread->active = active_.data(), thread->inbox = inbox_.data();
      thread->firsts = firsts_.data(), thread->counts = counts_.data();
    }
    call_on_range(Step::kCompute, active_.size(), estimate_work(fragment_, active_));
    inbox_.free_text(inbox_size_);
  }

  void compute_by_pulling() {
    const uint64_t work = fragment_.inner_count + fragment_.in().neighbours.size();
    // Long runs of vertices, as reading ahead is wasted where one ends.
    const std::vector<LocalId>& starts = fragment_.block_starts;
    const auto compute_block = [&](Thread& thread, size_t block, size_t) {
      const size_t count = broadcasts_->prepare(thread, starts[block], starts[block + 1], due_);
      for (size_t at = 0; at < count; at += cancelling_grain()) {
        cancellation->check();
        call(Step::kCompute, thread, at, std::min(count, at + cancelling_grain()));
      }
    };
    for_blocks(fragment_.block_count(), work, 1, compute_block);
    due_.clear();
  }

  void end_superstep(Round& round) {
    share_aggregators(round.communicator, true);
    bool has_strays = false, has_messages = false;
    for (auto& thread : threads_) {
      has_strays |= !thread->strays.empty();
      has_messages |= thread->touched_count + thread->message_count > 0;
    }
    if (broadcasts_) {
      broadcasts_->settle(round.communicator, has_messages || has_strays, [&](Thread& thread) {
        if (thread.broadcaster_count > 0) call(Step::kPush, thread, 0, thread.broadcaster_count);
      });
    }
    mark_awake();
    for (auto& thread : threads_) {
      mark_touched(*thread);
      for (int64_t at = 0; at < thread->message_count; ++at)
        mark(static_cast<LocalId>(*thread->message(at)));
    }
    const bool is_pulling = broadcasts_ && broadcasts_->is_pulling();
    const bool unfinished = !due_.empty() || !mirrors_due_.empty() || has_strays || is_pulling;
    if (stops_at_limit(round.communicator, unfinished)) return;
    is_pulling ? broadcasts_->send_to_mirrors(round.messages) : send_to_owners(round.messages);
    if (round.communicator.all_reduce(int{has_strays}) > 0) send_strays(round.messages);
    round.keep_going = unfinished;
  }

  void mark_awake() {
    int64_t count = 0;
    for (auto& thread : threads_) count += thread->awake_count;
    if (count == fragment_.inner_count) due_.insert_below(fragment_.inner_count);
    for (auto& thread : threads_) {
      const std::span awake(thread->awake, std::exchange(thread->awake_count, 0));
      for (LocalId v : awake.first(count == fragment_.inner_count ? 0 : awake.size()))
        due_.insert(v);
    }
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

  void accept(ByteReader& reader) {
    Thread& thread = first_thread();
    const auto v = reader.read<LocalId>();
    due_.insert(v);
    if (!has_combiner_) return type_.read(reader, thread.push_message(v));
    type_.read(reader, thread.scratch);
    add_message(thread, outboxes_[0].slots[v], std::exchange(thread.filled[v], 1), thread.scratch);
  }

  // Takes v's message out of every thread's array, and says whether it had one. If asked, it leaves
  // clearing them to the caller.
  bool take_combined(Thread& worker, LocalId v, Cell* total, bool clear = true) {
    bool has_any = false;
    for (Outbox& outbox : outboxes_) {
      if (!outbox.filled[v]) continue;
      Cell* message = outbox.slots[v];
      if (clear) {
        outbox.filled[v] = 0;
      } else {
        type_.copy(std::exchange(message, worker.scratch), worker.scratch);
      }
      add_message(worker, total, std::exchange(has_any, true), message);
    }
    return has_any;
  }

  void fill_inbox_from_slots() {
    constexpr size_t kGrain = 2048;
    // Clearing in bulk brings a thread's array back into its own cache as a stream.
    const bool in_bulk = !type_.has_text() && active_.size() > fragment_.inner_count / 4;
    inbox_size_ = active_.size();
    parallel_blocks(active_.size(), program_.threaded ? kGrain : kMaxVertices,
                    [&](size_t begin, size_t end) {
                      Thread& worker = *threads_[thread_index()];
                      for (size_t i = begin; i < end; ++i) {
                        firsts_[i] = static_cast<int64_t>(i);
                        counts_[i] = take_combined(worker, active_[i], inbox_[i], !in_bulk);
                      }
                    });
    if (!in_bulk) return;
    on_threads(outboxes_.size(), [&](size_t thread) {
      std::fill_n(outboxes_[thread].slots.data(), fragment_.inner_count * type_.width(), 0);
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
          const Cell* const end = thread->message(thread->message_count);
          const size_t stride = 1 + type_.width();
          for (const Cell* at = thread->messages; at < end; at += stride) {
            if (*at < fragment_.inner_count && (*at >> 6 & (shares - 1)) == share)
              visit(*at, at + 1);
          }
        }
      });
    };
    for_each_message([&](Cell target, const Cell*) { ++cursors_[target]; });
    int64_t total = 0;
    for (size_t i = 0; i < active_.size(); ++i) {
      firsts_[i] = total;
      total += counts_[i] = std::exchange(cursors_[active_[i]], total);
    }
    inbox_.reserve(inbox_size_ = total);
    const Uninterrupted while_both_own_the_texts;
    for_each_message(
        [&](Cell target, const Cell* row) { type_.copy(row, inbox_[cursors_[target]++]); });
    for (LocalId v : active_) cursors_[v] = 0;
    for (auto& thread : threads_) thread->message_count = 0;
  }

  void send(Messages& messages, Address to, Cell* row) {
    Bytes& bytes = messages.write_to(to.fragment());
    bytes.append(to.local());
    type_.write(row, bytes);
    type_.clear(row);
  }

  void send_to_owners(Messages& messages) {
    mirrors_due_.drain(mirrors_);
    if (mirrors_.empty()) return;
    if (has_combiner_) {
      Rows total(type_, 1);
      for (LocalId v : mirrors_) {
        take_combined(first_thread(), v, total[0]);
        send(messages, fragment_.owner_of(v), total[0]);
      }
      return;
    }
    for (auto& thread : threads_) {
      for (int64_t at = 0; at < thread->message_count; ++at) {
        const auto v = static_cast<LocalId>(*thread->message(at));
        if (!fragment_.is_inner(v)) send(messages, fragment_.owner_of(v), thread->message(at) + 1);
      }
    }
  }

  // Messages by id to vertices that have no copy here.
  void send_strays(Messages& messages) {
    std::vector<const Stray*> strays;
    std::vector<Cell*> rows;
    for (auto& thread : threads_) {
      for (size_t at = 0; at < thread->strays.size(); ++at)
        strays.push_back(&thread->strays[at]), rows.push_back(thread->stray_row(at));
    }
    const std::vector<Address> addresses = options_.resolver(strays);
    std::map<Address, Cell*> combined;
    for (size_t i = 0; i < strays.size(); ++i) {
      if (!has_combiner_) {
        send(messages, addresses[i], rows[i]);
      } else if (const auto [entry, is_new] = combined.emplace(addresses[i], rows[i]); !is_new) {
        add_message(first_thread(), entry->second, true, rows[i]);
      }
    }
    for (const auto& [address, row] : combined) send(messages, address, row);
    for (auto& thread : threads_) thread->clear_strays();
  }

  const RowType& type_;  // of messages
  bool has_combiner_;
  PregelOptions options_;
  std::deque<Outbox> outboxes_;
  std::optional<Broadcasts> broadcasts_;
  std::optional<EdgeValues> edge_values_;
  std::mutex edge_values_mutex_;
  VertexSet due_, mirrors_due_;
  std::vector<LocalId> active_, mirrors_;
  Buffer<int64_t> firsts_, counts_, cursors_;
  Rows inbox_;
  size_t inbox_size_ = 0;
};

}  // namespace

std::unique_ptr<Host> make_pregel(const Fragment& fragment, Program program,
                                  PregelOptions options) {
  return std::make_unique<Pregel>(fragment, std::move(program), std::move(options));
}

}  // namespace grapeshot
