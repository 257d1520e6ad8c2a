#include "graph/id_encoding.h"

#include <limits>
#include <numeric>
#include <utility>

#include "graph/id_pattern.h"
#include "support/atomics.h"
#include "support/chunks.h"
#include "support/sorting.h"

namespace grapeshot {
namespace {

// Each thread of these passes has a table as large as the vertex set, which limits how many pay.
size_t table_shares(size_t items) {
  constexpr size_t kMostTables = 8;
  return std::clamp<size_t>(items / kLightGrain, 1, std::min(thread_count(), kMostTables));
}

Buffer<uint32_t> ascending_order(const TextList& ids) { return sort_order_of_text(ids); }
Buffer<uint32_t> ascending_order(const std::vector<int64_t>& ids) {
  return sort_order(tabulate(
      ids.size(), [&](size_t i) { return static_cast<uint64_t>(ids[i]) ^ uint64_t { 1 } << 63; }));
}

Buffer<int64_t> in_order(const std::vector<int64_t>& ids, const Buffer<uint32_t>& order) {
  return tabulate(order.size(), [&](size_t i) { return ids[order[i]]; });
}
TextList in_order(const TextList& ids, const Buffer<uint32_t>& order) {
  TextList sorted{std::vector<int64_t>(order.size() + 1), std::vector<char>(ids.characters.size())};
  parallel_for(order.size(), [&](size_t i) { sorted.offsets[i + 1] = std::ssize(ids[order[i]]); });
  std::partial_sum(sorted.offsets.begin(), sorted.offsets.end(), sorted.offsets.begin());
  parallel_for(order.size(), [&](size_t i) {
    std::ranges::copy(ids[order[i]], sorted.characters.data() + sorted.offsets[i]);
  });
  return sorted;
}

// Each share gets codes of its own, which are then translated into places among the sorted ids.
template <class Key, class Ids, class Column>
Encoded<Ids> encode_by_hashing(const std::vector<Column>& chunks) {
  const ChunkLayout layout(chunks);
  const size_t shares = table_shares(layout.size());
  Buffer<uint32_t> codes(layout.size());
  std::vector<IdIndex<Key>> indexes(shares);
  parallel_tasks(shares, [&](size_t share) {
    IdIndex<Key> index;
    layout.for_share(share, shares, [&](size_t chunk, size_t from, size_t to, size_t position) {
      index.insert_all(chunks[chunk], from, to, codes.data() + position);
    });
    indexes[share] = std::move(index);
  });
  std::vector<Buffer<uint32_t>> merged(shares);
  for (size_t share = 1; share < shares; ++share) {
    const IdIndex<Key> index = std::move(indexes[share]);
    merged[share] = Buffer<uint32_t>(index.size());
    indexes[0].insert_all(index.keys(), 0, index.size(), merged[share].data());
  }
  const auto& ids = indexes[0].keys();
  const Buffer<uint32_t> order = ascending_order(ids);
  Buffer<uint32_t> places(order.size());
  parallel_for(order.size(), [&](size_t i) { places[order[i]] = static_cast<uint32_t>(i); });
  for (size_t share = 0; share < shares; ++share) {
    for (uint32_t& code : merged[share]) code = places[code];
    const uint32_t* const place_of = share == 0 ? places.data() : merged[share].data();
    const size_t begin = layout.size() * share / shares;
    uint32_t* const part = codes.data() + begin;
    parallel_for(layout.size() * (share + 1) / shares - begin,
                 [part, place_of](size_t i) { part[i] = place_of[part[i]]; });
  }
  return {std::move(codes), in_order(ids, order)};
}

template <class Id, class Visit>
void for_each_id(const std::vector<std::span<const Id>>& chunks, Visit&& visit) {
  const ChunkLayout layout(chunks);
  parallel_blocks(layout.size(), kLightGrain, [&](size_t begin, size_t end) {
    layout.for_each_part(begin, end, [&](size_t chunk, size_t from, size_t to, size_t position) {
      const Id* ids = chunks[chunk].data();
      const auto own = visit;
      for (size_t i = from; i < to; ++i) own(int64_t{ids[i]}, position++);
    });
  });
}

// A table with a cell for every integer from `least` on.
template <class Id>
Encoded<Buffer<int64_t>> encode_by_table(const std::vector<std::span<const Id>>& chunks,
                                         int64_t least, size_t cells) {
  Buffer<uint8_t> occurs(cells);
  for_each_id(chunks, [flags = occurs.data(), least](int64_t id, size_t) {
    if (load(flags[id - least]) == 0) store(flags[id - least], 1);
  });
  const size_t distinct = std::reduce(occurs.begin(), occurs.end(), size_t{0});
  check_vertex_count(distinct);
  Buffer<uint32_t> table(cells);
  Buffer<int64_t> ids(distinct);
  for (size_t cell = 0, code = 0; code < distinct; code += occurs[cell++]) {
    table[cell] = static_cast<uint32_t>(code);
    ids[code] = least + static_cast<int64_t>(cell);
  }
  auto codes = Buffer<uint32_t>::unset(ChunkLayout(chunks).size());
  for_each_id(chunks, [out = codes.data(), code_of = table.data(), least](int64_t id, size_t at) {
    out[at] = code_of[id - least];
  });
  return {std::move(codes), std::move(ids)};
}

}  // namespace

template <class Id>
Encoded<Buffer<int64_t>> encode_ids(const std::vector<std::span<const Id>>& chunks) {
  using Range = std::pair<Id, Id>;
  const Range none{std::numeric_limits<Id>::max(), std::numeric_limits<Id>::min()};
  const auto join = [](Range a, Range b) {
    return Range{std::min(a.first, b.first), std::max(a.second, b.second)};
  };
  const auto range_of = [&](size_t chunk) {
    Range range = none;
    for (Id id : chunks[chunk]) range = join(range, {id, id});
    return range;
  };
  const auto [least, most] = parallel_reduce(chunks.size(), none, range_of, join);
  const size_t count = ChunkLayout(chunks).size();
  const uint64_t spread = static_cast<uint64_t>(most) - static_cast<uint64_t>(least);
  // The table is used when it is no larger than the ids themselves.
  if (count > 0 && spread < 2 * count) return encode_by_table(chunks, least, spread + 1);
  return encode_by_hashing<int64_t, Buffer<int64_t>>(chunks);
}

template Encoded<Buffer<int64_t>> encode_ids(const std::vector<std::span<const uint32_t>>&);
template Encoded<Buffer<int64_t>> encode_ids(const std::vector<std::span<const int64_t>>&);

Encoded<TextList> encode_ids(const std::vector<TextView>& chunks) {
  const std::optional<IdPattern> pattern = IdPattern::of(chunks);
  if (!pattern) return encode_by_hashing<std::string_view, TextList>(chunks);
  const auto through = [&]<class Key>(const Buffer<Key>& keys) {
    std::vector<std::span<const Key>> parts;  // several, for the threads to share
    for (size_t at = 0; at < keys.size(); at += 16 * kLightGrain)
      parts.emplace_back(&keys[at], std::min(16 * kLightGrain, keys.size() - at));
    return encode_ids(parts);
  };
  auto [codes, keys] = pattern->size() <= UINT32_MAX ? through(pattern->keys_of<uint32_t>(chunks))
                                                     : through(pattern->keys_of<int64_t>(chunks));
  return {std::move(codes), pattern->texts_of(keys)};
}

Buffer<int64_t> count_codes(std::span<const uint32_t> codes, size_t distinct) {
  const size_t shares = table_shares(codes.size());
  std::vector<Buffer<int64_t>> counts(shares);
  parallel_tasks(shares, [&](size_t share) {
    Buffer<int64_t> mine(distinct);
    const size_t end = codes.size() * (share + 1) / shares;
    for (size_t i = codes.size() * share / shares; i < end; ++i) ++mine[codes[i]];
    counts[share] = std::move(mine);
  });
  for (size_t share = 1; share < shares; ++share) {
    parallel_for(distinct, [&](size_t code) { counts[0][code] += counts[share][code]; });
  }
  return std::move(counts[0]);
}

}  // namespace grapeshot
