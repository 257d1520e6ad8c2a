// Routing edges, and building, storing and describing a fragment.

#include "bindings/python/bindings.h"
#include "graph/address_codes.h"
#include "graph/edge_routing.h"
#include "graph/fragment_builder.h"
#include "graph/splice.h"

namespace grapeshot::python {
namespace {

using Chunk = std::tuple<Array<uint32_t>, Array<uint32_t>, size_t, size_t>;

// The fragment, and any weights in the order of its outgoing edges.
py::tuple build(py::object peers, bool directed, bool with_outgoing, bool with_incoming,
                bool is_vertex_cut, uint64_t inner_count,
                const std::vector<Array<int64_t>>& dictionaries, const std::vector<Chunk>& chunks,
                bool wide_edge_numbers, bool numbers_later,
                const std::optional<py::array>& weights) {
  FragmentInput input{directed,
                      with_outgoing,
                      with_incoming,
                      is_vertex_cut,
                      inner_count,
                      {},
                      {},
                      wide_edge_numbers,
                      numbers_later,
                      {}};
  if (weights) with_items(*weights, [&](auto items) { input.weights = items.data(); });
  for (const auto& dictionary : dictionaries) {
    input.dictionaries.emplace_back(reinterpret_cast<const Address*>(dictionary.data()),
                                    dictionary.size());
  }
  for (const auto& [sources, targets, source_dictionary, target_dictionary] : chunks) {
    input.chunks.push_back({view(sources), view(targets), source_dictionary, target_dictionary});
  }
  const auto communicator = wrap_communicator(std::move(peers));
  auto [fragment, arranged] = without_gil([&] { return build_fragment(input, *communicator); });
  const py::array bits =
      std::visit([](auto& items) { return to_numpy(std::move(items)); }, arranged);
  return py::make_tuple(std::move(fragment),
                        weights ? bits.attr("view")(weights->dtype()) : py::object(py::none()));
}

// An adjacency's offsets, neighbours and edge numbers. Without those, they must come by
// `take_numbers` before anything needs them.
using Lists = std::optional<std::tuple<py::array, py::array, std::optional<py::array>>>;

template <class T>
Buffer<T> borrowed(const py::array& array) {
  if (!py::isinstance<Array<T>>(array) || reinterpret_cast<uintptr_t>(array.data()) % alignof(T)) {
    throw py::type_error("expected an aligned, contiguous array of the list's type");
  }
  return Buffer<T>::borrow(
      {static_cast<const T*>(array.data()), static_cast<size_t>(array.size())});
}

// A fragment of an edge cut, over arrays that the caller has checked. Collective.
Fragment over(py::object peers, bool directed, uint64_t inner_count,
              const Array<int64_t>& outer_addresses, uint64_t edges, const Lists& outgoing,
              const Lists& incoming) {
  const auto adjacency = [](const Lists& lists) -> std::optional<Adjacency> {
    if (!lists) return std::nullopt;
    const auto& [offsets, neighbours, numbers] = *lists;
    Csr csr{borrowed<uint64_t>(offsets), borrowed<LocalId>(neighbours)};
    if (!numbers) {
      return Adjacency{std::move(csr), []() -> EdgeNumbers {
                         throw std::logic_error("the fragment's edges have not been numbered");
                       }};
    }
    if (numbers->itemsize() == 8)
      return Adjacency{std::move(csr), EdgeNumbers{borrowed<uint64_t>(*numbers)}};
    return Adjacency{std::move(csr), EdgeNumbers{borrowed<uint32_t>(*numbers)}};
  };
  check_vertex_count(inner_count + outer_addresses.size());
  const auto communicator = wrap_communicator(std::move(peers));
  Fragment fragment;
  fragment.index = communicator->rank();
  fragment.count = communicator->size();
  fragment.directed = directed;
  fragment.inner_count = static_cast<LocalId>(inner_count);
  for (int64_t bits : view(outer_addresses)) fragment.outer_addresses.push_back({bits});
  fragment.edge_count = edges;
  fragment.outgoing = adjacency(outgoing);
  fragment.incoming = adjacency(incoming);
  without_gil([&] { complete_fragment(fragment, false, *communicator); });
  return fragment;
}

// From a fragment with the same lists, which is then of no more use.
void take_numbers(Fragment& fragment, const Fragment& twin) {
  const auto lists = fragment.stored_lists(), theirs = twin.stored_lists();
  for (size_t side = 0; side < lists.size(); ++side) {
    if (!std::ranges::equal(lists[side]->neighbours, theirs.at(side)->neighbours))
      throw std::logic_error("a patched fragment differs from the one that its tables give");
    lists[side]->numbers = std::move(theirs[side]->numbers);
  }
  fragment.edge_count = twin.edge_count;
}

std::array<Lists, 2> lists_of(const py::object& owner, bool with_numbers) {
  const auto shared = [&](const auto& items) {
    return py::array(static_cast<py::ssize_t>(items.size()), items.data(), owner);
  };
  const auto lists = [&](const std::optional<Adjacency>& list) -> Lists {
    if (!list) return std::nullopt;
    std::optional<py::array> numbers;
    if (with_numbers) numbers = std::visit(shared, list->edge_numbers().items);
    return std::tuple(shared(list->offsets), shared(list->neighbours), numbers);
  };
  const auto& fragment = owner.cast<const Fragment&>();
  return {lists(fragment.outgoing), lists(fragment.incoming)};
}

py::array splice_items(const py::array& items, const Array<int64_t>& removed,
                       const Array<int64_t>& places, const py::array& inserted) {
  if (inserted.size() != places.size() || inserted.itemsize() != items.itemsize())
    throw py::type_error("expected an item of the array's type for each place");
  const void* news = with_items(inserted, [](auto own) -> const void* { return own.data(); });
  return by_item_size(items, [&, gone = view(removed), at = view(places)](auto own) {
    return splice(own, gone, at, static_cast<decltype(own.data())>(news));
  });
}

// A column with a value for each of the fragment's edges, in the order of one adjacency.
py::array arrange(const Fragment& fragment, const py::array& column, Direction direction) {
  const Adjacency& list = fragment.edges(direction);
  return by_item_size(column, [&](auto items) {
    const auto gather = [&](const auto& numbers) {
      return tabulate(numbers.size(),
                      [at = numbers.data(), items](size_t i) { return items[at[i]]; });
    };
    return std::visit(gather, list.edge_numbers().items);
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

  module.def("splice", splice_items);
  module.def("spliced_offsets", [](const Array<uint64_t>& offsets, const Array<int64_t>& removed,
                                   const Array<int64_t>& rows) {
    return to_numpy(spliced_offsets(view(offsets), view(removed), view(rows)));
  });

  module.def("thinned_offsets", [](const Array<uint64_t>& offsets, const Array<uint8_t>& is_kept) {
    return to_numpy(thinned_offsets(view(offsets), is_kept.data()));
  });

  py::class_<AddressCodes>(module, "AddressCodes")
      .def(py::init<uint32_t, LocalId>())
      .def("encode",
           [](AddressCodes& codes, const Array<int64_t>& addresses) {
             return to_numpy(without_gil([&, all = view(addresses)] { return codes.encode(all); }));
           })
      .def("dictionary", [](const AddressCodes& codes) { return to_numpy(codes.dictionary()); });

  module.def("build_fragment", build, py::arg("communicator"), py::kw_only(), py::arg("directed"),
             py::arg("with_outgoing"), py::arg("with_incoming"), py::arg("is_vertex_cut"),
             py::arg("inner_count"), py::arg("dictionaries"), py::arg("chunks").noconvert(),
             py::arg("wide_edge_numbers"), py::arg("numbers_later"), py::arg("weights"));
  py::class_<Fragment>(module, "Fragment")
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
      .def_static("over", over, py::keep_alive<0, 6>(), py::keep_alive<0, 7>())
      .def("lists", lists_of, py::arg("with_numbers"))
      .def("take_numbers", take_numbers)
      .def("find_arcs",
           [](const Fragment& fragment, Direction direction, const Array<int64_t>& pairs) {
             return to_numpy(find_arcs(fragment.edges(direction), view(pairs)));
           })
      .def("arrange", arrange);
}

}  // namespace grapeshot::python
