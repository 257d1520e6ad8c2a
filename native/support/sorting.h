// The order that sorts many keys. All are stable.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "support/buffer.h"

namespace grapeshot {

Buffer<uint32_t> sort_order(std::span<const uint64_t> keys);

// Sorts by eight bytes at a time, from the first in which the texts differ.
template <class Texts>
Buffer<uint32_t> sort_order_of_text(const Texts& texts) {
  constexpr size_t kFew = 256;
  struct Run {
    size_t begin, end, depth;  // its texts agree before `depth`
  };
  Buffer<uint32_t> order =
      tabulate(texts.size(), [](size_t i) { return static_cast<uint32_t>(i); });
  for (std::vector<Run> runs{{0, texts.size(), 0}}; !runs.empty();) {
    const Run run = runs.back();
    runs.pop_back();
    const std::span<uint32_t> part(order.data() + run.begin, run.end - run.begin);
    const auto text_of = [&](uint32_t i) {
      return texts[i].substr(std::min(texts[i].size(), run.depth));
    };
    if (part.size() <= kFew || std::ranges::all_of(part, &std::string_view::empty, text_of)) {
      std::ranges::sort(part, {}, [&](uint32_t i) { return std::pair(texts[i], i); });
      continue;
    }
    std::string_view shared = text_of(part[0]);
    for (uint32_t i : part)
      shared = {shared.begin(), std::ranges::mismatch(shared, text_of(i)).in1};
    const Buffer<uint64_t> keys = tabulate(part.size(), [&](size_t i) {
      const std::string_view rest = text_of(part[i]).substr(shared.size());
      uint64_t key = 0;
      for (size_t at = 0; at < 8; ++at) key = key << 8 | (at < rest.size() ? uint8_t(rest[at]) : 0);
      return key;
    });
    const Buffer<uint32_t> places = sort_order(keys);
    std::ranges::copy(tabulate(part.size(), [&](size_t i) { return part[places[i]]; }),
                      part.begin());
    for (size_t begin = 0, end = 1; end <= part.size(); ++end) {
      if (end < part.size() && keys[places[end]] == keys[places[begin]]) continue;
      if (end - begin > 1)
        runs.push_back({run.begin + begin, run.begin + end, run.depth + shared.size() + 8});
      begin = end;
    }
  }
  return order;
}

}  // namespace grapeshot
