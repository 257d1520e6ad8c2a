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
from graphscope.support.memory import release_unused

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

    bench = BenchGraph(kind, int(scale), Path(folder)).plain
    idle = memory()[0]
    loading, graph = timed(bench.load)
    searching, distances = timed(lambda: graphscope.sssp(graph, source).to_numpy())
    release_unused()
    kept, peak = memory()
    print(
        json.dumps([loading + searching, peak, (kept - idle - distances.nbytes) / graph.num_edges])
    )
    from benchmarks import answers  # which loads SciPy

    answers.check("sssp", bench, distances)


def first_bfs(kind: str, scale: str, folder: str, source: str, snapshot: str) -> None:
    import graphscope
    from benchmarks import answers

    bench = BenchGraph(kind, int(scale), Path(folder)).plain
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
            "bytes an edge at rest",
        )
        for bench in setup.all_kinds:
            command = (
                sys.executable,
                "-c",
                _FIRST_RESULT,
                bench.kind,
                bench.scale,
                bench.folder,
                bench.source,
            )
            runs = [
                (*json.loads(output_of(*command)), gap.load_time(setup.gap, bench, 1))
                for _ in range(setup.trials)
            ]
            mine, peak, at_rest, theirs = map(statistics.median, zip(*runs, strict=True))
            report.row(bench.name, mine, theirs, mine / theirs, peak / 1e9, at_rest)

    if setup.p2p is None:
        return report.skipped("start-up", ["--p2p"])
    python = partial(output_of, sys.executable, "-c")
    mine = median_time(partial(python, _START_UP, setup.p2p / "p2p-31.e"), setup.trials)
    theirs = median_time(partial(python, "import pandas"), setup.trials)
    report.table("Start-up", "import, load p2p-31, PageRank (s)", "import pandas (s)", "ratio")
    report.row(mine, theirs, mine / theirs)
