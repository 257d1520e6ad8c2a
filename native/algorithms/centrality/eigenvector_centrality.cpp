// The dominant left eigenvector, by power iteration on A + shift * I. The shift changes no
// eigenvector, and stops the iteration from oscillating on a bipartite graph if it is of about the
// weights' size. The first phase shifts by 1, as NetworkX does. If the weights are far from that,
// a second starts again with their typical size.

#include "primitives/power_iteration.h"
#include "primitives/pull.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

constexpr double kSmallWeight = 1.0 / 8, kLargeWeight = 128;

// The power of two nearest the mean size, so that the order of a sum has no say.
template <class WeightArray>
double typical_weight(const Job& job, WeightArray weights) {
  if (std::is_same_v<WeightArray, UnitWeights>) return 1;
  const Csr& in = job.fragment.in();
  const auto arcs = static_cast<double>(job.communicator.all_reduce(in.neighbours.size()));
  const double mean = Norms{job.fragment, job.communicator}.sum([&](LocalId v) {
    double sum = 0;
    for (uint64_t arc : in.arcs(v)) sum += std::abs(static_cast<double>(weights[arc]));
    return sum;
  }) / arcs;
  return mean > 0 && mean < 1e300 ? std::exp2(std::nearbyint(std::log2(mean))) : 1;
}

// Weights follow the incoming edges.
Results eigenvector_centrality(const Job& job, Weights weights, double tolerance, uint64_t steps) {
  const Fragment& fragment = job.fragment;
  const Csr& in = fragment.in();
  const Norms norms{fragment, job.communicator};
  const double start = 1 / static_cast<double>(std::max<uint64_t>(1, fragment.total.vertices));
  double shift = 1;
  bool converged = false;
  Buffer<double> scores;

  const auto step = [&](const Buffer<double>& x, Buffer<double>& next) {
    pull_sums(fragment, in, x, weights, next,
              [&, own = shift](LocalId v) { next[v] += own * x[v]; });
    norms.divide(next, norms.euclidean(next));
  };
  const auto iterate = [&](const Job& phase) {
    PowerIteration app(fragment, start, tolerance, steps, step, "scale the weights down");
    run(app, phase);
    if (shift <= 1 || app.converged || shift > kLargeWeight) {
      scores = std::move(app.values);
      converged = app.converged;
    }
    if (shift != 1 || tolerance == 0) return false;
    shift = std::visit([&](auto array) { return typical_weight(job, array); }, weights);
    return shift < kSmallWeight || (shift > 1 && !converged);
  };
  const auto carried = [&](Archive& archive) {
    archive(shift, converged);
    archive.resizing(scores);
  };
  run_phases(job, carried, iterate);
  return Results().vertices(std::move(scores)).scalar(converged, "converged");
}

const Kernel kEigenvector("eigenvector_centrality", eigenvector_centrality,
                          {"weights", "tolerance", "steps"});

}  // namespace
}  // namespace grapeshot
