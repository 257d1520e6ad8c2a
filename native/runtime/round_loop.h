// The PIE model (Fan et al., "Parallelizing Sequential Graph Computations", SIGMOD 2017): PEval,
// then IncEval until no fragment sends a message or asks to go on, then Assemble.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include "graph/fragment.h"
#include "runtime/messages.h"
#include "support/communicator.h"

namespace grapeshot {

// Totals over all workers. Another thread may read them during the run, to show progress.
struct RunStats {
  std::atomic<uint64_t> rounds{0}, messages{0}, bytes{0};
};

// Where a run keeps its state between rounds.
class Checkpoints {
 public:
  // A checkpoint has the state of the running app, and what is carried between phases.
  enum class Part { kApp, kCarried };

  virtual ~Checkpoints() = default;
  // That part of the checkpoint to resume from, if it has one that was not yet taken.
  virtual std::optional<Bytes> take(Part part) = 0;
  // Collective.
  virtual void save(uint64_t rounds, Bytes& app, Bytes& carried) = 0;
  uint64_t interval = 1;  // in rounds
};

// Lists some state, to save it or to restore it.
using Persist = std::function<void(Archive&)>;

struct Phase {
  const Persist& carried;
  bool has_app = false;
};

// One run of one algorithm, as a worker sees it.
struct Job {
  const Fragment& fragment;
  Communicator& communicator;
  RunStats& stats;
  Checkpoints* checkpoints = nullptr;
  Phase* phase = nullptr;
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

// Runs work(job) as a part of one round: its own rounds are not counted, and save no checkpoint.
template <class Work>
auto as_one_step(const Job& job, Work&& work) {
  RunStats stats;
  auto result = work(Job{job.fragment, job.communicator, stats});
  job.stats.messages += stats.messages, job.stats.bytes += stats.bytes;
  return result;
}

// An algorithm of several steps. Calls next_phase(job) until that returns false. A phase runs one
// app, or none and then counts as a round. `carried` lists all that outlives a phase, such as which
// is next. A run resumes by calling next_phase with that restored, so a phase that has an app must
// leave it as it is until the app has finished.
void run_phases(const Job& job, const Persist& carried,
                const std::function<bool(const Job&)>& next_phase);

}  // namespace grapeshot
