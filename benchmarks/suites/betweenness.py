"""Betweenness from a few sources, against GAP's from the same ones."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

import graphscope
from benchmarks import answers
from benchmarks.harness import Report, Setup, timed
from benchmarks.peers import gap

SOURCES = 8


def run(setup: Setup, report: Report) -> None:
    if setup.gap is None:
        return report.skipped("betweenness", ["--gap"])
    report.table("Betweenness", "graph", "Grapeshot (s)", "GAP (s)", "ours / GAP")
    for bench in setup.all_kinds:
        trials = []
        for _ in range(setup.trials):
            theirs, sources = gap.betweenness(setup.gap, bench, SOURCES)
            mine, scores = timed(partial(_scores, bench.load(), sources))
            answers.check_betweenness(bench, sources, scores)
            trials.append((mine, theirs))
        mine, theirs = np.median(trials, axis=0).tolist()
        report.row(bench.name, mine, theirs, mine / theirs)


def _scores(graph: graphscope.Graph, sources: list[int]) -> Any:
    return graphscope.betweenness_centrality(graph, normalized=False, sources=sources).to_numpy()
