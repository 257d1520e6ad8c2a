// Katz centrality (Psychometrika, 1953): the fixpoint of x = alpha * A'x + beta, from x = 0.
// It exists only when alpha is below the inverse of A's largest eigenvalue.

#include "primitives/power_iteration.h"
#include "primitives/pull.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr double kDefaultThreshold = 1e9;

// Weights follow the incoming edges.
Results katz_centrality(const Job& job, Weights weights, double tolerance, uint64_t steps,
                        double alpha, double beta, bool normalized,
                        std::optional<double> degree_threshold) {
  const Fragment& fragment = job.fragment;
  const Csr& in = fragment.in();
  // The default threshold must not ask for edges that the load strategy left out.
  const bool is_limited = degree_threshold.value_or(kDefaultThreshold) < kDefaultThreshold;
  const auto lists = is_limited ? fragment.all_lists() : fragment.stored_lists();
  const auto is_left_out = [&](LocalId v) {
    if (!degree_threshold) return false;
    uint64_t degree = 0;
    for (const Adjacency* list : lists) degree += list->degree(v);
    return static_cast<double>(degree) > *degree_threshold;
  };
  const auto step = [&](const Buffer<double>& x, Buffer<double>& next) {
    pull_sums(fragment, in, x, weights, next,
              [&](LocalId v) { next[v] = is_left_out(v) ? 0 : alpha * next[v] + beta; });
  };
  PowerIteration app(fragment, 0, tolerance, steps, step,
                     "alpha must be below 1 / the largest eigenvalue of the weighted adjacency "
                     "matrix, so pass a smaller alpha");
  run(app, job);
  if (normalized) {
    const Norms norms{fragment, job.communicator};
    norms.divide(app.values, norms.euclidean(app.values));
  }
  // Scores that still grow get a warning of their own, which names a bound on alpha.
  const double growth = app.converged ? 0 : app.growth();
  return Results()
      .vertices(std::move(app.values))
      .scalar(app.converged || growth >= 1, "converged")
      .scalar(growth, "growth");
}

const Kernel kKatz("katz_centrality", katz_centrality,
                   {"weights", "tolerance", "steps", "alpha", "beta", "normalized",
                    "degree_threshold"});

}  // namespace
}  // namespace grapeshot
