// Dictionary-encodes the addresses in the edges that a fragment receives. An inner vertex's code
// is its local id, so only the others are hashed.
#pragma once

#include <span>

#include "graph/id_index.h"

namespace grapeshot {

class AddressCodes {
 public:
  AddressCodes(uint32_t fragment, LocalId inner_count)
      : fragment_(fragment), inner_count_(inner_count) {}

  Buffer<uint32_t> encode(std::span<const int64_t> addresses) {
    constexpr size_t kBatch = 1024;
    Buffer<uint32_t> codes(addresses.size());
    for (size_t begin = 0; begin < addresses.size(); begin += kBatch) {
      int64_t remote[kBatch];
      uint32_t places[kBatch], found[kBatch];
      size_t count = 0;
      for (uint32_t i = 0; i < std::min(kBatch, addresses.size() - begin); ++i) {
        const Address address{remote[count] = addresses[begin + i]};
        codes[begin + i] = address.local();
        places[count] = i;
        count += address.fragment() != fragment_;
      }
      outer_.insert_all(remote, 0, count, found);
      for (size_t i = 0; i < count; ++i) codes[begin + places[i]] = inner_count_ + found[i];
    }
    return codes;
  }

  // The address of each code. Those of inner vertices lack their label, which no one needs.
  Buffer<int64_t> dictionary() const {
    return tabulate(inner_count_ + outer_.size(), [this](size_t code) {
      return code < inner_count_ ? int64_t{fragment_} << 32 | static_cast<int64_t>(code)
                                 : outer_.keys()[code - inner_count_];
    });
  }

 private:
  uint32_t fragment_;
  LocalId inner_count_;
  IdIndex<int64_t> outer_;
};

}  // namespace grapeshot
