// The locale chooses the decimal point of strtod and printf. So strtod is never shown one, and gets
// 12.5 as 125e-1, and whatever printf writes between the digits is dropped.
#include "support/reals.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>

namespace grapeshot::through_c {
namespace {

constexpr std::string_view kDigits = "0123456789";

// Each of these takes something from the front of `rest`, if it is there.
std::string_view take_any(std::string_view& rest, std::string_view characters) {
  const std::string_view taken = rest.substr(0, rest.find_first_not_of(characters));
  rest.remove_prefix(taken.size());
  return taken;
}

bool take(std::string_view& rest, std::string_view lower_case) {
  const auto is_same = [](char wanted, char c) {
    return wanted == (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
  };
  if (rest.size() < lower_case.size() ||
      !std::equal(lower_case.begin(), lower_case.end(), rest.begin(), is_same))
    return false;
  rest.remove_prefix(lower_case.size());
  return true;
}

std::optional<double> take_word(std::string_view& rest) {
  if (take(rest, "infinity") || take(rest, "inf")) return std::numeric_limits<double>::infinity();
  if (!take(rest, "nan")) return std::nullopt;
  if (std::string_view after = rest; take(after, "(")) {
    take_any(after, "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (take(after, ")")) rest = after;
  }
  return std::numeric_limits<double>::quiet_NaN();
}

int64_t take_exponent(std::string_view& rest) {
  constexpr int64_t kHuge = int64_t{1} << 56;  // no text has enough digits to make up for it
  std::string_view after = rest;
  if (!take(after, "e")) return 0;
  const bool is_negative = !take(after, "+") && take(after, "-");
  const std::string_view digits = take_any(after, kDigits);
  if (!digits.empty()) rest = after;
  int64_t exponent = 0;
  for (char digit : digits) exponent = std::min(10 * exponent + (digit - '0'), kHuge);
  return is_negative ? -exponent : exponent;
}

double scaled(const std::string& digits, int64_t exponent) {
  return std::strtod((digits + 'e' + std::to_string(exponent)).c_str(), nullptr);
}

}  // namespace

std::from_chars_result read_real(std::string_view text, double& value) {
  std::string_view rest = text;
  const double sign = take(rest, "-") ? -1 : 1;
  std::optional<double> magnitude = take_word(rest);
  if (!magnitude) {
    std::string digits(take_any(rest, kDigits));
    const std::string_view fraction = take(rest, ".") ? take_any(rest, kDigits) : "";
    digits += fraction;
    if (digits.empty()) return {text.data(), std::errc::invalid_argument};
    magnitude = scaled(digits, take_exponent(rest) - static_cast<int64_t>(fraction.size()));
    // Not errno, which is also set for a subnormal number.
    const bool has_vanished = *magnitude == 0 && digits.find_first_not_of('0') != digits.npos;
    if (has_vanished || std::isinf(*magnitude))
      return {rest.data(), std::errc::result_out_of_range};
  }
  value = std::copysign(*magnitude, sign);
  return {rest.data(), std::errc()};
}

double round_decimal(double value, int places) {
  char printed[2 * kMostPlaces];
  std::snprintf(printed, sizeof printed, "%.*f", places, value);
  std::string digits = printed;
  std::erase_if(digits, [](char c) { return kDigits.find(c) == kDigits.npos; });
  return std::copysign(scaled(digits, -places), value);
}

}  // namespace grapeshot::through_c
