"""What checkpoints cost, and how soon a call stops."""

from __future__ import annotations

import os
import runpy
import signal
import statistics
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import graphscope
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, timed

_EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
_MOMENTS = (0.1, 0.25, 0.4, 0.55, 0.7)  # as shares of the undisturbed call


def run(setup: Setup, report: Report) -> None:
    kron = setup.graphs[0]
    report.table(
        f"100 rounds of PageRank on {kron.name}",
        "workers",
        "a checkpoint every 10 (s)",
        "none (s)",
        "ratio",
    )
    for workers in (1, 2):
        with graphscope.session(num_workers=workers):
            saving, plain = _checkpoint_times(kron, setup.trials)
            report.row(workers, saving, plain, saving / plain)

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
    report.table("From Ctrl-C to the prompt", "workers", "call", "whole (s)", "longest wait (s)")
    for workers in (1, 2):
        with graphscope.session(num_workers=workers):
            for name, work in _calls(kron).items():
                work()
                whole, _ = timed(work)
                waits = [_wait_after_interrupt(work, moment * whole) for moment in _MOMENTS]
                report.row(workers, name, whole, max(waits))


def _checkpoint_times(bench: BenchGraph, trials: int) -> tuple[float, float]:
    def ranks(graph: graphscope.Graph, **options: Any) -> Any:
        return graphscope.pagerank(graph, max_round=100, **options).to_numpy()

    saving, plain = [], []
    for _ in range(trials):
        with tempfile.TemporaryDirectory(dir=bench.folder) as folder:
            options = {"checkpoint_dir": folder, "checkpoint_interval": 10}
            saving.append(timed(partial(ranks, bench.load(), **options)))
        plain.append(timed(partial(ranks, bench.load())))
        np.testing.assert_array_equal(saving[-1][1], plain[-1][1])
    return statistics.median(s for s, _ in saving), statistics.median(s for s, _ in plain)


def _calls(bench: BenchGraph) -> dict[str, Callable[[], object]]:
    graph = bench.load()
    pregel = runpy.run_path(str(_EXAMPLES / "pregel_pagerank.py"))["PageRank"]()
    pie = runpy.run_path(str(_EXAMPLES / "pie_dijkstra.py"))["Dijkstra"]()
    java = graphscope.JavaApp(_EXAMPLES / "java/target/graph-apps.jar", "example.PageRank")
    return {
        "loading": bench.load,
        "triangles": partial(graphscope.triangles, graph),
        "pregel_pagerank.py": partial(pregel, graph),
        "pie_dijkstra.py": partial(pie, graph, src=bench.source),
        "example.PageRank": partial(java, graph),
    }


def _wait_after_interrupt(work: Callable[[], object], delay: float) -> float:
    """Until the session has answered another call, so work that goes on unseen counts."""

    def interrupted() -> None:
        threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            while True:
                work()
        except KeyboardInterrupt:
            graphscope.g()

    return timed(interrupted)[0] - delay
