// What the binding files share. Arguments are converted first; the GIL is then released.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <span>
#include <vector>

#include "graph/id_index.h"
#include "support/buffer.h"
#include "support/communicator.h"

namespace grapeshot::python {

namespace py = pybind11;

void bind_control(py::module_& module);
void bind_ids(py::module_& module);
void bind_columns(py::module_& module);
void bind_locality(py::module_& module);
void bind_fragment(py::module_& module);
void bind_kernels(py::module_& module);
void bind_programs(py::module_& module);
void bind_cpp_apps(py::module_& module);
void bind_networkx(py::module_& module);
void bind_java(py::module_& module);

// The core's view of a graphscope.support.communicator.Communicator.
std::unique_ptr<Communicator> wrap_communicator(py::object communicator);

template <class T>
using Array = py::array_t<T, py::array::c_style>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<size_t>(array.size())};
}

template <class T>
std::vector<std::span<const T>> view(const std::vector<Array<T>>& arrays) {
  std::vector<std::span<const T>> views;
  for (const auto& array : arrays) views.push_back(view(array));
  return views;
}

// Hands a Buffer or a vector to NumPy without a copy.
template <class Container>
py::array to_numpy(Container container) {
  auto owned = std::make_unique<Container>(std::move(container));
  py::capsule owner(owned.get(), [](void* held) { delete static_cast<Container*>(held); });
  const Container* items = owned.release();
  return py::array(static_cast<py::ssize_t>(items->size()), items->data(), owner);
}

inline py::memoryview window(Bytes& bytes) {
  static std::byte nothing;
  return py::memoryview::from_memory(bytes.size() ? bytes.data() : &nothing,
                                     static_cast<py::ssize_t>(bytes.size()));
}

// Text crosses as (offsets, characters).
using Text = std::pair<Array<int64_t>, Array<uint8_t>>;

inline TextView view_text(const Text& text) {
  return {view(text.first), reinterpret_cast<const char*>(text.second.data())};
}

inline py::tuple to_numpy(TextList texts) {
  return py::make_tuple(to_numpy(std::move(texts.offsets)),
                        to_numpy(std::move(texts.characters)).attr("view")("uint8"));
}

template <class Work>
auto without_gil(Work&& work) {
  py::gil_scoped_release released;
  return work();
}

// Calls visit with the array's items as unsigned integers of the same width.
template <class Visit>
auto with_items(const py::array& array, Visit&& visit) {
  if (array.ndim() != 1 || !(array.flags() & py::array::c_style) || array.dtype().kind() == 'O') {
    throw py::type_error("expected a contiguous array of numbers");
  }
  const auto as = [&]<class T>(T) {
    return visit(std::span(static_cast<const T*>(array.data()), static_cast<size_t>(array.size())));
  };
  switch (array.itemsize()) {
    case 1:
      return as(uint8_t{});
    case 2:
      return as(uint16_t{});
    case 4:
      return as(uint32_t{});
    case 8:
      return as(uint64_t{});
  }
  throw py::type_error("expected items of 1, 2, 4 or 8 bytes");
}

// The same without the GIL, for a function that returns a buffer of such items.
template <class Visit>
py::array by_item_size(const py::array& array, Visit&& visit) {
  return with_items(array, [&](auto items) {
    return to_numpy(without_gil([&] { return visit(items); })).attr("view")(array.dtype());
  });
}

}  // namespace grapeshot::python
