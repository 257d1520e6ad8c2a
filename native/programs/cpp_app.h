// A user's compiled C++ app, as one more app on the round loop.
#pragma once

#include <stdexcept>
#include <string_view>

#include "programs/cpp_layout.h"
#include "runtime/round_loop.h"

namespace grapeshot {

// The app threw.
struct CppFailure : std::runtime_error {
  using runtime_error::runtime_error;
};

struct CppResult {
  Buffer<uint8_t> values, offsets, printed;
};

// `graph` comes from the layout, with its columns filled in. Collective.
CppResult run_cpp_app(const Job& job, const grape::abi::App& app, CppLayout& layout,
                      const grape::abi::Graph& graph, std::string_view arguments,
                      bool wants_printed);

}  // namespace grapeshot
