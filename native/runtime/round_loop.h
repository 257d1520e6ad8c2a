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

// One run of one app, as a worker sees it.
struct Job {
  const Fragment& fragment;
  Communicator& communicator;
  RunStats& stats;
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
};

void run(App& app, const Job& job);

}  // namespace grapeshot
