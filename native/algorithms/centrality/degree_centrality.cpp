// Degrees over n - 1. A fragment holds every edge of its inner vertices, so PEval is all there is.

#include "algorithms/apps.h"

namespace grapeshot {
namespace {

struct DegreeCentrality : App {
  DegreeCentrality(const Fragment& graph, bool count_in, bool count_out)
      : fragment(graph),
        in(count_in ? &graph.in() : nullptr),
        out(count_out ? &graph.out() : nullptr) {}

  void peval(Round&) override {
    const double others = static_cast<double>(fragment.total.vertices) - 1;
    values = tabulate(fragment.inner_count, [&](size_t v) {
      const uint64_t degree = (in ? in->degree(v) : 0) + (out ? out->degree(v) : 0);
      return others > 0 ? static_cast<double>(degree) / others : 1.0;
    });
  }
  void inceval(Round&) override {}

  const Fragment& fragment;
  const Csr *in, *out;
  Buffer<double> values;
};

}  // namespace

Buffer<double> degree_centrality(const Job& job, bool count_in, bool count_out) {
  DegreeCentrality app(job.fragment, count_in, count_out);
  run(app, job);
  return std::move(app.values);
}

}  // namespace grapeshot
