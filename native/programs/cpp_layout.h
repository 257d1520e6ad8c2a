// A fragment in the form that a compiled C++ app reads. What the fragment itself lacks is built on
// first use, and kept for later runs.
#pragma once

#include <grape/abi.h>

#include <mutex>
#include <optional>

#include "graph/fragment.h"

namespace grapeshot {

class CppLayout {
 public:
  // A value of `width` bytes for each arc of the outgoing and of the incoming lists, or null.
  struct EdgeData {
    std::array<const void*, 2> values;
    size_t width;
  };

  CppLayout(const Fragment& fragment, EdgeData data);

  // All but the columns. Throws if the app uses edges that were not loaded.
  grape::abi::Graph graph(uint32_t uses);
  // Threads may call it together.
  const grape::abi::Lists& outer_lists(Direction direction);

 private:
  struct OwnLists {
    Buffer<uint64_t> offsets, splits;
    Buffer<LocalId> neighbours;
    Buffer<std::byte> data;
    grape::abi::Lists view;
  };

  size_t side_of(Direction direction) const {
    return fragment_.directed && direction == Direction::kIn;
  }
  grape::abi::Lists inner_lists(Direction direction, bool is_split);
  void index_mirrors();

  const Fragment& fragment_;
  EdgeData data_;
  Buffer<uint64_t> outer_gids_, mirror_offsets_;
  Buffer<grape::abi::Mirror> mirrors_;
  std::array<std::optional<OwnLists>, 2> split_, outer_;
  std::mutex outer_lock_;
};

}  // namespace grapeshot
