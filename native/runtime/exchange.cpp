#include "runtime/exchange.h"

namespace grapeshot {
namespace {

// Adds to the run's figures, and says whether any fragment has something to send.
bool count_traffic(const Job& job, Messages::Traffic mine) {
  const Messages::Traffic all = job.communicator.all_reduce(mine);
  job.stats.messages += all.messages;
  job.stats.bytes += all.bytes;
  return all.bytes > 0;
}

}  // namespace

std::vector<Bytes> transfer(const Job& job, std::vector<Bytes> parts, uint64_t count) {
  Bytes own = std::move(parts[job.fragment.index]);
  uint64_t bytes = 0;
  for (const Bytes& part : parts) bytes += part.size();
  if (count_traffic(job, {count, bytes})) parts = job.communicator.all_to_all(std::move(parts));
  parts[job.fragment.index] = std::move(own);
  return parts;
}

void deliver_now(const Job& job, Messages& messages) {
  messages.deliver(job.communicator, count_traffic(job, messages.pending()));
}

}  // namespace grapeshot
