// Marks the vertices that can be reached from a source.
#pragma once

#include <grape/grape.h>

#include <vector>

// The state of one run on one fragment. Its data() is the result.
template <typename FRAG_T>
class ReachContext : public grape::VertexDataContext<FRAG_T, bool> {
 public:
  // `true` gives the outer vertices a value too.
  explicit ReachContext(const FRAG_T& frag) : grape::VertexDataContext<FRAG_T, bool>(frag, true) {}

  // The caller's arguments follow the first parameter.
  void Init(grape::ParallelMessageManager&, typename FRAG_T::oid_t src) { source = src; }

  typename FRAG_T::oid_t source;
};

template <typename FRAG_T>
class Reach : public grape::ParallelAppBase<FRAG_T, ReachContext<FRAG_T>> {
 public:
  INSTALL_PARALLEL_WORKER(Reach<FRAG_T>, ReachContext<FRAG_T>, FRAG_T)
  using vertex_t = typename fragment_t::vertex_t;

  // Runs once on each fragment.
  void PEval(const fragment_t& frag, context_t& ctx, message_manager_t& messages) override {
    if (vertex_t source; frag.GetInnerVertex(ctx.source, source)) {
      Search(frag, ctx, messages, source);
    }
  }

  // Runs for as long as any fragment sends a message.
  void IncEval(const fragment_t& frag, context_t& ctx, message_manager_t& messages) override {
    messages.ParallelProcess<fragment_t, grape::EmptyType>(
        1, frag, [&](int, vertex_t v, grape::EmptyType) { Search(frag, ctx, messages, v); });
  }

 private:
  // An ordinary search, which hands an outer vertex over to its owner.
  void Search(const fragment_t& frag, context_t& ctx, message_manager_t& messages, vertex_t start) {
    for (std::vector<vertex_t> open{start}; !open.empty();) {
      const vertex_t v = open.back();
      open.pop_back();
      if (ctx.data()[v]) continue;
      ctx.data()[v] = true;
      if (frag.IsOuterVertex(v)) {
        messages.SyncStateOnOuterVertex<fragment_t>(frag, v);
        continue;
      }
      for (auto& edge : frag.GetOutgoingAdjList(v)) open.push_back(edge.get_neighbor());
    }
  }
};
