// PageRank with weights, or with jumps that favour some vertices, as NetworkX defines it. A vertex
// shares its rank out by its edges' weights. One whose weights sum to 0 shares it as the jumps do.

#include <cmath>

#include "primitives/pull.h"
#include "primitives/strength.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

// `jumps` sum to 1, as do the ranks to `start` from. Without either, all vertices get alike.
Results personalized_pagerank(const Job& job, double damping, uint64_t steps,
                              std::optional<double> tolerance, Weights out_weights,
                              Weights in_weights, std::optional<std::span<const double>> jumps,
                              std::optional<std::span<const double>> start) {
  const Fragment& fragment = job.fragment;
  const Csr &in = fragment.in(), &out = fragment.out();
  const double even = 1 / static_cast<double>(std::max<uint64_t>(1, fragment.total.vertices));
  const Buffer<double> totals = tabulate(fragment.inner_count, [&](size_t v) {
    return strength(out, static_cast<LocalId>(v), out_weights);
  });
  if (job.communicator.all_reduce(int{!std::ranges::all_of(
          totals, [](double sum) { return sum == 0 || std::isnormal(sum); })})) {
    throw std::invalid_argument(
        "a vertex's weights sum to more or less than a float64 can hold; scale them");
  }
  // Ranks sum to 1, so they add up exactly as multiples of this.
  constexpr double kUnit = 0x1p-61;
  const auto sum = [&](auto value) {
    return kUnit * static_cast<double>(job.communicator.all_reduce(fragment.fold_inner(
                       [&](LocalId v) { return static_cast<int64_t>(value(v) / kUnit + 0.5); })));
  };
  Buffer<double> ranks(fragment.inner_count, even), next(fragment.inner_count);
  if (start) std::ranges::copy(*start, ranks.begin());
  double change = 0;
  bool is_settled = false;
  const auto step = [&](const Job&) {
    if (steps == 0) return false;
    const double dangling = sum([&](LocalId v) { return totals[v] == 0 ? ranks[v] : 0; });
    const Buffer<double> shares =
        with_mirrors(job, [&](LocalId v) { return totals[v] == 0 ? 0 : ranks[v] / totals[v]; });
    pull_sums(fragment, in, shares, in_weights, next,
              [&, jumping = 1 - damping + damping * dangling](LocalId v) {
                next[v] = damping * next[v] + jumping * (jumps ? (*jumps)[v] : even);
              });
    if (--steps == 0 || tolerance)
      change = sum([&](LocalId v) { return std::abs(next[v] - ranks[v]); });
    std::swap(ranks, next);
    is_settled = tolerance && change <= *tolerance;
    return steps > 0 && !is_settled;
  };
  run_phases(job, [&](Archive& archive) { archive(ranks, steps); }, step);
  return Results()
      .vertices(std::move(ranks))
      .scalar(!tolerance || is_settled, "converged")
      .scalar(change, "last_change");
}

const Kernel kPersonalized("personalized_pagerank", personalized_pagerank,
                           {"damping", "steps", "tolerance", "out_weights", "in_weights", "jumps",
                            "start"});

}  // namespace
}  // namespace grapeshot
