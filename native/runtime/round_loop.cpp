#include "runtime/round_loop.h"

namespace grapeshot {
namespace {

// An early checkpoint shows at once whether the state can be saved, and the folder written to.
constexpr uint64_t kTrialRound = 2;

struct Outcome {
  uint64_t messages, bytes, keep_going;
  Outcome operator+(const Outcome& other) const {
    return {messages + other.messages, bytes + other.bytes, keep_going + other.keep_going};
  }
};

bool persist(Archive& archive, App& app, Messages& messages, RunStats& stats) {
  for (auto* figure : {&stats.rounds, &stats.messages, &stats.bytes}) {
    uint64_t value = *figure;
    archive(value);
    *figure = value;
  }
  archive(messages);
  return app.persist(archive);
}

bool resume(App& app, Messages& messages, const Job& job) {
  std::optional<Bytes> saved = job.checkpoints ? job.checkpoints->latest() : std::nullopt;
  if (!saved) return false;
  Archive archive(std::move(*saved));
  archive.expect(persist(archive, app, messages, job.stats));
  archive.expect(archive.remaining() == 0);
  return true;
}

void save_if_due(App& app, Messages& messages, const Job& job) {
  const uint64_t rounds = job.stats.rounds;
  if (!job.checkpoints || rounds < kTrialRound) return;
  if (rounds > kTrialRound && rounds % job.checkpoints->interval != 0) return;
  Archive archive;
  if (persist(archive, app, messages, job.stats)) job.checkpoints->save(rounds, archive.bytes());
}

}  // namespace

void run(App& app, const Job& job) {
  Messages messages(job.fragment);
  for (bool first = !resume(app, messages, job);; first = false) {
    cancellation->check();
    Round round{messages, job.communicator};
    first ? app.peval(round) : app.inceval(round);

    const auto [count, bytes] = messages.pending();
    const Outcome all = job.communicator.all_reduce(Outcome{count, bytes, round.keep_going});
    ++job.stats.rounds;
    job.stats.messages += all.messages;
    job.stats.bytes += all.bytes;
    if (all.messages == 0 && all.keep_going == 0) break;
    messages.deliver(job.communicator, all.messages > 0);
    save_if_due(app, messages, job);
  }
  app.assemble(job.communicator);
}

}  // namespace grapeshot
