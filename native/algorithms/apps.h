// The built-in algorithms. Each is collective, and returns a value for each inner vertex.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "graph/weights.h"
#include "runtime/round_loop.h"

namespace grapeshot {

struct Convergence {
  double tolerance;
  uint64_t max_steps;
};

struct Scores {
  Buffer<double> values;
  bool converged;
  double last_change = 0;  // in total
  double growth = 0;       // of that change with each step, towards the end
};

struct HubsAndAuthorities {
  Buffer<double> hubs, authorities;
  bool converged;
};

struct KatzParameters {
  double alpha, beta;
  bool normalized;
  std::optional<double> degree_threshold;
};

// `source` is set on the fragment that owns it. Weights follow the outgoing edges.
Buffer<int64_t> bfs(const Job& job, std::optional<LocalId> source);
Buffer<double> sssp(const Job& job, std::optional<LocalId> source, Weights weights);

// `ordinals` has one for each inner vertex.
Buffer<Ordinal> wcc(const Job& job, std::span<const Ordinal> ordinals);
Buffer<Ordinal> cdlp(const Job& job, std::span<const Ordinal> ordinals, uint64_t max_round);

Buffer<double> degree_centrality(const Job& job, bool count_in, bool count_out);
Scores pagerank(const Job& job, double damping, uint64_t steps, std::optional<double> tolerance,
                bool drops_dangling);
HubsAndAuthorities hits(const Job& job, Convergence convergence, bool normalized);

// Weights follow the incoming edges.
Scores eigenvector_centrality(const Job& job, Weights weights, Convergence convergence,
                              double shift);
Scores katz_centrality(const Job& job, Weights weights, Convergence convergence,
                       KatzParameters parameters);

Buffer<int32_t> k_core(const Job& job, int64_t k);
Buffer<uint64_t> triangles(const Job& job);
Buffer<double> lcc(const Job& job);
Buffer<double> clustering(const Job& job, double degree_threshold);

}  // namespace grapeshot
