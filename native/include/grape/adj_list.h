// The edges of one vertex, read in place from the core's lists.
#pragma once

#include <cstdint>
#include <iterator>
#include <string>
#include <type_traits>

#include "grape/host.h"
#include "grape/types.h"
#include "grape/vertex.h"

namespace grape {
namespace detail {

template <class T, class Stored = T>
T value_in(const abi::Column& column, size_t row) {
  if constexpr (std::is_same_v<T, std::string>) {
    const auto* offsets = static_cast<const int64_t*>(column.items);
    return {column.characters + offsets[row], column.characters + offsets[row + 1]};
  } else {
    return static_cast<T>(static_cast<const Stored*>(column.items)[row]);
  }
}

}  // namespace detail

// `Stored` is the type that the core keeps the data in, which may be narrower than EDATA_T.
template <class VID_T, class EDATA_T, class Stored = EDATA_T>
struct Nbr {
  struct Data {
    operator EDATA_T() const {
      if constexpr (std::is_same_v<EDATA_T, EmptyType>) {
        return {};
      } else {
        (void)detail::Uses<abi::kEdgeData, Data>::noted;
        if constexpr (std::is_same_v<EDATA_T, std::string>) {
          const auto row = static_cast<const int64_t*>(values)[arc];
          return detail::value_in<std::string>(detail::host->graph.edge_text, row);
        } else {
          return detail::value_in<EDATA_T, Stored>({values, nullptr}, arc);
        }
      }
    }

    const void* values;
    uint64_t arc;
  };

  Vertex<VID_T> get_neighbor() const { return neighbor; }
  EDATA_T get_data() const { return data; }

  Vertex<VID_T> neighbor;
  Data data;
};

template <class Edge>
class AdjList {
 public:
  // It holds the edge, so that `for (auto& e : list)` has something to refer to.
  struct iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = Edge;
    using difference_type = std::ptrdiff_t;
    using pointer = Edge*;
    using reference = Edge&;

    reference operator*() const { return edge.neighbor = neighbours[edge.data.arc], edge; }
    pointer operator->() const { return &**this; }
    iterator& operator++() { return ++edge.data.arc, *this; }
    iterator operator++(int) { return std::exchange(*this, *this + 1); }
    iterator operator+(difference_type steps) const {
      return {neighbours, {{}, {edge.data.values, edge.data.arc + steps}}};
    }
    difference_type operator-(const iterator& other) const {
      return edge.data.arc - other.edge.data.arc;
    }
    bool operator==(const iterator& other) const { return edge.data.arc == other.edge.data.arc; }
    bool operator!=(const iterator& other) const { return !(*this == other); }

    const uint32_t* neighbours;
    mutable Edge edge;
  };

  AdjList(const abi::Lists& lists, uint64_t begin, uint64_t end)
      : neighbours_(lists.neighbours), data_(lists.data), begin_(begin), end_(end) {}

  iterator begin() const { return {neighbours_, {{}, {data_, begin_}}}; }
  iterator end() const { return {neighbours_, {{}, {data_, end_}}}; }
  size_t Size() const { return end_ - begin_; }
  bool Empty() const { return begin_ == end_; }
  bool NotEmpty() const { return !Empty(); }

 private:
  const uint32_t* neighbours_;
  const void* data_;
  uint64_t begin_, end_;
};

}  // namespace grape
