#include "runtime/round_loop.h"

namespace grapeshot {
namespace {

// An early checkpoint shows at once whether the state can be saved, and the folder written to.
constexpr uint64_t kTrialRound = 2;

struct Outcome {
  Messages::Traffic traffic;
  uint64_t keep_going;
  Outcome operator+(const Outcome& other) const {
    return {traffic + other.traffic, keep_going + other.keep_going};
  }
};

void persist(Archive& archive, RunStats& stats) {
  for (auto* figure : {&stats.rounds, &stats.messages, &stats.bytes}) {
    uint64_t value = *figure;
    archive(value);
    *figure = value;
  }
}

bool resume(const Job& job, Checkpoints::Part part, const Persist& state) {
  std::optional<Bytes> saved = job.checkpoints ? job.checkpoints->take(part) : std::nullopt;
  if (!saved) return false;
  Archive archive(std::move(*saved));
  persist(archive, job.stats);
  state(archive);
  archive.expect(archive.remaining() == 0);
  return true;
}

bool is_checkpoint_due(const Job& job) {
  const uint64_t rounds = job.stats.rounds;
  if (!job.checkpoints || rounds < kTrialRound) return false;
  return rounds == kTrialRound || rounds % job.checkpoints->interval == 0;
}

void save(const Job& job, Bytes app) {
  Archive carried;
  if (job.phase) {
    persist(carried, job.stats);
    job.phase->carried(carried);
  }
  job.checkpoints->save(job.stats.rounds, app, carried.bytes());
}

}  // namespace

void run(App& app, const Job& job) {
  if (job.phase && std::exchange(job.phase->has_app, true)) {
    throw std::logic_error("a checkpoint could not tell two apps of one phase apart");
  }
  Messages messages(job.fragment);
  const auto state = [&](Archive& archive) {
    archive(messages);
    return app.persist(archive);
  };
  const auto restore = [&](Archive& archive) { archive.expect(state(archive)); };
  for (bool first = !resume(job, Checkpoints::Part::kApp, restore);; first = false) {
    cancellation->check();
    Round round{messages, job.communicator};
    first ? app.peval(round) : app.inceval(round);

    const auto [sent, keep_going] =
        job.communicator.all_reduce(Outcome{messages.pending(), round.keep_going});
    ++job.stats.rounds;
    job.stats.messages += sent.messages;
    job.stats.bytes += sent.bytes;
    if (sent.messages == 0 && keep_going == 0) break;
    messages.deliver(job.communicator, sent.messages > 0);
    if (!is_checkpoint_due(job)) continue;
    Archive archive;
    persist(archive, job.stats);
    if (state(archive)) save(job, std::move(archive.bytes()));
  }
  app.assemble(job.communicator);
}

void run_phases(const Job& job, const Persist& carried,
                const std::function<bool(const Job&)>& next_phase) {
  resume(job, Checkpoints::Part::kCarried, carried);
  for (bool more = true; more;) {
    cancellation->check();
    Phase phase{carried};
    const Job within{job.fragment, job.communicator, job.stats, job.checkpoints, &phase};
    more = next_phase(within);
    if (!phase.has_app) ++job.stats.rounds;
    if (more && is_checkpoint_due(job)) save(within, Bytes());
  }
}

}  // namespace grapeshot
