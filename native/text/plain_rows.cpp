#include "text/plain_rows.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "support/processor.h"
#include "support/reals.h"
#include "text/integer_ids.h"

namespace grapeshot {
namespace {

constexpr uint64_t kOnes = 0x0101010101010101, kHighBits = 0x80 * kOnes;

GRAPESHOT_VECTORISED size_t count_lines(std::string_view text) {
  uint32_t breaks = 0;
  for (char c : text) breaks += c == '\n';
  return breaks + !text.ends_with('\n');
}

class Parser {
 public:
  Parser(std::string_view text, char delimiter)
      : at_(text.data()), end_(at_ + text.size()), delimiter_(delimiter) {}

  // Moves past what ends a cell.
  bool separator(bool is_last) {
    if (at_ == end_) return is_last;
    const char c = *at_++;
    if (!is_last) return c == delimiter_ || (c == '\t' && delimiter_ == ' ');
    return c == '\n' || (c == '\r' && at_ != end_ && *at_++ == '\n');
  }

  // Up to seven digits without a leading zero, all at once.
  bool short_integer(int64_t& value) {
    uint64_t word = next_word();
    const uint64_t others = ((word + 0x46 * kOnes) | (word - '0' * kOnes)) & kHighBits;
    const int digits = std::countr_zero(others) / 8;
    if (digits == 0 || digits == 8 || (digits > 1 && *at_ == '0')) return false;
    if (const auto after = static_cast<uint8_t>(word >> 8 * digits);
        after > ' ' && after != delimiter_)
      return false;
    word = (word & 0x0f * kOnes) << (64 - 8 * digits);
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    value = static_cast<uint32_t>(word * 10000 + (word >> 32));
    at_ += digits;
    return true;
  }

  // Up to the delimiter, or to a character that is not plain: a blank, a quote, ! # $ or %.
  std::string_view cell() {
    const char* const begin = at_;
    for (int plain = 8; plain == 8; at_ += plain) {
      const uint64_t word = next_word(), unlike = word ^ static_cast<uint8_t>(delimiter_) * kOnes;
      const uint64_t stops = ((word - '&' * kOnes) & ~word) | ((unlike - kOnes) & ~unlike);
      plain = std::countr_zero(stops & kHighBits) / 8;
    }
    return {begin, at_};
  }

  // The same, which may stand in quotes.
  std::string_view text() {
    if (at_ == end_ || *at_ != '"') return cell();
    ++at_;
    const std::string_view content = cell();
    return at_ != end_ && *at_++ == '"' ? content : "";
  }

 private:
  uint64_t next_word() const {
    static_assert(std::endian::native == std::endian::little);
    uint64_t word = 0;
    if (end_ - at_ >= 8) [[likely]] {
      std::memcpy(&word, at_, 8);
    } else {
      std::copy(at_, end_, reinterpret_cast<char*>(&word));
    }
    return word;
  }

  const char *at_, *end_;
  char delimiter_;
};

std::optional<double> parse_real(std::string_view cell) {
  const std::string_view digits = cell.substr(cell.starts_with('-'));
  const size_t point = digits.find('.');
  if (point == 0 || point + 1 >= digits.size() || point > 15 || (point > 1 && digits[0] == '0'))
    return std::nullopt;
  double value;
  const auto [stop, error] = read_real(cell, value);
  if (error == std::errc() && stop == cell.data() + cell.size() && std::abs(value) < 0x1p53)
    return value;
  return std::nullopt;
}

struct Column {
  char kind;
  std::vector<uint32_t> narrow;  // until an id does not fit
  std::vector<int64_t> integers;
  std::vector<double> reals;  // from the first number that is no integer
  TextList texts;

  Column(char letter, size_t rows, size_t characters)
      : kind(letter), narrow(kind == 'i' ? rows : 0), integers(kind == 'n' ? rows : 0) {
    if (kind == 't') texts.offsets.reserve(rows + 1), texts.characters.reserve(characters);
  }

  bool read(Parser& parser, size_t row) {
    int64_t value;
    if (kind == '-') return !parser.text().empty();
    if (kind == 't') return texts.push_back(parser.text()), !texts[row].empty();
    if (!parser.short_integer(value)) return read_unusual(parser.cell(), row);
    if (!narrow.empty()) return narrow[row] = static_cast<uint32_t>(value), true;
    return store(value, row);
  }

  bool store(int64_t value, size_t row) {
    reals.empty() ? void(integers[row] = value) : void(reals[row] = static_cast<double>(value));
    return true;
  }

  bool read_unusual(std::string_view cell, size_t row) {
    const auto integer =
        cell.ends_with(".0") && kind == 'n' ? std::nullopt : parse_integer_id(cell, false);
    if (kind == 'i' && integer) {
      if (!narrow.empty() && std::in_range<uint32_t>(*integer))
        return narrow[row] = static_cast<uint32_t>(*integer), true;
      if (!narrow.empty()) integers.assign(narrow.begin(), narrow.end()), narrow = {};
      return store(*integer, row);
    }
    if (integer) return std::abs(static_cast<double>(*integer)) < 0x1p53 && store(*integer, row);
    const auto real = kind == 'n' ? parse_real(cell) : std::nullopt;
    if (real && reals.empty()) reals.assign(integers.begin(), integers.end()), integers = {};
    return real && (reals[row] = *real, true);
  }

  PlainColumn finish() && {
    if (kind == '-') return {};
    if (kind == 't') return texts.characters.shrink_to_fit(), std::move(texts);
    if (!narrow.empty()) return std::move(narrow);
    return reals.empty() ? PlainColumn(std::move(integers)) : PlainColumn(std::move(reals));
  }
};

}  // namespace

std::optional<std::vector<PlainColumn>> parse_plain_rows(std::string_view text, char delimiter,
                                                         std::string_view kinds) {
  if (text.empty() || text.size() > UINT32_MAX ||
      std::string_view(",;|\t ").find(delimiter) == kinds.npos)
    return std::nullopt;
  // The first line shows at little cost whether the rest is worth trying.
  const size_t first = text.find('\n');
  if (first < text.size() - 1 && !parse_plain_rows(text.substr(0, first + 1), delimiter, kinds))
    return std::nullopt;
  const size_t rows = count_lines(text);
  std::vector<Column> columns;
  for (char kind : kinds) columns.emplace_back(kind, rows, text.size());
  Parser parser(text, delimiter);
  for (size_t row = 0; row < rows; ++row) {
    for (Column& column : columns) {
      if (!column.read(parser, row) || !parser.separator(&column == &columns.back()))
        return std::nullopt;
    }
  }
  std::vector<PlainColumn> parsed;
  for (Column& column : columns) parsed.push_back(std::move(column).finish());
  return parsed;
}

}  // namespace grapeshot
