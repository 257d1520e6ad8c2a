// Parsing, encoding and searching users' ids.

#include "bindings/python/bindings.h"
#include "graph/id_encoding.h"
#include "support/sorting.h"
#include "text/integer_ids.h"
#include "text/plain_rows.h"
#include "text/rows.h"

namespace grapeshot::python {
namespace {

// The integers and the first row that isn't one, or -1. They are narrowed to 32 bits if they fit,
// which halves what a load holds at its peak.
py::tuple parse_integer_ids(const Text& column, bool lenient) {
  const TextView text = view_text(column);
  std::vector<int64_t> ids(text.size());
  uint64_t all_bits = 0;
  const int64_t failed = without_gil([&]() -> int64_t {
    for (size_t row = 0; row < ids.size(); ++row) {
      const auto id = parse_integer_id(text[row], lenient);
      if (!id) return static_cast<int64_t>(row);
      all_bits |= static_cast<uint64_t>(ids[row] = *id);
    }
    return -1;
  });
  if (all_bits >> 32) return py::make_tuple(to_numpy(std::move(ids)), failed);
  auto narrow = without_gil([&] { return std::vector<uint32_t>(ids.begin(), ids.end()); });
  return py::make_tuple(to_numpy(std::move(narrow)), failed);
}

template <class Id>
py::tuple encode_integers(const std::vector<Array<Id>>& chunks) {
  auto encoded = without_gil([views = view(chunks)] { return encode_ids(views); });
  return py::make_tuple(to_numpy(std::move(encoded.codes)), to_numpy(std::move(encoded.ids)));
}

py::tuple encode_text(const std::vector<Text>& chunks) {
  std::vector<TextView> views;
  for (const Text& chunk : chunks) views.push_back(view_text(chunk));
  auto encoded = without_gil([&] { return encode_ids(views); });
  return py::make_tuple(to_numpy(std::move(encoded.codes)), to_numpy(std::move(encoded.ids)));
}

py::object plain_rows(std::string_view text, char delimiter, std::string_view kinds) {
  auto columns = without_gil([&] { return parse_plain_rows(text, delimiter, kinds); });
  if (!columns) return py::none();
  py::list converted;
  const auto append = [&]<class Column>(Column& column) {
    if constexpr (std::is_empty_v<Column>) {
      converted.append(py::none());
    } else {
      converted.append(to_numpy(std::move(column)));
    }
  };
  for (PlainColumn& column : *columns) std::visit(append, column);
  return converted;
}

// None if it is sorted.
py::object text_order(const Text& column) {
  const TextView text = view_text(column);
  check_vertex_count(text.size());
  for (size_t i = 1; i < text.size(); ++i) {
    if (text[i] < text[i - 1])
      return to_numpy(without_gil([&] { return sort_order_of_text(text); }));
  }
  return py::none();
}

template <class Column>
py::array search(const Column& sorted, const Column& keys) {
  return to_numpy(without_gil([&] { return lower_bounds(sorted, keys); }));
}

// The values, with news[i] in place of each olds[i]. The olds ascend.
py::array replace_integers(const Array<int64_t>& values, const Array<int64_t>& olds,
                           const Array<int64_t>& news) {
  if (olds.size() != news.size()) throw py::type_error("expected a new value for each old one");
  return to_numpy(without_gil([all = view(values), from = view(olds), to = view(news)] {
    auto replaced = Buffer<int64_t>::unset(all.size());
    parallel_blocks(all.size(), kLightGrain, [&](size_t i, size_t end) {
      while (i < end) {  // a run of equal values takes one search
        const int64_t value = all[i];
        const auto at = std::ranges::lower_bound(from, value);
        const int64_t result = at != from.end() && *at == value ? to[at - from.begin()] : value;
        for (; i < end && all[i] == value; ++i) replaced[i] = result;
      }
    });
    return replaced;
  }));
}

}  // namespace

void bind_ids(py::module_& module) {
  module.def("tidy_rows", [](std::string_view text, char delimiter, size_t columns, bool loose) {
    return to_numpy(without_gil([&] { return tidy_rows(text, {delimiter, columns, loose}); }));
  });
  module.def("scan_rows", [](std::string_view text, char delimiter) {
    const RowScan scan = without_gil([&] { return scan_rows(text, delimiter); });
    return py::make_tuple(scan.whole_rows_end, scan.has_quoted_newline, scan.ends_in_quotes);
  });
  module.def("has_padded_number", [](std::string_view text) {
    return without_gil([&] { return has_padded_number(text); });
  });
  module.def("parse_plain_rows", plain_rows);
  module.def("sort_order_of_text", text_order);
  module.def("sort_order", [](const Array<uint64_t>& keys) {
    check_vertex_count(keys.size());
    return to_numpy(without_gil([all = view(keys)] { return sort_order(all); }));
  });
  module.def("parse_integer_ids", parse_integer_ids);
  module.def("encode_narrow_ids", encode_integers<uint32_t>);
  module.def("encode_integer_ids", encode_integers<int64_t>);
  module.def("encode_text_ids", encode_text);
  module.def("count_codes", [](const Array<uint32_t>& codes, size_t distinct) {
    return to_numpy(without_gil([&, all = view(codes)] { return count_codes(all, distinct); }));
  });
  module.def("replace_integers", replace_integers);
  module.def("search_integers", [](const Array<int64_t>& sorted, const Array<int64_t>& keys) {
    return search(view(sorted), view(keys));
  });
  module.def("search_text", [](const Text& sorted, const Text& keys) {
    return search(view_text(sorted), view_text(keys));
  });
  module.def("hash_text", [](const Text& column) {
    const TextView text = view_text(column);
    return to_numpy(without_gil(
        [&] { return tabulate(text.size(), [&](size_t i) { return hash_of(text[i]); }); }));
  });
}

}  // namespace grapeshot::python
