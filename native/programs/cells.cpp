#include "programs/cells.h"

#include <bit>
#include <compare>
#include <new>
#include <stdexcept>
#include <string>

namespace grapeshot {
namespace {

std::partial_ordering compare(Cell a, Cell b, ValueKind kind) {
  if (kind == ValueKind::kText) return text_of(a) <=> text_of(b);
  if (kind == ValueKind::kReal) return std::bit_cast<double>(a) <=> std::bit_cast<double>(b);
  return kind == ValueKind::kUnsigned ? uint64_t(a) <=> uint64_t(b) : a <=> b;
}

bool improves(std::partial_ordering order, Fold fold) {
  return fold == Fold::kMin ? order < 0 : order > 0;
}

template <class Integer>
Cell combine_integers(Integer a, Integer b, Fold fold) {
  Integer result;
  if (fold == Fold::kSum ? __builtin_add_overflow(a, b, &result)
                         : __builtin_mul_overflow(a, b, &result)) {
    throw std::invalid_argument("aggregating " + std::to_string(a) + " and " + std::to_string(b) +
                                " overflows 64-bit integers; use doubles");
  }
  return static_cast<Cell>(result);
}

Cell combine_numbers(Cell a, Cell b, ValueKind kind, Fold fold) {
  if (kind == ValueKind::kReal) {
    const auto x = std::bit_cast<double>(a), y = std::bit_cast<double>(b);
    return std::bit_cast<Cell>(fold == Fold::kSum ? x + y : x * y);
  }
  return kind == ValueKind::kUnsigned ? combine_integers<uint64_t>(a, b, fold)
                                      : combine_integers(a, b, fold);
}

}  // namespace

Cell make_blank_text(size_t length) {
  if (length == 0) return 0;
  auto* words = static_cast<int64_t*>(::operator new(sizeof(int64_t) + length));
  words[0] = static_cast<int64_t>(length);
  return reinterpret_cast<Cell>(words);
}

Cell make_text(std::string_view text) {
  const Cell cell = make_blank_text(text.size());
  if (cell != 0) text.copy(reinterpret_cast<char*>(cell) + sizeof(int64_t), text.size());
  return cell;
}

std::string_view text_of(Cell cell) {
  if (cell == 0) return {};
  const auto* words = reinterpret_cast<const int64_t*>(cell);
  return {reinterpret_cast<const char*>(words + 1), static_cast<size_t>(words[0])};
}

void drop(ValueKind kind, Cell cell) noexcept {
  if (kind == ValueKind::kText) ::operator delete(reinterpret_cast<void*>(cell));
}

Cell duplicate(ValueKind kind, Cell cell) {
  return kind == ValueKind::kText ? make_text(text_of(cell)) : cell;
}

void write_cell(ValueKind kind, Cell cell, Bytes& bytes) {
  kind == ValueKind::kText ? bytes.append_text(text_of(cell)) : bytes.append(cell);
}

Cell read_cell(ValueKind kind, ByteReader& reader) {
  return kind == ValueKind::kText ? make_text(reader.read_text()) : reader.read<Cell>();
}

void persist_cell(ValueKind kind, Cell& cell, Archive& archive) {
  if (kind != ValueKind::kText) return archive(cell);
  std::string text(text_of(cell));
  archive(text);
  if (archive.is_restoring()) drop(kind, std::exchange(cell, make_text(text)));
}

bool fold_into(Cell& cell, Cell other, ValueKind kind, Fold fold) {
  bool taken = true;
  if (fold == Fold::kMin || fold == Fold::kMax) {
    taken = improves(compare(other, cell, kind), fold);
  } else if (fold == Fold::kAppend) {
    const Cell joined = make_text(std::string(text_of(cell)).append(text_of(other)));
    drop(kind, std::exchange(other, joined));
  } else if (fold != Fold::kOverwrite) {
    other = combine_numbers(cell, other, kind, fold);
  }
  drop(kind, taken ? std::exchange(cell, other) : other);
  return taken;
}

void RowType::write(const Cell* row, Bytes& bytes) const {
  for (size_t i = 0; i < width_; ++i) write_cell(kinds_[i], row[i], bytes);
}

void RowType::read(ByteReader& reader, Cell* row) const {
  for (size_t i = 0; i < width_; ++i) row[i] = read_cell(kinds_[i], reader);
}

void RowType::persist(Cell* row, Archive& archive) const {
  for (size_t i = 0; i < width_; ++i) persist_cell(kinds_[i], row[i], archive);
}

bool RowType::fold_into(Cell* row, Cell* other, Fold fold) const {
  bool taken = false;
  if (is_vector_ || (fold != Fold::kMin && fold != Fold::kMax)) {
    for (size_t i = 0; i < width_; ++i)
      taken |= grapeshot::fold_into(row[i], std::exchange(other[i], 0), kinds_[i], fold);
    return taken;
  }
  auto order = std::partial_ordering::equivalent;
  for (size_t i = 0; order == 0 && i < width_; ++i) order = compare(other[i], row[i], kinds_[i]);
  if ((taken = improves(order, fold))) std::swap_ranges(row, row + width_, other);
  clear(other);
  return taken;
}

// Skips blocks of zeros, which is all that most programs leave in their edges' values.
void Rows::persist(Archive& archive) {
  constexpr size_t kBlock = 1024;
  for (size_t begin = 0; begin < size(); begin += kBlock) {
    const size_t end = std::min(size(), begin + kBlock);
    const std::span block((*this)[begin], (*this)[end]);
    bool is_used = std::ranges::any_of(block, std::identity());
    archive(is_used);
    if (is_used && !type_->has_text()) {
      archive.raw(block.data(), block.size_bytes());
    } else if (is_used) {
      for (size_t row = begin; row < end; ++row) type_->persist((*this)[row], archive);
    }
  }
}

}  // namespace grapeshot
