// A built-in algorithm: a collective function that can be called by name. Defining one registers
// it.
//
//   Results k_core(const Job& job, int64_t k);
//   const Kernel kKCore("k_core", k_core, {"k"});
#pragma once

#include <array>
#include <functional>
#include <string>
#include <utility>

#include "runtime/arguments.h"
#include "runtime/results.h"
#include "runtime/round_loop.h"

namespace grapeshot {

class Kernel {
 public:
  template <class... Parameters>
  Kernel(const char* name, Results (*function)(const Job&, Parameters...),
         std::array<const char*, sizeof...(Parameters)> names = {})
      : names_(names.begin(), names.end()) {
    call_ = [function, names](const Job& job, const Arguments& arguments) {
      return [&]<size_t... kAt>(std::index_sequence<kAt...>) {
        return function(job, argument_named<Parameters>(arguments, names[kAt])...);
      }(std::index_sequence_for<Parameters...>());
    };
    register_as(name);
  }
  Kernel(const Kernel&) = delete;

  static const Kernel& named(const std::string& name);
  Results operator()(const Job& job, const Arguments& arguments) const;

 private:
  void register_as(const char* name) const;

  std::vector<std::string> names_;
  std::function<Results(const Job&, const Arguments&)> call_;
};

}  // namespace grapeshot
