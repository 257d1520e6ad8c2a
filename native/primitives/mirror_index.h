// Where each inner vertex has mirrors, for telling them of a change to a few vertices.
#pragma once

#include <numeric>

#include "runtime/exchange.h"

namespace grapeshot {

class MirrorIndex {
 public:
  explicit MirrorIndex(const Fragment& fragment) : is_cut_(fragment.is_cut()) {
    if (!is_cut_) return;
    starts_ = Buffer<uint64_t>(fragment.inner_count + size_t{2});
    for (const auto& ties : fragment.mirrored_at) {
      for (Tie tie : ties) ++starts_[tie.here + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    mirrors_ = Buffer<VertexName>(starts_[fragment.inner_count + 1]);
    for (uint64_t peer = 0; peer < fragment.count; ++peer) {
      for (Tie tie : fragment.mirrored_at[peer])
        mirrors_[starts_[tie.here + 1]++] = peer << 32 | tie.there;
    }
  }

  // Each is a fragment and the mirror's local id there.
  std::span<const VertexName> of(LocalId v) const {
    return {mirrors_.data() + starts_[v], mirrors_.data() + starts_[v + 1]};
  }

  // Calls receive(mirror, value(v)) wherever one of the vertices has a mirror. Collective.
  template <class Vertices, class Value, class Receive>
  void tell(const Job& job, const Vertices& vertices, Value&& value, Receive&& receive) const {
    if (!is_cut_) return;
    OwnerMessages<std::invoke_result_t<Value, LocalId>> news(job);
    for (LocalId v : vertices) {
      for (VertexName mirror : of(v)) news.send(mirror, value(v));
    }
    news.deliver(receive);
  }

  template <class Vertices, class T>
  void update(const Job& job, const Vertices& vertices, Buffer<T>& values) const {
    tell(
        job, vertices, [&](LocalId v) { return values[v]; },
        [&](LocalId u, T value) { values[u] = value; });
  }

 private:
  bool is_cut_;
  Buffer<uint64_t> starts_;
  Buffer<VertexName> mirrors_;
};

}  // namespace grapeshot
