// The built-in algorithms, as methods of a run.

#include "algorithms/apps.h"

#include "bindings/python/run.h"

namespace grapeshot::python {
namespace {

using WeightColumn = std::optional<py::array>;

Weights view_weights(const WeightColumn& column) {
  if (!column) return UnitWeights{};
  const void* data = column->data();
  if (py::isinstance<Array<uint8_t>>(*column)) return static_cast<const uint8_t*>(data);
  if (py::isinstance<Array<uint16_t>>(*column)) return static_cast<const uint16_t*>(data);
  if (py::isinstance<Array<float>>(*column)) return static_cast<const float*>(data);
  if (py::isinstance<Array<double>>(*column)) return static_cast<const double*>(data);
  throw py::type_error("weights must be uint8, uint16, float32 or float64");
}

}  // namespace

void bind_apps(py::module_& module) {
  using Source = std::optional<LocalId>;
  py::class_<Run>(module, "Run")
      .def(py::init<const Fragment&, py::object, py::object>(), py::keep_alive<1, 2>())
      .def_property_readonly("rounds", [](const Run& run) { return run.stats.rounds.load(); })
      .def_property_readonly("messages", [](const Run& run) { return run.stats.messages.load(); })
      .def_property_readonly("bytes", [](const Run& run) { return run.stats.bytes.load(); })
      .def("bfs", [](Run& run, Source source) { return run.column(bfs, source); })
      .def("sssp",
           [](Run& run, Source source, const WeightColumn& weights) {
             return run.column(sssp, source, view_weights(weights));
           })
      .def("wcc", [](Run& run, const Array<Ordinal>& keys) { return run.column(wcc, view(keys)); })
      .def("cdlp", [](Run& run, const Array<Ordinal>& keys,
                      uint64_t steps) { return run.column(cdlp, view(keys), steps); })
      .def("degree_centrality",
           [](Run& run, bool in, bool out) { return run.column(degree_centrality, in, out); })
      .def("pagerank",
           [](Run& run, double damping, uint64_t steps, std::optional<double> tolerance,
              bool drops_dangling) {
             return run.scores(pagerank, damping, steps, tolerance, drops_dangling);
           })
      .def("hits",
           [](Run& run, double tolerance, uint64_t steps, bool normalized) {
             auto result = run(hits, Convergence{tolerance, steps}, normalized);
             return py::make_tuple(run.inner(std::move(result.hubs)),
                                   run.inner(std::move(result.authorities)), result.converged);
           })
      .def("eigenvector_centrality",
           [](Run& run, const WeightColumn& weights, double tolerance, uint64_t steps,
              double shift) {
             return run.scores(eigenvector_centrality, view_weights(weights),
                               Convergence{tolerance, steps}, shift);
           })
      .def("katz_centrality",
           [](Run& run, const WeightColumn& weights, double tolerance, uint64_t steps, double alpha,
              double beta, bool normalized, std::optional<double> degree_threshold) {
             return run.scores(katz_centrality, view_weights(weights),
                               Convergence{tolerance, steps},
                               KatzParameters{alpha, beta, normalized, degree_threshold});
           })
      .def("k_core", [](Run& run, int64_t k) { return run.column(k_core, k); })
      .def("triangles", [](Run& run) { return run.column(triangles); })
      .def("lcc", [](Run& run) { return run.column(lcc); })
      .def("clustering", [](Run& run, double limit) { return run.column(clustering, limit); });
}

}  // namespace grapeshot::python
