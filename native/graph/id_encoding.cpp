#include "graph/id_encoding.h"

#include <limits>
#include <utility>

#include "support/atomics.h"
#include "support/chunks.h"

namespace grapeshot {
namespace {

// Each thread of these passes has a table as large as the vertex set, which limits how many pay.
size_t table_shares(size_t items) {
  constexpr size_t kMostTables = 8;
  return std::clamp<size_t>(items / kLightGrain, 1, std::min(thread_count(), kMostTables));
}

// Each share gets codes of its own, which are then translated into the first share's.
template <class Key, class Column>
Encoded<typename IdIndex<Key>::Keys> encode_by_hashing(const std::vector<Column>& chunks) {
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
  for (size_t share = 1; share < shares; ++share) {
    Buffer<uint32_t> merged(indexes[share].size());
    indexes[0].insert_all(indexes[share].keys(), 0, merged.size(), merged.data());
    layout.for_share(share, shares, [&](size_t, size_t from, size_t to, size_t position) {
      uint32_t* part = codes.data() + position;
      parallel_for(to - from, [&](size_t i) { part[i] = merged[part[i]]; });
    });
  }
  return {std::move(codes), indexes[0].keys()};
}

template <class Id, class Visit>
void for_each_id(const std::vector<std::span<const Id>>& chunks, Visit&& visit) {
  const ChunkLayout layout(chunks);
  parallel_blocks(layout.size(), kLightGrain, [&](size_t begin, size_t end) {
    layout.for_each_part(begin, end, [&](size_t chunk, size_t from, size_t to, size_t position) {
      const Id* ids = chunks[chunk].data();
      for (size_t i = from; i < to; ++i) visit(int64_t{ids[i]}, position++);
    });
  });
}

// A table with a cell for every integer from `least` on. The ids come out ascending.
template <class Id>
Encoded<std::vector<int64_t>> encode_by_table(const std::vector<std::span<const Id>>& chunks,
                                              int64_t least, size_t cells) {
  Buffer<uint32_t> table(cells);
  for_each_id(chunks, [&table, least](int64_t id, size_t) {
    if (load(table[id - least]) == 0) store(table[id - least], 1);
  });
  std::vector<int64_t> ids;
  for (size_t cell = 0; cell < cells; ++cell) {
    if (table[cell] == 0) continue;
    table[cell] = static_cast<uint32_t>(ids.size());
    ids.push_back(least + static_cast<int64_t>(cell));
  }
  check_vertex_count(ids.size());
  Buffer<uint32_t> codes(ChunkLayout(chunks).size());
  for_each_id(chunks, [&, least](int64_t id, size_t at) { codes[at] = table[id - least]; });
  return {std::move(codes), std::move(ids)};
}

}  // namespace

template <class Id>
Encoded<std::vector<int64_t>> encode_ids(const std::vector<std::span<const Id>>& chunks) {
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
  return encode_by_hashing<int64_t>(chunks);
}

template Encoded<std::vector<int64_t>> encode_ids(const std::vector<std::span<const uint32_t>>&);
template Encoded<std::vector<int64_t>> encode_ids(const std::vector<std::span<const int64_t>>&);

Encoded<TextList> encode_ids(const std::vector<TextView>& chunks) {
  return encode_by_hashing<std::string_view>(chunks);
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
