// Norms and scaling of a vector that has one value for each vertex, over all fragments.
#pragma once

#include <cmath>

#include "graph/fragment.h"
#include "support/communicator.h"

namespace grapeshot {

struct Norms {
  const Fragment& fragment;
  Communicator& communicator;

  template <class Value>
  double sum(Value&& value) const {
    return communicator.all_reduce(fragment.fold_inner(value));
  }

  double largest(const Buffer<double>& x) const {
    const auto size = [&](LocalId v) { return std::abs(x[v]); };
    return communicator.all_reduce(fragment.fold_inner(size, kGreatest), kGreatest);
  }

  double euclidean(const Buffer<double>& x) const {
    const auto scaled_norm = [&](double scale) {
      return scale * std::sqrt(sum([&](LocalId v) { return (x[v] / scale) * (x[v] / scale); }));
    };
    const double norm = scaled_norm(1);
    if (constexpr double kSafe = 1e100; norm < kSafe && norm > 1 / kSafe) return norm;
    // The squares may have overflowed or vanished.
    const double scale = largest(x);
    return scale > 0 ? scaled_norm(scale) : norm;
  }

  double distance(const Buffer<double>& x, const Buffer<double>& y) const {
    return sum([&](LocalId v) { return std::abs(x[v] - y[v]); });
  }

  // A vector of zeros stays as it is.
  void divide(Buffer<double>& x, double norm) const {
    if (norm != 0) parallel_for(fragment.inner_count, [&x, norm](size_t v) { x[v] /= norm; });
  }
};

}  // namespace grapeshot
