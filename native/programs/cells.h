// The values and messages of users' programs. Each takes one 64-bit cell: an integer, the bits of
// a double, or a pointer to text that the cell owns. A cell of zeros is 0, 0.0 or empty text.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/archive.h"
#include "support/buffer.h"
#include "support/bytes.h"

namespace grapeshot {

using Cell = int64_t;

enum class ValueKind : int64_t { kInteger, kReal, kText };
enum class Fold : int64_t { kMin, kMax, kSum, kProduct, kOverwrite, kAppend };

// A text cell points to its length, which its characters follow.
Cell make_text(std::string_view text);
std::string_view text_of(Cell cell);

void drop(ValueKind kind, Cell cell) noexcept;
Cell duplicate(ValueKind kind, Cell cell);
void write_cell(ValueKind kind, Cell cell, Bytes& bytes);
Cell read_cell(ValueKind kind, ByteReader& reader);
void persist_cell(ValueKind kind, Cell& cell, Archive& archive);

// Consumes `other`. Returns false if a minimum or a maximum was not improved.
bool fold_into(Cell& cell, Cell other, ValueKind kind, Fold fold);

class Cells {
 public:
  Cells(ValueKind kind, size_t size) : kind_(kind), cells_(size) {}
  ~Cells() { clear(cells_.size()); }

  Cell* data() { return cells_.data(); }
  size_t size() const { return cells_.size(); }
  Cell& operator[](size_t i) { return cells_[i]; }
  void replace(size_t i, Cell cell) { drop(kind_, std::exchange(cells_[i], cell)); }

  // Frees any text among the first `count`.
  void clear(size_t count) {
    for (size_t i = 0; kind_ == ValueKind::kText && i < count; ++i) replace(i, 0);
  }
  void persist(Archive& archive);
  // The cells must be clear.
  void reserve(size_t size) {
    if (size > cells_.size()) cells_ = Buffer<Cell>(size + size / 4);
  }

 private:
  ValueKind kind_;
  Buffer<Cell> cells_;
};

}  // namespace grapeshot
