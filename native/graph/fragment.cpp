#include "graph/fragment.h"

#include <stdexcept>

namespace grapeshot {

const Adjacency& Fragment::edges(Direction direction) const {
  if (has(direction)) return *stored(direction);
  throw std::invalid_argument(std::string("this algorithm needs ") +
                              (direction == Direction::kOut
                                   ? "outgoing edges, which load_strategy='only_in'"
                                   : "incoming edges, which load_strategy='only_out'") +
                              " did not load; load the graph with load_strategy='both_out_in'");
}

std::vector<const Adjacency*> Fragment::stored_lists() const {
  std::vector<const Adjacency*> lists;
  if (outgoing) lists.push_back(&*outgoing);
  if (incoming) lists.push_back(&*incoming);
  return lists;
}

std::vector<const Adjacency*> Fragment::all_lists() const {
  if (directed) return {&out(), &in()};
  return {&out()};
}

}  // namespace grapeshot
