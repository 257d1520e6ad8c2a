// Triangles through each vertex, and the two clustering coefficients that are ratios of them.
//
// A graph of small degrees is searched as it is, by sparse_triangles.h. Any other is first oriented
// by degree, for oriented_triangles.h. Either finds each triangle once, on one fragment, and the
// last round adds the mirrors' counts to their owners'.

#include <limits>

#include "algorithms/cohesion/oriented_triangles.h"
#include "algorithms/cohesion/sparse_triangles.h"
#include "runtime/kernel.h"
#include "support/atomics.h"

namespace grapeshot {
namespace {

// What a triangle adds to one of its corners, given how many directions (1 or 2) the opposite edge
// has, and the two edges at the corner. A missing edge has 0.
struct CountOnce {
  using Cell = uint32_t;
  static Cell at_corner(Cell opposite, Cell left, Cell right) { return opposite & left & right; }
  static Cell directions(RankedEdge) { return 1; }
};
struct CountOppositeEdges {
  using Cell = uint64_t;
  static Cell at_corner(Cell opposite, Cell left, Cell right) {
    return left && right ? opposite : 0;
  }
  static Cell directions(RankedEdge edge) { return edge.multiplicity(); }
};
struct CountOrientations : CountOppositeEdges {
  static Cell at_corner(Cell opposite, Cell left, Cell right) { return opposite * left * right; }
};

struct Neighbourhood {
  uint32_t all = 0, reciprocal = 0;

  Neighbourhood(DistinctNeighbours& neighbours, LocalId v) {
    neighbours.for_each(v, [&](LocalId, bool both_ways) {
      ++all;
      reciprocal += both_ways;
    });
  }
  // In the simple graph: in plus out, if it is directed.
  uint32_t degree() const { return all + reciprocal; }
};

template <class Rule>
class Triangles : public App {
  static constexpr auto kToMirrors = MessageStrategy::kAlongEdgeToOuterVertex;
  using Triangle = SparseTriangles::Triangle;
  using Question = SparseTriangles::Question;
  using Cell = typename Rule::Cell;

 public:
  // Triangles are skipped if a corner has a degree (in plus out, if directed) over `max_degree`.
  Triangles(const Fragment& fragment, double max_degree)
      : fragment_(fragment), max_degree_(max_degree) {}

  void peval(Round& round) override {
    round.keep_going = true;
    if (SparseTriangles::suits(fragment_) && max_degree_ >= fragment_.total.highest_degree) {
      return search_sparse(round.messages);
    }
    degrees_ = Buffer<uint32_t>(fragment_.vertex_count());
    neighbours_.emplace(fragment_);
    fragment_.for_inner(
        [&](LocalId v) { degrees_[v] = Neighbourhood(neighbours_->mine(), v).degree(); });
    round.messages.publish(kToMirrors, degrees_);
  }

  void inceval(Round& round) override {
    Messages& messages = round.messages;
    if (!graph_ && !sparse_) {
      messages.refresh(kToMirrors, degrees_);
      graph_.emplace(fragment_, degrees_, max_degree_, *neighbours_);
      messages.send_raw(kToMirrors, [&](Tie tie, Bytes& bytes) {
        graph_->write_list(tie.here, bytes);
        return true;
      });
      round.keep_going = true;
    } else if (!std::exchange(counted_, true)) {
      sparse_ ? answer_questions(messages) : count_oriented(messages);
      messages.send(MessageStrategy::kSyncOnOuterVertex,
                    [&](LocalId v) { return totals[v] ? std::optional(totals[v]) : std::nullopt; });
    } else {
      messages.receive<uint64_t>([&](LocalId v, uint64_t n) { totals[v] += n; });
    }
  }

  Buffer<uint64_t> totals;  // for every local vertex

 private:
  void search_sparse(Messages& messages) {
    totals = Buffer<uint64_t>(fragment_.vertex_count());
    PerThread<std::vector<std::pair<LocalId, Question>>> questions;
    sparse_.emplace(fragment_).search(
        [&](Triangle triangle) { credit(triangle); },
        [&](LocalId b, Question question) { questions.mine().emplace_back(b, question); });
    questions.for_each([&](const auto& asked) {
      for (const auto& [b, question] : asked) messages.send_to_owner(b, question);
    });
  }

  void answer_questions(const Messages& messages) {
    messages.receive<Question>([&](LocalId b, Question question) {
      if (const auto triangle = sparse_->answer(b, question)) credit(*triangle);
    });
  }

  void credit(Triangle found) {
    const auto side = [](unsigned ways) { return Rule::directions(RankedEdge::to(0, ways == 2)); };
    const Cell ab = side(found.ab), ac = side(found.ac), bc = side(found.bc);
    fetch_add(totals[found.a], Rule::at_corner(bc, ab, ac));
    fetch_add(totals[found.b], Rule::at_corner(ac, ab, bc));
    fetch_add(totals[found.c], Rule::at_corner(ab, ac, bc));
  }

  void count_oriented(const Messages& messages) {
    messages.receive_raw(kToMirrors,
                         [&](LocalId v, ByteReader& reader) { graph_->read_list(v, reader); });
    totals = OrientedTriangles<Rule>(fragment_, *graph_).count();
  }

  const Fragment& fragment_;
  double max_degree_;
  std::optional<PerThread<DistinctNeighbours>> neighbours_;
  Buffer<uint32_t> degrees_;
  std::optional<OrientedGraph> graph_;  // one of these two
  std::optional<SparseTriangles> sparse_;
  bool counted_ = false;
};

template <class Rule>
Buffer<uint64_t> count(const Job& job,
                       double max_degree = std::numeric_limits<double>::infinity()) {
  Triangles<Rule> app(job.fragment, max_degree);
  run(app, job);
  return std::move(app.totals);
}

// Triangles over possible(neighbourhood), which counts ordered pairs.
template <class Possible>
Results coefficients(const Fragment& fragment, const Buffer<uint64_t>& totals, Possible possible) {
  Buffer<double> ratios(fragment.inner_count);
  PerThread<DistinctNeighbours> neighbours(fragment);
  fragment.for_inner([&](LocalId v) {
    if (totals[v] == 0) return;
    const double found = static_cast<double>(totals[v]) * (fragment.directed ? 1 : 2);
    ratios[v] = found / possible(Neighbourhood(neighbours.mine(), v));
  });
  return Results().vertices(std::move(ratios));
}

// In 32 bits, unless a count needs more.
Results triangles(const Job& job) {
  const Buffer<uint64_t> totals = count<CountOnce>(job);
  const uint64_t most = job.fragment.fold_inner([&](LocalId v) { return totals[v]; }, kGreatest);
  const auto as = [&]<class Count>(Count) {
    return Results().vertices(tabulate(job.fragment.inner_count,
                                       [&](size_t v) { return static_cast<Count>(totals[v]); }));
  };
  return job.communicator.all_reduce(most, kGreatest) > INT32_MAX ? as(int64_t{}) : as(int32_t{});
}

Results lcc(const Job& job) {
  const auto totals =
      job.fragment.directed ? count<CountOppositeEdges>(job) : count<CountOnce>(job);
  return coefficients(job.fragment, totals,
                      [](Neighbourhood near) { return near.all * (near.all - 1.0); });
}

// On a directed graph this is Fagiolo's coefficient (Physical Review E, 2007).
Results clustering(const Job& job, double degree_threshold) {
  const auto totals = job.fragment.directed ? count<CountOrientations>(job, degree_threshold)
                                            : count<CountOnce>(job, degree_threshold);
  return coefficients(job.fragment, totals, [](Neighbourhood near) {
    return near.degree() * (near.degree() - 1.0) - 2.0 * near.reciprocal;
  });
}

// The share of the paths of two edges that are closed, ignoring direction.
Results transitivity(const Job& job) {
  const Buffer<uint64_t> totals = count<CountOnce>(job);
  PerThread<DistinctNeighbours> neighbours(job.fragment);
  const auto sum = [&](auto value) {
    return static_cast<double>(job.communicator.all_reduce(job.fragment.fold_inner(value)));
  };
  const double closed = sum([&](LocalId v) { return totals[v]; }),
               paths = sum([&](LocalId v) {
                 const uint64_t degree = Neighbourhood(neighbours.mine(), v).all;
                 return degree * (degree - 1) / 2;
               });
  return Results().table(Buffer<double>(job.fragment.index == 0, paths > 0 ? closed / paths : 0),
                         "");
}

const Kernel kTransitivity("transitivity", transitivity);
const Kernel kTriangles("triangles", triangles), kLcc("lcc", lcc);
const Kernel kClustering("clustering", clustering, {"degree_threshold"});

}  // namespace
}  // namespace grapeshot
