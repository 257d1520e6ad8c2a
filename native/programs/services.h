// The C functions that a running program calls for what is rare or needs memory.
//
// They work on the calling thread's state. Arguments and results are 64-bit integers, and text is
// an address and a length. They never throw: one that fails returns kServiceFailed, and leaves the
// reason in the thread's fault.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <string>

namespace grapeshot {

inline constexpr int64_t kServiceFailed = std::numeric_limits<int64_t>::min();

std::map<std::string, uintptr_t> service_addresses();

}  // namespace grapeshot
