// The small types that apps name.
#pragma once

#include <cstdint>
#include <ostream>

namespace grape {

using fid_t = unsigned;

// The data of a vertex or an edge without a property, and a message without content.
struct EmptyType {
  bool operator==(EmptyType) const { return true; }
  bool operator!=(EmptyType) const { return false; }
};
inline std::ostream& operator<<(std::ostream& out, EmptyType) { return out; }

// Apps may declare both. What an app needs is taken from the functions that it calls.
enum class LoadStrategy { kOnlyOut = 0, kOnlyIn = 1, kBothOutIn = 2, kNullLoadStrategy = 0xf0 };
enum class MessageStrategy {
  kAlongOutgoingEdgeToOuterVertex = 0,
  kAlongIncomingEdgeToOuterVertex = 1,
  kAlongEdgeToOuterVertex = 2,
  kSyncOnOuterVertex = 3,
};

}  // namespace grape
