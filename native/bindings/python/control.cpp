// Cancelling a command, and letting Python store a run's checkpoints.

#include <pthread.h>

#include "bindings/python/run.h"

namespace grapeshot::python {
namespace {

class PythonCheckpoints : public Checkpoints {
 public:
  explicit PythonCheckpoints(py::object store) : store_(std::move(store)) {
    interval = store_.attr("interval").cast<uint64_t>();
  }

  std::optional<Bytes> take(Part part) override {
    py::gil_scoped_acquire gil;
    const auto saved = store_.attr(part == Part::kApp ? "take_app" : "take_carried")()
                           .cast<std::optional<Array<uint8_t>>>();
    if (!saved) return std::nullopt;
    Bytes bytes;
    bytes.append_raw(saved->data(), saved->size());
    return bytes;
  }

  void save(uint64_t rounds, Bytes& app, Bytes& carried) override {
    py::gil_scoped_acquire gil;
    store_.attr("save")(rounds, window(app), window(carried));
  }

 private:
  py::object store_;
};

// A thread's first exception allocates its thread-local data, and failing in that is fatal.
void prepare_thread() {
  try {
    throw cancellation;
  } catch (const Cancellation*) {
  }
}

}  // namespace

std::unique_ptr<Checkpoints> wrap_checkpoints(py::object store) {
  return store.is_none() ? nullptr : std::make_unique<PythonCheckpoints>(std::move(store));
}

void bind_control(py::module_& module) {
  // A BaseException, so that no `except Exception` in an app takes it for an error.
  static const py::handle cancelled =
      py::exception<Cancelled>(module, "Cancelled", PyExc_BaseException).release();
  py::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(error);
    } catch (const Cancelled&) {
      PyErr_SetNone(cancelled.ptr());
    }
  });
  py::class_<Cancellation>(module, "CancelFlag")
      .def(py::init<>())
      .def("set", &Cancellation::set)
      .def("is_set", &Cancellation::is_set);
  module.def("follow_cancel_flag",
             [](const Cancellation* flag) { cancellation = flag ? flag : &kNeverCancelled; });
  module.def("check_cancelled", [] { cancellation->check(); });

  module.def("set_thread_count", [](int count) {
    omp_set_num_threads(count);
    has_helpers = true;
    // OpenMP ends the process if it can't start a thread, so start them before memory is short.
    static thread_local int started = 0;
    if (count > std::exchange(started, count)) on_threads(count, [](size_t) { prepare_thread(); });
  });
  module.def("place_cores", [] {
    std::vector<int> cores;
    for (int place = 0; place < omp_get_num_places(); ++place) {
      const size_t start = cores.size();
      cores.resize(start + static_cast<size_t>(omp_get_place_num_procs(place)));
      omp_get_place_proc_ids(place, cores.data() + start);
    }
    return cores;
  });
  module.def("prepare_thread", prepare_thread);
  // The thread that forks would wait for helpers that the child does not have.
  pthread_atfork(nullptr, nullptr, [] { omp_set_num_threads(1); });
}

}  // namespace grapeshot::python
