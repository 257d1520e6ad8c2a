// Exact conversions between doubles and decimal text, whatever the locale. The libc++ of macOS
// lacks <charconv> for doubles, so each has a slower twin that goes through the C library.
#pragma once

#include <charconv>
#include <string_view>

namespace grapeshot {

inline constexpr int kMostPlaces = 330;  // beyond any double's first digits

namespace through_c {

std::from_chars_result read_real(std::string_view text, double& value);
double round_decimal(double value, int places);

}  // namespace through_c

#ifdef __cpp_lib_to_chars

// Reads the number at the start of the text, as std::from_chars does.
inline std::from_chars_result read_real(std::string_view text, double& value) {
  return std::from_chars(text.data(), text.data() + text.size(), value);
}

// Rounds a finite value to between 0 and kMostPlaces decimal places. A tie goes to the even digit.
inline double round_decimal(double value, int places) {
  char digits[2 * kMostPlaces];
  const auto written =
      std::to_chars(digits, digits + sizeof digits, value, std::chars_format::fixed, places);
  std::from_chars(digits, written.ptr, value);
  return value;
}

#else

using through_c::read_real;
using through_c::round_decimal;

#endif

}  // namespace grapeshot
