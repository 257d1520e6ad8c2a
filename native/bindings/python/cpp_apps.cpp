// Lets Python run a compiled C++ app.

#include "bindings/python/run.h"
#include "programs/cpp_app.h"

namespace grapeshot::python {
namespace {

using grape::abi::App;
// An array of numbers, or offsets and the characters that they point into.
using Column = std::optional<std::pair<py::array, std::optional<py::array>>>;

grape::abi::Column column_of(const Column& column) {
  if (!column) return {};
  const auto& [items, characters] = *column;
  return {items.data(), characters ? static_cast<const char*>(characters->data()) : nullptr};
}

std::unique_ptr<CppLayout> layout_of(const Fragment& fragment, const py::tuple& edge_data) {
  CppLayout::EdgeData data{};
  for (size_t side = 0; side < data.values.size(); ++side) {
    if (edge_data[side].is_none()) continue;
    const auto values = edge_data[side].cast<py::array>();
    data.values[side] = values.data(), data.width = values.itemsize();
  }
  return std::make_unique<CppLayout>(fragment, data);
}

// The result's bytes, those of its offsets, and the start of what Output prints.
py::tuple execute(const App& app, Run& run, CppLayout& layout, const Column& ids,
                  const Column& vertex_data, const Column& edge_text, std::string_view arguments,
                  bool wants_printed) {
  const std::array columns{column_of(ids), column_of(vertex_data), column_of(edge_text)};
  CppResult result = run([&](const Job& job) {
    grape::abi::Graph graph = layout.graph(app.uses);
    graph.ids = columns[0], graph.vertex_data = columns[1], graph.edge_text = columns[2];
    return run_cpp_app(job, app, layout, graph, arguments, wants_printed);
  });
  return py::make_tuple(to_numpy(std::move(result.values)), to_numpy(std::move(result.offsets)),
                        to_numpy(std::move(result.printed)));
}

}  // namespace

void bind_cpp_apps(py::module_& module) {
  py::register_local_exception<CppFailure>(module, "CppFailure");
  py::class_<CppLayout>(module, "CppLayout")
      .def(py::init(&layout_of), py::keep_alive<1, 2>(), py::keep_alive<1, 3>());
  py::class_<App>(module, "CppLibrary")
      // From the address of a loaded library's `grapeshot_app`.
      .def(py::init([](uintptr_t address) {
        const App& app = *reinterpret_cast<const App* (*)()>(address)();
        if (app.version != grape::abi::kVersion)
          throw std::invalid_argument(
              "the app was compiled with the headers of another Grapeshot; install the same "
              "release for the caller and the workers");
        return app;
      }))
      .def_property_readonly("reads_edge_data",
                             [](const App& app) { return bool(app.uses & grape::abi::kEdgeData); })
      .def_property_readonly(
          "reads_vertex_data",
          [](const App& app) { return bool(app.uses & grape::abi::kVertexData); })
      .def_property_readonly("reads_incoming",
                             [](const App& app) { return bool(app.uses & grape::abi::kIncoming); })
      .def_readonly("parameters", &App::parameters)
      .def_readonly("required", &App::required)
      .def_readonly("result", &App::result)
      .def("execute", execute);
}

}  // namespace grapeshot::python
