"""Kernels in one process, against the fastest native peer of each."""

from __future__ import annotations

import statistics

from benchmarks import ours
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup
from benchmarks.peers import gap, libgrape
from graphscope.support.cores import available_cores

KERNELS = ["bfs", "sssp", "wcc", "pagerank", "triangles"]


def run(setup: Setup, report: Report) -> None:
    if setup.gap is None:
        report.skipped("kernels", ["--gap"])
    else:
        _against_gap("Kernels", setup, setup.all_kinds, report)
        _against_gap("Real graphs", setup, setup.real_graphs, report)
    _against_libgrape(setup, setup.all_kinds[:3], report)


def in_turns_with_gap(setup: Setup, bench: BenchGraph) -> tuple[dict[str, float], dict[str, float]]:
    """Our median times, and GAP's. Each of its runs follows ours, so both meet the same noise."""
    theirs: dict[str, list[float]] = {name: [] for name in KERNELS}

    def run_gap(name: str, trial: int) -> None:
        theirs[name].append(gap.kernel_time(setup.gap, bench, name, trial))

    mine = ours.first_call_times(bench, KERNELS, setup.trials, after_call=run_gap)
    return mine, {name: statistics.median(times) for name, times in theirs.items()}


def _against_libgrape(setup: Setup, graphs: list[BenchGraph], report: Report) -> None:
    if setup.libgrape is None:
        return report.skipped("CDLP and LCC", ["--libgrape"])
    report.table("CDLP and LCC", "graph", "algorithm", "ours (s)", "libgrape-lite (s)", "ratio")
    command, threads = f"{setup.libgrape_mpiexec} -n 1 {setup.libgrape}", available_cores()
    for bench in graphs:
        times = ours.first_call_times(bench, ["cdlp", "lcc"], setup.trials)
        for name in ("cdlp", "lcc"):
            _, theirs = libgrape.times(command, name, bench, "range", threads, setup.trials)
            report.row(bench.name, name, times[name], theirs, times[name] / theirs)


def _against_gap(title: str, setup: Setup, graphs: list[BenchGraph], report: Report) -> None:
    if not graphs:
        return report.skipped(title, ["--real"])
    report.table(
        title,
        "graph",
        "algorithm",
        "Grapeshot (s)",
        "GAP (s)",
        "ours / GAP",
        "our million edges / s",
    )
    ratios = []
    for bench in graphs:
        (times, peer), edges = in_turns_with_gap(setup, bench), len(bench.table())
        for name in KERNELS:
            mine, theirs = times[name], peer[name]
            ratios.append(mine / theirs)
            report.row(bench.name, name, mine, theirs, ratios[-1], round(edges / mine / 1e6))
    report.row("all", "geometric mean", "", "", statistics.geometric_mean(ratios), "")
