// Pearson's correlation, over all arcs, between a number at the source and one at the target
// (Newman, "Mixing Patterns in Networks", 2003), and the plain mean of a number.

#include "primitives/exact_sum.h"
#include "primitives/strength.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

// Both have a value for each local vertex. NaN if either is the same on all arcs.
Results correlation(const Job& job, const Buffer<double>& at_source,
                    const Buffer<double>& at_target) {
  const Csr& out = job.fragment.out();
  const auto over_arcs = [&](auto term) {
    return sum_over_vertices(job, [&](LocalId v) {
      double sum = 0;
      for (LocalId u : out[v]) sum += term(at_source[v], at_target[u]);
      return sum;
    });
  };
  // Values are taken from their greatest, so that equal ones give exactly 0, and scaled to at
  // most 1.
  using Four = std::array<double, 4>;
  const auto greatest = [](Four a, const Four& b) {
    for (size_t i = 0; i < a.size(); ++i) a[i] = std::max(a[i], b[i]);
    return a;
  };
  Four most{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for (LocalId v = 0; v < job.fragment.inner_count; ++v) {
    for (LocalId u : out[v])
      most = greatest(most, {at_source[v], -at_source[v], at_target[u], -at_target[u]});
  }
  most = job.communicator.all_reduce(most, greatest);
  const double x_range = most[0] + most[1], y_range = most[2] + most[3];
  if (!(x_range > 0 && y_range > 0)) return Results().scalar(double{NAN}, "correlation");
  const auto x = [&](double value) { return (value - most[0]) / x_range; };
  const auto y = [&](double value) { return (value - most[2]) / y_range; };

  const auto arcs = static_cast<double>(job.communicator.all_reduce(out.neighbours.size()));
  const double x_mean = over_arcs([&](double a, double) { return x(a); }) / arcs;
  const double y_mean = over_arcs([&](double, double b) { return y(b); }) / arcs;
  const double xy =
      over_arcs([&](double a, double b) { return (x(a) - x_mean) * (y(b) - y_mean); });
  const double xx = over_arcs([&](double a, double) { return (x(a) - x_mean) * (x(a) - x_mean); });
  const double yy = over_arcs([&](double, double b) { return (y(b) - y_mean) * (y(b) - y_mean); });
  return Results().scalar(std::clamp(xy / std::sqrt(xx * yy), -1.0, 1.0), "correlation");
}

Results degree_assortativity(const Job& job, std::string source, std::string target,
                             Weights out_weights, Weights in_weights) {
  const auto degrees = [&](const std::string& kind) {
    const Csr& lists = kind == "in" ? job.fragment.in() : job.fragment.out();
    return with_mirrors(job, [&](LocalId v) {
      return strength(lists, v, kind == "in" ? in_weights : out_weights);
    });
  };
  const Buffer<double> at_source = degrees(source);
  return correlation(job, at_source, degrees(target));
}

Results numeric_assortativity(const Job& job, std::span<const double> values) {
  const Buffer<double> all = with_mirrors(job, [&](LocalId v) { return values[v]; });
  return correlation(job, all, all);
}

Results mean(const Job& job, std::span<const double> values) {
  const double result = exact_sum(job, values) / static_cast<double>(job.fragment.total.vertices);
  return Results().table(Buffer<double>(job.fragment.index == 0, result), "");
}

const Kernel kDegrees("degree_assortativity", degree_assortativity,
                      {"source", "target", "out_weights", "in_weights"});
const Kernel kNumbers("numeric_assortativity", numeric_assortativity, {"values"});
const Kernel kMean("mean", mean, {"values"});

}  // namespace
}  // namespace grapeshot
