// Shows where a message strategy delivers, so that tests can compare it with its definition.

#include "bindings/python/bindings.h"
#include "runtime/round_loop.h"

namespace grapeshot::python {
namespace {

// Every vertex that the strategy sends from sends one message, which names the sending fragment.
struct RouteProbe : App {
  RouteProbe(const Fragment& graph, MessageStrategy chosen) : fragment(graph), strategy(chosen) {}

  void peval(Round& round) override {
    round.messages.send(strategy, [&](LocalId) { return std::optional(fragment.index); });
  }
  void inceval(Round& round) override {
    round.messages.receive<uint32_t>([&](LocalId v, uint32_t sender) {
      if (fragment.is_inner(v)) {
        arrivals.emplace_back(sender, fragment.index, v);
      } else {
        arrivals.emplace_back(sender, fragment.owner_of(v).fragment(),
                              fragment.owner_of(v).local());
      }
    });
  }

  const Fragment& fragment;
  MessageStrategy strategy;
  std::vector<std::tuple<uint32_t, uint32_t, LocalId>> arrivals;  // sender, owner, id at the owner
};

}  // namespace

void bind_route_probe(py::module_& module) {
  module.def("probe_route", [](const Fragment& fragment, py::object peers, int strategy) {
    const auto communicator = wrap_communicator(std::move(peers));
    RouteProbe probe(fragment, static_cast<MessageStrategy>(strategy));
    RunStats stats;
    run(probe, {fragment, *communicator, stats});
    return probe.arrivals;
  });
}

}  // namespace grapeshot::python
