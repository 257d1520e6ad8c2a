// For each degree, the mean degree of the neighbours of the vertices that have it (Barrat,
// Barthelemy, Pastor-Satorras and Vespignani, PNAS 2004).

#include "primitives/exact_sum.h"
#include "primitives/strength.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

template <class Number>
struct Sums {
  Number vertices, neighbour_degrees, weight;
  Sums operator+(const Sums& other) const {
    return {vertices + other.vertices, neighbour_degrees + other.neighbour_degrees,
            weight + other.weight};
  }
};

// `source` and `target` say which degree counts at each end: "in", "out" or "in+out".
Results degree_connectivity(const Job& job, std::string source, std::string target,
                            Weights out_weights, Weights in_weights) {
  const Fragment& fragment = job.fragment;
  const auto sum_of = [&](const std::string& kind, LocalId v, const Weights& out,
                          const Weights& in) {
    return (kind != "in" ? strength(fragment.out(), v, out) : 0) +
           (kind != "out" ? strength(fragment.in(), v, in) : 0);
  };
  const Buffer<double> degrees =
      with_mirrors(job, [&](LocalId v) { return sum_of(target, v, {}, {}); });
  const Csr& list = source == "in" ? fragment.in() : fragment.out();
  const auto sums_of = [&](auto weights) {
    return tabulate(fragment.inner_count, [&](size_t v) {
      Sums<double> own{1, 0, sum_of(source, static_cast<LocalId>(v), out_weights, in_weights)};
      for (uint64_t arc : list.arcs(v))
        own.neighbour_degrees += weights[arc] * degrees[list.neighbours[arc]];
      return own;
    });
  };
  const Buffer<Sums<double>> by_vertex =
      std::visit(sums_of, source == "in" ? in_weights : out_weights);
  const auto degree_of = [&](LocalId v) { return static_cast<size_t>(sum_of(source, v, {}, {})); };
  // Each degree has its own scale, or heavy edges at one would drown the light ones at another.
  std::vector<double> bounds(fragment.total.highest_degree + 1);
  for (LocalId v = 0; v < fragment.inner_count; ++v) {
    const double own = std::abs(by_vertex[v].neighbour_degrees) + std::abs(by_vertex[v].weight);
    bounds[degree_of(v)] = std::max(bounds[degree_of(v)], std::isnan(own) ? HUGE_VAL : own);
  }
  job.communicator.all_reduce_each(std::span(bounds), kGreatest);
  const std::vector<FixedPoint> scales(bounds.begin(), bounds.end());
  std::vector<Sums<Int128>> by_degree(bounds.size());
  for (LocalId v = 0; v < fragment.inner_count; ++v) {
    const FixedPoint& fixed = scales[degree_of(v)];
    Sums<Int128>& sums = by_degree[degree_of(v)];
    sums =
        sums + Sums<Int128>{1, fixed(by_vertex[v].neighbour_degrees), fixed(by_vertex[v].weight)};
  }
  job.communicator.all_reduce_each(std::span(by_degree));

  std::vector<int64_t> found;
  for (size_t degree = 0; degree < by_degree.size() && fragment.index == 0; ++degree) {
    if (by_degree[degree].vertices > 0) found.push_back(static_cast<int64_t>(degree));
  }
  Buffer<double> means = tabulate(found.size(), [&](size_t i) {
    const Sums<Int128>& sums = by_degree[found[i]];
    const FixedPoint& fixed = scales[found[i]];
    return fixed.value_of(sums.neighbour_degrees) /
           (sums.weight == 0 ? 1 : fixed.value_of(sums.weight));
  });
  return Results().table(copy_of(found), "degree").table(std::move(means), "mean");
}

const Kernel kConnectivity("degree_connectivity", degree_connectivity,
                           {"source", "target", "out_weights", "in_weights"});

}  // namespace
}  // namespace grapeshot
