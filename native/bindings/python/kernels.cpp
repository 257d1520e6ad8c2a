// Calls any kernel, by name.

#include "bindings/python/run.h"
#include "runtime/kernel.h"

namespace grapeshot::python {
namespace {

template <class... Items>
Argument view_array(const py::handle& value) {
  Argument argument;
  const auto take = [&]<class Item>(Item) {
    if (py::isinstance<Array<Item>>(value)) argument = view(value.cast<Array<Item>>());
  };
  (take(Items{}), ...);
  if (argument.index() == 0)
    throw py::type_error("a kernel can't take " + std::string(py::repr(value)));
  return argument;
}

// By name, each column's values and whether they are references.
py::dict to_python(Results::Columns columns) {
  py::dict converted;
  for (auto& [name, column] : columns) {
    const auto convert = [](auto& values) {
      if constexpr (requires { values.ordinals; }) {
        return py::make_tuple(to_numpy(std::move(values.ordinals)), true);
      } else {
        return py::make_tuple(to_numpy(std::move(values)), false);
      }
    };
    converted[py::str(name)] = std::visit(convert, column);
  }
  return converted;
}

py::tuple call(Run& run, const std::string& name, const py::dict& given) {
  Arguments arguments;
  for (const auto& [key, value] : given) arguments[key.cast<std::string>()] = to_argument(value);
  Results results = run([&](const Job& job) { return Kernel::named(name)(job, arguments); });
  return py::make_tuple(to_python(std::move(results.vertex_columns)),
                        to_python(std::move(results.edge_columns)),
                        to_python(std::move(results.table_columns)), results.scalars);
}

}  // namespace

Argument to_argument(const py::handle& value) {
  if (value.is_none()) return {};
  if (py::isinstance<py::bool_>(value)) return value.cast<bool>();
  if (py::isinstance<py::int_>(value)) return value.cast<int64_t>();
  if (py::isinstance<py::float_>(value)) return value.cast<double>();
  if (py::isinstance<py::str>(value)) return value.cast<std::string>();
  return view_array<uint8_t, uint16_t, uint32_t, int64_t, float, double>(value);
}

void bind_kernels(py::module_& module) {
  py::class_<Run>(module, "Run")
      .def(py::init<const Fragment&, py::object, py::object>(), py::keep_alive<1, 2>())
      .def_property_readonly("rounds", [](const Run& run) { return run.stats.rounds.load(); })
      .def_property_readonly("messages", [](const Run& run) { return run.stats.messages.load(); })
      .def_property_readonly("bytes", [](const Run& run) { return run.stats.bytes.load(); })
      .def("call", call);
}

}  // namespace grapeshot::python
