// Finds a fragment's vertices by label and by the text of their ids.
#pragma once

#include <algorithm>
#include <charconv>
#include <mutex>
#include <optional>
#include <variant>
#include <vector>

#include "graph/id_index.h"

namespace grapeshot {

class VertexNames {
 public:
  using Ids = std::variant<TextView, std::span<const int64_t>>;

  // `starts` has the first local id of each label's inner vertices, then of each label's outer
  // vertices, and then the end. The ids are borrowed.
  VertexNames(Ids ids, std::vector<LocalId> starts)
      : ids_(ids), starts_(std::move(starts)), indexes_(label_count()) {}

  size_t label_count() const { return starts_.size() / 2; }

  std::pair<LocalId, LocalId> inner_range(size_t label) const {
    return {starts_[label], starts_[label + 1]};
  }

  size_t label_of(LocalId v) const {
    return (std::ranges::upper_bound(starts_, v) - starts_.begin() - 1) % label_count();
  }

  // Threads may call it together. The first call for a label indexes it.
  std::optional<LocalId> find(size_t label, std::string_view id) {
    if (const auto* texts = std::get_if<TextView>(&ids_)) {
      return find_in(*texts, indexes_[label].of_texts, label, id);
    }
    const auto number = integer_spelled(id);
    if (!number) return std::nullopt;
    return find_in(std::get<1>(ids_), indexes_[label].of_integers, label, *number);
  }

 private:
  struct Index {
    std::once_flag built;
    IdIndex<std::string_view> of_texts;
    IdIndex<int64_t> of_integers;
  };

  // An integer id has one spelling: "07" and "-0" name nothing.
  static std::optional<int64_t> integer_spelled(std::string_view text) {
    int64_t number;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
    const bool is_padded = text.starts_with("-0") || (text.starts_with('0') && text.size() > 1);
    return is_padded ? std::nullopt : std::optional(number);
  }

  template <class Column, class Key>
  std::optional<LocalId> find_in(const Column& ids, IdIndex<Key>& index, size_t label, Key id) {
    const size_t outer = label + label_count();
    std::call_once(indexes_[label].built, [&] {
      IdIndex<Key> whole;
      for (size_t range : {label, outer}) {
        Buffer<uint32_t> codes(starts_[range + 1] - starts_[range]);
        whole.insert_all(ids, starts_[range], starts_[range + 1], codes.data());
      }
      index = std::move(whole);
    });
    const auto code = index.find(id);
    if (!code) return std::nullopt;
    const LocalId inner_count = starts_[label + 1] - starts_[label];
    return *code < inner_count ? starts_[label] + *code : starts_[outer] + *code - inner_count;
  }

  Ids ids_;
  std::vector<LocalId> starts_;
  std::vector<Index> indexes_;  // by label
};

}  // namespace grapeshot
