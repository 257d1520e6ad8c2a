// Dense numbers for vertices by their names: local ids, and after those for any others that come.
#pragma once

#include "graph/fragment.h"
#include "graph/id_index.h"

namespace grapeshot {

class VertexNumbers {
 public:
  explicit VertexNumbers(const Fragment& fragment)
      : here_(fragment.index), inner_count_(fragment.inner_count) {
    for (LocalId v = inner_count_; v < fragment.vertex_count(); ++v)
      remote_.insert(fragment.name_of(v));
  }

  size_t size() const { return inner_count_ + remote_.size(); }

  bool is_inner(size_t number) const { return number < inner_count_; }

  LocalId insert(VertexName name) {
    return owner_in(name) == here_ ? local_in(name) : inner_count_ + remote_.insert(name);
  }

  std::optional<LocalId> find(VertexName name) const {
    if (owner_in(name) == here_) return local_in(name);
    const auto code = remote_.find(name);
    return code ? std::optional(inner_count_ + *code) : std::nullopt;
  }

  VertexName name_of(size_t number) const {
    return number < inner_count_ ? uint64_t{here_} << 32 | number
                                 : remote_.keys()[number - inner_count_];
  }

 private:
  uint32_t here_;
  LocalId inner_count_;
  IdIndex<int64_t> remote_;
};

}  // namespace grapeshot
