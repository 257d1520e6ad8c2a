// Hashes that are the same in every process, so workers agree on them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace grapeshot {

// The finaliser of Steele, Lea and Flood's SplitMix64.
inline uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

inline uint64_t hash_of(int64_t key) { return mix(static_cast<uint64_t>(key)); }

inline uint64_t hash_of(std::string_view key) {
  uint64_t hash = mix(key.size());
  size_t at = 0;
  for (uint64_t word; at + sizeof word <= key.size(); at += sizeof word) {
    std::memcpy(&word, key.data() + at, sizeof word);
    hash = mix(hash ^ word);
  }
  uint64_t tail = 0;
  if (at > 0 && at < key.size()) {  // the same as the loop below
    std::memcpy(&tail, key.data() + key.size() - sizeof tail, sizeof tail);
    return mix(hash ^ (__builtin_bswap64(tail) & ~(~uint64_t{0} << 8 * (key.size() - at))));
  }
  for (; at < key.size(); ++at) tail = tail << 8 | static_cast<unsigned char>(key[at]);
  return mix(hash ^ tail);
}

}  // namespace grapeshot
