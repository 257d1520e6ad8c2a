// The dominant left eigenvector, by power iteration on A + shift * I. The shift changes no
// eigenvector, and stops the iteration from oscillating on a bipartite graph if it is of about the
// weights' size.

#include "algorithms/apps.h"
#include "primitives/power_iteration.h"
#include "primitives/pull.h"

namespace grapeshot {

Scores eigenvector_centrality(const Job& job, Weights weights, Convergence convergence,
                              double shift) {
  const Fragment& fragment = job.fragment;
  const Csr& in = fragment.in();
  const Norms norms{fragment, job.communicator};
  const auto step = [&](const Buffer<double>& x, Buffer<double>& next) {
    const auto multiply = [&](auto array) {
      fragment.for_inner([&](LocalId v) { next[v] = shift * x[v] + pull_sum(in, v, x, array); });
    };
    std::visit(multiply, weights);
    norms.divide(next, norms.euclidean(next));
  };
  const double start = 1 / static_cast<double>(std::max<uint64_t>(1, fragment.total.vertices));
  PowerIteration app(fragment, start, convergence.tolerance, convergence.max_steps, step,
                     "scale the weights down");
  run(app, job);
  return {std::move(app.values), app.converged};
}

}  // namespace grapeshot
