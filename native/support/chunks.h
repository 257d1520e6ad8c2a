// Treats a list of chunks, such as an Arrow column's, as one sequence.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "support/cancel.h"

namespace grapeshot {

class ChunkLayout {
 public:
  template <class Chunks>
  explicit ChunkLayout(const Chunks& chunks) {
    for (const auto& chunk : chunks) starts_.push_back(size() + chunk.size());
  }

  size_t size() const { return starts_.back(); }

  // Calls visit(chunk, from, to, position) for the parts of the chunks that lie in [begin, end).
  // `from` and `to` count within the chunk; `position` is where `from` is in the sequence.
  template <class Visit>
  void for_each_part(size_t begin, size_t end, Visit&& visit) const {
    // One task may cover a thread's whole share of the edges, so it must stop by itself.
    constexpr size_t kLongestPart = 1 << 18;
    size_t chunk = std::ranges::upper_bound(starts_, begin) - starts_.begin() - 1;
    while (begin < end) {
      cancellation->check();
      const size_t stop = std::min({end, starts_[chunk + 1], begin + kLongestPart});
      visit(chunk, begin - starts_[chunk], stop - starts_[chunk], begin);
      chunk += stop == starts_[chunk + 1];
      begin = stop;
    }
  }

  // The same, for one of `count` equal shares of the sequence.
  template <class Visit>
  void for_share(size_t share, size_t count, Visit&& visit) const {
    for_each_part(size() * share / count, size() * (share + 1) / count, visit);
  }

 private:
  std::vector<size_t> starts_{0};
};

}  // namespace grapeshot
