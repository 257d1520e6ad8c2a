// Spreads two scores from users to the items that they have edges to, and back. A user's score
// becomes about the mean of the other users of its items. Scores of exactly 0 or 1 stay as they
// are.

#include "primitives/pull.h"
#include "runtime/exchange.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

// Every edge runs from a user to an item. An item's score is the weighted sum of its users'.
Results lpa_u2i(const Job& job, std::span<const double> first, std::span<const double> second,
                Weights out_weights, Weights in_weights, uint64_t steps) {
  const Fragment& fragment = job.fragment;
  const Csr &out = fragment.out(), &in = fragment.in();
  Buffer<double> others(fragment.inner_count), sums(fragment.inner_count);
  const Buffer<double> users =
      with_mirrors(job, [&](LocalId v) { return static_cast<double>(in.degree(v)); });
  pull_sums(fragment, out, users, {}, others,
            [&](LocalId v) { others[v] -= static_cast<double>(out.degree(v)); });
  Buffer<double> scores[2] = {with_mirrors(job, [&](LocalId v) { return first[v]; }),
                              with_mirrors(job, [&](LocalId v) { return second[v]; })};

  const auto step = [&](const Job&) {
    if (steps == 0) return false;
    for (Buffer<double>& x : scores) {
      pull_sums(fragment, in, x, in_weights, sums, [](LocalId) {});
      fragment.for_inner([&](LocalId v) { x[v] = in.degree(v) > 0 ? sums[v] : x[v]; });
      update_mirrors(job, x);
      pull_sums(fragment, out, x, out_weights, sums, [](LocalId) {});
      fragment.for_inner([&](LocalId v) {
        if (others[v] != 0 && x[v] != 0 && x[v] != 1)
          x[v] = (sums[v] - static_cast<double>(out.degree(v)) * x[v]) / others[v];
      });
      update_mirrors(job, x);
    }
    return --steps > 0;
  };
  run_phases(job, [&](Archive& archive) { archive(scores[0], scores[1], steps); }, step);
  return Results()
      .vertices(std::move(scores[0]), "label_0")
      .vertices(std::move(scores[1]), "label_1");
}

const Kernel kUsersToItems("lpa_u2i", lpa_u2i,
                           {"first", "second", "out_weights", "in_weights", "steps"});

}  // namespace
}  // namespace grapeshot
