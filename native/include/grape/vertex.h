// A vertex by its local id, and ranges of them.
#pragma once

#include <cstddef>
#include <functional>
#include <iterator>
#include <utility>
#include <vector>

namespace grape {

template <class T>
class Vertex {
 public:
  Vertex() = default;
  explicit Vertex(T id) : id_(id) {}

  T GetValue() const { return id_; }
  void SetValue(T id) { id_ = id; }
  Vertex& operator=(T id) { return id_ = id, *this; }
  Vertex& operator++() { return ++id_, *this; }
  Vertex& operator--() { return --id_, *this; }
  Vertex operator++(int) { return Vertex(id_++); }
  Vertex operator--(int) { return Vertex(id_--); }
  Vertex operator+(size_t steps) const { return Vertex(id_ + steps); }
  bool operator==(Vertex other) const { return id_ == other.id_; }
  bool operator!=(Vertex other) const { return id_ != other.id_; }
  bool operator<(Vertex other) const { return id_ < other.id_; }
  void Swap(Vertex& other) { std::swap(id_, other.id_); }

 private:
  T id_{};
};

template <class T>
using VertexVector = std::vector<Vertex<T>>;

template <class T>
class VertexRange {
 public:
  using vertex_t = Vertex<T>;

  // It holds the vertex, so that `for (auto& v : range)` has something to refer to.
  struct iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = vertex_t;
    using difference_type = std::ptrdiff_t;
    using pointer = const vertex_t*;
    using reference = const vertex_t&;

    reference operator*() const { return at; }
    pointer operator->() const { return &at; }
    iterator& operator++() { return ++at, *this; }
    iterator operator++(int) { return {at++}; }
    iterator operator+(size_t steps) const { return {at + steps}; }
    difference_type operator-(iterator other) const { return at.GetValue() - other.at.GetValue(); }
    bool operator==(iterator other) const { return at == other.at; }
    bool operator!=(iterator other) const { return at != other.at; }
    bool operator<(iterator other) const { return at < other.at; }

    vertex_t at;
  };

  VertexRange() = default;
  VertexRange(T begin, T end) : begin_(begin), end_(end) {}

  iterator begin() const { return {vertex_t(begin_)}; }
  iterator end() const { return {vertex_t(end_)}; }
  T begin_value() const { return begin_; }
  T end_value() const { return end_; }
  size_t size() const { return end_ - begin_; }
  bool Contain(vertex_t v) const { return begin_ <= v.GetValue() && v.GetValue() < end_; }
  void SetRange(T begin, T end) { begin_ = begin, end_ = end; }
  void Swap(VertexRange& other) { std::swap(*this, other); }

 private:
  T begin_{}, end_{};
};

}  // namespace grape

template <class T>
struct std::hash<grape::Vertex<T>> {
  size_t operator()(grape::Vertex<T> v) const { return std::hash<T>()(v.GetValue()); }
};
