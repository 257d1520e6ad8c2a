#include "graph/csr.h"

#include <numeric>

namespace grapeshot::csr_detail {

Plan plan_buckets(size_t rows, const std::vector<Buffer<uint64_t>>& group_counts) {
  const size_t groups = group_counts[0].size(), shares = group_counts.size();
  uint64_t arcs = 0;
  for (const auto& counts : group_counts) arcs = std::reduce(counts.begin(), counts.end(), arcs);
  const uint64_t target = std::max(kArcsPerBucket, arcs / kMostStreams);

  Plan plan;
  plan.cursor.resize(shares);
  std::vector<uint64_t> filled(shares);
  uint64_t bucket_arcs = 0;
  size_t bucket_groups = 0;
  for (size_t group = 0; group < groups; ++group) {
    plan.bucket_of_group.push_back(static_cast<uint32_t>(plan.first_row.size() - 1));
    for (size_t share = 0; share < shares; ++share) {
      filled[share] += group_counts[share][group];
      bucket_arcs += group_counts[share][group];
    }
    if (++bucket_groups < kGroupsPerBucket && bucket_arcs < target && group + 1 < groups) continue;
    uint64_t offset = plan.first_arc.back();
    for (size_t share = 0; share < shares; ++share) {
      plan.cursor[share].push_back(offset);
      offset += std::exchange(filled[share], 0);
    }
    plan.first_arc.push_back(offset);
    plan.first_row.push_back(std::min(rows, (group + 1) << kGroupBits));
    bucket_arcs = bucket_groups = 0;
  }
  return plan;
}

}  // namespace grapeshot::csr_detail
