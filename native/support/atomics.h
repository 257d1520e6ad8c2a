// Relaxed atomic access to plain arrays. The end of a parallel loop does the ordering.
#pragma once

#include <algorithm>
#include <atomic>
#include <type_traits>

namespace grapeshot {

template <class T>
T load(T& cell) {
  return std::atomic_ref(cell).load(std::memory_order_relaxed);
}

template <class T>
void store(T& cell, std::type_identity_t<T> value) {
  std::atomic_ref(cell).store(value, std::memory_order_relaxed);
}

// Returns the value before the addition.
template <class T>
T fetch_add(T& cell, std::type_identity_t<T> amount) {
  return std::atomic_ref(cell).fetch_add(amount, std::memory_order_relaxed);
}

template <class T>
bool compare_and_set(T& cell, std::type_identity_t<T> expected, std::type_identity_t<T> value) {
  return std::atomic_ref(cell).compare_exchange_strong(expected, value, std::memory_order_relaxed);
}

// Whether `value` lowered the cell. A loop that runs on one thread passes kShared = false, and gets
// a version with neither a locked instruction nor a branch.
template <bool kShared = true, class T>
bool lower(T& cell, std::type_identity_t<T> value) {
  if constexpr (!kShared) {
    const T seen = cell;
    cell = std::min(seen, value);
    return value < seen;
  }
  for (T seen = load(cell); value < seen; seen = load(cell)) {
    if (compare_and_set(cell, seen, value)) return true;
  }
  return false;
}

}  // namespace grapeshot
