// The base classes of an app and of its context.
#pragma once

#include <ostream>

#include "grape/messages.h"

namespace grape {

class ContextBase {
 public:
  virtual ~ContextBase() = default;
  // The result is data(). This is only sampled, to warn if it prints other values than those.
  virtual void Output(std::ostream&) {}
};

// For an app without a result.
template <class FRAG_T>
class VoidContext : public ContextBase {
 public:
  using fragment_t = FRAG_T;

  explicit VoidContext(const FRAG_T& frag) : fragment_(frag) {}
  const FRAG_T& fragment() const { return fragment_; }

 private:
  const FRAG_T& fragment_;
};

// When the last round ends, the inner vertices' values in data() are the result.
template <class FRAG_T, class DATA_T>
class VertexDataContext : public VoidContext<FRAG_T> {
 public:
  using fragment_t = FRAG_T;
  using data_t = DATA_T;
  using vertex_t = typename FRAG_T::vertex_t;
  using vertex_array_t = typename FRAG_T::template vertex_array_t<DATA_T>;

  explicit VertexDataContext(const FRAG_T& frag, bool including_outer = false)
      : VoidContext<FRAG_T>(frag),
        data_(including_outer ? frag.Vertices() : frag.InnerVertices()) {}

  vertex_array_t& data() { return data_; }
  const vertex_array_t& data() const { return data_; }

 private:
  vertex_array_t data_;
};

template <class FRAG_T, class CONTEXT_T, class MESSAGE_MANAGER_T = ParallelMessageManager>
class ParallelAppBase {
 public:
  using message_manager_t = MESSAGE_MANAGER_T;

  static constexpr bool need_split_edges = false;
  static constexpr bool need_split_edges_by_fragment = false;
  static constexpr MessageStrategy message_strategy = MessageStrategy::kSyncOnOuterVertex;
  static constexpr LoadStrategy load_strategy = LoadStrategy::kOnlyOut;

  virtual ~ParallelAppBase() = default;
  virtual void PEval(const FRAG_T& frag, CONTEXT_T& context, MESSAGE_MANAGER_T& messages) = 0;
  virtual void IncEval(const FRAG_T& frag, CONTEXT_T& context, MESSAGE_MANAGER_T& messages) = 0;
};

}  // namespace grape

#define INSTALL_PARALLEL_WORKER(APP_T, CONTEXT_T, FRAG_T) \
 public:                                                  \
  using fragment_t = FRAG_T;                              \
  using context_t = CONTEXT_T;                            \
  using message_manager_t = ::grape::ParallelMessageManager;

#define INSTALL_PARALLEL_OPT_WORKER INSTALL_PARALLEL_WORKER
