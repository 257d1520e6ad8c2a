// What the PIE, Pregel and GAS apps share in running a program that was written elsewhere.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "programs/aggregators.h"
#include "programs/thread_state.h"
#include "programs/vertex_names.h"
#include "runtime/round_loop.h"

namespace grapeshot {

class Host;

// A message that could not go into a thread's own arrays.
struct Stray {
  int64_t label;  // Pregel: of the target. PIE: the target itself, or -1 - a fragment
  std::string id;
  Cell cell;
};

// Why a compiled program is about to raise.
struct Fault {
  int64_t first = 0, second = 0;
  std::string text;
  std::vector<int64_t> sites;  // the user's lines, innermost first
};

struct alignas(128) Thread : ThreadState {
  Thread(Host& owner, ValueKind kind) : ThreadState{}, host(owner), message_kind(kind) {}
  ~Thread() { clear_mail(); }
  void push_message(Message message);
  void grow_messages();
  void clear_mail();

  Host& host;
  ValueKind message_kind;
  Buffer<Message> message_storage;
  std::vector<Stray> strays;
  Aggregators aggregators;
  std::vector<int64_t> declared;  // vertices that the program keeps in declared names
  Fault fault;
};

// The thread whose program is running here, if any.
Thread*& running_thread();

struct Program {
  std::function<void(Step, Thread&, int64_t, int64_t)> step;
  ValueKind value_kind, message_kind;
  bool threaded;
  int64_t last_superstep;
  const void* graph;
  VertexNames* names;
};

class Host : public App {
 public:
  Host(const Fragment& fragment, Program program);

  // Runs it on the round loop, and returns whether it ended by itself.
  bool execute(const Job& job);
  // Lets the program free its state. Its threads' states stay readable until the host goes.
  void finish();

  Cells& values() { return values_; }
  const Program& program() const { return program_; }
  const Fragment& fragment() const { return fragment_; }
  Thread& first_thread() { return *threads_[0]; }
  // `obstacle` names the attribute if it points to memory that a checkpoint would miss.
  void allocate_state(size_t attribute, size_t bytes, std::string_view obstacle);
  bool persist(Archive& archive) override;

 protected:
  void call(Step step, Thread& thread, int64_t first = 0, int64_t second = 0);
  // Shares [0, count) out in a fixed pattern, so that a run repeats itself exactly.
  void call_on_range(Step step, size_t count, uint64_t work);
  // Consumes both cells.
  Cell combine(Thread& thread, Cell first, Cell second);

  void set_superstep(int64_t superstep);
  int64_t superstep() const { return threads_[0]->superstep; }
  void share_aggregators(Communicator& communicator, bool end_of_superstep);
  // Whether the limit ends the run here. `unfinished` is this fragment's view. Collective.
  bool stops_at_limit(Communicator& communicator, bool unfinished);

  const Fragment& fragment_;
  Program program_;
  Cells values_;
  std::vector<std::unique_ptr<Thread>> threads_;

 private:
  std::vector<Buffer<std::byte>> state_;
  std::vector<void*> state_table_;
  std::string unsavable_;
  bool converged_ = true;
};

// Resolves (label, id) pairs to addresses, and throws if one is no vertex. Collective.
using Resolver = std::function<std::vector<Address>(const std::vector<const Stray*>&)>;

std::unique_ptr<Host> make_pie(const Fragment& fragment, Program program);
std::unique_ptr<Host> make_pregel(const Fragment& fragment, Program program, bool has_combiner,
                                  Resolver resolver);
// The fragment must be a vertex cut, or else not be cut at all.
std::unique_ptr<Host> make_gas(const Fragment& fragment, Program program);

}  // namespace grapeshot
