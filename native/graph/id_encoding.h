// Dictionary encoding of users' ids: the distinct ids, ascending, and a code for each occurrence.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/id_index.h"
#include "support/buffer.h"

namespace grapeshot {

template <class Ids>
struct Encoded {
  Buffer<uint32_t> codes;  // for all chunks, end to end
  Ids ids;
};

// Id is uint32_t or int64_t.
template <class Id>
Encoded<Buffer<int64_t>> encode_ids(const std::vector<std::span<const Id>>& chunks);
Encoded<TextList> encode_ids(const std::vector<TextView>& chunks);

// How often each code below `distinct` occurs.
Buffer<int64_t> count_codes(std::span<const uint32_t> codes, size_t distinct);

// For each key, how many items of `sorted` are less than it.
template <class Column>
Buffer<int64_t> lower_bounds(const Column& sorted, const Column& keys) {
  // Several searches go in step and without a branch, so that their cache misses overlap.
  constexpr size_t kBatch = 16;
  Buffer<int64_t> bounds(keys.size());
  if (sorted.size() == 0) return bounds;
  parallel_blocks(keys.size(), kLightGrain, [&](size_t first, size_t last) {
    for (; first < last; first += kBatch) {
      const size_t count = std::min(kBatch, last - first);
      size_t low[kBatch] = {};
      for (size_t left = sorted.size(), half; (half = left / 2) > 0; left -= half) {
        for (size_t i = 0; i < count; ++i)
          low[i] += half * (sorted[low[i] + half] < keys[first + i]);
      }
      for (size_t i = 0; i < count; ++i)
        bounds[first + i] = low[i] + (sorted[low[i]] < keys[first + i]);
    }
  });
  return bounds;
}

}  // namespace grapeshot
