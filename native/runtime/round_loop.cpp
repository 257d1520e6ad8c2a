#include "runtime/round_loop.h"

namespace grapeshot {
namespace {

struct Outcome {
  uint64_t messages, bytes, keep_going;
  Outcome operator+(const Outcome& other) const {
    return {messages + other.messages, bytes + other.bytes, keep_going + other.keep_going};
  }
};

}  // namespace

void run(App& app, const Job& job) {
  Messages messages(job.fragment);
  for (bool first = true;; first = false) {
    Round round{messages, job.communicator};
    first ? app.peval(round) : app.inceval(round);

    const auto [count, bytes] = messages.pending();
    const Outcome all = job.communicator.all_reduce(Outcome{count, bytes, round.keep_going});
    ++job.stats.rounds;
    job.stats.messages += all.messages;
    job.stats.bytes += all.bytes;
    if (all.messages == 0 && all.keep_going == 0) break;
    messages.deliver(job.communicator, all.messages > 0);
  }
  app.assemble(job.communicator);
}

}  // namespace grapeshot
