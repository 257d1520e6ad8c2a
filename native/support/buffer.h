// The array type for anything sized by the graph: zeroed, move-only, on huge pages when large.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "support/parallel.h"

namespace grapeshot {

void* allocate(size_t bytes, bool is_zeroed);
void release(void* memory, size_t bytes) noexcept;
// Returns the C heap's free pages to the system, and all spare ones but so many bytes.
void trim_heap(size_t spare_bytes = 0);

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(size_t size)
      : data_(static_cast<T*>(allocate(size * sizeof(T), true))), size_(size) {}
  Buffer(size_t size, T value) : Buffer(unset(size)) {
    parallel_blocks(size, kLightGrain, [&](size_t begin, size_t end) {
      std::fill(data_ + begin, data_ + end, value);
    });
  }
  Buffer(Buffer&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)),
        size_(std::exchange(other.size_, 0)),
        is_borrowed_(other.is_borrowed_) {}
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(is_borrowed_, other.is_borrowed_);
    return *this;
  }
  ~Buffer() {
    if (!is_borrowed_) release(data_, size_ * sizeof(T));
  }

  // For a caller that writes each item before it reads it.
  static Buffer unset(size_t size) {
    Buffer buffer;
    buffer.data_ = static_cast<T*>(allocate(size * sizeof(T), false));
    buffer.size_ = size;
    return buffer;
  }

  // Over memory that outlives it, and that nobody writes to.
  static Buffer borrow(std::span<const T> items) {
    Buffer buffer;
    buffer.data_ = const_cast<T*>(items.data());
    buffer.size_ = items.size();
    buffer.is_borrowed_ = true;
    return buffer;
  }

  size_t size() const { return size_; }
  size_t bytes() const { return size_ * sizeof(T); }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T& operator[](size_t i) { return data_[i]; }
  const T& operator[](size_t i) const { return data_[i]; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }

 private:
  T* data_ = nullptr;
  size_t size_ = 0;
  bool is_borrowed_ = false;
};

// A buffer whose item i is value(i), filled in parallel.
template <class Value>
auto tabulate(size_t size, Value&& value) {
  auto result = Buffer<std::invoke_result_t<Value, size_t>>::unset(size);
  auto* items = result.data();
  parallel_blocks(size, kLightGrain, [&](size_t begin, size_t end) {
    // Local copies, since a store of a narrow item may alias whatever was captured.
    auto* const out = items;
    const auto compute = value;
    for (size_t i = begin; i < end; ++i) out[i] = compute(i);
  });
  return result;
}

template <class Items>
auto copy_of(const Items& items) {
  return tabulate(items.size(), [&](size_t i) { return items[i]; });
}

}  // namespace grapeshot
