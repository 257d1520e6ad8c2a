// Runs users' Python programs: compiled ones through a function pointer, and interpreted ones
// through a callback.

#include <pybind11/functional.h>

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

Program make_program(const Code& code, int64_t value_kind, int64_t message_kind,
                     int64_t last_superstep, uintptr_t graph, VertexNames& names) {
  Program program{{},
                  ValueKind(value_kind),
                  ValueKind(message_kind),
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

py::object inner_values(Host& host) {
  const size_t count = host.fragment().inner_count;
  Cells& values = host.values();
  if (host.program().value_kind != ValueKind::kText) {
    return to_numpy(tabulate(count, [&values](size_t v) { return values[v]; }));
  }
  TextList texts;
  for (size_t v = 0; v < count; ++v) texts.push_back(text_of(values[v]));
  return to_numpy(std::move(texts));
}

// Addresses of one direction's offsets, neighbours and edge numbers; their width and count.
py::object adjacency_addresses(const Fragment& fragment, Direction direction) {
  if (!fragment.has(direction)) return py::none();
  const Adjacency& list = fragment.edges(direction);
  const auto& numbers = without_gil([&] { return &list.edge_numbers(); })->items;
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
  py::class_<Program>(module, "Program").def(py::init(&make_program), py::keep_alive<1, 7>());

  const py::keep_alive<0, 1> keeps_fragment;
  const py::keep_alive<0, 2> keeps_program;
  py::class_<Host>(module, "Host")
      .def_static("pie", make_pie, keeps_fragment, keeps_program)
      .def_static("gas", make_gas, keeps_fragment, keeps_program)
      .def_static(
          "pregel",
          [](const Fragment& fragment, Program program, bool has_combiner, py::function resolve) {
            return make_pregel(fragment, std::move(program), has_combiner,
                               wrap_resolver(std::move(resolve)));
          },
          keeps_fragment, keeps_program)
      .def_property_readonly(
          "thread",
          [](Host& host) {
            return reinterpret_cast<uintptr_t>(static_cast<ThreadState*>(&host.first_thread()));
          })
      .def("execute", execute)
      .def("finish", &Host::finish)
      .def("inner_values", inner_values);
}

}  // namespace grapeshot::python
