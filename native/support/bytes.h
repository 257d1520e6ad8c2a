// Packed, unaligned values on their way between workers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include "support/buffer.h"

namespace grapeshot {

class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(size_t size) : storage_(size), size_(size) {}
  Bytes(Bytes&& other) noexcept
      : storage_(std::move(other.storage_)), size_(std::exchange(other.size_, 0)) {}
  Bytes& operator=(Bytes&& other) noexcept {
    std::swap(storage_, other.storage_);
    std::swap(size_, other.size_);
    return *this;
  }

  size_t size() const { return size_; }
  std::byte* data() { return storage_.data(); }
  const std::byte* data() const { return storage_.data(); }

  void reserve(size_t capacity) {
    if (capacity <= storage_.size()) return;
    auto larger = Buffer<std::byte>::unset(std::max(capacity, 2 * storage_.size()));
    std::copy_n(data(), size_, larger.data());
    storage_ = std::move(larger);
  }

  template <class T>
  void append(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size_ + sizeof value > storage_.size()) reserve(size_ + sizeof value + kLeastGrowth);
    std::memcpy(data() + size_, &value, sizeof value);
    size_ += sizeof value;
  }

  void append_raw(const void* source, size_t count) {
    reserve(size_ + count);
    std::copy_n(static_cast<const std::byte*>(source), count, data() + size_);
    size_ += count;
  }

  void append_text(std::string_view text) {
    append(uint64_t{text.size()});
    append_raw(text.data(), text.size());
  }

 private:
  static constexpr size_t kLeastGrowth = 1024;
  Buffer<std::byte> storage_;
  size_t size_ = 0;
};

class ByteReader {
 public:
  explicit ByteReader(const Bytes& bytes) : at_(bytes.data()), end_(at_ + bytes.size()) {}
  bool done() const { return at_ >= end_; }

  template <class T>
  T read() {
    T value;
    std::memcpy(&value, at_, sizeof value);
    at_ += sizeof value;
    return value;
  }

  std::string_view read_text() {
    const auto size = read<uint64_t>();
    return {reinterpret_cast<const char*>(std::exchange(at_, at_ + size)), size};
  }

 private:
  const std::byte *at_, *end_;
};

}  // namespace grapeshot
