// Mapped regions that were freed lately, kept for the next buffers. A call's working arrays are
// much like the last call's, and on a virtual machine faulting them in again can take as long as a
// short kernel does.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <mutex>
#include <utility>

#include "support/parallel.h"

namespace grapeshot {

inline constexpr size_t kHugePage = size_t{2} << 20;

// It never waits for its lock, so a child that was forked while that was held does without it.
class SparePages {
 public:
  static constexpr size_t kMostBytes = size_t{64} << 20;  // as much as glibc's malloc keeps

  // Unzeroed. If no region fits, it unmaps as much as was asked for, so that the peak stays put.
  void* take(size_t length) noexcept {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) return nullptr;
    Region* best = nullptr;
    for (Region& region : regions_) {
      if (region.length >= length && (!best || region.length < best->length)) best = &region;
    }
    if (best) return best->start + (best->length -= length);
    shrink_to(total() - std::min(total(), length));
    return nullptr;
  }

  void give(void* start, size_t length) noexcept {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) return void(munmap(start, length));
    if (length > kMostBytes) munmap(static_cast<char*>(start) + kMostBytes, length - kMostBytes);
    length = std::min(length, kMostBytes);
    shrink_to(kMostBytes - length);
    *std::ranges::find(regions_, 0u, &Region::length) = {static_cast<char*>(start), length};
  }

  void keep_only(size_t bytes) noexcept {
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) shrink_to(bytes);
  }

 private:
  struct Region {
    char* start;
    size_t length;  // 0 in a free slot
  };

  size_t total() const {
    size_t bytes = 0;
    for (const Region& region : regions_) bytes += region.length;
    return bytes;
  }

  void shrink_to(size_t bytes) {
    for (Region& region : regions_) {
      const size_t excess = divide_up(total() - std::min(total(), bytes), kHugePage) * kHugePage;
      if (const size_t cut = std::min(excess, region.length))
        munmap(region.start + (region.length -= cut), cut);
    }
  }

  std::mutex mutex_;
  std::array<Region, kMostBytes / kHugePage> regions_{};  // lengths are whole huge pages
};

}  // namespace grapeshot
