// Messages between fragments. What one round sends, the next can read.
//
// Each thread writes to a channel of its own. A channel cuts its bytes into blocks of whole
// messages, which the receiver's threads then share.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "grape/archive.h"
#include "grape/host.h"
#include "grape/types.h"

namespace grape {

template <class Manager>
class alignas(128) ThreadLocalMessageBuffer {
 public:
  explicit ThreadLocalMessageBuffer(fid_t fnum) : outboxes_(fnum) {}

  // From an outer vertex to its owner.
  template <class GRAPH_T, class MESSAGE_T = EmptyType>
  void SyncStateOnOuterVertex(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                              const MESSAGE_T& message = {}) {
    if (!frag.IsOuterVertex(v))
      throw std::invalid_argument("SyncStateOnOuterVertex takes an outer vertex");
    const uint64_t gid = frag.GetOuterVertexGid(v);
    next_to(gid >> 32) << static_cast<uint32_t>(gid) << message;
  }

  // From an inner vertex to its copies on the fragments that own its neighbours.
  template <class GRAPH_T, class MESSAGE_T = EmptyType>
  void SendMsgThroughOEdges(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                            const MESSAGE_T& message = {}) {
    to_mirrors<abi::kMirrorsAsSource>(frag, v, message);
  }
  template <class GRAPH_T, class MESSAGE_T = EmptyType>
  void SendMsgThroughIEdges(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                            const MESSAGE_T& message = {}) {
    to_mirrors<abi::kMirrorsAsTarget>(frag, v, message);
  }
  template <class GRAPH_T, class MESSAGE_T = EmptyType>
  void SendMsgThroughEdges(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                           const MESSAGE_T& message = {}) {
    to_mirrors<abi::kMirrorsAsSource | abi::kMirrorsAsTarget>(frag, v, message);
  }

  template <class MESSAGE_T>
  void SendToFragment(fid_t fid, const MESSAGE_T& message) {
    if (fid >= outboxes_.size())
      throw std::out_of_range("there is no fragment " + std::to_string(fid));
    next_to(fid) << message;
  }

 private:
  friend Manager;
  struct Header {
    uint64_t messages, bytes;
  };
  struct alignas(128) Outbox {
    InArchive bytes;
    size_t block_start = 0;
    uint64_t in_block = 0, in_all = 0;
  };
  static constexpr uint64_t kBlockMessages = 2048;

  template <uint32_t kRoles, class GRAPH_T, class MESSAGE_T>
  void to_mirrors(const GRAPH_T& frag, typename GRAPH_T::vertex_t v, const MESSAGE_T& message) {
    frag.template for_mirrors<kRoles>(
        v, [&](abi::Mirror to) { next_to(to.fragment) << to.vertex << message; });
  }

  InArchive& next_to(size_t fid) {
    Outbox& box = outboxes_[fid];
    if (box.in_block == kBlockMessages) close_block(box);
    if (box.in_block++ == 0) box.block_start = box.bytes.GetSize(), box.bytes << Header{};
    return box.bytes;
  }

  static void close_block(Outbox& box) {
    const Header header{box.in_block, box.bytes.GetSize() - box.block_start - sizeof(Header)};
    std::memcpy(box.bytes.GetBuffer() + box.block_start, &header, sizeof header);
    box.in_all += std::exchange(box.in_block, 0);
  }

  void flush(abi::Host* host) {
    for (fid_t fid = 0; fid < outboxes_.size(); ++fid) {
      Outbox& box = outboxes_[fid];
      if (box.in_block == 0) continue;
      close_block(box);
      detail::check(
          host->send(host, fid, {box.bytes.GetBuffer(), box.bytes.GetSize()}, box.in_all));
      box.bytes.Clear(), box.in_all = 0;
    }
  }

  std::vector<Outbox> outboxes_;
};

class ParallelMessageManager {
  using Channel = ThreadLocalMessageBuffer<ParallelMessageManager>;

 public:
  explicit ParallelMessageManager(abi::Host& host) : host_(&host) { InitChannels(host.threads); }

  // There is a channel for each thread from the start, and sizes are not needed.
  void InitChannels(int count = 1, size_t = 0, size_t = 0) {
    while (static_cast<int>(channels_.size()) < count) channels_.emplace_back(host_->graph.fnum);
  }
  std::vector<Channel>& Channels() { return channels_; }

  // Asks for another round even if nothing is sent.
  void ForceContinue() { keep_going_ = true; }
  [[noreturn]] void ForceTerminate(const std::string& reason = "") {
    throw std::runtime_error("ForceTerminate: " + reason);
  }

  template <class GRAPH_T, class MESSAGE_T>
  void SyncStateOnOuterVertex(const GRAPH_T& frag, const typename GRAPH_T::vertex_t& v,
                              const MESSAGE_T& message, int tid = 0) {
    channels_.at(tid).SyncStateOnOuterVertex(frag, v, message);
  }
  template <class GRAPH_T>
  void SyncStateOnOuterVertex(const GRAPH_T& frag, const typename GRAPH_T::vertex_t& v,
                              int tid = 0) {
    channels_.at(tid).SyncStateOnOuterVertex(frag, v);
  }
  template <class GRAPH_T, class MESSAGE_T>
  void SendMsgThroughOEdges(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                            const MESSAGE_T& message, int tid = 0) {
    channels_.at(tid).SendMsgThroughOEdges(frag, v, message);
  }
  template <class GRAPH_T, class MESSAGE_T>
  void SendMsgThroughIEdges(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                            const MESSAGE_T& message, int tid = 0) {
    channels_.at(tid).SendMsgThroughIEdges(frag, v, message);
  }
  template <class GRAPH_T, class MESSAGE_T>
  void SendMsgThroughEdges(const GRAPH_T& frag, typename GRAPH_T::vertex_t v,
                           const MESSAGE_T& message, int tid = 0) {
    channels_.at(tid).SendMsgThroughEdges(frag, v, message);
  }
  template <class MESSAGE_T>
  void SendToFragment(fid_t fid, const MESSAGE_T& message, int tid = 0) {
    channels_.at(tid).SendToFragment(fid, message);
  }

  // Calls receive(tid, v, message) for what the last round sent to vertices, once.
  template <class GRAPH_T, class MESSAGE_T, class Receive>
  void ParallelProcess(int threads, const GRAPH_T& frag, const Receive& receive) {
    read_all<std::pair<uint32_t, MESSAGE_T>>(threads, [&](int tid, auto& item) {
      if (item.first >= frag.GetVerticesNum()) refuse_type();
      receive(tid, typename GRAPH_T::vertex_t(item.first), item.second);
    });
  }

  // Calls receive(tid, message) for those of SendToFragment.
  template <class MESSAGE_T, class Receive>
  void ParallelProcess(int threads, const Receive& receive) {
    read_all<MESSAGE_T>(threads, receive);
  }

  // Runs one round, and says whether it asked for another.
  template <class Evaluate>
  bool round(const Evaluate& evaluate) {
    keep_going_ = has_read_ = false;
    evaluate();
    for (Channel& channel : channels_) channel.flush(host_);
    return keep_going_;
  }

 private:
  [[noreturn]] static void refuse_type() {
    throw std::length_error("a message was read as another type than it was sent as");
  }

  template <class Item, class Receive>
  void read_all(int threads, const Receive& receive) {
    std::vector<std::pair<uint64_t, abi::Span>> blocks;
    for (fid_t fid = 0; fid < host_->graph.fnum && !has_read_; ++fid) {
      for (OutArchive bytes(host_->received(host_, fid)); !bytes.Empty();) {
        Channel::Header header;
        bytes >> header;
        blocks.push_back({header.messages,
                          {static_cast<const char*>(bytes.GetBytes(header.bytes)), header.bytes}});
      }
    }
    has_read_ = true;
    const auto read = [&](int tid, size_t at, size_t end) {
      for (Item item; at < end; ++at) {
        OutArchive bytes(blocks[at].second);
        for (uint64_t left = blocks[at].first; left > 0; --left) bytes >> item, receive(tid, item);
        if (!bytes.Empty()) refuse_type();
      }
    };
    // An app that asks for fewer threads may have made room for no more.
    if (threads < static_cast<int>(host_->threads)) return read(0, 0, blocks.size());
    detail::for_chunks(blocks.size(), 1, detail::kNothing, read, detail::kNothing);
  }

  abi::Host* host_;
  std::vector<Channel> channels_;
  std::atomic<bool> keep_going_{false};
  bool has_read_ = false;
};

using ParallelMessageManagerOpt = ParallelMessageManager;
template <class Manager>
using ThreadLocalMessageBufferOpt = ThreadLocalMessageBuffer<Manager>;

}  // namespace grape
