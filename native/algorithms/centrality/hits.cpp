// Hubs and authorities (Kleinberg, JACM 1999). A step is two rounds, since each half reads the
// other's fresh values on the mirrors: authorities pull hubs, then hubs pull authorities.

#include "primitives/norms.h"
#include "primitives/pull.h"
#include "runtime/kernel.h"

namespace grapeshot {
namespace {

class Hits : public App {
  static constexpr auto kHubRoute = MessageStrategy::kAlongOutgoingEdgeToOuterVertex;
  static constexpr auto kAuthorityRoute = MessageStrategy::kAlongIncomingEdgeToOuterVertex;

 public:
  Hits(const Job& job, double tolerance, uint64_t max_steps, bool normalized)
      : fragment_(job.fragment),
        in_(fragment_.in()),
        out_(fragment_.out()),
        norms_{fragment_, job.communicator},
        tolerance_(tolerance),
        max_steps_(max_steps),
        normalized_(normalized),
        hubs_(fragment_.vertex_count(),
              1 / static_cast<double>(std::max<uint64_t>(1, fragment_.total.vertices))),
        next_hubs_(fragment_.vertex_count()),
        authorities_(fragment_.vertex_count()) {}

  void peval(Round& round) override {
    if (max_steps_ > 0) update_authorities(round);
  }

  void inceval(Round& round) override {
    if (hubs_are_next_) return update_hubs(round);
    round.messages.refresh(kHubRoute, hubs_);
    update_authorities(round);
  }

  void assemble(Communicator&) override {
    if (!normalized_) return;
    for (Buffer<double>* x : {&hubs_, &authorities_}) {
      norms_.divide(*x, norms_.sum([&](LocalId v) { return (*x)[v]; }));
    }
  }

  bool persist(Archive& archive) override {
    archive(hubs_, authorities_, hubs_are_next_, steps_);
    return true;
  }

  Results results() && {
    return Results()
        .vertices(std::move(hubs_), "hub")
        .vertices(std::move(authorities_), "auth")
        .scalar(converged_, "converged");
  }

 private:
  void pull_and_scale(const Csr& list, const Buffer<double>& from, Buffer<double>& to) {
    pull_sums(fragment_, list, from, {}, to, [](LocalId) {});
    norms_.divide(to, norms_.largest(to));
  }

  void update_authorities(Round& round) {
    pull_and_scale(in_, hubs_, authorities_);
    round.messages.publish(kAuthorityRoute, authorities_);
    round.keep_going = hubs_are_next_ = true;
  }

  void update_hubs(Round& round) {
    round.messages.refresh(kAuthorityRoute, authorities_);
    pull_and_scale(out_, authorities_, next_hubs_);
    converged_ = norms_.distance(hubs_, next_hubs_) <= tolerance_;
    std::swap(hubs_, next_hubs_);
    hubs_are_next_ = false;
    round.keep_going = ++steps_ < max_steps_ && !converged_;
    if (round.keep_going) round.messages.publish(kHubRoute, hubs_);
  }

  const Fragment& fragment_;
  const Csr &in_, &out_;
  Norms norms_;
  double tolerance_;
  uint64_t max_steps_;
  bool normalized_, hubs_are_next_ = false, converged_ = false;
  uint64_t steps_ = 0;
  Buffer<double> hubs_, next_hubs_, authorities_;
};

Results hits(const Job& job, double tolerance, uint64_t steps, bool normalized) {
  Hits app(job, tolerance, steps, normalized);
  run(app, job);
  return std::move(app).results();
}

const Kernel kHits("hits", hits, {"tolerance", "steps", "normalized"});

}  // namespace
}  // namespace grapeshot
