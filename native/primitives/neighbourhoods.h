// The distinct neighbours of every local vertex. A mirror's come from its owner, less those that
// this fragment doesn't have. So it shows all edges among the neighbours of an inner vertex.
#pragma once

#include <ranges>

#include "primitives/mirror_index.h"
#include "primitives/simple_graph.h"
#include "primitives/vertex_numbers.h"

namespace grapeshot {

class Neighbourhoods {
 public:
  // Collective.
  Neighbourhoods(const Job& job, Sides sides)
      : numbers(job.fragment),
        job_(job),
        mirrors_(job.fragment),
        own_(simple_lists(job.fragment, sides)),
        sizes_(tabulate(job.fragment.inner_count,
                        [&](size_t v) { return static_cast<uint32_t>(own_.degree(v)); })),
        borrowed_(job.fragment.outer_count()) {
    share(std::views::iota(LocalId{0}, job.fragment.inner_count), [](LocalId) {});
  }

  std::span<LocalId> operator[](LocalId v) {
    if (v >= sizes_.size()) return borrowed_[v - sizes_.size()];
    return {own_.neighbours.data() + own_.offsets[v], sizes_[v]};
  }

  template <class Predicate>
  void remove_if(LocalId inner, Predicate predicate) {
    sizes_[inner] -=
        static_cast<uint32_t>(std::ranges::remove_if((*this)[inner], predicate).size());
  }

  // Gives the vertices' lists to their mirrors, and calls changed(mirror) there. Collective.
  template <class Vertices, class Changed>
  void share(const Vertices& vertices, Changed&& changed) {
    const Fragment& fragment = job_.fragment;
    if (!fragment.is_cut()) return;
    std::vector<Bytes> parts(fragment.count);
    uint64_t count = 0;
    for (LocalId v : vertices) {
      for (VertexName mirror : mirrors_.of(v)) {
        Bytes& bytes = parts[owner_in(mirror)];
        bytes.append(local_in(mirror)), bytes.append(sizes_[v]), ++count;
        for (LocalId u : (*this)[v]) bytes.append(fragment.name_of(u));
      }
    }
    for (const Bytes& bytes : transfer(job_, std::move(parts), count)) {
      for (ByteReader reader(bytes); !reader.done();) {
        const auto mirror = reader.read<LocalId>();
        std::vector<LocalId>& list = borrowed_[mirror - fragment.inner_count];
        list.clear();
        for (auto left = reader.read<uint32_t>(); left > 0; --left) {
          if (const auto u = numbers.find(reader.read<VertexName>())) list.push_back(*u);
        }
        changed(mirror);
      }
    }
  }

  void persist(Archive& archive) {
    archive(own_.neighbours, sizes_);
    for (auto& list : borrowed_) archive(list);
  }

  const VertexNumbers numbers;

 private:
  const Job& job_;
  MirrorIndex mirrors_;
  Csr own_;
  Buffer<uint32_t> sizes_;
  std::vector<std::vector<LocalId>> borrowed_;
};

}  // namespace grapeshot
