// The k-truss of the simple graph (Cohen, 2008): what survives repeated removal of the edges that
// are in fewer than k - 2 triangles.
//
// Each phase tries again the edges at vertices that have lost one. The end with the longer list
// marks it, and the other scans its own until it has enough. Both owners of a crossing edge come to
// the same answer, and they pass the lists that changed on to their mirrors.

#include "primitives/bitmap.h"
#include "primitives/neighbourhoods.h"
#include "runtime/kernel.h"
#include "support/atomics.h"
#include "support/sorting.h"

namespace grapeshot {
namespace {

constexpr size_t kVerticesPerTask = 64;

class Truss {
 public:
  Truss(const Job& job, uint64_t triangles)
      : job_(job),
        fragment_(job.fragment),
        lists_(job, Sides::kBoth),
        needed_(triangles),
        is_changed_(fragment_.vertex_count()),
        marks_(size_t{fragment_.vertex_count()}) {
    for (LocalId v = 0; v < fragment_.vertex_count(); ++v) note_change(v);
  }

  bool remove_weak_edges() {
    const std::vector<uint64_t> weak = weak_arcs();
    for (LocalId v : std::exchange(changed_, {})) is_changed_[v] = false;
    const Buffer<uint32_t> order = sort_order(weak);
    std::vector<size_t> starts;
    for (size_t i = 0; i < weak.size(); ++i) {
      if (const auto v = static_cast<LocalId>(weak[order[i]] >> 32); !is_changed_[v])
        note_change(v), starts.push_back(i);
    }
    starts.push_back(weak.size());
    parallel_blocks(changed_.size(), kVerticesPerTask, [&](size_t begin, size_t end) {
      Buffer<bool>& marks = marks_.mine();
      for (size_t at = begin; at < end; ++at) {
        for (size_t i = starts[at]; i < starts[at + 1]; ++i)
          marks[static_cast<LocalId>(weak[order[i]])] = true;
        lists_.remove_if(changed_[at], [&](LocalId u) { return std::exchange(marks[u], false); });
      }
    });
    lists_.share(std::vector(changed_), [&](LocalId mirror) { note_change(mirror); });
    return job_.communicator.all_reduce(weak.size()) > 0;
  }

  void persist(Archive& archive) { archive(lists_, changed_, is_changed_); }

  Buffer<bool> edges_left() {
    const Adjacency& out = fragment_.out();
    const EdgeNumbers& numbers = out.edge_numbers();
    Buffer<bool> is_left(fragment_.edge_count);
    fragment_.for_inner([&](LocalId v) {
      with_marked(v, [&](const Buffer<bool>& marks) {
        for (uint64_t arc : out.arcs(v)) {
          if (marks[out.neighbours[arc]]) store(is_left[numbers[arc]], true);
        }
      });
    });
    return is_left;
  }

 private:
  void note_change(LocalId v) { is_changed_[v] = true, changed_.push_back(v); }

  template <class Work>
  void with_marked(LocalId v, Work&& work) {
    Buffer<bool>& marks = marks_.mine();
    for (LocalId u : lists_[v]) marks[u] = true;
    work(marks);
    for (LocalId u : lists_[v]) marks[u] = false;
  }

  // Those at inner vertices, each as its two ends.
  std::vector<uint64_t> weak_arcs() {
    const auto is_lesser = [&](LocalId a, LocalId b) {
      return std::pair(lists_[a].size(), a) < std::pair(lists_[b].size(), b);
    };
    std::vector<LocalId> greater = changed_;
    Bitmap is_listed(fragment_.vertex_count());
    for (size_t i = 0; i < changed_.size() && changed_.size() < fragment_.vertex_count(); ++i) {
      for (LocalId u : lists_[changed_[i]]) {
        if (!is_changed_[u] && is_lesser(changed_[i], u) && is_listed.set(u)) greater.push_back(u);
      }
    }
    PerThread<std::vector<uint64_t>> found;
    parallel_blocks(greater.size(), kVerticesPerTask, [&](size_t begin, size_t end) {
      for (LocalId v : std::span(greater).subspan(begin, end - begin)) {
        with_marked(v, [&](const Buffer<bool>& marks) {
          for (LocalId u : lists_[v]) {
            if (!(is_changed_[v] || is_changed_[u]) || !fragment_.is_inner(std::min(u, v)) ||
                !is_lesser(u, v))
              continue;
            if (has_enough(lists_[u], marks)) continue;
            if (fragment_.is_inner(v)) found.mine().push_back(uint64_t{v} << 32 | u);
            if (fragment_.is_inner(u)) found.mine().push_back(uint64_t{u} << 32 | v);
          }
        });
      }
    });
    std::vector<uint64_t> weak;
    found.for_each([&](const auto& own) { weak.insert(weak.end(), own.begin(), own.end()); });
    return weak;
  }

  bool has_enough(std::span<const LocalId> list, const Buffer<bool>& marks) const {
    uint64_t shared = 0;
    for (size_t i = 0; shared < needed_ && shared + list.size() - i >= needed_; ++i)
      shared += marks[list[i]];
    return shared >= needed_;
  }

  const Job& job_;
  const Fragment& fragment_;
  Neighbourhoods lists_;
  uint64_t needed_;
  std::vector<LocalId> changed_;
  Buffer<bool> is_changed_;
  PerThread<Buffer<bool>> marks_;
};

Results k_truss(const Job& job, uint64_t k) {
  Truss truss(job, std::max<uint64_t>(k, 2) - 2);
  run_phases(
      job, [&](Archive& archive) { archive(truss); },
      [&](const Job&) { return truss.remove_weak_edges(); });
  return Results().edges(truss.edges_left());
}

const Kernel kTruss("k_truss", k_truss, {"k"});

}  // namespace
}  // namespace grapeshot
