"""Louvain and Leiden, against GVE's."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

import graphscope
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, timed
from benchmarks.peers import gve

NAMES = ["louvain", "leiden"]


def run(setup: Setup, report: Report) -> None:
    if setup.gve is None:
        return report.skipped("communities", ["--gve"])
    headings = ["Grapeshot (s)", "GVE (s)", "ours / GVE", "our modularity", "GVE's"]
    report.table("Communities", "graph", "algorithm", *headings)
    for bench in setup.all_kinds:
        trials: dict[str, list[tuple[float, ...]]] = {name: [] for name in NAMES}
        for seed in range(setup.trials):
            theirs = gve.runs(setup.gve, bench)
            for name in NAMES:
                graph = graphscope.load_from(bench.csv, directed=False)
                seconds, groups = timed(partial(_groups, name, graph, seed))
                trials[name].append((seconds, _modularity(bench, groups), *theirs[name]))
        for name in NAMES:
            mine, quality, peer, their_quality = np.median(trials[name], axis=0).tolist()
            qualities = (f"{value:.4f}" for value in (quality, their_quality))
            report.row(bench.name, name, mine, peer, mine / peer, *qualities)


def _groups(name: str, graph: graphscope.Graph, seed: int) -> Any:
    return getattr(graphscope, name)(graph, seed=seed).to_numpy()


def _modularity(bench: BenchGraph, groups: Any) -> float:
    _, sources, targets, _ = bench.dense_edges()
    shares = np.bincount(groups[np.r_[sources, targets]]) / (2 * len(sources))
    return float(np.mean(groups[sources] == groups[targets]) - shares @ shares)
