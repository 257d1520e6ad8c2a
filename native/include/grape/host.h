// The app's side of the boundary with the core.
#pragma once

#include <atomic>
#include <exception>

#include "grape/abi.h"

namespace grape::detail {

// Unwinds the app once the core has failed or was cancelled. The core knows why.
struct Stop {};

inline thread_local abi::Host* host = nullptr;

inline void check(bool has_succeeded) {
  if (!has_succeeded) throw Stop();
}

// Naming Uses<...>::noted in a function sets its bits as the library loads, and only if the app
// instantiates that function. `Key` puts that off until then.
inline uint32_t uses = 0;
template <uint32_t kBits, class Key>
struct Uses {
  static inline const bool noted = (uses |= kBits, true);
};

// Calls task(tid) for each thread, and throws the first exception of any.
template <class Task>
void on_threads(const Task& task) {
  struct State {
    const Task& task;
    abi::Host* host;
    std::atomic<bool> has_failed;
    std::exception_ptr failure;
  } state{task, host, {false}, nullptr};
  const auto run = [](void* shared, uint32_t tid) {
    State& own = *static_cast<State*>(shared);
    host = own.host;
    try {
      own.task(static_cast<int>(tid));
    } catch (...) {
      if (!own.has_failed.exchange(true)) own.failure = std::current_exception();
    }
  };
  check(host->on_threads(host, run, &state));
  if (state.failure) std::rethrow_exception(state.failure);
}

// Shares out [0, count) in chunks, as body(tid, begin, end), between start(tid) and finish(tid).
template <class Start, class Body, class Finish>
void for_chunks(size_t count, size_t chunk, const Start& start, const Body& body,
                const Finish& finish) {
  abi::Host* const own = host;
  chunk += chunk == 0;
  alignas(128) std::atomic<size_t> next{0};
  const auto work = [&](int tid) {
    start(tid);
    for (size_t at; (at = next.fetch_add(chunk, std::memory_order_relaxed)) < count;) {
      check(!own->is_cancelled(own));
      body(tid, at, count - at < chunk ? count : at + chunk);
    }
    finish(tid);
  };
  if (count > chunk) return on_threads(work);
  for (uint32_t tid = 0; tid < own->threads; ++tid) work(static_cast<int>(tid));
}

inline constexpr auto kNothing = [](int) {};

}  // namespace grape::detail
