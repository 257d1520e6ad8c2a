#include "programs/cells.h"

#include <bit>
#include <new>
#include <stdexcept>
#include <string>

namespace grapeshot {
namespace {

template <class T>
bool improves(T candidate, T best, Fold fold) {
  return fold == Fold::kMin ? candidate < best : candidate > best;
}

Cell combine_numbers(Cell a, Cell b, ValueKind kind, Fold fold) {
  if (kind == ValueKind::kReal) {
    const auto x = std::bit_cast<double>(a), y = std::bit_cast<double>(b);
    return std::bit_cast<Cell>(fold == Fold::kSum ? x + y : x * y);
  }
  Cell result;
  if (fold == Fold::kSum ? __builtin_add_overflow(a, b, &result)
                         : __builtin_mul_overflow(a, b, &result)) {
    throw std::invalid_argument("aggregating " + std::to_string(a) + " and " + std::to_string(b) +
                                " overflows 64-bit integers; use doubles");
  }
  return result;
}

}  // namespace

Cell make_text(std::string_view text) {
  if (text.empty()) return 0;
  auto* words = static_cast<int64_t*>(::operator new(sizeof(int64_t) + text.size()));
  words[0] = static_cast<int64_t>(text.size());
  text.copy(reinterpret_cast<char*>(words + 1), text.size());
  return reinterpret_cast<Cell>(words);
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

// Skips blocks of zeros, which is all that most programs leave in their edges' values.
void Cells::persist(Archive& archive) {
  constexpr size_t kBlock = 1024;
  for (size_t begin = 0; begin < size(); begin += kBlock) {
    const std::span block(data() + begin, std::min(kBlock, size() - begin));
    bool is_used = std::ranges::any_of(block, std::identity());
    archive(is_used);
    if (is_used && kind_ != ValueKind::kText) {
      archive.raw(block.data(), block.size_bytes());
    } else if (is_used) {
      for (Cell& cell : block) persist_cell(kind_, cell, archive);
    }
  }
}

bool fold_into(Cell& cell, Cell other, ValueKind kind, Fold fold) {
  bool taken = true;
  if (fold == Fold::kMin || fold == Fold::kMax) {
    taken = kind == ValueKind::kText ? improves(text_of(other), text_of(cell), fold)
            : kind == ValueKind::kReal
                ? improves(std::bit_cast<double>(other), std::bit_cast<double>(cell), fold)
                : improves(other, cell, fold);
  } else if (fold == Fold::kAppend) {
    const Cell joined = make_text(std::string(text_of(cell)).append(text_of(other)));
    drop(kind, std::exchange(other, joined));
  } else if (fold != Fold::kOverwrite) {
    other = combine_numbers(cell, other, kind, fold);
  }
  drop(kind, taken ? std::exchange(cell, other) : other);
  return taken;
}

}  // namespace grapeshot
