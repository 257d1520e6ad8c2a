// The edges at each vertex, or the sum of their weights. A fragment holds every edge of its inner
// vertices, so no message is needed.

#include "runtime/kernel.h"

namespace grapeshot {
namespace {

void add_weights(int64_t& sum, const Csr& list, LocalId v, const WideWeights& weights) {
  const auto* array = std::get_if<const int64_t*>(&weights);
  if (!array) return void(sum += static_cast<int64_t>(list.degree(v)));
  for (uint64_t arc : list.arcs(v)) {
    if (__builtin_add_overflow(sum, (*array)[arc], &sum)) {
      throw std::invalid_argument("a sum of weights overflows int64; load them as 'double'");
    }
  }
}

void add_weights(double& sum, const Csr& list, LocalId v, const WideWeights& weights) {
  for (uint64_t arc : list.arcs(v)) sum += std::get<const double*>(weights)[arc];
}

Results degree(const Job& job, bool counts_in, bool counts_out, WideWeights in_weights,
               WideWeights out_weights) {
  const Csr* in = counts_in ? &job.fragment.in() : nullptr;
  const Csr* out = counts_out ? &job.fragment.out() : nullptr;
  const auto sums = [&](auto zero) {
    return Results().vertices(tabulate(job.fragment.inner_count, [&](size_t v) {
      auto sum = zero;
      if (in) add_weights(sum, *in, static_cast<LocalId>(v), in_weights);
      if (out) add_weights(sum, *out, static_cast<LocalId>(v), out_weights);
      return sum;
    }));
  };
  return std::holds_alternative<const double*>(in ? in_weights : out_weights) ? sums(0.0)
                                                                              : sums(int64_t{0});
}

const Kernel kDegree("degree", degree, {"counts_in", "counts_out", "in_weights", "out_weights"});

}  // namespace
}  // namespace grapeshot
