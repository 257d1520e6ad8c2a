// Updates of plain numbers that several threads may make at once.
#pragma once

namespace grape {

template <class T>
bool atomic_compare_and_swap(T& cell, T expected, T value) {
  return __atomic_compare_exchange(&cell, &expected, &value, false, __ATOMIC_ACQ_REL,
                                   __ATOMIC_RELAXED);
}

namespace detail {

// Stores change(seen) provided that wanted(seen) holds, and says whether it did.
template <class T, class Wanted, class Change>
bool update(T& cell, Wanted wanted, Change change) {
  for (T seen; __atomic_load(&cell, &seen, __ATOMIC_RELAXED), wanted(seen);) {
    if (atomic_compare_and_swap(cell, seen, static_cast<T>(change(seen)))) return true;
  }
  return false;
}

}  // namespace detail

// Says whether it lowered the cell.
template <class T>
bool atomic_min(T& cell, T value) {
  return detail::update(cell, [=](T seen) { return value < seen; }, [=](T) { return value; });
}

template <class T>
void atomic_add(T& cell, T amount) {
  detail::update(cell, [](T) { return true; }, [=](T seen) { return seen + amount; });
}

template <class T>
void atomic_sub(T& cell, T amount) {
  detail::update(cell, [](T) { return true; }, [=](T seen) { return seen - amount; });
}

}  // namespace grape
