// Gather-Apply-Scatter (Gonzalez et al., "PowerGraph", OSDI 2012) as a PIE app, on a vertex cut:
// each edge is on one fragment, and a vertex has a copy wherever it has edges.
//
// All copies of an active vertex gather over their own edges, and the mirrors send their sums to
// the master. The master applies the total, and sends the new value back. All copies scatter, and
// the signals that this raises go through the masters to every copy. Each of those four exchanges
// ends a round; a graph that is not cut takes a superstep in one.

#include "primitives/vertex_set.h"
#include "programs/host.h"

namespace grapeshot {
namespace {

class Gas : public Host {
  static constexpr auto kToMirrors = MessageStrategy::kAlongEdgeToOuterVertex;
  static constexpr auto kToMasters = MessageStrategy::kSyncOnOuterVertex;
  enum class Phase {
    kCountDegrees,
    kShareDegrees,
    kInit,
    kBegin,
    kGather,
    kApply,
    kScatter,
    kActivate
  };
  struct Degrees {
    uint32_t in, out;
  };

 public:
  Gas(const Fragment& fragment, Program program)
      : Host(fragment, std::move(program)),
        sums_(program_.message_type, fragment.vertex_count()),
        edge_values_{Rows(program_.edge_type, fragment.edge_count), {}},
        has_sum_(fragment.vertex_count()),
        signalled_(fragment.vertex_count()),
        in_degrees_(fragment.vertex_count()),
        out_degrees_(fragment.vertex_count()),
        due_(fragment.vertex_count()) {
    for (auto& thread : threads_) {
      thread->touched = signals_.emplace_back(fragment.vertex_count() + 1).data();
      thread->slots = sums_.data();
      thread->filled = has_sum_.data();
      thread->marks = signalled_.data();
      thread->edge_values = edge_values_.rows.data();
      thread->in_degrees = in_degrees_.data();
      thread->out_degrees = out_degrees_.data();
    }
  }

  void peval(Round& round) override { inceval(round); }

  void inceval(Round& round) override {
    do {
      round.keep_going = true;
      phase_ = advance(round);
    } while (!fragment_.is_cut() && round.keep_going && phase_ != Phase::kGather);
  }

  bool persist(Archive& archive) override {
    archive(sums_, edge_values_.rows, has_sum_, in_degrees_, out_degrees_, due_, active_, masters_,
            work_, phase_);
    archive(signalled_);
    for (auto& thread : threads_) {
      thread->active = active_.data();
      archive(thread->touched_count);
      archive.expect(static_cast<uint64_t>(thread->touched_count) <= fragment_.vertex_count());
      archive.raw(thread->touched, thread->touched_count * sizeof(LocalId));
    }
    Host::persist(archive);
    first_thread().uses_edge_values = has_part(archive, edge_values() != nullptr);
    return true;
  }

  EdgeValues* edge_values() override {
    const auto has_set = [](auto& thread) { return thread->uses_edge_values != 0; };
    return std::ranges::any_of(threads_, has_set) ? &edge_values_ : nullptr;
  }

 private:
  Phase advance(Round& round) {
    Messages& messages = round.messages;
    switch (phase_) {
      case Phase::kCountDegrees:
        check_degrees(round.communicator);
        count_degrees();
        send_degrees(kToMasters, messages);
        return Phase::kShareDegrees;
      case Phase::kShareDegrees:
        messages.receive<Degrees>([&](LocalId v, Degrees part) {
          in_degrees_[v] += part.in;
          out_degrees_[v] += part.out;
        });
        send_degrees(kToMirrors, messages);
        return Phase::kInit;
      case Phase::kInit:
        messages.receive<Degrees>([&](LocalId v, Degrees all) {
          in_degrees_[v] = all.in;
          out_degrees_[v] = all.out;
        });
        call_on_range(Step::kInit, fragment_.inner_count, fragment_.inner_count);
        share_aggregators(round.communicator, false);
        for (LocalId v = 0; v < fragment_.vertex_count(); ++v) due_.insert(v);
        send_values(messages, [](LocalId) { return true; });
        return Phase::kBegin;
      case Phase::kBegin:
        receive_values(messages);
        return gather(messages);
      case Phase::kGather:
        messages.receive<Signal>([&](LocalId v) { due_.insert(v); });
        return gather(messages);
      case Phase::kApply:
        return apply(messages);
      case Phase::kScatter:
        return scatter(round);
      case Phase::kActivate:
        return activate(round);
    }
    return phase_;
  }

  // Degrees are read at random, so they are kept narrow.
  void check_degrees(Communicator& communicator) const {
    uint64_t highest = 0;
    for (const Adjacency* list : fragment_.stored_lists()) {
      for (LocalId v = 0; v < fragment_.vertex_count(); ++v)
        highest = std::max(highest, list->degree(v));
    }
    if (communicator.all_reduce(highest) > UINT32_MAX) {
      throw std::invalid_argument("GAS takes vertices with up to 2^32 - 1 edges; use Pregel");
    }
  }

  // With one direction loaded, the other's degrees are counted from the ends of its arcs.
  void count_degrees() {
    const auto count = [&](Direction direction, Direction other, Buffer<uint32_t>& degrees) {
      if (!fragment_.has(direction)) {
        for (LocalId u : fragment_.edges(other).neighbours) ++degrees[u];
        return;
      }
      const Csr& list = fragment_.edges(direction);
      parallel_for(degrees.size(),
                   [&](size_t v) { degrees[v] = static_cast<uint32_t>(list.degree(v)); });
    };
    count(Direction::kIn, Direction::kOut, in_degrees_);
    count(Direction::kOut, Direction::kIn, out_degrees_);
  }

  void send_degrees(MessageStrategy strategy, Messages& messages) {
    messages.send(strategy, [&](LocalId v) {
      return std::optional(Degrees{in_degrees_[v], out_degrees_[v]});
    });
  }

  Phase gather(Messages& messages) {
    due_.drain(active_);
    for (auto& thread : threads_) thread->active = active_.data();
    work_ = estimate_work(fragment_, active_);
    masters_ = std::ranges::lower_bound(active_, fragment_.inner_count) - active_.begin();
    call_on_range(Step::kGather, active_.size(), work_);
    for (LocalId v : std::span(active_).subspan(masters_)) {
      if (!std::exchange(has_sum_[v], 0)) continue;
      Bytes& bytes = messages.write_to(fragment_.owner_of(v).fragment());
      bytes.append(fragment_.owner_of(v).local());
      program_.message_type.write(sums_[v], bytes);
      program_.message_type.clear(sums_[v]);
    }
    return Phase::kApply;
  }

  Phase apply(Messages& messages) {
    messages.read_all([&](ByteReader& reader) {
      const auto v = reader.read<LocalId>();
      Thread& thread = first_thread();
      program_.message_type.read(reader, thread.scratch);
      add_message(thread, sums_[v], std::exchange(has_sum_[v], 1), thread.scratch);
    });
    call_on_range(Step::kApply, masters_, masters_);
    if (fragment_.is_cut()) {
      for (LocalId v : active_) due_.insert(v);
      send_values(messages, [&](LocalId v) { return due_.contains(v); });
      due_.drain(active_);
    }
    return Phase::kScatter;
  }

  Phase scatter(Round& round) {
    receive_values(round.messages);
    call_on_range(Step::kScatter, active_.size(), work_);
    share_aggregators(round.communicator, true);
    for (auto& thread : threads_) {
      for (LocalId v : std::span(thread->touched, std::exchange(thread->touched_count, 0))) {
        if (!std::exchange(signalled_[v], 0)) continue;  // two threads raised it at once
        fragment_.is_inner(v) ? due_.insert(v) : round.messages.send_to_owner(v, Signal{});
      }
    }
    return Phase::kActivate;
  }

  Phase activate(Round& round) {
    round.messages.receive<Signal>([&](LocalId v) { due_.insert(v); });
    round.keep_going = !stops_at_limit(round.communicator, !due_.empty()) && !due_.empty();
    if (round.keep_going) {
      round.messages.send(kToMirrors, [&](LocalId v) {
        return due_.contains(v) ? std::optional(Signal{}) : std::nullopt;
      });
    }
    set_superstep(superstep() + 1);
    return Phase::kGather;
  }

  template <class Chosen>
  void send_values(Messages& messages, Chosen chosen) {
    messages.send_raw(kToMirrors, [&](Tie tie, Bytes& bytes) {
      if (!chosen(tie.here)) return false;
      bytes.append(tie.there);
      program_.value_type.write(values_[tie.here], bytes);
      return true;
    });
  }

  void receive_values(Messages& messages) {
    messages.read_all([&](ByteReader& reader) {
      const auto v = reader.read<LocalId>();
      program_.value_type.clear(values_[v]);
      program_.value_type.read(reader, values_[v]);
    });
  }

  Rows sums_;
  EdgeValues edge_values_;
  Buffer<uint8_t> has_sum_, signalled_;
  Buffer<uint32_t> in_degrees_, out_degrees_;
  std::vector<Buffer<LocalId>> signals_;
  VertexSet due_;
  std::vector<LocalId> active_;
  size_t masters_ = 0;
  uint64_t work_ = 0;
  Phase phase_ = Phase::kCountDegrees;
};

}  // namespace

std::unique_ptr<Host> make_gas(const Fragment& fragment, Program program) {
  return std::make_unique<Gas>(fragment, std::move(program));
}

}  // namespace grapeshot
