// Relaxed atomic access to plain arrays. The end of a parallel loop does the ordering.
// These are the built-ins behind std::atomic_ref, which libc++ lacks before version 19.
#pragma once

#include <algorithm>
#include <type_traits>

namespace grapeshot {

template <class T>
T load(const T& cell) {
  T value;
  __atomic_load(&cell, &value, __ATOMIC_RELAXED);
  return value;
}

template <class T>
void store(T& cell, std::type_identity_t<T> value) {
  __atomic_store(&cell, &value, __ATOMIC_RELAXED);
}

// Returns the value before the addition.
template <class T>
T fetch_add(T& cell, std::type_identity_t<T> amount) {
  if constexpr (std::is_integral_v<T>) {
    return __atomic_fetch_add(&cell, amount, __ATOMIC_RELAXED);
  } else {
    for (T seen = load(cell);;) {
      T sum = seen + amount;
      if (__atomic_compare_exchange(&cell, &seen, &sum, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        return seen;
    }
  }
}

// Returns the value before the bits were set.
template <class T>
T fetch_or(T& cell, std::type_identity_t<T> bits) {
  return __atomic_fetch_or(&cell, bits, __ATOMIC_RELAXED);
}

template <class T>
bool compare_and_set(T& cell, std::type_identity_t<T> expected, std::type_identity_t<T> value) {
  return __atomic_compare_exchange(&cell, &expected, &value, false, __ATOMIC_RELAXED,
                                   __ATOMIC_RELAXED);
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
