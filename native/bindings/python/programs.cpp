// Runs users' Python programs: compiled ones through a function pointer, and interpreted ones
// through a callback.

#include <pybind11/functional.h>

#include <numeric>

#include "bindings/python/run.h"
#include "programs/host.h"
#include "programs/services.h"

namespace grapeshot::python {
namespace {

// Numba's calling convention: a status, with the result and any exception behind pointers.
using CompiledStep = int32_t (*)(int64_t* result, void** exception, int64_t step,
                                 ThreadState* thread, int64_t first, int64_t second);

struct CompiledFailure {
  int32_t status;
  void* exception;
  Fault fault;
};

py::tuple describe(const Fault& fault) {
  return py::make_tuple(fault.first, fault.second, py::bytes(fault.text), fault.sites);
}

// An address of compiled code, or a Python callable.
using Code = std::variant<uintptr_t, py::function>;

// The kind of each cell, and whether they are a vector.
using Shape = std::pair<std::vector<int64_t>, bool>;

RowType row_type(const Shape& shape) {
  std::vector<ValueKind> kinds;
  for (int64_t kind : shape.first) kinds.push_back(ValueKind(kind));
  return {std::move(kinds), shape.second};
}

Program make_program(const Code& code, const std::array<Shape, 3>& shapes, int64_t last_superstep,
                     uintptr_t graph, VertexNames& names) {
  Program program{{},
                  row_type(shapes[0]),
                  row_type(shapes[1]),
                  row_type(shapes[2]),
                  code.index() == 0,
                  last_superstep,
                  reinterpret_cast<const void*>(graph),
                  &names};
  if (const auto* address = std::get_if<uintptr_t>(&code)) {
    program.step = [compiled = reinterpret_cast<CompiledStep>(*address)](Step step, Thread& thread,
                                                                         int64_t a, int64_t b) {
      int64_t result;
      void* exception = nullptr;
      thread.fault.sites.clear();
      const int32_t status =
          compiled(&result, &exception, static_cast<int64_t>(step), &thread, a, b);
      if (status != 0) throw CompiledFailure{status, exception, thread.fault};
    };
  } else {
    program.step = [callback = std::get<py::function>(code)](Step step, Thread&, int64_t a,
                                                             int64_t b) {
      py::gil_scoped_acquire gil;
      callback(static_cast<int64_t>(step), a, b);
    };
  }
  return program;
}

Resolver wrap_resolver(py::function resolve) {
  return [resolve](const std::vector<const Stray*>& strays) {
    std::vector<int64_t> labels;
    TextList ids;
    for (const Stray* stray : strays) {
      labels.push_back(stray->label);
      ids.push_back(stray->id);
    }
    py::gil_scoped_acquire gil;
    const auto found =
        resolve(to_numpy(std::move(labels)), to_numpy(std::move(ids))).cast<Array<int64_t>>();
    const auto* addresses = reinterpret_cast<const Address*>(found.data());
    return std::vector<Address>(addresses, addresses + found.size());
  };
}

// Whether it converged, or else what a compiled program raised.
py::object execute(Host& host, Run& run) {
  try {
    return py::bool_(run([&](const Job& job) { return host.execute(job); }));
  } catch (const CompiledFailure& failure) {
    return py::make_tuple(failure.status, reinterpret_cast<uintptr_t>(failure.exception),
                          describe(failure.fault));
  }
}

// Of the first rows, a column for each of their cells.
py::list columns_of(Rows& rows, size_t count) {
  py::list columns;
  for (size_t cell = 0; cell < rows.type().width(); ++cell) {
    const auto value = [&](size_t i) { return rows[i][cell]; };
    if (rows.type().kind(cell) != ValueKind::kText) {
      columns.append(to_numpy(tabulate(count, value)));
      continue;
    }
    TextList texts;
    for (size_t i = 0; i < count; ++i) texts.push_back(text_of(value(i)));
    columns.append(to_numpy(std::move(texts)));
  }
  return columns;
}

py::list inner_values(Host& host) { return columns_of(host.values(), host.fragment().inner_count); }

// Each value's edge number, the inner vertex whose it is, whether it was set, and their columns.
py::tuple edge_values(Host& host, bool is_by_arc) {
  const Fragment& fragment = host.fragment();
  if (is_by_arc) without_gil([&] { return host.prepare_edge_values(host.first_thread()), 0; });
  host.first_thread().uses_edge_values = 1;
  EdgeValues& values = *host.edge_values();
  const size_t count = values.rows.size();
  Buffer<int64_t> numbers(count);
  Buffer<LocalId> owners(is_by_arc ? count : 0);
  std::iota(numbers.begin(), numbers.end(), 0);
  for (LocalId v = 0; is_by_arc && v < fragment.inner_count; ++v) {
    const EdgeNumbers& by_arc = fragment.out().edge_numbers();
    for (uint64_t arc : fragment.out().arcs(v)) numbers[arc] = by_arc[arc], owners[arc] = v;
  }
  return py::make_tuple(to_numpy(std::move(numbers)), to_numpy(std::move(owners)),
                        to_numpy(copy_of(values.marks)), columns_of(values.rows, count));
}

// Addresses of one direction's offsets, neighbours and any edge numbers; their width and count.
py::object adjacency_addresses(const Fragment& fragment, Direction direction, bool with_numbers) {
  if (!fragment.has(direction)) return py::none();
  const Adjacency& list = fragment.edges(direction);
  static const EdgeNumbers kNone;
  const auto& numbers =
      without_gil([&] { return with_numbers ? &list.edge_numbers() : &kNone; })->items;
  const auto address = [](const auto& buffer) {
    return reinterpret_cast<uintptr_t>(buffer.data());
  };
  return py::make_tuple(address(list.offsets), address(list.neighbours),
                        std::visit(address, numbers), numbers.index() == 0 ? 4 : 8,
                        list.neighbours.size());
}

}  // namespace

void bind_programs(py::module_& module) {
  module.attr("THREAD_STATE_BYTES") = sizeof(ThreadState);
  module.def("service_addresses", service_addresses);
  module.def("adjacency_addresses", adjacency_addresses);
  module.def("current_fault", []() -> py::object {
    return running_thread() ? py::object(describe(running_thread()->fault)) : py::none();
  });

  py::class_<VertexNames>(module, "VertexNames")
      .def(py::init([](const Text& ids, std::vector<LocalId> starts) {
             return VertexNames(view_text(ids), std::move(starts));
           }),
           py::keep_alive<1, 2>())
      .def(py::init([](const Array<int64_t>& ids, std::vector<LocalId> starts) {
             return VertexNames(view(ids), std::move(starts));
           }),
           py::arg().noconvert(), py::arg(), py::keep_alive<1, 2>());
  py::class_<Program>(module, "Program").def(py::init(&make_program), py::keep_alive<1, 6>());

  const py::keep_alive<0, 1> keeps_fragment;
  const py::keep_alive<0, 2> keeps_program;
  py::class_<Host>(module, "Host")
      .def_static("pie", make_pie, keeps_fragment, keeps_program)
      .def_static("gas", make_gas, keeps_fragment, keeps_program)
      .def_static(
          "pregel",
          [](const Fragment& fragment, Program program, bool has_combiner, bool may_broadcast,
             const py::object& weights, py::function resolve) {
            return make_pregel(fragment, std::move(program),
                               {has_combiner, may_broadcast,
                                Parameter<Weights>::from(to_argument(weights)).value(),
                                wrap_resolver(std::move(resolve))});
          },
          keeps_fragment, keeps_program, py::keep_alive<0, 5>())
      .def_property_readonly(
          "thread",
          [](Host& host) {
            return reinterpret_cast<uintptr_t>(static_cast<ThreadState*>(&host.first_thread()));
          })
      .def("execute", execute)
      .def("finish", &Host::finish)
      .def_property_readonly("uses_edge_values",
                             [](Host& host) { return host.edge_values() != nullptr; })
      .def("inner_values", inner_values)
      .def("edge_values", edge_values);
}

}  // namespace grapeshot::python
