// What the PIE, Pregel and GAS apps share in running a program that was written elsewhere.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "graph/weights.h"
#include "programs/aggregators.h"
#include "programs/thread_state.h"
#include "programs/vertex_names.h"
#include "runtime/round_loop.h"

namespace grapeshot {

class Host;

// Arcs and vertices below which one thread is faster than several.
inline constexpr uint64_t kSerialWork = 2048;

// A message that could not go into a thread's own arrays.
struct Stray {
  int64_t label;  // Pregel: of the target. PIE: the target itself, or -1 - a fragment
  std::string id;
};

// Why a compiled program is about to raise.
struct Fault {
  int64_t first = 0, second = 0;
  std::string text;
  std::vector<int64_t> sites;  // the user's lines, innermost first
};

struct alignas(128) Thread : ThreadState {
  Thread(Host& owner, const RowType& type);
  ~Thread() { clear_mail(); }

  // A message's target, which its row follows.
  Cell* message(size_t at) { return messages + at * (1 + message_type.width()); }
  Cell* stray_row(size_t at) { return stray_cells.data() + at * message_type.width(); }
  // Returns its row, which is empty.
  Cell* push_message(int64_t target);
  void grow_messages();
  // Takes the message from `scratch`.
  void push_stray(Stray stray);
  void clear_strays();
  void clear_mail();

  Host& host;
  const RowType& message_type;
  Buffer<Cell> message_storage;
  Rows scratch_row;
  std::vector<Stray> strays;
  std::vector<Cell> stray_cells;
  Aggregators aggregators;
  std::vector<int64_t> declared;  // vertices that the program keeps in declared names
  std::vector<uint32_t> visits;   // in this superstep, by vertex, if the program counts them
  Cell parsed = 0;
  Fault fault;
};

// The thread whose program is running here, if any.
Thread*& running_thread();

struct Program {
  std::function<void(Step, Thread&, int64_t, int64_t)> step;
  RowType value_type, message_type, edge_type;
  bool threaded;
  int64_t last_superstep;
  const void* graph;
  VertexNames* names;
};

// GAS has a row for each edge. Pregel has one for each outgoing arc, and marks those that were set.
struct EdgeValues {
  Rows rows;
  Buffer<uint8_t> marks;
  void persist(Archive& archive) { archive(rows, marks); }
};

class Host : public App {
 public:
  Host(const Fragment& fragment, Program program);

  // Runs it on the round loop, and returns whether it ended by itself.
  bool execute(const Job& job);
  // Lets the program free its state. Its threads' states stay readable until the host goes.
  void finish();

  Rows& values() { return values_; }
  // Null unless the program has used them.
  virtual EdgeValues* edge_values() { return nullptr; }
  // Points the thread's state to them. Threads may call it together.
  virtual void prepare_edge_values(Thread&) {}
  // Builds any index that this takes. Threads may call it together.
  uint64_t edge_number(Direction direction, uint64_t arc);
  const Program& program() const { return program_; }
  const Fragment& fragment() const { return fragment_; }
  Thread& first_thread() { return *threads_[0]; }
  // `obstacle` names the attribute if it points to memory that a checkpoint would miss.
  void allocate_state(size_t attribute, size_t bytes, std::string_view obstacle);
  bool persist(Archive& archive) override;

 protected:
  void call(Step step, Thread& thread, int64_t first = 0, int64_t second = 0);
  // Calls body(thread, begin, end) on blocks of [0, count), in a fixed pattern, so that a run
  // repeats itself exactly.
  void for_blocks(size_t count, uint64_t work, size_t largest,
                  const std::function<void(Thread&, size_t, size_t)>& body);
  // Cancelling waits for a call of so many vertices to end, and interpreted code is slow.
  size_t cancelling_grain() const { return program_.threaded ? 64 : 1; }
  void call_on_range(Step step, size_t count, uint64_t work);
  // Moves a message into a row, or if that `is_filled` combines the two.
  void add_message(Thread& thread, Cell* row, bool is_filled, Cell* message) {
    if (!is_filled) return program_.message_type.move(message, row);
    call(Step::kCombine, thread, reinterpret_cast<int64_t>(row),
         reinterpret_cast<int64_t>(message));
    program_.message_type.clear(message);
  }
  // Says whether a checkpoint has a part that few programs need. Such parts come last, and older
  // checkpoints end before them.
  static bool has_part(Archive& archive, bool is_needed) {
    if (archive.is_restoring() && archive.remaining() == 0) return false;
    return archive(is_needed), is_needed;
  }

  void set_superstep(int64_t superstep);
  int64_t superstep() const { return threads_[0]->superstep; }
  void share_aggregators(Communicator& communicator, bool end_of_superstep);
  // Whether the limit ends the run here. `unfinished` is this fragment's view. Collective.
  bool stops_at_limit(Communicator& communicator, bool unfinished);

  const Fragment& fragment_;
  Program program_;
  Rows values_;
  std::vector<std::unique_ptr<Thread>> threads_;

 private:
  std::vector<Buffer<std::byte>> state_;
  std::vector<void*> state_table_;
  std::string unsavable_;
  bool converged_ = true;
  std::once_flag is_numbered_[2];
};

// Resolves (label, id) pairs to addresses, and throws if one is no vertex. Collective.
using Resolver = std::function<std::vector<Address>(const std::vector<const Stray*>&)>;

struct PregelOptions {
  bool has_combiner, may_broadcast;
  Weights weights;  // of the outgoing arcs, which their values start as
  Resolver resolver;
};

std::unique_ptr<Host> make_pie(const Fragment& fragment, Program program);
std::unique_ptr<Host> make_pregel(const Fragment& fragment, Program program, PregelOptions options);
// The fragment must be a vertex cut, or else not be cut at all.
std::unique_ptr<Host> make_gas(const Fragment& fragment, Program program);

}  // namespace grapeshot
