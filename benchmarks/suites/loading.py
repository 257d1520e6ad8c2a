"""From a file to a first result, each time in a new process."""

from __future__ import annotations

import json
import statistics
import sys
from functools import partial
from pathlib import Path

from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, median_time, output_of, timed
from benchmarks.peers import gap
from benchmarks.probes import memory

_START_UP = """
import sys, graphscope
ranks = graphscope.pagerank(graphscope.load_from(sys.argv[1], directed=False)).to_numpy()
assert len(ranks) == 62586 and abs(ranks.sum() - 1) < 1e-9
"""
_FIRST_RESULT = (
    "from benchmarks.suites.loading import first_result; first_result(*__import__('sys').argv[1:])"
)


def first_result(kind: str, scale: str, folder: str, source: str) -> None:
    import graphscope
    from benchmarks import answers

    bench = BenchGraph(kind, int(scale), Path(folder))
    seconds, distances = timed(lambda: graphscope.sssp(bench.load(), source).to_numpy())
    print(json.dumps([seconds, memory()[1]]))
    answers.check("sssp", bench, distances)


def first_bfs(kind: str, scale: str, folder: str, source: str, snapshot: str) -> None:
    import graphscope
    from benchmarks import answers

    bench = BenchGraph(kind, int(scale), Path(folder))
    load = partial(graphscope.Graph.load_from, snapshot) if snapshot else bench.load
    seconds, depths = timed(lambda: graphscope.bfs(load(), source).to_numpy())
    print(seconds)
    answers.check("bfs", bench, depths)


def _snapshots(setup: Setup, report: Report) -> None:
    report.table(
        "To a first BFS",
        "graph",
        "from a snapshot (s)",
        "from CSV (s)",
        "ratio",
        "saving (s)",
        "size (MB)",
    )
    for bench in setup.graphs:
        path = bench.folder / f"{bench.name}.snapshot"
        saving, _ = timed(partial(bench.load().save_to, path))
        command = [sys.executable, "-c", _FIRST_RESULT.replace("first_result", "first_bfs")]
        command += [bench.kind, bench.scale, bench.folder, bench.source]
        mine, text = (
            statistics.median(float(output_of(*command, source)) for _ in range(setup.trials))
            for source in (path, "")
        )
        report.row(bench.name, mine, text, mine / text, saving, path.stat().st_size / 1e6)


def run(setup: Setup, report: Report) -> None:
    _snapshots(setup, report)
    if setup.gap is None:
        report.skipped("loading", ["--gap"])
    else:
        report.table(
            "From CSV to a first result (SSSP)",
            "graph",
            "Grapeshot (s)",
            "GAP's read and build (s)",
            "ours / GAP",
            "our peak memory (GB)",
        )
        for bench in setup.graphs:
            command = (
                sys.executable,
                "-c",
                _FIRST_RESULT,
                bench.kind,
                bench.scale,
                bench.folder,
                bench.source,
            )
            runs = [json.loads(output_of(*command)) for _ in range(setup.trials)]
            mine = statistics.median(seconds for seconds, _ in runs)
            theirs = gap.load_time(setup.gap, bench, setup.trials)
            report.row(bench.name, mine, theirs, mine / theirs, max(peak for _, peak in runs) / 1e9)

    if setup.p2p is None:
        return report.skipped("start-up", ["--p2p"])
    python = partial(output_of, sys.executable, "-c")
    mine = median_time(partial(python, _START_UP, setup.p2p / "p2p-31.e"), setup.trials)
    theirs = median_time(partial(python, "import pandas"), setup.trials)
    report.table("Start-up", "import, load p2p-31, PageRank (s)", "import pandas (s)", "ratio")
    report.row(mine, theirs, mine / theirs)
