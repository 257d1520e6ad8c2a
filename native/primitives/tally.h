// Sums by key, in a table sized by how many keys there may be, so that it stays in the cache.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace grapeshot {

template <class Key, class Value>
class Tally {
 public:
  struct Entry {
    Key key;
    Value sum;
  };

  // Empties it, and makes room for so many keys.
  void reset(size_t most) {
    for (uint32_t place : std::span(places_).first(size_)) table_[place] = 0;
    size_ = 0;
    bits_ = std::max<int>(kLeastBits, std::bit_width(most) + 1);
    if (table_.size() >> bits_ == 0) table_.resize(size_t{1} << bits_);
    if (entries_.size() <= most) entries_.resize(most + 1), places_.resize(most + 1);
  }

  Value& operator[](Key key) {
    const uint32_t place = place_of(key);
    if (table_[place] == 0) {
      places_[size_] = place;
      entries_[size_] = {key, {}};
      table_[place] = ++size_;
    }
    return entries_[table_[place] - 1].sum;
  }

  Value at(Key key) const {
    const uint32_t found = table_[place_of(key)];
    return found ? entries_[found - 1].sum : Value{};
  }

  // In the order in which the keys first came.
  std::span<const Entry> entries() const { return std::span(entries_).first(size_); }

 private:
  static constexpr int kLeastBits = 9;  // so that a few keys hardly ever collide

  uint32_t place_of(Key key) const {
    size_t place = static_cast<uint64_t>(key) * 0x9e3779b97f4a7c15 >> (64 - bits_);
    while (table_[place] != 0 && entries_[table_[place] - 1].key != key)
      place = (place + 1) & ((size_t{1} << bits_) - 1);
    return static_cast<uint32_t>(place);
  }

  std::vector<uint32_t> table_, places_;  // the table has an entry's number plus one
  std::vector<Entry> entries_;
  uint32_t size_ = 0;
  int bits_ = kLeastBits;
};

}  // namespace grapeshot
