#include "graph/weights.h"

#include <atomic>
#include <cmath>
#include <limits>
#include <optional>

#include "support/chunks.h"

namespace grapeshot {
namespace {

// The nearest value that Narrow has, near enough: only equality with the original matters.
template <class Narrow, class Number>
Narrow squeeze(Number value) {
  using Limits = std::numeric_limits<Narrow>;
  if constexpr (std::is_floating_point_v<Number> && !std::is_same_v<Narrow, double>) {
    if (!(value >= Limits::lowest() && value <= Limits::max())) return 0;
  }
  if constexpr (std::is_same_v<Narrow, uint32_t>) return static_cast<Narrow>(value) & INT32_MAX;
  return static_cast<Narrow>(value);
}

// Gives up at the first block with a value that Narrow can't hold.
template <class Narrow, class Number>
std::optional<Buffer<Narrow>> try_as(const std::vector<std::span<const Number>>& chunks) {
  const ChunkLayout layout(chunks);
  Buffer<Narrow> result(layout.size());
  std::atomic<bool> exact{true};
  parallel_blocks(layout.size(), kLightGrain, [&](size_t begin, size_t end) {
    if (!exact) return;
    layout.for_each_part(begin, end, [&](size_t chunk, size_t from, size_t to, size_t position) {
      const Number* in = chunks[chunk].data() + from;
      Narrow* out = result.data() + position;
      using Common = std::conditional_t<std::is_integral_v<Narrow>, Number, double>;
      bool changed = false;
      for (size_t i = 0, count = to - from; i < count; ++i) {
        const Narrow value = out[i] = squeeze<Narrow>(in[i]);
        changed |= static_cast<Common>(value) != static_cast<Common>(in[i]);
      }
      if (changed && !std::is_same_v<Narrow, double>) exact = false;
    });
  });
  return exact ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace

template <class Number>
NarrowColumn narrow(const std::vector<std::span<const Number>>& chunks) {
  if (auto result = try_as<uint8_t>(chunks)) return std::move(*result);
  if (auto result = try_as<uint16_t>(chunks)) return std::move(*result);
  if (auto result = try_as<uint32_t>(chunks)) return std::move(*result);
  if (auto result = try_as<float>(chunks)) return std::move(*result);
  return std::move(*try_as<double>(chunks));
}

template NarrowColumn narrow(const std::vector<std::span<const int64_t>>&);
template NarrowColumn narrow(const std::vector<std::span<const double>>&);

}  // namespace grapeshot
