// A value for each vertex of a range.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <new>
#include <vector>

#include "grape/vertex.h"

namespace grape {
namespace detail {

// Large arrays go on huge pages, where reading them at random misses the TLB far less.
template <class T>
struct HugePages {
  using value_type = T;
  static constexpr size_t kPage = size_t{2} << 20;

  HugePages() = default;
  template <class Other>
  HugePages(HugePages<Other>) {}

  T* allocate(size_t count) {
    void* memory = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
    if (count * sizeof(T) >= kPage) madvise(memory, count * sizeof(T), MADV_HUGEPAGE);
#endif
    return static_cast<T*>(memory);
  }
  void deallocate(T* items, size_t count) { ::operator delete(items, alignment(count)); }
  static std::align_val_t alignment(size_t count) {
    return std::align_val_t(count * sizeof(T) >= kPage ? kPage : std::max<size_t>(alignof(T), 64));
  }
  bool operator==(HugePages) const { return true; }
  bool operator!=(HugePages) const { return false; }
};

}  // namespace detail

template <class Range, class T>
class VertexArray {
 public:
  using vertex_t = typename Range::vertex_t;

  VertexArray() = default;
  explicit VertexArray(const Range& range) { Init(range); }
  VertexArray(const Range& range, const T& value) { Init(range, value); }

  void Init(const Range& range) { range_ = range, cells_ = Cells(range.size()); }
  void Init(const Range& range, const T& value) {
    range_ = range, cells_.assign(range.size(), Cell{value});
  }
  void SetValue(const T& value) { SetValue(range_, value); }
  void SetValue(vertex_t v, const T& value) { (*this)[v] = value; }
  void SetValue(const Range& range, const T& value) {
    for (vertex_t v : range) (*this)[v] = value;
  }

  T& operator[](vertex_t v) { return cells_[v.GetValue() - range_.begin_value()].value; }
  const T& operator[](vertex_t v) const {
    return cells_[v.GetValue() - range_.begin_value()].value;
  }
  T* data() { return reinterpret_cast<T*>(cells_.data()); }
  const T* data() const { return reinterpret_cast<const T*>(cells_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }
  size_t size() const { return cells_.size(); }
  const Range& GetVertexRange() const { return range_; }

  void Swap(VertexArray& other) { cells_.swap(other.cells_), range_.Swap(other.range_); }
  void Clear() { *this = VertexArray(); }

 private:
  struct Cell {  // since a vector of bool would pack its items, and threads would share bytes
    T value;
  };
  using Cells = std::vector<Cell, detail::HugePages<Cell>>;

  Range range_;
  Cells cells_;
};

}  // namespace grape
