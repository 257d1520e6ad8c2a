#include "graph/fragment_builder.h"

#include <algorithm>
#include <memory>

#include "support/atomics.h"
#include "support/chunks.h"

namespace grapeshot {
namespace {

using LocalIds = std::vector<Buffer<LocalId>>;  // per dictionary, the local id of each code

// Also finds the outer vertices, and numbers them in order of address.
LocalIds assign_local_ids(const FragmentInput& input, Fragment& fragment) {
  struct Remote {
    Address address;
    LocalId* local_id;
  };
  LocalIds local_ids;
  std::vector<Remote> remotes;
  for (const auto& dictionary : input.dictionaries) {
    auto& ids = local_ids.emplace_back(dictionary.size());
    for (size_t code = 0; code < dictionary.size(); ++code) {
      ids[code] = dictionary[code].local();
      if (dictionary[code].fragment() != fragment.index)
        remotes.push_back({dictionary[code], &ids[code]});
    }
  }
  std::ranges::sort(remotes, {}, &Remote::address);
  auto& outer = fragment.outer_addresses;
  outer.reserve(remotes.size());
  for (const auto [address, local_id] : remotes) {
    if (outer.empty() || outer.back() != address) outer.push_back(address);
    *local_id = static_cast<LocalId>(input.inner_count + outer.size() - 1);
  }
  check_vertex_count(input.inner_count + outer.size());
  return local_ids;
}

// Lists each edge at its source if `at_source`, and at its target if `at_target`.
template <class TagOf>
auto build_lists(const FragmentInput& input, const LocalIds& local_ids, LocalId rows,
                 bool at_source, bool at_target, TagOf tag_of) {
  const ChunkLayout layout(input.chunks);
  const size_t shares = std::clamp<size_t>(layout.size() / kLightGrain, 1, thread_count());
  return build_csr<decltype(tag_of(0))>(rows, shares, [&](size_t share, auto emit) {
    layout.for_share(share, shares, [&](size_t index, size_t from, size_t to, size_t position) {
      const EdgeChunk chunk = input.chunks[index];
      const LocalId* source_ids = local_ids[chunk.source_dictionary].data();
      const LocalId* target_ids = local_ids[chunk.target_dictionary].data();
      // Looking a batch up before emitting it keeps the cache misses independent.
      constexpr size_t kBatch = 256;
      LocalId sources[kBatch], targets[kBatch];
      for (; from < to; from += kBatch) {
        const size_t count = std::min(kBatch, to - from);
        for (size_t i = 0; i < count; ++i) {
          sources[i] = source_ids[chunk.sources[from + i]];
          targets[i] = target_ids[chunk.targets[from + i]];
        }
        for (size_t i = 0; i < count; ++i) {
          const auto tag = tag_of(position++);
          if (at_source && sources[i] < rows) emit(sources[i], targets[i], tag);
          if (at_target && targets[i] < rows) emit(targets[i], sources[i], tag);
        }
      }
    });
  });
}

Adjacency build_adjacency(const FragmentInput& input, const std::shared_ptr<LocalIds>& local_ids,
                          LocalId rows, bool at_source, bool at_target, ArrangedWeights& weights) {
  const auto numbered = [=]() -> Adjacency {
    const auto as = [&]<class Number>(Number) -> Adjacency {
      auto [csr, numbers] = build_lists(input, *local_ids, rows, at_source, at_target,
                                        [](size_t edge) { return static_cast<Number>(edge); });
      return {std::move(csr), EdgeNumbers{std::move(numbers)}};
    };
    return input.wide_edge_numbers ? as(uint64_t{}) : as(uint32_t{});
  };
  if (!input.numbers_later) return numbered();
  const auto with = [&]<class Column>(Column column) {
    if constexpr (std::is_pointer_v<Column>) {
      auto [csr, arranged] = build_lists(input, *local_ids, rows, at_source, at_target,
                                         [column](size_t edge) { return column[edge]; });
      weights = std::move(arranged);
      return std::move(csr);
    } else {
      return build_lists(input, *local_ids, rows, at_source, at_target,
                         [](size_t) { return NoTag(); })
          .first;
    }
  };
  return {at_source ? std::visit(with, input.weights) : with(NoTag()),
          [numbered] { return std::get<EdgeNumbers>(numbered().numbers); }};
}

// Notes the role on each mirror that the list reaches, and returns how many arcs reach one.
uint64_t mark_roles(const Fragment& fragment, const Csr& list, uint32_t role,
                    Buffer<uint8_t>& roles) {
  return fragment.fold_inner([&](LocalId v) {
    uint64_t crossing = 0;
    for (LocalId u : list[v]) {
      crossing += !fragment.is_inner(u);
      const uint8_t known = load(roles[u]);
      if ((known & role) != role) store(roles[u], static_cast<uint8_t>(known | role));
    }
    return crossing;
  });
}

void tie_mirrors(Fragment& fragment, bool is_vertex_cut, Communicator& communicator) {
  fragment.mirrors_of.resize(fragment.count);
  if (fragment.outer_count() > 0) {
    Buffer<uint8_t> roles(fragment.vertex_count(), is_vertex_cut ? uint8_t{kAnyRole} : 0);
    if (fragment.outgoing && !is_vertex_cut) {
      const uint32_t role = fragment.directed ? kTarget : kAnyRole;
      fragment.crossing_arcs += mark_roles(fragment, *fragment.outgoing, role, roles);
    }
    if (fragment.incoming && !is_vertex_cut) {
      fragment.crossing_arcs += mark_roles(fragment, *fragment.incoming, kSource, roles);
    }
    for (LocalId v = fragment.inner_count; v < fragment.vertex_count(); ++v) {
      const Address owner = fragment.owner_of(v);
      fragment.mirrors_of[owner.fragment()].push_back({v, owner.local(), roles[v]});
    }
  }
  std::vector<Bytes> outgoing(fragment.count);
  for (uint32_t peer = 0; peer < fragment.count; ++peer) {
    for (Tie tie : fragment.mirrors_of[peer]) {
      outgoing[peer].append(Tie{tie.there, tie.here, tie.roles});
    }
  }
  for (const Bytes& bytes : communicator.all_to_all(std::move(outgoing))) {
    auto& ties = fragment.mirrored_at.emplace_back();
    ties.reserve(bytes.size() / sizeof(Tie));
    for (ByteReader reader(bytes); !reader.done();) ties.push_back(reader.read<Tie>());
  }
}

// Returns the highest degree.
uint64_t split_into_blocks(Fragment& fragment) {
  const auto lists = fragment.stored_lists();
  auto& starts = fragment.block_starts = {0};
  uint64_t work = 0, highest_degree = 0;
  for (LocalId v = 0; v < fragment.inner_count; ++v) {
    uint64_t degree = 0;
    for (const Adjacency* list : lists) degree += list->degree(v);
    highest_degree = std::max(highest_degree, degree);
    work += 1 + degree;
    if (work >= kLightGrain || v + 1 == fragment.inner_count) {
      starts.push_back(v + 1);
      work = 0;
    }
  }
  return highest_degree;
}

}  // namespace

std::pair<Fragment, ArrangedWeights> build_fragment(const FragmentInput& input,
                                                    Communicator& communicator) {
  Fragment fragment;
  fragment.index = communicator.rank();
  fragment.count = communicator.size();
  fragment.directed = input.directed;
  fragment.inner_count = static_cast<LocalId>(input.inner_count);

  const auto local_ids = std::make_shared<LocalIds>(assign_local_ids(input, fragment));
  ArrangedWeights weights;
  const LocalId rows = input.is_vertex_cut ? fragment.vertex_count() : fragment.inner_count;
  fragment.edge_count = ChunkLayout(input.chunks).size();
  if (!input.directed) {
    fragment.outgoing = build_adjacency(input, local_ids, rows, true, true, weights);
  } else {
    if (input.with_outgoing)
      fragment.outgoing = build_adjacency(input, local_ids, rows, true, false, weights);
    if (input.with_incoming)
      fragment.incoming = build_adjacency(input, local_ids, rows, false, true, weights);
  }
  if (fragment.count > 1)
    trim_heap();  // the ties come at the peak of memory, and use no spare pages
  complete_fragment(fragment, input.is_vertex_cut, communicator);
  return {std::move(fragment), std::move(weights)};
}

void complete_fragment(Fragment& fragment, bool is_vertex_cut, Communicator& communicator) {
  const uint64_t highest_degree = split_into_blocks(fragment);
  tie_mirrors(fragment, is_vertex_cut, communicator);

  Fragment::Totals mine{fragment.inner_count, 0, fragment.crossing_arcs, fragment.outer_count(),
                        highest_degree};
  for (const Adjacency* list : fragment.stored_lists()) mine.arcs += list->neighbours.size();
  fragment.total = communicator.all_reduce(mine);
}

}  // namespace grapeshot
