// Edge weights, in CSR order and in the narrowest type that holds them exactly. Kernels that read
// weights are bound by memory traffic, so the width is most of their cost.
#pragma once

#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "support/buffer.h"

namespace grapeshot {

// Every edge weighs 1.
struct UnitWeights {
  double operator[](size_t) const { return 1; }
};

// Those of 32 bits are below 2^31, so that a sum of two fits.
using Weights = std::variant<UnitWeights, const uint8_t*, const uint16_t*, const uint32_t*,
                             const float*, const double*>;

// For a kernel that must tell integers from other numbers, and keep all their digits.
using WideWeights = std::variant<UnitWeights, const int64_t*, const double*>;

using NarrowColumn = std::variant<Buffer<uint8_t>, Buffer<uint16_t>, Buffer<uint32_t>,
                                  Buffer<float>, Buffer<double>>;

// Joins the chunks. Number is int64_t or double.
template <class Number>
NarrowColumn narrow(const std::vector<std::span<const Number>>& chunks);

}  // namespace grapeshot
