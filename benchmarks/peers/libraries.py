"""NetworKit, igraph and SciPy, each in its own process so that a slow call can be cut off."""

from __future__ import annotations

import contextlib
import multiprocessing
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from benchmarks.answers import KATZ_ALPHA, ROUNDS, networkit_graph
from benchmarks.graphs import BenchGraph
from benchmarks.harness import timed

TIME_LIMIT = 30
Calls = dict[str, Callable[[], object]]


def _networkit(
    count: int, sources: Any, targets: Any, weights: Any, start: int, directed: bool
) -> Calls:
    from networkit import centrality, community, components, distance
    from networkit.graph import KruskalMSF

    if directed:
        graph = networkit_graph(count, sources, targets, directed=True)
        strong = components.StronglyConnectedComponents
        return {"scc": lambda: strong(graph).run().getPartition().getVector()}
    graph = networkit_graph(count, sources, targets)
    weighted = networkit_graph(count, sources, targets, weights)

    def pagerank() -> object:
        run = centrality.PageRank(graph, tol=0)
        run.maxIterations = ROUNDS
        return run.run().scores()

    def lcc() -> object:
        return centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores()

    return {
        "bfs": lambda: distance.BFS(graph, start, False).run().getDistances(asarray=True),
        "sssp": lambda: distance.Dijkstra(weighted, start, False).run().getDistances(asarray=True),
        "wcc": lambda: components.ConnectedComponents(graph).run().getPartition().getVector(),
        "pagerank": pagerank,
        "cdlp": lambda: community.PLP(graph, 0, ROUNDS).run().getPartition().getVector(),
        "triangles": lcc,
        "lcc": lcc,
        "clustering": lcc,
        "k_core": lambda: centrality.CoreDecomposition(graph).run().scores(),
        "core_number": lambda: centrality.CoreDecomposition(graph).run().scores(),
        "minimum_spanning_forest": lambda: KruskalMSF(weighted).run(),
        "closeness_centrality": lambda: centrality.Closeness(graph, True, 1).run().scores(),
        "degree_centrality": lambda: centrality.DegreeCentrality(graph, True).run().scores(),
        "eigenvector_centrality": lambda: (
            centrality.EigenvectorCentrality(graph, 1e-3).run().scores()
        ),
        "katz_centrality": lambda: (
            centrality.KatzCentrality(graph, KATZ_ALPHA, 1, 1e-6).run().scores()
        ),
    }


def _igraph(
    count: int, sources: Any, targets: Any, weights: Any, start: int, directed: bool
) -> Calls:
    import igraph

    graph = igraph.Graph(count, np.stack([sources, targets], axis=1), directed)
    if directed:
        return {"scc": lambda: graph.connected_components("strong").membership}
    weights = weights.astype(np.float64).tolist()
    return {
        "bfs": lambda: graph.distances(start),
        "sssp": lambda: graph.distances(start, weights=weights),
        "wcc": lambda: graph.connected_components().membership,
        "pagerank": graph.pagerank,
        "cdlp": lambda: graph.community_label_propagation().membership,
        "triangles": graph.transitivity_local_undirected,
        "lcc": graph.transitivity_local_undirected,
        "clustering": graph.transitivity_local_undirected,
        "k_core": graph.coreness,
        "core_number": graph.coreness,
        "minimum_spanning_forest": lambda: graph.spanning_tree(weights, return_tree=False),
        "closeness_centrality": graph.closeness,
        "degree_centrality": graph.degree,
        "eigenvector_centrality": graph.eigenvector_centrality,
        "hits": graph.hub_score,
    }


def _scipy(
    count: int, sources: Any, targets: Any, weights: Any, start: int, directed: bool
) -> Calls:
    matrix = sparse.csr_array((weights.astype(np.float64), (sources, targets)), (count, count))
    return {
        "scc": lambda: csgraph.connected_components(matrix, directed, "strong"),
        "minimum_spanning_forest": lambda: csgraph.minimum_spanning_tree(matrix),
    }


LIBRARIES = {"NetworKit": _networkit, "igraph": _igraph, "SciPy": _scipy}


def _serve(library: str, bench: BenchGraph, pipe: Connection) -> None:
    warnings.simplefilter("ignore")
    ids, sources, targets, weights = bench.dense_edges()
    start = int(np.searchsorted(ids, bench.source))
    calls = LIBRARIES[library](len(ids), sources, targets, weights, start, bench.directed)
    pipe.send(list(calls))
    with contextlib.suppress(EOFError):
        while True:
            pipe.send(timed(calls[pipe.recv()])[0])


def best_times(library: str, bench: BenchGraph, names: list[str], trials: int) -> dict[str, float]:
    """The least time of each call that the library has, or inf if it passed the limit."""
    context = multiprocessing.get_context("spawn")
    pipe, child_end = context.Pipe()
    child = context.Process(target=_serve, args=(library, bench, child_end))
    child.start()
    child_end.close()
    times: dict[str, float] = {}
    offered = pipe.recv()
    for name in (name for name in names if name in offered):
        times[name] = np.inf
        for _ in range(trials):
            pipe.send(name)
            if not pipe.poll(TIME_LIMIT):
                child.kill()
                child.join()
                return times | best_times(library, bench, names[names.index(name) + 1 :], trials)
            times[name] = min(times[name], pipe.recv())
            if times[name] > 1:
                break
    pipe.close()
    child.join()
    return times
