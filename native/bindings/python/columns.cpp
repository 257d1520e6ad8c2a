// Threaded operations on plain columns.

#include <array>
#include <bit>
#include <numeric>

#include "bindings/python/bindings.h"
#include "graph/weights.h"
#include "support/atomics.h"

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

template <class T>
Buffer<T> compress(std::span<const T> items, std::span<const uint8_t> flags) {
  if (items.size() != flags.size()) throw std::invalid_argument("expected a flag for each item");
  std::vector<size_t> starts(divide_up(items.size(), kLightGrain) + 1);
  parallel_blocks(items.size(), kLightGrain, [&](size_t begin, size_t end) {
    uint32_t count = 0;
    for (size_t i = begin; i < end; ++i) count += flags[i] != 0;
    starts[begin / kLightGrain + 1] = count;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  auto kept = Buffer<T>::unset(starts.back());
  parallel_blocks(items.size(), kLightGrain, [&](size_t begin, size_t end) {
    const T* const in = items.data();
    const uint8_t* const is_kept = flags.data();
    T* out = kept.data() + starts[begin / kLightGrain];
    T* const last = kept.data() + starts[begin / kLightGrain + 1];
    if (static_cast<size_t>(last - out) == end - begin) {
      std::copy(in + begin, in + end, out);
      return;
    }
    // Every item is stored and the next one overwrites it, as a branch would be mispredicted.
    for (size_t i = begin; out != last; ++i) {
      *out = in[i];
      out += is_kept[i] != 0;
    }
  });
  return kept;
}

// Ascending keys, behind a table of bits that turns nearly all others away without a search.
class KeySet {
 public:
  explicit KeySet(std::span<const uint64_t> keys)
      : keys_(keys),
        shift_(64 - std::bit_width((keys.size() + 1) * kBitsPerKey)),
        bits_(size_t{1} << (64 - shift_ - 6)) {
    for (uint64_t key : keys) bits_[slot(key) / 64] |= uint64_t{1} << (slot(key) % 64);
  }

  // The key's position, or the number of keys.
  size_t find(uint64_t key) const {
    if (!(bits_[slot(key) / 64] >> (slot(key) % 64) & 1)) return keys_.size();
    const auto at = std::lower_bound(keys_.begin(), keys_.end(), key);
    return at != keys_.end() && *at == key ? at - keys_.begin() : keys_.size();
  }

 private:
  static constexpr size_t kBitsPerKey = 64;  // so that 1 in 64 absent keys, or fewer, is searched

  uint64_t slot(uint64_t key) const { return key * 0x9E3779B97F4A7C15 >> shift_; }

  std::span<const uint64_t> keys_;
  int shift_;
  std::vector<uint64_t> bits_;
};

// The codes of the sources and of the targets, and the half of a key that each code stands for.
using CodedEnds = std::array<Array<uint32_t>, 4>;

// For each block, which of its edges are among the keys; and which keys were met.
py::tuple match_pairs(const std::vector<CodedEnds>& blocks, const Array<uint64_t>& keys) {
  const KeySet set = without_gil([all = view(keys)] { return KeySet(all); });
  Buffer<uint8_t> met(keys.size());
  py::list matches;
  for (const CodedEnds& block : blocks) {
    const auto sources = view(block[0]), targets = view(block[1]);
    const auto high = view(block[2]), low = view(block[3]);
    if (sources.size() != targets.size()) throw std::invalid_argument("expected pairs of codes");
    const auto is_match = [=, &set, seen = met.data(), absent = met.size()](size_t i) -> uint8_t {
      if (sources[i] >= high.size() || targets[i] >= low.size()) {
        throw std::out_of_range("edge " + std::to_string(i));
      }
      const size_t at = set.find(uint64_t{high[sources[i]]} << 32 | low[targets[i]]);
      if (at == absent) return 0;
      store(seen[at], 1);
      return 1;
    };
    matches.append(to_numpy(without_gil([&] { return tabulate(sources.size(), is_match); })));
  }
  return py::make_tuple(matches, to_numpy(std::move(met)));
}

}  // namespace

void bind_columns(py::module_& module) {
  module.def("compress", [](const py::array& values, const Array<uint8_t>& flags) {
    return by_item_size(values, [kept = view(flags)](auto items) { return compress(items, kept); });
  });
  module.def("match_pairs", match_pairs);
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
