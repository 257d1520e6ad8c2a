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

  // Empties it, and makes room for so many keys. If all are below `limit` and that is not far more,
  // each gets a place of its own.
  void reset(size_t most, size_t limit = SIZE_MAX) {
    for (uint32_t i = 1; i <= size_; ++i) table_[places_[i]] = 0, entries_[i].sum = {};
    size_ = 0;
    is_direct_ = limit / kMostPlacesPerKey < most;
    bits_ = std::max<int>(kLeastBits, std::bit_width(most) + 2);
    table_.resize(std::max(table_.size(), is_direct_ ? limit : size_t{1} << bits_));
    if (entries_.size() <= most) entries_.resize(most + 1), places_.resize(most + 1);
  }

  // Whether a key is new can't be predicted, so there is no branch on it.
  Value& operator[](Key key) {
    const uint32_t place = place_of(key), found = table_[place];
    size_ += found == 0;
    const uint32_t number = found | (size_ & -uint32_t{found == 0});
    table_[place] = number, places_[number] = place, entries_[number].key = key;
    return entries_[number].sum;
  }

  // Adds value_at(i) for each keys[i].
  template <class ValueAt>
  void add(std::span<const Key> keys, ValueAt&& value_at) {
    if (!is_direct_) {
      for (size_t i = 0; i < keys.size(); ++i) (*this)[keys[i]] += value_at(i);
      return;
    }
    constexpr size_t kAhead = 24;
    uint32_t *const table = table_.data(), *const places = places_.data(), size = size_;
    Entry* const entries = entries_.data();
    for (Key key : keys.first(std::min(kAhead, keys.size()))) __builtin_prefetch(table + key);
    for (size_t i = 0; i < keys.size(); ++i) {
      __builtin_prefetch(table + keys[std::min(i + kAhead, keys.size() - 1)]);
      const uint32_t key = keys[i], found = table[key];
      size += found == 0;
      const uint32_t number = found | (size & -uint32_t{found == 0});
      table[key] = number, places[number] = key, entries[number].key = key;
      entries[number].sum += value_at(i);
    }
    size_ = size;
  }

  Value at(Key key) const { return entries_[table_[place_of(key)]].sum; }

  // In the order in which the keys first came.
  std::span<const Entry> entries() const { return {entries_.data() + 1, size_}; }

 private:
  static constexpr int kLeastBits = 9;  // so that a few keys hardly ever collide

  static constexpr size_t kMostPlacesPerKey = 1 << 12;

  uint32_t place_of(Key key) const {
    if (is_direct_) return static_cast<uint32_t>(key);
    size_t place = static_cast<uint64_t>(key) * 0x9e3779b97f4a7c15 >> (64 - bits_);
    while ((table_[place] != 0) & (entries_[table_[place]].key != key))
      place = (place + 1) & ((size_t{1} << bits_) - 1);
    return static_cast<uint32_t>(place);
  }

  std::vector<uint32_t> table_, places_;  // the table has an entry's number
  std::vector<Entry> entries_;            // the first stands for any absent key
  bool is_direct_ = false;
  uint32_t size_ = 0;
  int bits_ = kLeastBits;
};

}  // namespace grapeshot
