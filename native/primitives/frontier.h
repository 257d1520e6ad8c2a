// A list of vertices that threads add to together. Callers add a vertex at most once.
#pragma once

#include <atomic>
#include <span>

#include "graph/types.h"
#include "runtime/archive.h"
#include "support/atomics.h"
#include "support/buffer.h"

namespace grapeshot {

class Frontier {
 public:
  explicit Frontier(size_t capacity) : vertices_(Buffer<LocalId>::unset(capacity)) {}

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  void clear() { size_ = 0; }
  LocalId operator[](size_t i) const { return vertices_[i]; }
  const LocalId* begin() const { return vertices_.data(); }
  const LocalId* end() const { return begin() + size_; }

  std::span<const LocalId> part(size_t from, size_t to) const {
    return {begin() + from, to - from};
  }

  // Outside parallel loops only.
  void push(LocalId v) { vertices_[size_++] = v; }
  template <class Predicate>
  void remove_if(Predicate&& predicate) {
    size_ = std::remove_if(vertices_.data(), vertices_.data() + size_, predicate) - begin();
  }

  void persist(Archive& archive) {
    size_ = archive.count(size_);
    archive.expect(size_ <= vertices_.size());
    archive.raw(vertices_.data(), size_ * sizeof(LocalId));
  }

  // Adds in batches, so that threads rarely touch the shared size. Flushes when it goes.
  class Writer {
   public:
    explicit Writer(Frontier& frontier) : frontier_(frontier) {}
    Writer(const Writer&) = delete;
    ~Writer() { flush(); }
    // A condition that is hard to predict costs less here than in a branch.
    void push(LocalId v, bool condition = true) {
      batch_[count_] = v;
      if ((count_ += condition) == kBatch) flush();
    }
    void push(std::span<const LocalId> vertices) {
      std::ranges::copy(vertices,
                        frontier_.vertices_.data() + fetch_add(frontier_.size_, vertices.size()));
    }

   private:
    [[gnu::noinline]] void flush() {
      if (count_ > 0) push({batch_, std::exchange(count_, 0)});
    }
    static constexpr size_t kBatch = 512;
    Frontier& frontier_;
    LocalId batch_[kBatch];
    size_t count_ = 0;
  };

 private:
  Buffer<LocalId> vertices_;
  size_t size_ = 0;
};

// Calls step(begin, end, shared) on blocks of a frontier of `size` vertices with `arcs` arcs.
// `shared` is std::true_type if other threads run beside it, and std::false_type if not. Below
// `serial_arcs`, the step is faster on one thread without atomics than on several with them.
template <class Step>
void expand(size_t size, uint64_t arcs, uint64_t serial_arcs, Step&& step) {
  cancellation->check();
  if (arcs < serial_arcs || thread_count() == 1) return step(size_t{0}, size, std::false_type());
  constexpr uint64_t kArcsPerTask = 4096;
  const size_t grain = divide_up(size, std::max<size_t>(thread_count(), arcs / kArcsPerTask));
  parallel_blocks(size, grain,
                  [&](size_t begin, size_t end) { step(begin, end, std::true_type()); });
}

}  // namespace grapeshot
