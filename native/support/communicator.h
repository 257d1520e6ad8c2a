// All that the core needs from a transport. Every worker makes the same calls in the same order;
// if one fails instead, the others' next call throws. This base class is the lone worker's.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "support/bytes.h"

namespace grapeshot {

class Communicator {
 public:
  virtual ~Communicator() = default;
  virtual uint32_t rank() const { return 0; }
  virtual uint32_t size() const { return 1; }

  // Part i goes to worker i. Returns what each worker sent here.
  virtual std::vector<Bytes> all_to_all(std::vector<Bytes> parts) { return parts; }

  template <class T>
  std::vector<T> all_gather(const T& mine) {
    std::vector<T> all(size());
    gather_bytes(std::as_bytes(std::span(&mine, 1)), std::as_writable_bytes(std::span(all)));
    return all;
  }

  // Folds in rank order, so that every worker gets the very same floats.
  template <class T, class Combine = std::plus<>>
  T all_reduce(const T& mine, Combine combine = {}) {
    if (size() == 1) return mine;
    const std::vector<T> all = all_gather(mine);
    T total = all[0];
    for (uint32_t peer = 1; peer < size(); ++peer) total = combine(total, all[peer]);
    return total;
  }

  // The same for each item of a vector, which has one size on all workers. Each folds a slice.
  template <class T, class Combine = std::plus<>>
  void all_reduce_each(std::span<T> items, Combine combine = {}) {
    if (size() == 1) return;
    const auto slice = [&](uint32_t peer) {
      const size_t begin = items.size() * peer / size();
      return items.subspan(begin, items.size() * (peer + 1) / size() - begin);
    };
    const auto swap = [&](auto slice_for) {
      std::vector<Bytes> parts(size());
      for (uint32_t peer = 0; peer < size(); ++peer) {
        parts[peer].append_raw(slice_for(peer).data(), slice_for(peer).size_bytes());
      }
      return all_to_all(std::move(parts));
    };
    std::vector<Bytes> parts = swap(slice);
    for (uint32_t peer = 0; peer < size(); ++peer) {
      ByteReader reader(parts[peer]);
      for (T& item : slice(rank()))
        item = peer == 0 ? reader.read<T>() : combine(item, reader.read<T>());
    }
    parts = swap([&](uint32_t) { return slice(rank()); });
    for (uint32_t peer = 0; peer < size(); ++peer) {
      ByteReader reader(parts[peer]);
      for (T& item : slice(peer)) item = reader.read<T>();
    }
  }

 protected:
  virtual void gather_bytes(std::span<const std::byte> mine, std::span<std::byte> all) {
    std::ranges::copy(mine, all.begin());
  }
};

inline constexpr auto kLeast = [](auto a, auto b) { return std::min(a, b); };
inline constexpr auto kGreatest = [](auto a, auto b) { return std::max(a, b); };

}  // namespace grapeshot
