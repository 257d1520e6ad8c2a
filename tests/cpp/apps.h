// Apps that exercise <grape/grape.h>. One header has them all, so that few compilations are needed.
#pragma once

#include <grape/grape.h>

namespace probe {

// Its first argument chooses what it does. Every mode leaves a vector of numbers at each vertex.
template <typename FRAG_T>
struct SurveyContext : grape::VertexDataContext<FRAG_T, std::vector<double>> {
  explicit SurveyContext(const FRAG_T& frag)
      : grape::VertexDataContext<FRAG_T, std::vector<double>>(frag, true) {}
  void Init(grape::ParallelMessageManager&, const std::string& mode, std::vector<int> items = {},
            uint8_t small = 7, bool flag = false) {
    chosen = mode, echo.assign(items.begin(), items.end());
    echo.push_back(small), echo.push_back(flag);
  }
  std::string chosen;
  std::vector<double> echo;
  int rounds = 0;
};

template <typename FRAG_T>
class Survey : public grape::ParallelAppBase<FRAG_T, SurveyContext<FRAG_T>>,
               public grape::ParallelEngine,
               public grape::Communicator {
  INSTALL_PARALLEL_WORKER(Survey<FRAG_T>, SurveyContext<FRAG_T>, FRAG_T)
  using vertex_t = typename fragment_t::vertex_t;
  using Note = std::pair<std::string, std::vector<double>>;

  template <class Edges>
  static double Weight(Edges edges) {
    double sum = 0;
    for (auto& edge : edges) sum += edge.get_data();
    return sum;
  }

  void PEval(const fragment_t& frag, context_t& ctx, message_manager_t& messages) override {
    auto& out = ctx.data();
    if (ctx.chosen == "echo") out.SetValue(ctx.echo);
    if (ctx.chosen == "totals") {
      size_t all, most;
      Sum<size_t>(frag.GetInnerVerticesNum(), all), Max<size_t>(frag.fid(), most);
      out.SetValue({double(all), double(most), double(frag.GetTotalVerticesNum())});
    }
    ForEach(frag.Vertices(), [&](int tid, vertex_t v) {
      const bool is_inner = frag.IsInnerVertex(v);
      if (ctx.chosen == "throw" && is_inner && frag.GetId(v) == 3) throw std::domain_error("no 3");
      if (ctx.chosen == "check" && is_inner) CHECK_NE(frag.GetId(v), 3) << "at " << frag.GetId(v);
      if (ctx.chosen == "misread" && is_inner) messages.SendToFragment(0, char{1}, tid);
      if (ctx.chosen == "sync inner" && is_inner)
        messages.SyncStateOnOuterVertex(frag, v, 1.0, tid);
      if (ctx.chosen == "lists") {
        // An inner vertex counts its edges to inner ones, and its copies report the others.
        const Note sums{"sums",
                        {Weight(frag.GetOutgoingInnerVertexAdjList(v)),
                         Weight(frag.GetIncomingInnerVertexAdjList(v))}};
        if (!is_inner) return messages.Channels()[tid].SyncStateOnOuterVertex(frag, v, sums);
        out[v] = {sums.second[0], sums.second[1],
                  sums.second[0] + Weight(frag.GetOutgoingOuterVertexAdjList(v)),
                  Weight(frag.GetIncomingAdjList(v))};
      }
      if (ctx.chosen == "neighbours") {
        vertex_t by_id, by_gid;
        CHECK(frag.GetVertex(frag.GetId(v), by_id) && frag.Gid2Vertex(frag.Vertex2Gid(v), by_gid));
        CHECK(by_id == v && by_gid == v &&
              frag.OuterVertices(frag.GetFragId(v)).Contain(v) != is_inner);
        if (is_inner)
          messages.SendMsgThroughOEdges(frag, v,
                                        Note{"degree", {double(frag.GetLocalOutDegree(v))}}, tid);
      }
    });
    messages.ForceContinue();
  }

  void IncEval(const fragment_t& frag, context_t& ctx, message_manager_t& messages) override {
    auto& out = ctx.data();
    if (ctx.chosen == "forever") messages.ForceContinue();
    if (ctx.chosen == "misread") messages.ParallelProcess<double>(thread_num(), [](int, double) {});
    messages.ParallelProcess<fragment_t, Note>(thread_num(), frag,
                                               [&](int, vertex_t v, Note& note) {
                                                 if (note.first == "degree")
                                                   return void(out[v] = note.second);
                                                 grape::atomic_add(out[v][0], note.second[0]),
                                                     grape::atomic_add(out[v][1], note.second[1]);
                                               });
    if (ctx.chosen != "neighbours") return;
    for (auto v : frag.InnerVertices()) {
      for (auto& edge : frag.GetIncomingAdjList(v)) {
        const vertex_t u = edge.neighbor;
        out[v].push_back(frag.IsInnerVertex(u) ? frag.GetLocalOutDegree(u) : out[u].at(0));
      }
    }
  }
};

// Spells out what a vertex and its outgoing edges hold, whatever their types.
template <typename FRAG_T>
struct SpellContext : grape::VertexDataContext<FRAG_T, std::string> {
  using grape::VertexDataContext<FRAG_T, std::string>::VertexDataContext;
  void Init(grape::ParallelMessageManager&) {}
};

template <typename FRAG_T>
struct Spell : grape::ParallelAppBase<FRAG_T, SpellContext<FRAG_T>> {
  INSTALL_PARALLEL_WORKER(Spell<FRAG_T>, SpellContext<FRAG_T>, FRAG_T)
  void PEval(const fragment_t& frag, context_t& ctx, message_manager_t&) override {
    for (auto v : frag.InnerVertices()) {
      std::ostringstream text;
      text << frag.GetData(v);
      for (auto& edge : frag.GetOutgoingAdjList(v))
        text << ' ' << frag.GetId(edge.neighbor) << '/' << frag.GetData(edge.neighbor) << '/'
             << edge.get_data();
      ctx.data()[v] = text.str();
    }
  }
  void IncEval(const fragment_t&, context_t&, message_manager_t&) override {}
};

}  // namespace probe
