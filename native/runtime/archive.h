// An app's state as bytes. One function of the app lists its state, and serves both to save and to
// restore it, so the two can't disagree.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "support/bytes.h"

namespace grapeshot {

class Archive {
 public:
  Archive() = default;
  explicit Archive(Bytes saved) : bytes_(std::move(saved)), is_restoring_(true) {}

  bool is_restoring() const { return is_restoring_; }
  Bytes& bytes() { return bytes_; }

  // Takes plain values, vectors, strings, Bytes, and Buffers that have their size already.
  template <class... Items>
  void operator()(Items&... items) {
    (visit(items), ...);
  }

  // A Buffer that takes the size that was saved.
  template <class T>
  void resizing(Buffer<T>& items) {
    if (const size_t size = count(items.size()); is_restoring_) items = Buffer<T>(size);
    raw(items.data(), items.bytes());
  }

  void raw(void* data, size_t count) {
    if (!is_restoring_) return bytes_.append_raw(data, count);
    expect(count <= remaining());
    std::copy_n(bytes_.data() + read_, count, static_cast<std::byte*>(data));
    read_ += count;
  }

  // Saves the number of items to come, or returns the one that was saved.
  size_t count(size_t items) {
    visit(items);
    expect(!is_restoring_ || items <= remaining());
    return items;
  }

  void expect(bool holds) const {
    if (!holds) throw std::invalid_argument("the checkpoint does not fit the app; remove it");
  }
  size_t remaining() const { return bytes_.size() - read_; }

 private:
  template <class T>
  void visit(T& item) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      raw(&item, sizeof item);
    } else if constexpr (requires { item.persist(*this); }) {
      item.persist(*this);
    } else {
      const size_t size = count(item.size());
      if constexpr (std::is_same_v<T, Bytes>) {
        if (is_restoring_) item = Bytes(size);
      } else if constexpr (requires { item.resize(size); }) {
        item.resize(size);
      }
      expect(item.size() == size);
      raw(item.data(), size * sizeof(*item.data()));
    }
  }

  Bytes bytes_;
  size_t read_ = 0;
  bool is_restoring_ = false;
};

}  // namespace grapeshot
