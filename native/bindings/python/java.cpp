// Lets Python run a Java app, if the package was built with a JDK.

#include "bindings/python/run.h"

#ifdef GRAPESHOT_WITH_JAVA
#include "bindings/jni/java_app.h"
#endif

namespace grapeshot::python {

void bind_java([[maybe_unused]] py::module_& module) {
#ifdef GRAPESHOT_WITH_JAVA
  const auto region = [](const auto& buffer) {
    return std::pair(reinterpret_cast<uintptr_t>(buffer.data()), buffer.bytes());
  };
  py::class_<JavaApp>(module, "JavaApp")
      .def(py::init<const Fragment&, VertexNames&>(), py::keep_alive<1, 2>(),
           py::keep_alive<1, 3>())
      .def_property_readonly("session",
                             [](JavaApp& app) { return reinterpret_cast<uintptr_t>(&app); })
      .def_property_readonly("mirror_regions",
                             [region](const JavaApp& app) {
                               return std::array{region(app.mirrors().offsets),
                                                 region(app.mirrors().neighbours),
                                                 region(app.mirror_places())};
                             })
      .def("execute", [](JavaApp& app, Run& run) {
        try {
          run([&](const Job& job) { app.execute(job); });
          return true;
        } catch (const JavaFailure&) {
          return false;
        }
      });
#endif
}

}  // namespace grapeshot::python
