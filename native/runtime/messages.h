// Messages between the copies of a vertex. They are buffered during a round, cross together at
// its end, and are read in the next. All messages of one round have the same type.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "graph/fragment.h"
#include "runtime/archive.h"
#include "support/communicator.h"

namespace grapeshot {

enum class MessageStrategy {
  // From an inner vertex to its mirrors on the fragments that own...
  kAlongOutgoingEdgeToOuterVertex,  // ...one of its out-neighbours
  kAlongIncomingEdgeToOuterVertex,  // ...one of its in-neighbours
  kAlongEdgeToOuterVertex,          // ...any neighbour
  // From a mirror to its owner, if the mirror is...
  kSyncOnOuterVertexAsTarget,  // ...the target of an inner vertex's edge
  kSyncOnOuterVertexAsSource,  // ...the source of an edge to an inner vertex
  kSyncOnOuterVertex,          // ...either
};

// The value of a message that says only which vertex it is about.
struct Signal {};

class Messages {
 public:
  explicit Messages(const Fragment& fragment)
      : fragment_(fragment), outgoing_(fragment.count), incoming_(fragment.count) {}

  // Not for use in a parallel loop. Callers combine first, and send once per mirror and round.
  template <class T>
  void send_to_owner(LocalId outer, const T& value) {
    const Address owner = fragment_.owner_of(outer);
    write(write_to(owner.fragment()), owner.local(), value);
  }

  // For each vertex that the strategy sends from, sends message(v) unless that optional is empty.
  template <class Message>
  void send(MessageStrategy strategy, Message&& message) {
    send_raw(strategy, [&](Tie tie, Bytes& bytes) {
      const auto value = message(tie.here);
      if (value) write(bytes, tie.there, *value);
      return value.has_value();
    });
  }

  // Calls visit(v, value) for each message of send or send_to_owner, in the senders' order.
  template <class T, class Visit>
  void receive(Visit&& visit) const {
    read_all([&](ByteReader& reader) {
      const auto v = reader.read<LocalId>();
      if constexpr (std::is_empty_v<T>) {
        visit(v);
      } else {
        visit(v, reader.read<T>());
      }
    });
  }

  // Sends the value of every vertex that the strategy sends from. No ids need to travel.
  template <class T>
  void publish(MessageStrategy strategy, const Buffer<T>& values) {
    const Route route = route_of(strategy);
    for (size_t peer = 0; peer < outgoing_.size(); ++peer) {
      outgoing_[peer].reserve(route.senders[peer].size() * sizeof(T));
    }
    send_raw(strategy, [&](Tie tie, Bytes& bytes) {
      bytes.append(values[tie.here]);
      return true;
    });
  }

  // Stores what was published in the last round.
  template <class T>
  void refresh(MessageStrategy strategy, Buffer<T>& values) const {
    receive_raw(strategy, [&](LocalId v, ByteReader& reader) { values[v] = reader.read<T>(); });
  }

  // Calls encode(tie, bytes) for each tie on the route, which says whether it wrote a message.
  template <class Encode>
  void send_raw(MessageStrategy strategy, Encode&& encode) {
    const Route route = route_of(strategy);
    if (!fragment_.is_cut()) return;
    const auto send_to = [&](size_t peer) {
      Bytes bytes = std::move(outgoing_[peer]);  // keeps threads off each other's cache lines
      uint64_t sent = 0;
      for (Tie tie : route.senders[peer]) {
        if (tie.roles & route.roles) sent += encode(tie, bytes);
      }
      outgoing_[peer] = std::move(bytes);
      return sent;
    };
    count_ += parallel_reduce(outgoing_.size(), uint64_t{0}, send_to, std::plus<>());
  }

  // Calls decode(v, reader) for each tie on the route, all of which must have been written.
  template <class Decode>
  void receive_raw(MessageStrategy strategy, Decode&& decode) const {
    const Route route = route_of(strategy);
    for (size_t peer = 0; peer < incoming_.size(); ++peer) {
      ByteReader reader(incoming_[peer]);
      for (Tie tie : route.receivers[peer]) {
        if (tie.roles & route.roles) decode(tie.here, reader);
      }
    }
  }

  // Where to write `count` messages of any form for a fragment, which may be this one.
  Bytes& write_to(uint32_t fragment, uint64_t count = 1) {
    count_ += count;
    return outgoing_[fragment];
  }

  // Calls decode(reader) until all that arrived has been read.
  template <class Decode>
  void read_all(Decode&& decode) const {
    for (const Bytes& bytes : incoming_) {
      for (ByteReader reader(bytes); !reader.done();) decode(reader);
    }
  }

  // By sender.
  const std::vector<Bytes>& arrived() const { return incoming_; }

  // Takes back what this round has sent.
  void discard();

  // For the round loop.
  struct Traffic {
    uint64_t messages, bytes;
    Traffic operator+(const Traffic& other) const {
      return {messages + other.messages, bytes + other.bytes};
    }
  };
  Traffic pending() const;
  void deliver(Communicator& communicator, bool any_pending);
  void persist(Archive& archive) {
    for (Bytes& bytes : incoming_) archive(bytes);
  }

 private:
  struct Route {
    const std::vector<std::vector<Tie>>&senders, &receivers;
    uint32_t roles;
  };
  Route route_of(MessageStrategy strategy) const;

  template <class T>
  static void write(Bytes& bytes, LocalId v, const T& value) {
    bytes.append(v);
    if constexpr (!std::is_empty_v<T>) bytes.append(value);
  }

  const Fragment& fragment_;
  std::vector<Bytes> outgoing_, incoming_;
  uint64_t count_ = 0;
};

}  // namespace grapeshot
