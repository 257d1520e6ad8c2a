// Sums of floats that come out the same in any order, and so on any number of workers.
#pragma once

#include <cmath>

#include "runtime/round_loop.h"

namespace grapeshot {

__extension__ typedef __int128 Int128;

// Numbers up to a bound, as integers of 90 bits.
class FixedPoint {
 public:
  explicit FixedPoint(double bound) {
    if (!std::isfinite(bound))
      throw std::invalid_argument("a sum overflows float64; scale the values down");
    std::frexp(bound, &exponent_);
  }

  Int128 operator()(double value) const {
    const double scaled = std::ldexp(value, kHalf - exponent_);
    const auto high = static_cast<int64_t>(scaled);
    return Int128{high} * (int64_t{1} << kHalf) +
           static_cast<int64_t>((scaled - static_cast<double>(high)) * (int64_t{1} << kHalf));
  }

  double value_of(Int128 sum) const {
    return std::ldexp(static_cast<double>(sum), exponent_ - 2 * kHalf);
  }

 private:
  static constexpr int kHalf = 45;
  int exponent_;
};

// Collective.
inline double exact_sum(const Job& job, std::span<const double> values) {
  double bound = 0;
  for (double value : values)
    bound = std::isnan(value) ? HUGE_VAL : std::max(bound, std::abs(value));
  const FixedPoint fixed(job.communicator.all_reduce(bound, kGreatest));
  const auto part = [&](size_t block) {
    Int128 sum = 0;
    for (size_t i = block * kLightGrain; i < std::min(values.size(), (block + 1) * kLightGrain);
         ++i)
      sum += fixed(values[i]);
    return sum;
  };
  return fixed.value_of(job.communicator.all_reduce(
      parallel_reduce(divide_up(values.size(), kLightGrain), Int128{0}, part, std::plus())));
}

// Of value(v) over all inner vertices.
template <class Value>
double sum_over_vertices(const Job& job, Value&& value) {
  auto values = Buffer<double>::unset(job.fragment.inner_count);
  job.fragment.for_inner([&](LocalId v) { values[v] = value(v); });
  return exact_sum(job, values);
}

}  // namespace grapeshot
