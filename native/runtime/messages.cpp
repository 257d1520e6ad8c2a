#include "runtime/messages.h"

namespace grapeshot {

Messages::Route Messages::route_of(MessageStrategy strategy) const {
  using enum MessageStrategy;
  uint32_t roles = kAnyRole;
  // Mirrors in a role exist only where the edges that give it were loaded; in() and out() check.
  if (strategy == kAlongOutgoingEdgeToOuterVertex || strategy == kSyncOnOuterVertexAsSource) {
    fragment_.in();
    roles = kSource;
  }
  if (strategy == kAlongIncomingEdgeToOuterVertex || strategy == kSyncOnOuterVertexAsTarget) {
    fragment_.out();
    roles = kTarget;
  }
  if (strategy <= kAlongEdgeToOuterVertex) {
    return {fragment_.mirrored_at, fragment_.mirrors_of, roles};
  }
  return {fragment_.mirrors_of, fragment_.mirrored_at, roles};
}

Messages::Traffic Messages::pending() const {
  Traffic traffic{count_, 0};
  for (const Bytes& bytes : outgoing_) traffic.bytes += bytes.size();
  return traffic;
}

void Messages::discard() {
  outgoing_ = std::vector<Bytes>(fragment_.count);
  count_ = 0;
}

void Messages::deliver(Communicator& communicator, bool any_pending) {
  incoming_ = std::vector<Bytes>(fragment_.count);
  auto parts = std::exchange(outgoing_, std::vector<Bytes>(fragment_.count));
  if (any_pending) incoming_ = communicator.all_to_all(std::move(parts));
  count_ = 0;
}

}  // namespace grapeshot
