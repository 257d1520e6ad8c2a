// One worker's part of the graph. Inner vertices are its own, and have all their edges. Outer ones
// stand for neighbours on other fragments, and have their edges to and from the inner ones.
#pragma once

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <string>
#include <unordered_map>

#include "grape/adj_list.h"
#include "grape/vertex_array.h"

namespace grape {

template <class OID_T, class VDATA_T, class EDATA_T, class Stored = EDATA_T>
class Fragment {
 public:
  using oid_t = OID_T;
  using vid_t = uint64_t;
  using vdata_t = VDATA_T;
  using edata_t = EDATA_T;
  using vertex_t = Vertex<vid_t>;
  using nbr_t = Nbr<vid_t, EDATA_T, Stored>;
  using adj_list_t = AdjList<nbr_t>;
  using const_adj_list_t = adj_list_t;
  using vertex_range_t = VertexRange<vid_t>;
  using vertices_t = vertex_range_t;
  using inner_vertices_t = vertex_range_t;
  using outer_vertices_t = vertex_range_t;
  template <class T>
  using vertex_array_t = VertexArray<vertex_range_t, T>;
  template <class T>
  using inner_vertex_array_t = vertex_array_t<T>;
  template <class T>
  using outer_vertex_array_t = vertex_array_t<T>;

  static constexpr LoadStrategy load_strategy = LoadStrategy::kBothOutIn;

  explicit Fragment(abi::Host& host)
      : host_(&host),
        graph_(host.graph),
        all_(0, graph_.vertex_count),
        inner_(0, graph_.inner_count),
        outer_(graph_.inner_count, graph_.vertex_count) {}

  fid_t fid() const { return graph_.fid; }
  fid_t fnum() const { return graph_.fnum; }
  bool directed() const { return graph_.directed; }

  const vertices_t& Vertices() const { return all_; }
  const vertices_t& InnerVertices() const { return inner_; }
  const vertices_t& OuterVertices() const { return outer_; }
  vertices_t OuterVertices(fid_t owner) const {
    return {outer_from(vid_t{owner} << 32), outer_from((vid_t{owner} + 1) << 32)};
  }
  size_t GetVerticesNum() const { return all_.size(); }
  vid_t GetInnerVerticesNum() const { return inner_.size(); }
  vid_t GetOuterVerticesNum() const { return outer_.size(); }
  size_t GetTotalVerticesNum() const { return graph_.total_vertices; }
  // Of the inner vertices. An undirected edge is outgoing at both its ends.
  size_t GetOutgoingEdgeNum() const { return graph_.arc_counts[kOut]; }
  size_t GetIncomingEdgeNum() const { return graph_.arc_counts[kIn]; }
  size_t GetEdgeNum() const { return GetOutgoingEdgeNum() + directed() * GetIncomingEdgeNum(); }

  bool IsInnerVertex(vertex_t v) const { return v.GetValue() < inner_.end_value(); }
  bool IsOuterVertex(vertex_t v) const { return !IsInnerVertex(v); }
  fid_t GetFragId(vertex_t v) const { return static_cast<fid_t>(Vertex2Gid(v) >> 32); }

  // The ids that the user gave. A look-up returns false if the vertex is not on this fragment.
  oid_t GetId(vertex_t v) const {
    return detail::value_in<oid_t, int64_t>(graph_.ids, v.GetValue());
  }
  oid_t GetInnerVertexId(vertex_t v) const { return GetId(v); }
  oid_t GetOuterVertexId(vertex_t v) const { return GetId(v); }
  bool GetVertex(const oid_t& id, vertex_t& v) const { return find(id, all_, v); }
  bool GetInnerVertex(const oid_t& id, vertex_t& v) const { return find(id, inner_, v); }
  bool GetOuterVertex(const oid_t& id, vertex_t& v) const { return find(id, outer_, v); }

  // A global id names a vertex alike on all fragments.
  vid_t Vertex2Gid(vertex_t v) const {
    return IsInnerVertex(v) ? GetInnerVertexGid(v) : GetOuterVertexGid(v);
  }
  vid_t GetInnerVertexGid(vertex_t v) const { return vid_t{fid()} << 32 | v.GetValue(); }
  vid_t GetOuterVertexGid(vertex_t v) const {
    return graph_.outer_gids[v.GetValue() - outer_.begin_value()];
  }
  bool Gid2Vertex(vid_t gid, vertex_t& v) const {
    return InnerVertexGid2Vertex(gid, v) || OuterVertexGid2Vertex(gid, v);
  }
  bool InnerVertexGid2Vertex(vid_t gid, vertex_t& v) const {
    const vertex_t own(static_cast<uint32_t>(gid));
    return gid >> 32 == fid() && IsInnerVertex(own) && (v = own, true);
  }
  bool OuterVertexGid2Vertex(vid_t gid, vertex_t& v) const {
    const vertex_t next(outer_from(gid));
    return outer_.Contain(next) && GetOuterVertexGid(next) == gid && (v = next, true);
  }
  oid_t Gid2Oid(vid_t gid) const {
    if (vertex_t v; Gid2Vertex(gid, v)) return GetId(v);
    throw std::out_of_range("Gid2Oid knows only this fragment's vertices; send the id itself");
  }

  vdata_t GetData([[maybe_unused]] vertex_t v) const {
    if constexpr (std::is_same_v<vdata_t, EmptyType>) {
      return {};
    } else {
      (void)detail::Uses<abi::kVertexData, Fragment>::noted;
      return detail::value_in<vdata_t>(graph_.vertex_data, v.GetValue());
    }
  }

  adj_list_t GetOutgoingAdjList(vertex_t v) const { return edges<kOut>(v); }
  adj_list_t GetIncomingAdjList(vertex_t v) const { return edges<kIn>(v); }
  adj_list_t GetOutgoingInnerVertexAdjList(vertex_t v) const { return part<kOut, true>(v); }
  adj_list_t GetIncomingInnerVertexAdjList(vertex_t v) const { return part<kIn, true>(v); }
  adj_list_t GetOutgoingOuterVertexAdjList(vertex_t v) const { return part<kOut, false>(v); }
  adj_list_t GetIncomingOuterVertexAdjList(vertex_t v) const { return part<kIn, false>(v); }
  int GetLocalOutDegree(vertex_t v) const { return static_cast<int>(edges<kOut>(v).Size()); }
  int GetLocalInDegree(vertex_t v) const { return static_cast<int>(edges<kIn>(v).Size()); }
  bool HasChild(vertex_t v) const { return edges<kOut>(v).NotEmpty(); }
  bool HasParent(vertex_t v) const { return edges<kIn>(v).NotEmpty(); }

  // Calls visit(mirror) for each copy of an inner vertex that has one of the roles.
  template <uint32_t kRoles, class Visit>
  void for_mirrors(vertex_t v, const Visit& visit) const {
    (void)detail::Uses<kRoles, Fragment>::noted;
    if (!IsInnerVertex(v))
      throw std::invalid_argument("only an inner vertex sends along its edges");
    const uint64_t* const offsets = graph_.mirror_offsets;
    if (offsets == nullptr) return;
    for (uint64_t at = offsets[v.GetValue()]; at < offsets[v.GetValue() + 1]; ++at) {
      if (graph_.mirrors[at].roles & kRoles) visit(graph_.mirrors[at]);
    }
  }

 private:
  enum Side { kOut, kIn };
  static constexpr int kScansBeforeIndex = 4;

  template <Side kSide>
  adj_list_t edges(vertex_t v) const {
    (void)detail::Uses<kSide == kOut ? abi::kOutgoing : abi::kIncoming, Fragment>::noted;
    const bool is_inner = __builtin_expect(IsInnerVertex(v), true);
    const abi::Lists& lists = is_inner ? graph_.lists[kSide] : outer_lists(kSide);
    const vid_t row = v.GetValue() - (is_inner ? 0 : outer_.begin_value());
    return {lists, lists.offsets[row], lists.offsets[row + 1]};
  }

  template <Side kSide, bool kToInner>
  adj_list_t part(vertex_t v) const {
    (void)detail::Uses<abi::kSplitLists, Fragment>::noted;
    const abi::Lists& lists = graph_.lists[kSide];
    if (lists.splits == nullptr || IsOuterVertex(v))
      return kToInner ? edges<kSide>(v) : adj_list_t(lists, 0, 0);
    const uint64_t* const row = lists.offsets + v.GetValue();
    const uint64_t split = lists.splits[v.GetValue()];
    return kToInner ? adj_list_t(lists, row[0], split) : adj_list_t(lists, split, row[1]);
  }

  const abi::Lists& outer_lists(Side side) const {
    const abi::Lists* lists = outer_lists_[side].load(std::memory_order_acquire);
    if (lists != nullptr) return *lists;
    detail::check((lists = host_->outer_lists(host_, side == kIn)) != nullptr);
    outer_lists_[side].store(lists, std::memory_order_release);
    return *lists;
  }

  vid_t outer_from(vid_t gid) const {
    const uint64_t* const gids = graph_.outer_gids;
    return outer_.begin_value() + (std::lower_bound(gids, gids + outer_.size(), gid) - gids);
  }

  // Most apps look up one source, for which a scan is far cheaper than an index.
  bool find(const oid_t& id, const vertices_t& range, vertex_t& found) const {
    if (scans_.load() < kScansBeforeIndex) {
      ++scans_;
      const auto at =
          std::find_if(range.begin(), range.end(), [&](vertex_t v) { return GetId(v) == id; });
      return at != range.end() && (found = *at, true);
    }
    std::call_once(is_indexed_, [&] {
      index_.reserve(all_.size());
      for (vertex_t v : all_) index_.emplace(GetId(v), v);
    });
    const auto at = index_.find(id);
    return at != index_.end() && range.Contain(at->second) && (found = at->second, true);
  }

  abi::Host* host_;
  const abi::Graph graph_;
  const vertices_t all_, inner_, outer_;
  mutable std::atomic<const abi::Lists*> outer_lists_[2] = {};
  mutable std::atomic<int> scans_{0};
  mutable std::once_flag is_indexed_;
  mutable std::unordered_map<oid_t, vertex_t> index_;
};

}  // namespace grape
