// The share of the weight that lies within groups, less the share that chance would put there
// (Newman and Girvan, 2004; with direction, Leicht and Newman, 2008). An undirected edge is an arc
// each way, so one formula serves both.

#include <cmath>

#include "primitives/exact_sum.h"
#include "primitives/strength.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

struct GroupWeight {
  int64_t group;
  double out, in;
};

// `groups` numbers them from 0, without gaps.
Results modularity(const Job& job, std::span<const int64_t> groups, Weights out_weights,
                   Weights in_weights) {
  const Fragment& fragment = job.fragment;
  const Csr &out = fragment.out(), &in = fragment.in();
  const Buffer<int64_t> group = with_mirrors(job, [&](LocalId v) { return groups[v]; });
  const auto weight_within = [&](auto weights) {
    return sum_over_vertices(job, [&](LocalId v) {
      double sum = 0;
      for (uint64_t arc : out.arcs(v))
        sum += group[out.neighbours[arc]] == group[v] ? weights[arc] : 0.0;
      return sum;
    });
  };
  const double within = std::visit(weight_within, out_weights);
  const Buffer<GroupWeight> own = tabulate(fragment.inner_count, [&](size_t v) {
    const double leaving = strength(out, static_cast<LocalId>(v), out_weights);
    return GroupWeight{
        group[v], leaving,
        fragment.directed ? strength(in, static_cast<LocalId>(v), in_weights) : leaving};
  });
  const double total = sum_over_vertices(job, [&](LocalId v) { return own[v].out; });

  // Groups are dealt out to the fragments, which add up their members.
  Exchange<GroupWeight> members(job);
  for (const GroupWeight& member : own)
    members.send(static_cast<uint32_t>(member.group % fragment.count), member);
  const FixedPoint fixed(total);
  std::vector<std::array<Int128, 2>> sums(fragment.total.vertices / fragment.count + 1);
  members.deliver([&](const GroupWeight& member, uint32_t) {
    sums[member.group / fragment.count][0] += fixed(member.out);
    sums[member.group / fragment.count][1] += fixed(member.in);
  });
  const auto share = [&](Int128 sum) { return total > 0 ? fixed.value_of(sum) / total : 0; };
  const double by_chance = exact_sum(
      job, tabulate(sums.size(), [&](size_t i) { return share(sums[i][0]) * share(sums[i][1]); }));
  return Results()
      .scalar(total > 0 ? within / total : 0.0, "within")
      .scalar(by_chance, "by_chance");
}

const Kernel kModularity("modularity", modularity, {"groups", "out_weights", "in_weights"});

}  // namespace
}  // namespace grapeshot
