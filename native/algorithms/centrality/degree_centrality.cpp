// Degrees over n - 1. A fragment holds every edge of its inner vertices, so no message is needed.

#include "runtime/kernel.h"

namespace grapeshot {
namespace {

Results degree_centrality(const Job& job, bool counts_in, bool counts_out) {
  const Fragment& fragment = job.fragment;
  const Csr* in = counts_in ? &fragment.in() : nullptr;
  const Csr* out = counts_out ? &fragment.out() : nullptr;
  const double others = static_cast<double>(fragment.total.vertices) - 1;
  return Results().vertices(tabulate(fragment.inner_count, [&](size_t v) {
    const uint64_t degree = (in ? in->degree(v) : 0) + (out ? out->degree(v) : 0);
    return others > 0 ? static_cast<double>(degree) / others : 1.0;
  }));
}

const Kernel kDegreeCentrality("degree_centrality", degree_centrality, {"counts_in", "counts_out"});

}  // namespace
}  // namespace grapeshot
