// One run of an app, as Python holds it: its fragment, its peers and its figures.
#pragma once

#include "bindings/python/bindings.h"
#include "runtime/arguments.h"
#include "runtime/round_loop.h"

namespace grapeshot::python {

// The core's view of a graphscope.engine.checkpoints.Checkpoints, or null for None.
std::unique_ptr<Checkpoints> wrap_checkpoints(py::object store);

// An array is borrowed.
Argument to_argument(const py::handle& value);

// Owns what a Job refers to, but for the fragment, which Python keeps alive.
struct Run {
  Run(const Fragment& graph, py::object peers, py::object store)
      : fragment(graph),
        communicator(wrap_communicator(std::move(peers))),
        checkpoints(wrap_checkpoints(std::move(store))) {}

  template <class Work>
  auto operator()(Work work) {
    return without_gil(
        [&] { return work(Job{fragment, *communicator, stats, checkpoints.get()}); });
  }

  const Fragment& fragment;
  std::unique_ptr<Communicator> communicator;
  std::unique_ptr<Checkpoints> checkpoints;
  RunStats stats;
};

}  // namespace grapeshot::python
