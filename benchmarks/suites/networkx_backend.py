"""NetworkX's own functions against the same calls on our backend, on a million edges."""

from __future__ import annotations

import statistics
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, timed

CALLS: dict[str, Callable[..., Any]] = {
    "pagerank": nx.pagerank,
    "triangles": nx.triangles,
    "core_number": nx.core_number,
    "louvain_communities": partial(nx.community.louvain_communities, seed=1),
    "betweenness_centrality, k=16": partial(nx.betweenness_centrality, k=16, seed=1),
}
# By kind, how much smaller than the other suites' graph one with about a million edges is.
SHRINKING = {"kron": 4, "communities": 3}
LEAST_SCALE = 9  # on a few dozen vertices, chance decides whose modularity is higher


def run(setup: Setup, report: Report) -> None:
    headings = ("graph", "edges", "call", "NetworkX (s)", "first (s)", "second (s)")
    report.table("The NetworkX backend", *headings, "first is faster by", "second by")
    warnings.filterwarnings("ignore", "(?s).*cached graph")
    for bench in (own for own in setup.all_kinds if own.kind in SHRINKING):
        scale = max(LEAST_SCALE, bench.scale - SHRINKING[bench.kind])
        bench = BenchGraph(bench.kind, scale, bench.folder)
        graph = nx.from_pandas_edgelist(bench.table().to_pandas(), "src", "dst", "weight")
        for name, call in CALLS.items():
            theirs, expected = timed(partial(call, graph, backend="networkx"))
            trials = []
            for _ in range(setup.trials):
                graph.__networkx_cache__.clear()
                runs = [timed(partial(call, graph, backend="grapeshot")) for _ in range(2)]
                trials.append([seconds for seconds, _ in runs])
            _check(graph, runs[0][1], expected)
            first, second = map(statistics.median, zip(*trials, strict=True))
            speed_ups = (f"{theirs / own:.0f}x" for own in (first, second))
            report.row(bench.name, f"{graph.size():,}", name, theirs, first, second, *speed_ups)


def _check(graph: Any, answer: Any, expected: Any) -> None:
    if isinstance(expected, dict):
        np.testing.assert_allclose([answer[v] for v in expected], [*expected.values()], rtol=1e-7)
        return
    ours, theirs = (nx.community.modularity(graph, own) for own in (answer, expected))
    if ours < 0.97 * theirs:
        raise AssertionError(f"the modularity is {ours}, and NetworkX's {theirs}")
