#include "graph/edge_routing.h"

#include <array>

namespace grapeshot {

std::vector<std::vector<uint32_t>> route_edges(const EdgeChunk& edges,
                                               std::span<const uint16_t> source_owners,
                                               std::span<const uint16_t> target_owners,
                                               size_t workers) {
  const auto owners = [&](size_t i) {
    const uint16_t first =
        source_owners.empty() ? target_owners[edges.targets[i]] : source_owners[edges.sources[i]];
    return std::pair(first, target_owners.empty() ? first : target_owners[edges.targets[i]]);
  };
  std::vector<size_t> sizes(workers);
  const auto pairs = tabulate(edges.size(), [&](size_t i) {
    const auto [first, second] = owners(i);
    return std::array{first, second};
  });
  for (const auto [first, second] : pairs) {
    ++sizes[first];
    sizes[second] += first != second;
  }
  std::vector<std::vector<uint32_t>> rows(workers);
  for (size_t worker = 0; worker < workers; ++worker) rows[worker].resize(sizes[worker]);
  // Filled from the back, and without branches: an edge with one owner is written twice.
  for (auto i = static_cast<uint32_t>(edges.size()); i-- > 0;) {
    const auto [first, second] = pairs[i];
    rows[first][--sizes[first]] = i;
    rows[second][sizes[second] -= first != second] = i;
  }
  return rows;
}

}  // namespace grapeshot
