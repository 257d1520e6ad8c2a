// The values and messages of users' programs. Each is a row of 64-bit cells, and most have just
// one. A cell is an integer, the bits of a double, or a pointer to text that the cell owns; a list
// is kept as text. A cell of zeros is 0, 0.0 or empty.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "runtime/archive.h"
#include "support/buffer.h"
#include "support/bytes.h"

namespace grapeshot {

using Cell = int64_t;

enum class ValueKind : int64_t { kInteger, kReal, kText, kUnsigned };
enum class Fold : int64_t { kMin, kMax, kSum, kProduct, kOverwrite, kAppend };

// A text cell points to its length, which its characters follow.
Cell make_text(std::string_view text);
Cell make_blank_text(size_t length);
std::string_view text_of(Cell cell);

void drop(ValueKind kind, Cell cell) noexcept;
Cell duplicate(ValueKind kind, Cell cell);
void write_cell(ValueKind kind, Cell cell, Bytes& bytes);
Cell read_cell(ValueKind kind, ByteReader& reader);
void persist_cell(ValueKind kind, Cell& cell, Archive& archive);

// Consumes `other`. Returns false if a minimum or a maximum was not improved.
bool fold_into(Cell& cell, Cell other, ValueKind kind, Fold fold);

// What the cells of a row are. Whatever writes to a row takes it to own no text.
class RowType {
 public:
  // Vectors have a minimum and a maximum for each cell, while tuples compare as wholes.
  RowType(std::vector<ValueKind> kinds, bool is_vector)
      : kinds_(std::move(kinds)),
        width_(kinds_.size()),
        has_text_(std::ranges::count(kinds_, ValueKind::kText) > 0),
        is_vector_(is_vector) {}

  size_t width() const { return width_; }
  bool has_text() const { return has_text_; }
  ValueKind kind(size_t cell) const { return kinds_[cell]; }

  // The copy shares any text, so one of the two must then be forgotten.
  void copy(const Cell* from, Cell* to) const {
    to[0] = from[0];
    for (size_t i = 1; i < width_; ++i) to[i] = from[i];
  }
  void forget(Cell* row) const {
    row[0] = 0;
    for (size_t i = 1; i < width_; ++i) row[i] = 0;
  }
  void move(Cell* from, Cell* to) const { copy(from, to), forget(from); }
  void clear(Cell* row) const noexcept {
    for (size_t i = 0; has_text_ && i < width_; ++i) drop(kinds_[i], row[i]);
    forget(row);
  }

  void write(const Cell* row, Bytes& bytes) const;
  void read(ByteReader& reader, Cell* row) const;
  void persist(Cell* row, Archive& archive) const;
  // As the function for one cell.
  bool fold_into(Cell* row, Cell* other, Fold fold) const;

 private:
  std::vector<ValueKind> kinds_;
  size_t width_;
  bool has_text_, is_vector_;
};

class Rows {
 public:
  // The type must outlive them.
  Rows(const RowType& type, size_t size) : type_(&type), cells_(size * type.width()) {}
  Rows(Rows&&) = default;
  Rows& operator=(Rows&&) = default;
  ~Rows() { free_text(size()); }

  const RowType& type() const { return *type_; }
  Cell* data() { return cells_.data(); }
  size_t size() const { return cells_.size() / type_->width(); }
  Cell* operator[](size_t row) { return data() + row * type_->width(); }

  // Among the first `count`.
  void free_text(size_t count) {
    for (size_t row = 0; type_->has_text() && row < count; ++row) type_->clear((*this)[row]);
  }
  void persist(Archive& archive);
  // The rows must own no text.
  void reserve(size_t rows) {
    if (rows > size()) cells_ = Buffer<Cell>((rows + rows / 4) * type_->width());
  }

 private:
  const RowType* type_;
  Buffer<Cell> cells_;
};

}  // namespace grapeshot
