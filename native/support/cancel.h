// Stopping work from another thread. Parallel loops check between their tasks, and the round loop
// between rounds, so only a long serial loop has to check for itself.
#pragma once

#include <atomic>
#include <utility>

namespace grapeshot {

struct Cancelled {};

class Cancellation {
 public:
  void set() { is_set_.store(true, std::memory_order_relaxed); }
  bool is_set() const { return is_set_.load(std::memory_order_relaxed); }
  void check() const {
    if (is_set()) throw Cancelled();
  }

 private:
  std::atomic<bool> is_set_{false};
};

inline constinit const Cancellation kNeverCancelled;

// That of the command which this thread is running. A parallel loop hands it to its helpers.
inline constinit thread_local const Cancellation* cancellation = &kNeverCancelled;

// Has this thread follow another cancellation for a while.
class Following {
 public:
  explicit Following(const Cancellation* other) : outer_(std::exchange(cancellation, other)) {}
  ~Following() { cancellation = outer_; }

 private:
  const Cancellation* outer_;
};

// For a step that would leave things owned twice if it were cut short.
struct Uninterrupted : Following {
  Uninterrupted() : Following(&kNeverCancelled) {}
};

}  // namespace grapeshot
