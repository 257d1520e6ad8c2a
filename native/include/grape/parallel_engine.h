// Loops that the worker's threads share. Each calls body(tid, item), with tid below thread_num().
#pragma once

#include <algorithm>
#include <type_traits>

#include "grape/host.h"
#include "grape/vertex_set.h"

namespace grape {

class ParallelEngine {
  template <class T>
  using Set = DenseVertexSet<VertexRange<T>>;
  template <class T>
  using IfBody = std::enable_if_t<!std::is_integral_v<T>>;
  static constexpr int kChunk = 1024;

 public:
  virtual ~ParallelEngine() = default;

  uint32_t thread_num() const { return detail::host->threads; }
  ThreadPool& GetThreadPool() { return pool_; }

  // Over a range, a vector or a set of vertices. Each thread also calls start(tid) and finish(tid).
  template <class Items, class Start, class Body, class Finish, class = IfBody<Finish>>
  void ForEach(const Items& items, const Start& start, const Body& body, const Finish& finish,
               int chunk = kChunk) {
    loop(items, start, body, finish, chunk);
  }

  template <class Items, class Body>
  void ForEach(const Items& items, const Body& body, int chunk = kChunk) {
    loop(items, detail::kNothing, body, detail::kNothing, chunk);
  }

  // Over those members of a set that are in a range.
  template <class T, class Body>
  void ForEach(const Set<T>& set, const VertexRange<T>& range, const Body& body,
               int chunk = kChunk) {
    loop(set, range, detail::kNothing, body, detail::kNothing, chunk);
  }

  template <class T, class Body>
  void ForEach(const Set<T>& set, const VertexVector<T>& vertices, const Body& body,
               int chunk = kChunk) {
    ForEach(
        vertices, [&](int tid, Vertex<T> v) { set.Exist(v) ? void(body(tid, v)) : void(); }, chunk);
  }

  template <class Body, class = IfBody<Body>>
  void ForEach(int from, int to, const Body& body) {
    const auto part = [&](int tid, size_t at, size_t) { body(tid, from + static_cast<int>(at)); };
    detail::for_chunks(std::max(0, to - from), 1, detail::kNothing, part, detail::kNothing);
  }

  template <class Iterator, class Body, class = IfBody<Body>,
            class = decltype(*std::declval<Iterator>())>
  void ForEach(const Iterator& begin, const Iterator& end, const Body& body, int chunk = kChunk) {
    const auto part = [&](int tid, size_t at, size_t last) {
      for (; at < last; ++at) body(tid, *(begin + at));
    };
    detail::for_chunks(end - begin, chunk, detail::kNothing, part, detail::kNothing);
  }

 private:
  template <class Items, class Start, class Body, class Finish>
  void loop(const Items& items, const Start& start, const Body& body, const Finish& finish,
            int chunk) {
    const auto part = [&](int tid, size_t begin, size_t end) {
      for (auto at = items.begin() + begin, last = items.begin() + end; at != last; ++at)
        body(tid, *at);
    };
    detail::for_chunks(items.size(), chunk, start, part, finish);
  }

  template <class T, class Start, class Body, class Finish>
  void loop(const Set<T>& set, const Start& start, const Body& body, const Finish& finish,
            int chunk) {
    loop(set, set.GetVertexRange(), start, body, finish, chunk);
  }

  template <class T, class Start, class Body, class Finish>
  void loop(const Set<T>& set, VertexRange<T> range, const Start& start, const Body& body,
            const Finish& finish, int chunk) {
    const auto part = [&, first = range.begin_value()](int tid, size_t begin, size_t end) {
      set.for_members(first + begin, first + end, [&](Vertex<T> v) { body(tid, v); });
    };
    detail::for_chunks(range.size(), chunk, start, part, finish);
  }

  ThreadPool pool_;
};

}  // namespace grape
