// The share of the weight that lies within groups, less the share that chance would put there
// (Newman and Girvan, 2004; with direction, Leicht and Newman, 2008). An undirected edge is an arc
// each way, so one formula serves both.

#include <cmath>

#include "primitives/norms.h"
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
                   Weights in_weights, double resolution) {
  const Fragment& fragment = job.fragment;
  const Csr &out = fragment.out(), &in = fragment.in();
  const Norms norms{fragment, job.communicator};
  const Buffer<int64_t> group = with_mirrors(job, [&](LocalId v) { return groups[v]; });
  const auto weight_within = [&](auto weights) {
    return norms.sum([&](LocalId v) {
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
  const double total = norms.sum([&](LocalId v) { return own[v].out; });

  // Groups are dealt out to the fragments, which add up their members.
  Exchange<GroupWeight> members(job);
  for (const GroupWeight& member : own)
    members.send(static_cast<uint32_t>(member.group % fragment.count), member);
  std::vector<GroupWeight> sums(fragment.total.vertices / fragment.count + 1);
  members.deliver([&](const GroupWeight& member, uint32_t) {
    sums[member.group / fragment.count].out += member.out;
    sums[member.group / fragment.count].in += member.in;
  });
  double by_chance = 0;
  for (const GroupWeight& sum : sums) by_chance += sum.out / total * (sum.in / total);
  by_chance = job.communicator.all_reduce(by_chance);
  return Results().scalar(total > 0 ? within / total - resolution * by_chance : 0.0, "modularity");
}

const Kernel kModularity("modularity", modularity,
                         {"groups", "out_weights", "in_weights", "resolution"});

}  // namespace
}  // namespace grapeshot
