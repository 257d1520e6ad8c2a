"""The GAP suite's kernels, against GAP."""

from __future__ import annotations

import statistics
from dataclasses import replace

from benchmarks import ours
from benchmarks.harness import Report, Setup
from benchmarks.peers import gap

KERNELS = ["bfs", "sssp", "wcc", "pagerank", "triangles"]


def run(setup: Setup, report: Report) -> None:
    if setup.gap is None:
        return report.skipped("kernels", ["--gap"])
    report.table(
        "Kernels",
        "graph",
        "algorithm",
        "Grapeshot (s)",
        "GAP (s)",
        "ours / GAP",
        "our million edges / s",
    )
    ratios = []
    for bench in [*setup.graphs, replace(setup.graphs[0], kind="uniform")]:
        times, edges = ours.first_call_times(bench, KERNELS, setup.trials), len(bench.table())
        for name in KERNELS:
            mine, theirs = times[name], gap.kernel_time(setup.gap, name, bench, setup.trials)
            ratios.append(mine / theirs)
            report.row(bench.name, name, mine, theirs, ratios[-1], round(edges / mine / 1e6))
    report.row("all", "geometric mean", "", "", statistics.geometric_mean(ratios), "")
