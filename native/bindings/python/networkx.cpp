// Reads a NetworkX graph's dicts into arrays. The time goes into cache misses on Python's objects,
// so they are listed first and then fetched ahead of their use.

#include "bindings/python/bindings.h"
#include "support/processor.h"

namespace grapeshot::python {
namespace {

constexpr size_t kAhead = 16;

// Calls visit(key, value), both borrowed.
template <class Visit>
void for_items(PyObject* dict, Visit&& visit) {
  if (!PyDict_Check(dict)) throw py::type_error("expected a dict");
  PyObject *key, *value;
  for (Py_ssize_t at = 0; PyDict_Next(dict, &at, &key, &value);) visit(key, value);
}

// Small integers, the commonest nodes, are found in a table rather than in the dict.
class Positions {
 public:
  explicit Positions(const py::dict& index) : index_(index), table_(4 * index.size() + 64, -1) {
    for_items(index.ptr(), [&](PyObject* node, PyObject* position) {
      if (const size_t at = slot(node); at < table_.size()) table_[at] = PyLong_AsLong(position);
    });
  }

  int64_t operator[](PyObject* node) const {
    if (const size_t at = slot(node); at < table_.size() && table_[at] >= 0) return table_[at];
    return index_[py::handle(node)].cast<int64_t>();
  }

 private:
  static size_t slot(PyObject* node) {
    int has_overflowed;
    return PyLong_CheckExact(node) ? PyLong_AsLongAndOverflow(node, &has_overflowed) : -1;
  }

  const py::dict& index_;
  std::vector<int64_t> table_;
};

// The ends of each edge in the order of G.edges, and a list of their dicts of attributes.
py::tuple read_edges(const py::dict& adjacency, const py::dict& index, bool directed,
                     bool is_multigraph) {
  const Positions positions(index);
  std::vector<int64_t> sources, targets;
  py::list attributes;
  std::vector<std::array<PyObject*, 2>> arcs;
  std::vector<int64_t> rows;
  const auto drain = [&] {
    for (size_t i = 0; i < arcs.size(); ++i) {
      if (i + kAhead < arcs.size()) prefetch(arcs[i + kAhead][0]), prefetch(arcs[i + kAhead][1]);
      const int64_t target = positions[arcs[i][0]];
      if (!directed && target < rows[i]) continue;
      const auto add = [&](PyObject*, PyObject* data) {
        sources.push_back(rows[i]), targets.push_back(target), attributes.append(py::handle(data));
      };
      is_multigraph ? for_items(arcs[i][1], add) : add(nullptr, arcs[i][1]);
    }
    arcs.clear(), rows.clear();
  };
  for_items(adjacency.ptr(), [&](PyObject* node, PyObject* neighbours) {
    for_items(neighbours, [&](PyObject* other, PyObject* data) { arcs.push_back({other, data}); });
    rows.resize(arcs.size(), positions[node]);
    if (arcs.size() > 4096) drain();
  });
  drain();
  return py::make_tuple(to_numpy(std::move(sources)), to_numpy(std::move(targets)), attributes);
}

// Each dict's number under the key, or else `missing`. Also how many of those that were there are
// ints and floats. Any other value is NaN.
py::tuple read_numbers(const py::list& attributes, const py::object& key, double missing) {
  Buffer<double> numbers(attributes.size(), missing);
  size_t integers = 0, floats = 0;
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (i + kAhead < numbers.size()) prefetch(PyList_GET_ITEM(attributes.ptr(), i + kAhead));
    PyObject* const data = PyList_GET_ITEM(attributes.ptr(), i);
    const py::object value =
        PyDict_Check(data)
            ? py::reinterpret_borrow<py::object>(PyDict_GetItemWithError(data, key.ptr()))
            : py::handle(data).attr("get")(key, py::int_(static_cast<int64_t>(missing)));
    if (!value) {
      if (PyErr_Occurred()) throw py::error_already_set();
    } else if (PyFloat_Check(value.ptr())) {
      numbers[i] = PyFloat_AS_DOUBLE(value.ptr()), ++floats;
    } else if (PyIndex_Check(value.ptr())) {
      const Py_ssize_t whole = PyNumber_AsSsize_t(value.ptr(), nullptr);
      const bool is_exact =
          !PyErr_Occurred() && whole > -(int64_t{1} << 53) && whole < int64_t{1} << 53;
      PyErr_Clear();
      numbers[i] = is_exact ? static_cast<double>(whole) : NAN, ++integers;
    } else {
      numbers[i] = NAN;
    }
  }
  return py::make_tuple(to_numpy(std::move(numbers)), integers, floats);
}

}  // namespace

void bind_networkx(py::module_& module) {
  module.def("read_networkx_edges", read_edges);
  module.def("read_networkx_numbers", read_numbers);
}

}  // namespace grapeshot::python
