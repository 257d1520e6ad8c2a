// Values to bytes and back. A type that is more than its bytes needs its own << and >>.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "grape/abi.h"

namespace grape {

class InArchive {
 public:
  void AddBytes(const void* bytes, size_t count) {
    if (size_ + count > bytes_.size()) bytes_.resize(2 * (size_ + count));
    if (count > 0) std::memcpy(bytes_.data() + size_, bytes, count);
    size_ += count;
  }
  void AddByte(char byte) { AddBytes(&byte, 1); }
  char* GetBuffer() { return bytes_.data(); }
  const char* GetBuffer() const { return bytes_.data(); }
  size_t GetSize() const { return size_; }
  bool Empty() const { return size_ == 0; }
  void Clear() { size_ = 0; }

 private:
  std::vector<char> bytes_;
  size_t size_ = 0;
};

// Reads bytes that outlive it.
class OutArchive {
 public:
  explicit OutArchive(abi::Span bytes) : left_(bytes) {}

  const void* GetBytes(size_t count) {
    if (count > left_.size)
      throw std::length_error("a message was read as another type than it was sent as");
    left_.size -= count;
    return std::exchange(left_.data, left_.data + count);
  }
  size_t GetSize() const { return left_.size; }
  bool Empty() const { return left_.size == 0; }

 private:
  abi::Span left_;
};

namespace detail {

template <class T, class = void>
inline constexpr bool kIsContainer = false;
template <class T>
inline constexpr bool
    kIsContainer<T, std::void_t<typename T::value_type, decltype(std::declval<T&>().clear())>> =
        true;

template <class T, class = void>
inline constexpr bool kIsTuple = false;
template <class T>
inline constexpr bool kIsTuple<T, std::void_t<decltype(std::tuple_size<T>::value)>> = true;

template <class T>
using IfArchived =
    std::enable_if_t<std::is_trivially_copyable_v<T> || kIsContainer<T> || kIsTuple<T>>;

// A map's item has a key that can't be read into.
template <class T>
struct Writable {
  using type = T;
};
template <class Key, class Value>
struct Writable<std::pair<const Key, Value>> {
  using type = std::pair<Key, Value>;
};

}  // namespace detail

template <class T, class = detail::IfArchived<T>>
InArchive& operator<<(InArchive& archive, const T& value) {
  if constexpr (detail::kIsContainer<T>) {
    archive << static_cast<uint64_t>(value.size());
    for (const typename T::value_type& item : value) archive << item;
  } else if constexpr (detail::kIsTuple<T>) {
    std::apply([&](const auto&... items) { (void)(archive << ... << items); }, value);
  } else if constexpr (!std::is_empty_v<T>) {
    archive.AddBytes(&value, sizeof value);
  }
  return archive;
}

template <class T, class = detail::IfArchived<T>>
OutArchive& operator>>(OutArchive& archive, T& value) {
  if constexpr (detail::kIsContainer<T>) {
    uint64_t count;
    archive >> count;
    for (value.clear(); count > 0; --count) {
      typename detail::Writable<typename T::value_type>::type item;
      archive >> item;
      value.insert(value.end(), std::move(item));
    }
  } else if constexpr (detail::kIsTuple<T>) {
    std::apply([&](auto&... items) { (void)(archive >> ... >> items); }, value);
  } else if constexpr (!std::is_empty_v<T>) {
    std::memcpy(static_cast<void*>(&value), archive.GetBytes(sizeof value), sizeof value);
  }
  return archive;
}

}  // namespace grape
