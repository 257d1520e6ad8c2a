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
  return tabulate(keys.size(), [&](size_t i) {
    const auto key = keys[i];
    size_t low = 0;
    for (size_t high = sorted.size(); low < high;) {
      const size_t middle = (low + high) / 2;
      if (sorted[middle] < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return static_cast<int64_t>(low);
  });
}

}  // namespace grapeshot
