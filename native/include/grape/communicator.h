// Reductions over all fragments. Each must make the same calls, outside any parallel loop.
#pragma once

#include <algorithm>
#include <vector>

#include "grape/archive.h"
#include "grape/host.h"

namespace grape {

class Communicator {
 public:
  virtual ~Communicator() = default;

  template <class T>
  void AllGather(const T& mine, std::vector<T>& all) {
    abi::Host* const host = detail::host;
    InArchive sent;
    sent << mine;
    std::vector<abi::Span> parts(host->graph.fnum);
    detail::check(host->all_gather(host, {sent.GetBuffer(), sent.GetSize()}, parts.data()));
    all.clear();
    for (abi::Span part : parts) {
      OutArchive bytes(part);
      T value;
      bytes >> value;
      all.push_back(std::move(value));
    }
  }

  // Calls add(total, part) in the order of the fragments, so all get the very same floats.
  template <class T, class Add>
  void AllReduce(const T& mine, T& total, const Add& add) {
    std::vector<T> all;
    AllGather(mine, all);
    total = all[0];
    for (size_t fid = 1; fid < all.size(); ++fid) add(total, all[fid]);
  }

  template <class T>
  void Sum(const T& mine, T& total) {
    AllReduce(mine, total, [](T& sum, const T& part) { sum += part; });
  }
  template <class T>
  void Min(const T& mine, T& least) {
    AllReduce(mine, least, [](T& best, const T& part) { best = std::min(best, part); });
  }
  template <class T>
  void Max(const T& mine, T& greatest) {
    AllReduce(mine, greatest, [](T& best, const T& part) { best = std::max(best, part); });
  }
};

}  // namespace grape
