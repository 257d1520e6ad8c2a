// Text ids that follow a pattern, such as "tt0012345" or "Q42", as integers in the same order.
// Each position is a digit whose base is the range of the characters seen there.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "support/buffer.h"
#include "text/text_list.h"

namespace grapeshot {

class IdPattern {
 public:
  // Nothing if the ids are too long or too varied for 63 bits.
  static std::optional<IdPattern> of(const std::vector<TextView>& chunks);

  // How many ids the pattern has room for.
  uint64_t size() const { return size_; }
  // Key is uint32_t or int64_t.
  template <class Key>
  Buffer<Key> keys_of(const std::vector<TextView>& chunks) const;
  TextList texts_of(const Buffer<int64_t>& keys) const;

 private:
  static constexpr size_t kLongest = 32;
  // Where an id may have ended, the digit 0 says that it has.
  struct Digit {
    size_t position;
    uint64_t base;
    uint8_t zero;
  };

  std::array<char, kLongest> least_{};
  std::vector<Digit> digits_;  // the positions that vary
  size_t shortest_ = 0, longest_ = 0;
  uint64_t size_ = 1;
};

}  // namespace grapeshot
