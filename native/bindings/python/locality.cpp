// Ordering vertices for locality. Samples are an array of eight numbers for each vertex.

#include "graph/locality.h"

#include "bindings/python/bindings.h"

namespace grapeshot::python {
namespace {

using Numbers = Array<uint32_t>;

std::span<NeighbourSample> samples_in(Numbers& numbers) {
  return {reinterpret_cast<NeighbourSample*>(numbers.mutable_data()),
          numbers.nbytes() / sizeof(NeighbourSample)};
}

}  // namespace

void bind_locality(py::module_& module) {
  module.def("new_samples", [](size_t vertices) {
    return to_numpy(Buffer<uint32_t>(vertices * std::tuple_size_v<NeighbourSample>));
  });
  module.def("sample_neighbours",
             [](Numbers samples, const Numbers& sources, const Numbers& targets,
                const Numbers& source_vertex, const Numbers& target_vertex) {
               without_gil([&, all = samples_in(samples)] {
                 sample_neighbours(all, view(sources), view(targets), view(source_vertex),
                                   view(target_vertex));
               });
             });
  module.def("merge_samples", [](Numbers samples, Numbers later) {
    merge_samples(samples_in(samples), samples_in(later));
  });
  module.def("is_spatial", [](Numbers samples) { return is_spatial(samples_in(samples)); });
  for (auto [name, function] : {std::pair("places_by_balls", &places_by_balls),
                                std::pair("rough_communities", &rough_communities)}) {
    module.def(name, [find = function](Numbers samples) {
      return to_numpy(without_gil([&, all = samples_in(samples)] { return find(all); }));
    });
  }
}

}  // namespace grapeshot::python
