// Katz centrality (Psychometrika, 1953): the fixpoint of x = alpha * A'x + beta, from x = 0.
// It exists only when alpha is below the inverse of A's largest eigenvalue.

#include "algorithms/apps.h"
#include "primitives/power_iteration.h"
#include "primitives/pull.h"

namespace grapeshot {

constexpr double kDefaultThreshold = 1e9;

Scores katz_centrality(const Job& job, Weights weights, Convergence convergence,
                       KatzParameters parameters) {
  const Fragment& fragment = job.fragment;
  const Csr& in = fragment.in();
  // The default threshold must not ask for edges that the load strategy left out.
  const bool is_limited =
      parameters.degree_threshold.value_or(kDefaultThreshold) < kDefaultThreshold;
  const auto lists = is_limited ? fragment.all_lists() : fragment.stored_lists();
  const auto is_left_out = [&](LocalId v) {
    if (!parameters.degree_threshold) return false;
    uint64_t degree = 0;
    for (const Adjacency* list : lists) degree += list->degree(v);
    return static_cast<double>(degree) > *parameters.degree_threshold;
  };
  const auto step = [&](const Buffer<double>& x, Buffer<double>& next) {
    const auto multiply = [&](auto array) {
      fragment.for_inner([&](LocalId v) {
        if (!is_left_out(v))
          next[v] = parameters.alpha * pull_sum(in, v, x, array) + parameters.beta;
      });
    };
    std::visit(multiply, weights);
  };
  PowerIteration app(fragment, 0, convergence.tolerance, convergence.max_steps, step,
                     "alpha must be below 1 / the largest eigenvalue of the weighted adjacency "
                     "matrix, so pass a smaller alpha");
  run(app, job);
  if (parameters.normalized) {
    const Norms norms{fragment, job.communicator};
    norms.divide(app.values, norms.euclidean(app.values));
  }
  return {std::move(app.values), app.converged, app.changes[0], app.growth()};
}

}  // namespace grapeshot
