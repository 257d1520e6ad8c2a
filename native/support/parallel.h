// Fork-join loops on OpenMP. Regions hold no barriers, so a task may throw: the first exception
// stops the loop and reaches its caller.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <vector>

#include "support/cancel.h"

namespace grapeshot {

// Items of a few instructions each that make one task worth handing to another thread.
inline constexpr size_t kLightGrain = 16384;

// Only a worker's thread has helpers. Once there are more of those than cores, OpenMP puts them to
// sleep between loops, and a search of many short levels takes half as long again.
inline constinit thread_local bool has_helpers = false;

// Within a parallel loop it is 1, so a task may be a whole kernel.
inline size_t thread_count() {
  return has_helpers && !omp_in_parallel() ? static_cast<size_t>(omp_get_max_threads()) : 1;
}
inline size_t thread_index() { return static_cast<size_t>(omp_get_thread_num()); }
inline size_t divide_up(size_t count, size_t step) { return (count + step - 1) / step; }

// Calls task(i) on thread i, for work on data that is already in that thread's cache.
template <class Task>
void on_threads(size_t count, Task&& task) {
  if (count == 1) return task(0);
  std::atomic_flag failed;
  std::exception_ptr failure;
#pragma omp parallel
  try {
    for (size_t i = thread_index(); i < count; i += omp_get_num_threads()) task(i);
  } catch (...) {
    if (!failed.test_and_set()) failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

// Calls task(i) for each i below `count`, on whichever thread is free.
template <class Task>
void parallel_tasks(size_t count, Task&& task) {
  const Cancellation& stop = *cancellation;
  if (count <= 1 || thread_count() == 1) {
    for (size_t i = 0; i < count; ++i) {
      stop.check();
      task(i);
    }
    return;
  }
  std::atomic<size_t> next{0};
  on_threads(thread_count(), [&](size_t) {
    const Following following(&stop);
    try {
      for (size_t i; (i = next.fetch_add(1, std::memory_order_relaxed)) < count;) {
        stop.check();
        task(i);
      }
    } catch (...) {
      next = count;
      throw;
    }
  });
}

// Calls body(begin, end) on consecutive blocks of [0, count).
template <class Body>
void parallel_blocks(size_t count, size_t grain, Body&& body) {
  parallel_tasks(divide_up(count, grain),
                 [&](size_t block) { body(block * grain, std::min(count, (block + 1) * grain)); });
}

template <class Body>
void parallel_for(size_t count, Body&& body) {
  parallel_blocks(count, kLightGrain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) body(i);
  });
}

// Folds the tasks' results in task order, so floats come out the same on any number of threads.
template <class T, class Task, class Combine>
T parallel_reduce(size_t count, T total, Task&& task, Combine&& combine) {
  std::vector<T> parts(count);
  parallel_tasks(count, [&](size_t i) { parts[i] = task(i); });
  for (const T& part : parts) total = combine(total, part);
  return total;
}

// One T per thread, each on its own cache lines.
template <class T>
class PerThread {
 public:
  template <class... Args>
  explicit PerThread(const Args&... args) {
    slots_.reserve(thread_count());
    for (size_t i = 0; i < thread_count(); ++i) slots_.push_back(Slot{T(args...)});
  }
  T& mine() { return slots_[slots_.size() == 1 ? 0 : thread_index()].value; }
  template <class Visit>
  void for_each(Visit&& visit) {
    for (Slot& slot : slots_) visit(slot.value);
  }

 private:
  struct alignas(128) Slot {
    T value;
  };
  std::vector<Slot> slots_;
};

}  // namespace grapeshot
