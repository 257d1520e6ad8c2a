"""The classic kernels, against NetworKit and igraph."""

from __future__ import annotations

import math

from benchmarks import ours
from benchmarks.harness import Report, Setup
from benchmarks.peers.libraries import TIME_LIMIT, best_times

LIBRARIES = ["NetworKit", "igraph"]
NAMES = [
    *("bfs", "cdlp", "clustering", "degree_centrality", "eigenvector_centrality", "hits", "k_core"),
    *("katz_centrality", "lcc", "pagerank", "sssp", "triangles", "wcc"),
]


def run(setup: Setup, report: Report) -> None:
    headings = [f"ours / {library}" for library in LIBRARIES]
    report.table("Libraries", "graph", "algorithm", "Grapeshot (s)", *headings)
    for bench in setup.graphs:
        times = ours.first_call_times(bench, NAMES, setup.trials)
        peers = [best_times(library, bench, NAMES, setup.trials) for library in LIBRARIES]
        for name in NAMES:
            report.row(
                bench.name, name, times[name], *(_ratio(times[name], p.get(name)) for p in peers)
            )


def _ratio(mine: float, theirs: float | None) -> float | str:
    if theirs is None:
        return "none"
    return f"under {mine / TIME_LIMIT:.2g}" if math.isinf(theirs) else mine / theirs
