// Reads ids as integers only where that loses nothing: "007" and "7" are different ids.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace grapeshot {

// Accepts a 64-bit integer as it would be printed, with blanks around it or ".0" after it.
// If `lenient`, also a plus sign and leading zeros.
inline std::optional<int64_t> parse_integer_id(std::string_view text, bool lenient) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  if (text.ends_with(".0")) text.remove_suffix(2);

  const bool negative = text.starts_with('-');
  if (negative || (lenient && text.starts_with('+'))) text.remove_prefix(1);
  while (lenient && text.size() > 1 && text.front() == '0') text.remove_prefix(1);
  constexpr size_t kMostDigits = 19;
  if (text.empty() || text.size() > kMostDigits) return std::nullopt;
  if (!lenient && text.front() == '0' && (negative || text.size() > 1)) return std::nullopt;

  uint64_t magnitude = 0;
  for (char c : text) {
    const auto digit = static_cast<unsigned>(c - '0');
    if (digit > 9) return std::nullopt;
    magnitude = magnitude * 10 + digit;
  }
  if (magnitude > uint64_t{INT64_MAX} + negative) return std::nullopt;
  return static_cast<int64_t>(negative ? 0 - magnitude : magnitude);
}

}  // namespace grapeshot
