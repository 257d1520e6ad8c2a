// What a kernel returns on one fragment.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "graph/types.h"
#include "support/buffer.h"

namespace grapeshot {

// Vertices, by the ordinals that the kernel was given. Users see their ids.
struct References {
  static constexpr Ordinal kNone = -1;
  Buffer<Ordinal> ordinals;
};

struct Results {
  using Column =
      std::variant<Buffer<bool>, Buffer<int32_t>, Buffer<int64_t>, Buffer<double>, References>;
  using Columns = std::vector<std::pair<std::string, Column>>;
  using Scalar = std::variant<bool, int64_t, double>;

  // By local id. Any values for mirrors are ignored. The column without a name is the selector `r`.
  Results&& vertices(Column column, std::string name = "") && {
    return add(vertex_columns, std::move(name), std::move(column));
  }
  // By edge number. Where two fragments have an edge, their values are added, or for flags joined.
  Results&& edges(Column column, std::string name = "") && {
    return add(edge_columns, std::move(name), std::move(column));
  }
  // A column of this fragment's rows of a table. Users get the rows in the order of the first
  // column, if that holds integers or references; rows that tie there must be on one fragment.
  Results&& table(Column column, std::string name) && {
    return add(table_columns, std::move(name), std::move(column));
  }
  // The same on every fragment. If "converged" is false, the caller is warned.
  Results&& scalar(Scalar value, std::string name) && {
    scalars.emplace(std::move(name), value);
    return std::move(*this);
  }

  Columns vertex_columns, edge_columns, table_columns;
  std::map<std::string, Scalar> scalars;

 private:
  Results&& add(Columns& columns, std::string name, Column column) {
    columns.emplace_back(std::move(name), std::move(column));
    return std::move(*this);
  }
};

}  // namespace grapeshot
