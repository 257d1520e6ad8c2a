// Messages that cross at once, within a round, and that may go to any fragment or any vertex.
// They serve steps that ask and then act on the answer. All functions but `send` are collective.
#pragma once

#include <span>
#include <vector>

#include "runtime/round_loop.h"

namespace grapeshot {

// Part i goes to fragment i, and `count` is the messages in those that leave. Returns what came.
std::vector<Bytes> transfer(const Job& job, std::vector<Bytes> parts, uint64_t count);

template <class T>
class Exchange {
 public:
  explicit Exchange(const Job& job) : job_(job), outgoing_(size_t{job.fragment.count}) {}

  // On any thread.
  void send(uint32_t fragment, const T& message) { outgoing_.mine()[fragment].append(message); }

  // Calls visit(message, sender) by sender, and for what one thread sent, in that order.
  template <class Visit>
  void deliver(Visit&& visit) {
    std::vector<Bytes> parts(job_.fragment.count);
    uint64_t bytes = 0;
    outgoing_.for_each([&](std::vector<Bytes>& own) {
      for (uint32_t peer = 0; peer < parts.size(); ++peer) {
        Bytes part = std::move(own[peer]);
        if (peer != job_.fragment.index) bytes += part.size();
        if (parts[peer].size() == 0) std::swap(parts[peer], part);
        parts[peer].append_raw(part.data(), part.size());
      }
    });
    parts = transfer(job_, std::move(parts), bytes / sizeof(T));
    for (uint32_t sender = 0; sender < parts.size(); ++sender) {
      for (ByteReader reader(parts[sender]); !reader.done();) visit(reader.read<T>(), sender);
    }
  }

 private:
  const Job& job_;
  PerThread<std::vector<Bytes>> outgoing_;
};

// Messages to any vertex, which its owner receives.
template <class T>
class OwnerMessages {
 public:
  explicit OwnerMessages(const Job& job) : exchange_(job) {}

  void send(VertexName to, const T& message) {
    exchange_.send(owner_in(to), {local_in(to), message});
  }

  // Calls visit(v, message), where v is an inner vertex.
  template <class Visit>
  void deliver(Visit&& visit) {
    exchange_.deliver([&](const Addressed& item, uint32_t) { visit(item.vertex, item.message); });
  }

 private:
  struct Addressed {
    LocalId vertex;
    T message;
  };
  Exchange<Addressed> exchange_;
};

// For each i below `count`, value(v) as the owner of the vertex name(i) has it.
template <class Name, class Value>
auto ask_owners(const Job& job, size_t count, Name&& name, Value&& value) {
  const uint32_t here = job.fragment.index;
  using T = std::invoke_result_t<Value, LocalId>;
  Buffer<T> answers = tabulate(count, [&](size_t i) {
    const VertexName asked = name(i);
    return owner_in(asked) == here ? value(local_in(asked)) : T{};
  });
  if (job.fragment.count == 1) return answers;
  Exchange<LocalId> questions(job);
  std::vector<std::vector<size_t>> places(job.fragment.count);
  for (size_t i = 0; i < count; ++i) {
    const VertexName asked = name(i);
    if (owner_in(asked) == here) continue;
    questions.send(owner_in(asked), local_in(asked));
    places[owner_in(asked)].push_back(i);
  }
  Exchange<T> replies(job);
  questions.deliver([&](LocalId v, uint32_t sender) { replies.send(sender, value(v)); });
  std::vector<size_t> next(places.size());
  replies.deliver(
      [&](const T& reply, uint32_t owner) { answers[places[owner][next[owner]++]] = reply; });
  return answers;
}

// For each i below `count`, calls receive(v, value(i)) on the owner of the vertex name(i).
template <class Name, class Value, class Receive>
void for_owners(const Job& job, size_t count, Name&& name, Value&& value, Receive&& receive) {
  OwnerMessages<std::invoke_result_t<Value, size_t>> messages(job);
  for (size_t i = 0; i < count; ++i) {
    const VertexName to = name(i);
    owner_in(to) == job.fragment.index ? receive(local_in(to), value(i))
                                       : messages.send(to, value(i));
  }
  messages.deliver(receive);
}

// Ends a round of `messages` here and now, so that they can be read.
void deliver_now(const Job& job, Messages& messages);

// Gives each mirror its owner's value.
template <class T>
void update_mirrors(const Job& job, Buffer<T>& values) {
  if (!job.fragment.is_cut()) return;
  Messages messages(job.fragment);
  messages.publish(MessageStrategy::kAlongEdgeToOuterVertex, values);
  deliver_now(job, messages);
  messages.refresh(MessageStrategy::kAlongEdgeToOuterVertex, values);
}

// From a value for each inner vertex to one for each local vertex.
template <class Value>
auto with_mirrors(const Job& job, Value&& value) {
  using T = std::invoke_result_t<Value, LocalId>;
  Buffer<T> values = tabulate(job.fragment.vertex_count(), [&](size_t v) {
    return v < job.fragment.inner_count ? value(static_cast<LocalId>(v)) : T{};
  });
  update_mirrors(job, values);
  return values;
}

}  // namespace grapeshot
