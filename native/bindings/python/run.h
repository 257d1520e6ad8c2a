// One run of an app, as Python holds it: its fragment, its peers and its figures.
#pragma once

#include "algorithms/apps.h"
#include "bindings/python/bindings.h"

namespace grapeshot::python {

// The core's view of a graphscope.engine.checkpoints.Checkpoints, or null for None.
std::unique_ptr<Checkpoints> wrap_checkpoints(py::object store);

// Owns what a Job refers to, but for the fragment, which Python keeps alive.
struct Run {
  Run(const Fragment& graph, py::object peers, py::object store)
      : fragment(graph),
        communicator(wrap_communicator(std::move(peers))),
        checkpoints(wrap_checkpoints(std::move(store))) {}

  template <class App, class... Args>
  auto operator()(App app, Args... args) {
    return without_gil(
        [&] { return app(Job{fragment, *communicator, stats, checkpoints.get()}, args...); });
  }

  // Apps may return their working array, which has the mirrors at its end.
  template <class T>
  py::object inner(Buffer<T> values) const {
    return to_numpy(std::move(values))[py::slice(0, fragment.inner_count, 1)];
  }

  template <class App, class... Args>
  py::object column(App app, Args... args) {
    return inner((*this)(app, args...));
  }

  template <class App, class... Args>
  py::tuple scores(App app, Args... args) {
    Scores result = (*this)(app, args...);
    return py::make_tuple(inner(std::move(result.values)), result.converged, result.last_change,
                          result.growth);
  }

  const Fragment& fragment;
  std::unique_ptr<Communicator> communicator;
  std::unique_ptr<Checkpoints> checkpoints;
  RunStats stats;
};

}  // namespace grapeshot::python
