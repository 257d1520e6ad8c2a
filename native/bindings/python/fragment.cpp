#include "bindings/python/bindings.h"
#include "graph/address_codes.h"
#include "graph/fragment_builder.h"

namespace grapeshot::python {
namespace {

using Chunk = std::tuple<Array<uint32_t>, Array<uint32_t>, size_t, size_t>;

Fragment build(py::object peers, bool directed, bool with_outgoing, bool with_incoming,
               bool is_vertex_cut, uint64_t inner_count,
               const std::vector<Array<int64_t>>& dictionaries, const std::vector<Chunk>& chunks,
               bool wide_edge_numbers) {
  FragmentInput input{directed, with_outgoing,    with_incoming, is_vertex_cut, inner_count, {},
                      {},       wide_edge_numbers};
  for (const auto& dictionary : dictionaries) {
    input.dictionaries.emplace_back(reinterpret_cast<const Address*>(dictionary.data()),
                                    dictionary.size());
  }
  for (const auto& [sources, targets, source_dictionary, target_dictionary] : chunks) {
    input.chunks.push_back({view(sources), view(targets), source_dictionary, target_dictionary});
  }
  const auto communicator = wrap_communicator(std::move(peers));
  return without_gil([&] { return build_fragment(input, *communicator); });
}

// A column with a value for each of the fragment's edges, in the order of one adjacency.
py::array arrange(const Fragment& fragment, const py::array& column, Direction direction) {
  const Adjacency& list = fragment.edges(direction);
  return by_item_size(column, [&](auto items) {
    const auto gather = [&](const auto& numbers) {
      return tabulate(numbers.size(),
                      [at = numbers.data(), items](size_t i) { return items[at[i]]; });
    };
    return std::visit(gather, list.edge_numbers);
  });
}

}  // namespace

void bind_fragment(py::module_& module) {
  py::enum_<Direction>(module, "Direction")
      .value("OUT", Direction::kOut)
      .value("IN", Direction::kIn);

  module.def("route_edges", [](const Array<uint32_t>& sources, const Array<uint32_t>& targets,
                               const Array<uint16_t>& source_owners,
                               const Array<uint16_t>& target_owners, size_t workers) {
    const EdgeChunk edges{view(sources), view(targets), 0, 0};
    auto rows = without_gil([&, at_source = view(source_owners), at_target = view(target_owners)] {
      return route_edges(edges, at_source, at_target, workers);
    });
    py::list arrays;
    for (auto& part : rows) arrays.append(to_numpy(std::move(part)));
    return arrays;
  });

  py::class_<AddressCodes>(module, "AddressCodes")
      .def(py::init<uint32_t, LocalId>())
      .def("encode",
           [](AddressCodes& codes, const Array<int64_t>& addresses) {
             return to_numpy(without_gil([&, all = view(addresses)] { return codes.encode(all); }));
           })
      .def("dictionary", [](const AddressCodes& codes) { return to_numpy(codes.dictionary()); });

  py::class_<Fragment>(module, "Fragment")
      .def(py::init(&build), py::arg("communicator"), py::kw_only(), py::arg("directed"),
           py::arg("with_outgoing"), py::arg("with_incoming"), py::arg("is_vertex_cut"),
           py::arg("inner_count"), py::arg("dictionaries"), py::arg("chunks"),
           py::arg("wide_edge_numbers"))
      .def_readonly("inner_count", &Fragment::inner_count)
      .def_readonly("crossing_arcs", &Fragment::crossing_arcs)
      .def_property_readonly("outer_count", &Fragment::outer_count)
      .def_property_readonly("arc_counts",
                             [](const Fragment& fragment) {
                               std::vector<size_t> counts;
                               for (const Adjacency* list : fragment.stored_lists()) {
                                 counts.push_back(list->neighbours.size());
                               }
                               return counts;
                             })
      .def_property_readonly("outer_addresses",
                             [](const Fragment& fragment) {
                               return to_numpy(tabulate(fragment.outer_count(), [&](size_t i) {
                                 return fragment.outer_addresses[i].bits;
                               }));
                             })
      .def("arrange", arrange);
}

}  // namespace grapeshot::python
