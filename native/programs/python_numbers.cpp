#include "programs/python_numbers.h"

#include <cmath>
#include <cstring>

#include "support/reals.h"

namespace grapeshot {

double true_quotient(Uint128 dividend, Uint128 divisor) {
  Uint128 quotient = dividend / divisor, rest = dividend % divisor;
  int exponent = 0;
  for (; rest != 0 && quotient >> 62 == 0; --exponent) {
    const bool fits = rest >= divisor - rest;
    quotient = 2 * quotient + fits;
    rest = fits ? rest - (divisor - rest) : 2 * rest;
  }
  // The lowest bit is far below a double's last, and only tells a tie from a little more.
  return std::ldexp(static_cast<double>(quotient | (rest != 0)), exponent);
}

double round_to_places(double value, int64_t places) {
  if (!std::isfinite(value) || places > kMostPlaces) return value;
  return round_decimal(value, static_cast<int>(places));
}

void seed_twister(TwisterState state, uint64_t seed) {
  const auto spread = [&](size_t at) { return state[at - 1] ^ state[at - 1] >> 30; };
  state[0] = 19650218;
  for (uint32_t at = 1; at < state.size(); ++at) state[at] = 1812433253 * spread(at) + at;
  uint32_t at = 1;
  const auto step = [&](uint32_t factor, uint32_t addend) {
    state[at] = (state[at] ^ spread(at) * factor) + addend;
    if (++at == state.size()) state[0] = state.back(), at = 1;
  };
  for (size_t i = 0; i < state.size(); ++i) {
    const uint32_t half = seed >> 32 ? i % 2 : 0;
    step(1664525, static_cast<uint32_t>(seed >> 32 * half) + half);
  }
  for (size_t i = 1; i < state.size(); ++i) step(1566083941, -at);
  state[0] = uint32_t{1} << 31;
}

// Each pair of words folds the product of two counters, as Wang Yi's wyrand does.
void fill_twister(TwisterState state, uint64_t key) {
  for (size_t at = 0; at < state.size(); at += 2) {
    key += 0xa0761d6478bd642f;
    const Uint128 product = Uint128{key} * (key ^ 0xe7037ed1a0b428db);
    const auto words = static_cast<uint64_t>(product >> 64 ^ product);
    std::memcpy(&state[at], &words, sizeof words);
  }
}

}  // namespace grapeshot
