// Finds a fragment's vertices by label and by the text of their ids.
#pragma once

#include <algorithm>
#include <mutex>
#include <optional>
#include <vector>

#include "graph/id_index.h"

namespace grapeshot {

class VertexNames {
 public:
  // `starts` has the first local id of each label's inner vertices, then of each label's outer
  // vertices, and then the end. The ids are borrowed.
  VertexNames(TextView ids, std::vector<LocalId> starts)
      : ids_(ids), starts_(std::move(starts)), indexes_(label_count()), built_(label_count()) {}

  size_t label_count() const { return starts_.size() / 2; }

  std::pair<LocalId, LocalId> inner_range(size_t label) const {
    return {starts_[label], starts_[label + 1]};
  }

  size_t label_of(LocalId v) const {
    return (std::ranges::upper_bound(starts_, v) - starts_.begin() - 1) % label_count();
  }

  // Threads may call it together. The first call for a label indexes it.
  std::optional<LocalId> find(size_t label, std::string_view id) {
    const size_t outer = label + label_count();
    std::call_once(built_[label], [&] {
      IdIndex<std::string_view> index;
      for (size_t range : {label, outer}) {
        Buffer<uint32_t> codes(starts_[range + 1] - starts_[range]);
        index.insert_all(ids_, starts_[range], starts_[range + 1], codes.data());
      }
      indexes_[label] = std::move(index);
    });
    const auto code = indexes_[label].find(id);
    if (!code) return std::nullopt;
    const LocalId inner_count = starts_[label + 1] - starts_[label];
    return *code < inner_count ? starts_[label] + *code : starts_[outer] + *code - inner_count;
  }

 private:
  TextView ids_;
  std::vector<LocalId> starts_;
  std::vector<IdIndex<std::string_view>> indexes_;
  std::vector<std::once_flag> built_;
};

}  // namespace grapeshot
