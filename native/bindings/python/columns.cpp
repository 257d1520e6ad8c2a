// Threaded operations on plain columns.

#include "bindings/python/bindings.h"
#include "graph/weights.h"

namespace grapeshot::python {
namespace {

template <class Index>
py::array take(const py::array& values, const Array<Index>& indices) {
  return by_item_size(values, [rows = view(indices)](auto items) {
    return tabulate(rows.size(), [rows, items](size_t i) {
      const auto row = static_cast<size_t>(rows[i]);
      if (row >= items.size()) throw std::out_of_range("row " + std::to_string(row));
      return items[row];
    });
  });
}

template <class Number>
py::array narrow_column(const std::vector<Array<Number>>& chunks) {
  NarrowColumn column = without_gil([views = view(chunks)] { return narrow(views); });
  return std::visit([](auto& buffer) { return to_numpy(std::move(buffer)); }, column);
}

}  // namespace

void bind_columns(py::module_& module) {
  module.def("take", take<uint32_t>, py::arg("values"), py::arg("indices").noconvert());
  module.def("take", take<int64_t>, py::arg("values"), py::arg("indices"));
  // Large ones are mostly paged in already, as NumPy's are not.
  module.def("unset_bytes", [](size_t count) { return to_numpy(Buffer<uint8_t>::unset(count)); });
  module.def("inverse", [](const Array<uint32_t>& permutation) {
    Buffer<uint32_t> places(permutation.size());
    parallel_for(places.size(), [&, order = view(permutation)](size_t i) {
      if (order[i] >= order.size()) throw std::out_of_range("row " + std::to_string(order[i]));
      places[order[i]] = static_cast<uint32_t>(i);
    });
    return to_numpy(std::move(places));
  });
  module.def("narrow_integers", narrow_column<int64_t>);
  module.def("narrow_floats", narrow_column<double>);
}

}  // namespace grapeshot::python
