// Vertices waiting by priority, in buckets of a fixed width. For one thread.
//
// A window of buckets is an array; whatever lies outside waits in a heap. So memory doesn't depend
// on the range of the priorities, and one below the current bucket is allowed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <queue>
#include <vector>

#include "graph/types.h"

namespace grapeshot {

template <class Priority>
class Buckets {
 public:
  struct Entry {
    Priority priority;
    LocalId vertex;
    bool operator>(const Entry& other) const { return priority > other.priority; }
  };
  static constexpr int64_t kNone = std::numeric_limits<int64_t>::max();
  static constexpr int64_t kLast = int64_t{1} << 61;  // also takes every higher priority

  explicit Buckets(double width) : per_unit_(1 / width), window_(kWindow) {}

  int64_t bucket_of(double priority) const {
    return static_cast<int64_t>(std::min(priority * per_unit_, double{kLast}));
  }

  void push(Entry entry) {
    const auto slot = static_cast<uint64_t>(bucket_of(entry) - base_);
    if (slot >= kWindow) return outside_.push(entry);
    window_[slot].push_back(entry);
    if (in_window_++ == 0 || slot < cursor_) cursor_ = slot;
  }

  // The first bucket that is not empty, or kNone.
  int64_t lowest() {
    int64_t bucket = outside_.empty() ? kNone : bucket_of(outside_.top());
    if (in_window_ == 0) return bucket;
    while (window_[cursor_].empty()) ++cursor_;
    return std::min(bucket, base_ + static_cast<int64_t>(cursor_));
  }

  // The size of a bucket in the window, such as the one last taken.
  size_t size_of(int64_t bucket) const { return window_[bucket - base_].size(); }

  // Moves a bucket's entries to the end of `batch`. No lower bucket may hold any.
  void take(int64_t bucket, std::vector<Entry>& batch) {
    if (static_cast<uint64_t>(bucket - base_) >= kWindow) move_window(bucket);
    auto& entries = window_[bucket - base_];
    in_window_ -= entries.size();
    if (batch.empty()) {
      batch.swap(entries);
    } else {
      batch.insert(batch.end(), entries.begin(), entries.end());
    }
    entries.clear();
  }

 private:
  static constexpr uint64_t kWindow = 2048;

  int64_t bucket_of(Entry entry) const { return bucket_of(static_cast<double>(entry.priority)); }

  void move_window(int64_t base) {
    for (; in_window_ > 0; ++cursor_) {
      for (Entry entry : window_[cursor_]) outside_.push(entry);
      in_window_ -= window_[cursor_].size();
      window_[cursor_].clear();
    }
    base_ = base;
    while (!outside_.empty() && static_cast<uint64_t>(bucket_of(outside_.top()) - base) < kWindow) {
      push(outside_.top());
      outside_.pop();
    }
  }

  double per_unit_;
  std::vector<std::vector<Entry>> window_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> outside_;
  int64_t base_ = 0;
  size_t cursor_ = 0, in_window_ = 0;
};

}  // namespace grapeshot
