// An app that repeats x' = step(x), where a step pulls along incoming edges, until the vector
// changes by less than the tolerance per vertex.
#pragma once

#include <array>
#include <cmath>
#include <stdexcept>

#include "primitives/norms.h"
#include "runtime/round_loop.h"

namespace grapeshot {

// step(x, next) fills next for the inner vertices. `overflow_advice` ends the error that is
// thrown if the values leave the range of a double.
template <class Step>
class PowerIteration : public App {
  static constexpr auto kStrategy = MessageStrategy::kAlongOutgoingEdgeToOuterVertex;

 public:
  PowerIteration(const Fragment& fragment, double start, double tolerance, uint64_t max_steps,
                 Step step, const char* overflow_advice)
      : values(fragment.vertex_count(), start),
        converged(fragment.total.vertices == 0),
        fragment_(fragment),
        next_(fragment.vertex_count()),
        limit_(tolerance * static_cast<double>(fragment.total.vertices)),
        steps_left_(max_steps),
        step_(step),
        overflow_advice_(overflow_advice) {}

  void peval(Round& round) override {
    if (steps_left_ > 0 && !converged) advance(round);
  }

  void inceval(Round& round) override {
    round.messages.refresh(kStrategy, values);
    advance(round);
  }

  bool persist(Archive& archive) override {
    archive(values, steps_left_);
    return true;
  }

  // Taken over two steps, since on a bipartite graph the steps alternate.
  double growth() const { return changes[2] > 0 ? std::sqrt(changes[0] / changes[2]) : 0; }

  Buffer<double> values;
  bool converged;
  std::array<double, 3> changes{};  // of the last steps, latest first

 private:
  void advance(Round& round) {
    step_(values, next_);
    const double change = Norms{fragment_, round.communicator}.distance(values, next_);
    if (!std::isfinite(change)) {
      throw std::invalid_argument(std::string("the scores overflowed; ") + overflow_advice_);
    }
    std::swap(values, next_);
    changes = {change, changes[0], changes[1]};
    converged = change < limit_ || change == 0;
    round.keep_going = --steps_left_ > 0 && !converged;
    if (round.keep_going) round.messages.publish(kStrategy, values);
  }

  const Fragment& fragment_;
  Buffer<double> next_;
  double limit_;
  uint64_t steps_left_;
  Step step_;
  const char* overflow_advice_;
};

}  // namespace grapeshot
