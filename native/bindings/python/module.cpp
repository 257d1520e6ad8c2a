// graphscope._core, which is private. _core.pyi has its types.

#include "bindings/python/bindings.h"

namespace grapeshot::python {

PYBIND11_MODULE(_core, module) {
  module.doc() = "Grapeshot's native core. Private: its interface may change in any release.";
  py::register_local_exception<std::invalid_argument>(module, "Refusal", PyExc_ValueError);
  module.def("trim_heap", trim_heap, py::arg("spare_bytes") = 0);
  bind_control(module);
  bind_ids(module);
  bind_columns(module);
  bind_locality(module);
  bind_fragment(module);
  bind_kernels(module);
  bind_programs(module);
  bind_cpp_apps(module);
  bind_networkx(module);
  bind_java(module);
}

}  // namespace grapeshot::python
