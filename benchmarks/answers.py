"""How each algorithm is called, and its answer as SciPy, NumPy and NetworKit give it."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import graphscope
from benchmarks.graphs import BenchGraph

ROUNDS = 10
CORE = {"kron": 10, "road": 2, "uniform": 20}
KATZ_ALPHA = 1e-4  # below 1 / the largest eigenvalue on both graphs


def source_of(bench: BenchGraph, trial: int) -> int | str:
    return bench.sources[trial % len(bench.sources)]


def call(name: str, graph: graphscope.Graph, bench: BenchGraph, trial: int = 0) -> Any:
    """The whole public call, through to a NumPy array. Iterative ones take ROUNDS steps."""
    parameters = {
        "bfs": {"src": source_of(bench, trial)},
        "sssp": {"src": source_of(bench, trial)},
        "k_core": {"k": CORE.get(bench.kind, 5)},
        "eigenvector_centrality": {"tolerance": 0, "max_round": ROUNDS - 1},
        "katz_centrality": {"alpha": KATZ_ALPHA, "tolerance": 0, "max_round": ROUNDS},
        "minimum_spanning_forest": {"weight": "weight"},
        "hits": {"tolerance": 0, "max_round": ROUNDS},
    }.get(name, {})
    if name in ("eigenvector_centrality", "katz_centrality"):
        graph = graph.project({"_": []}, {"_": []})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", graphscope.ConvergenceWarning)
        return getattr(graphscope, name)(graph, **parameters).to_numpy()


def networkit_graph(
    count: int, sources: Any, targets: Any, weights: Any = None, directed: bool = False
) -> Any:
    import networkit

    graph = networkit.Graph(count, weighted=weights is not None, directed=directed)
    ends = (sources.astype(np.uint64), targets.astype(np.uint64))
    graph.addEdges(ends if weights is None else (weights.astype(np.float64), ends))
    return graph


def _expected(name: str, bench: BenchGraph, trial: int = 0) -> Any:
    start = [source_of(bench, trial)] if name in ("bfs", "sssp") else []
    path = bench.folder / ".".join([bench.name, name, *[str(trial)] * bool(start and trial), "npy"])
    if not path.exists():
        np.save(path, getattr(_reference(bench), name)(*start))
    return np.load(path)


@lru_cache(1)
def _reference(bench: BenchGraph) -> _Reference:
    return _Reference(bench)


def check(name: str, bench: BenchGraph, answer: Any, trial: int = 0) -> None:
    expected, message = _expected(name, bench, trial), f"wrong {name} on {bench.name}"
    if expected.dtype.kind == "f":
        np.testing.assert_allclose(answer, expected, rtol=1e-9, err_msg=message)
    else:
        np.testing.assert_array_equal(answer, expected, err_msg=message)


def check_betweenness(bench: BenchGraph, sources: list[int], scores: Any) -> None:
    """A shortest path of d hops has d - 1 vertices inside, so the scores' sum is known."""
    hops = [_reference(bench).hops(source) for source in sources]
    inside = sum(np.maximum(own[np.isfinite(own)] - 1, 0).sum() for own in hops)
    # Undoes the scaling, in which a source is no witness of its own score.
    witnesses = len(sources) - np.isin(_reference(bench).ids, sources)
    total = scores @ witnesses / (len(scores) - 1) * (1 if bench.directed else 2)
    np.testing.assert_allclose(total, inside, rtol=1e-9, err_msg=f"wrong on {bench.name}")


class _Reference:
    def __init__(self, bench: BenchGraph) -> None:
        self.bench = bench
        self.ids, self.sources, self.targets, self.weights = bench.dense_edges()
        self.n = len(self.ids)
        self._hops: dict[int | str, Any] = {}
        ends = [self.sources] if bench.directed else [self.sources, self.targets]
        self.degrees = sum(np.bincount(end, minlength=self.n) for end in ends)

    def _matrix_of(self, values: Any) -> Any:
        half = sparse.csr_array((values, (self.sources, self.targets)), (self.n, self.n))
        return half if self.bench.directed else half + half.T

    @cached_property
    def matrix(self) -> Any:
        return self._matrix_of(np.ones(len(self.sources)))

    def _iterate(self, start: float, step: Callable[[Any], Any]) -> Any:
        x = np.full(self.n, start)
        for _ in range(ROUNDS):
            x = step(x)
        return x

    def _networkit(self, measure: str, *arguments: object, ends: Any = None) -> Any:
        import networkit

        graph = networkit_graph(self.n, *(ends or (self.sources, self.targets)))
        return np.array(getattr(networkit.centrality, measure)(graph, *arguments).run().scores())

    def hops(self, source: int | str) -> Any:
        if source not in self._hops:
            start = np.searchsorted(self.ids, source)
            self._hops[source] = csgraph.dijkstra(self.matrix, indices=start)
        return self._hops[source]

    def bfs(self, source: int | str) -> Any:
        hops = self.hops(source)
        return np.where(np.isinf(hops), 2**63 - 1, np.nan_to_num(hops, posinf=0).astype(np.int64))

    def sssp(self, source: int | str) -> Any:
        return csgraph.dijkstra(
            self._matrix_of(self.weights * 1.0), indices=np.searchsorted(self.ids, source)
        )

    def wcc(self, connection: str = "weak") -> Any:
        _, components = csgraph.connected_components(self.matrix, connection=connection)
        return self.ids[np.unique(components, return_index=True)[1]][components]

    def scc(self) -> Any:
        return self.wcc("strong")

    def minimum_spanning_forest(self) -> Any:
        rows = np.argsort(self.weights, kind="stable")  # ties go to the first
        ends = self.sources[rows], self.targets[rows]
        ranks = sparse.csr_array((np.arange(1.0, len(rows) + 1), ends), (self.n, self.n))
        kept = rows[csgraph.minimum_spanning_tree(ranks).data.astype(int) - 1]
        return np.bincount(kept, minlength=len(rows)) > 0

    def closeness_centrality(self) -> Any:
        return self._networkit("Closeness", True, 1)

    def core_number(self) -> Any:
        return self._networkit("CoreDecomposition").astype(np.int32)

    def pagerank(self) -> Any:
        def step(ranks: Any) -> Any:
            shared = self.matrix.T @ (ranks / np.maximum(self.degrees, 1))
            return 0.15 / self.n + 0.85 * (shared + ranks[self.degrees == 0].sum() / self.n)

        return self._iterate(1 / self.n, step)

    def cdlp(self) -> Any:
        rows, labels = np.repeat(np.arange(self.n), self.degrees), np.arange(self.n)
        for _ in range(ROUNDS):
            pairs, votes = np.unique(
                rows * self.n + labels[self.matrix.indices], return_counts=True
            )
            starts = np.searchsorted(pairs, np.arange(self.n) * self.n)
            best = np.maximum.reduceat(votes * self.n + (self.n - 1 - pairs % self.n), starts)
            labels = self.n - 1 - best % self.n
        return self.ids[labels]

    def lcc(self) -> Any:
        return self._networkit("LocalClusteringCoefficient", True)

    clustering = lcc

    def triangles(self) -> Any:
        if self.bench != self.bench.plain:
            return _expected("triangles", self.bench.plain)
        simple = sparse.triu(self.matrix + self.matrix.T, format="coo")
        degrees = np.bincount(np.r_[simple.row, simple.col], minlength=self.n)
        ratios = self._networkit("LocalClusteringCoefficient", True, ends=(simple.row, simple.col))
        return np.rint(ratios * degrees * (degrees - 1) / 2).astype(np.int64)

    def k_core(self) -> Any:
        return (self.core_number() >= CORE.get(self.bench.kind, 5)).astype(np.int32)

    def degree_centrality(self) -> Any:
        return 2 * self.degrees / (self.n - 1)

    def eigenvector_centrality(self) -> Any:
        x = self._iterate(1.0, lambda x: x + self.matrix @ x)
        return x / np.linalg.norm(x)

    def katz_centrality(self) -> Any:
        x = self._iterate(0.0, lambda x: KATZ_ALPHA * (self.matrix @ x) + 1)
        return x / np.linalg.norm(x)

    def hits(self) -> Any:
        authorities = np.ones(self.n)
        for _ in range(2 * ROUNDS - 1):
            authorities = self.matrix @ authorities
        hubs = self.matrix @ authorities
        return np.stack([hubs / hubs.sum(), authorities / authorities.sum()], axis=1)
