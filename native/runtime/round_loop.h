// The PIE model (Fan et al., "Parallelizing Sequential Graph Computations", SIGMOD 2017): PEval,
// then IncEval until no fragment sends a message or asks to go on, then Assemble.
#pragma once

#include <atomic>
#include <cstdint>

#include "graph/fragment.h"
#include "runtime/messages.h"
#include "support/communicator.h"

namespace grapeshot {

// Totals over all workers. Another thread may read them during the run, to show progress.
struct RunStats {
  std::atomic<uint64_t> rounds{0}, messages{0}, bytes{0};
};

// Where a run keeps its state between rounds. Both calls are collective.
class Checkpoints {
 public:
  virtual ~Checkpoints() = default;
  virtual std::optional<Bytes> latest() = 0;
  virtual void save(uint64_t rounds, Bytes& state) = 0;
  uint64_t interval = 1;  // in rounds
};

// One run of one app, as a worker sees it.
struct Job {
  const Fragment& fragment;
  Communicator& communicator;
  RunStats& stats;
  Checkpoints* checkpoints = nullptr;
};

struct Round {
  Messages& messages;
  Communicator& communicator;
  bool keep_going = false;  // asks for another round even if nothing is sent
};

class App {
 public:
  virtual ~App() = default;
  virtual void peval(Round& round) = 0;
  virtual void inceval(Round& round) = 0;
  virtual void assemble(Communicator&) {}
  // Lists all that IncEval needs and the constructor does not make. An app of one pass has none,
  // and returns false.
  virtual bool persist(Archive&) { return false; }
};

void run(App& app, const Job& job);

}  // namespace grapeshot
