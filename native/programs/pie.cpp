// A user's sequential PIE program, with one value for each vertex that the engine keeps in step.
//
// At the end of a round, each marked value of a registered label goes where the label's strategy
// says, and all marks are cleared. The receiver folds it into its own copy, and marks that. The
// run goes on while anything is sent, or an inner vertex of a registered label is marked.

#include "programs/host.h"

namespace grapeshot {
namespace {

enum class Mail : uint8_t { kValue, kForVertex, kForFragment };

class Pie : public Host {
 public:
  Pie(const Fragment& fragment, Program program)
      : Host(fragment, std::move(program)),
        names_(*program_.names),
        arrival_(program_.value_type, 1),
        marks_(fragment.vertex_count()),
        folds_(names_.label_count(), static_cast<int64_t>(Fold::kOverwrite)),
        strategies_(names_.label_count(), -1) {
    first_thread().marks = marks_.data();
    first_thread().folds = folds_.data();
    first_thread().strategies = strategies_.data();
  }

  void peval(Round& round) override {
    call(Step::kInit, first_thread());
    share_aggregators(round.communicator, false);
    evaluate(Step::kPEval, round);
  }

  void inceval(Round& round) override {
    round.messages.read_all([&](ByteReader& reader) {
      const auto mail = reader.read<Mail>();
      const auto v = reader.read<LocalId>();
      if (mail == Mail::kValue) {
        const auto fold = static_cast<Fold>(folds_[names_.label_of(v)]);
        program_.value_type.read(reader, arrival_[0]);
        marks_[v] |= program_.value_type.fold_into(values_[v], arrival_[0], fold);
      } else {
        const int64_t target = mail == Mail::kForVertex ? int64_t{v} : -1;
        program_.message_type.read(reader, first_thread().push_message(target));
      }
    });
    put_fragment_messages_first(first_thread());
    evaluate(Step::kIncEval, round);
  }

  bool persist(Archive& archive) override {
    archive(folds_, strategies_);
    return Host::persist(archive);
  }

 private:
  static void put_fragment_messages_first(Thread& thread) {
    std::vector<Cell> for_vertices;
    for_vertices.reserve(thread.message(thread.message_count) - thread.messages);
    Cell* kept = thread.messages;
    thread.touched_count = 0;
    for (int64_t at = 0; at < thread.message_count; ++at) {
      Cell *const begin = thread.message(at), *const end = thread.message(at + 1);
      if (*begin >= 0) {
        for_vertices.insert(for_vertices.end(), begin, end);
      } else {
        std::memmove(kept, begin, (end - begin) * sizeof(Cell));
        kept += end - begin, ++thread.touched_count;
      }
    }
    std::ranges::copy(for_vertices, kept);
  }

  void evaluate(Step step, Round& round) {
    Thread& thread = first_thread();
    set_superstep(superstep() + 1);
    call(step, thread);
    share_aggregators(round.communicator, true);

    const bool asked = std::exchange(thread.stays_active, 0);
    const bool changed = has_registered_mark();
    send_values(round.messages);
    send_messages(round.messages);
    const bool unfinished = asked || changed || round.messages.pending().messages > 0;
    if (stops_at_limit(round.communicator, unfinished)) return round.messages.discard();
    round.keep_going = unfinished;
    std::fill(marks_.begin(), marks_.end(), 0);
  }

  bool has_registered_mark() const {
    for (size_t label = 0; label < names_.label_count(); ++label) {
      const auto [begin, end] = names_.inner_range(label);
      if (strategies_[label] >= 0 && std::memchr(marks_.data() + begin, 1, end - begin))
        return true;
    }
    return false;
  }

  void send_values(Messages& messages) {
    for (auto label = strategies_.begin(); label != strategies_.end(); ++label) {
      const int64_t strategy = *label;
      if (strategy < 0 || std::find(strategies_.begin(), label, strategy) != label) continue;
      const auto route = static_cast<MessageStrategy>(strategy);
      if (route == MessageStrategy::kAlongEdgeToOuterVertex) fragment_.all_lists();
      messages.send_raw(route, [&](Tie tie, Bytes& bytes) {
        if (!marks_[tie.here] || strategies_[names_.label_of(tie.here)] != strategy) return false;
        bytes.append(Mail::kValue);
        bytes.append(tie.there);
        program_.value_type.write(values_[tie.here], bytes);
        return true;
      });
    }
  }

  void send_messages(Messages& messages) {
    for (size_t at = 0; const Stray& message : first_thread().strays) {
      const auto v = static_cast<LocalId>(message.label);
      const bool for_vertex = message.label >= 0, for_mirror = for_vertex && !fragment_.is_inner(v);
      const uint32_t to = for_mirror   ? fragment_.owner_of(v).fragment()
                          : for_vertex ? fragment_.index
                                       : static_cast<uint32_t>(-1 - message.label);
      Bytes& bytes = messages.write_to(to);
      bytes.append(for_vertex ? Mail::kForVertex : Mail::kForFragment);
      bytes.append(for_mirror ? fragment_.owner_of(v).local() : v);
      program_.message_type.write(first_thread().stray_row(at++), bytes);
    }
    first_thread().clear_mail();
  }

  const VertexNames& names_;
  Rows arrival_;
  Buffer<uint8_t> marks_;
  std::vector<int64_t> folds_, strategies_;
};

}  // namespace

std::unique_ptr<Host> make_pie(const Fragment& fragment, Program program) {
  program.threaded = false;
  return std::make_unique<Pie>(fragment, std::move(program));
}

}  // namespace grapeshot
