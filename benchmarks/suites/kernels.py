"""The GAP suite's kernels, against GAP."""

from __future__ import annotations

from benchmarks import ours
from benchmarks.harness import Report, Setup
from benchmarks.peers import gap

KERNELS = ["bfs", "sssp", "wcc", "pagerank", "triangles"]


def run(setup: Setup, report: Report) -> None:
    if setup.gap is None:
        return report.skipped("kernels", ["--gap"])
    report.table("Kernels", "graph", "algorithm", "Grapeshot (s)", "GAP (s)", "ours / GAP")
    for bench in setup.graphs:
        times = ours.first_call_times(bench, KERNELS, setup.trials)
        for name in KERNELS:
            theirs = gap.kernel_time(setup.gap, name, bench, setup.trials)
            report.row(bench.name, name, times[name], theirs, times[name] / theirs)
