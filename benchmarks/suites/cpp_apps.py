"""libgrape-lite's own apps, unmodified, on our engine and on that library."""

from __future__ import annotations

import os
import statistics
import tempfile
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import graphscope
from benchmarks import answers
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, timed
from benchmarks.peers import libgrape

# By the algorithm's name: the header, and the name that run_app gives the app.
APPS = {
    "sssp": ("sssp/sssp.h", "sssp"),
    "bfs": ("bfs/bfs.h", "bfs"),
    "wcc": ("wcc/wcc.h", "wcc"),
    "pagerank": ("pagerank/pagerank_parallel.h", "pagerank_parallel"),
}


def run(setup: Setup, report: Report) -> None:
    if setup.libgrape is None or setup.libgrape_apps is None:
        return report.skipped("C++ apps", ["--libgrape", "--libgrape-apps"])
    apps = {name: graphscope.CppApp(setup.libgrape_apps / own[0]) for name, own in APPS.items()}
    report.table("Compiling C++ apps", "app", "first call on a tiny graph (s)")
    tiny = graphscope.load_from({"src": [1], "dst": [2], "weight": [1]})
    for name, app in apps.items():
        with (
            tempfile.TemporaryDirectory() as cache,
            mock.patch.dict(os.environ, GRAPESHOT_CACHE_DIR=cache),
        ):
            report.row(APPS[name][0], timed(partial(_call, name, app, tiny, 1))[0])

    headings = ("graph", "workers", "app", "first call (s)", "next call (s)", "libgrape-lite (s)")
    report.table("C++ apps", *headings, "first / theirs")
    for bench in setup.graphs:
        for workers in (1, 2):
            command = f"{setup.libgrape_mpiexec} -n 2 " * (workers - 1) + str(setup.libgrape)
            with graphscope.session(
                num_workers=workers, threads_per_worker=2 // workers
            ) as session:
                mine = {
                    name: _times(name, apps[name], bench, session, setup.trials) for name in APPS
                }
            for name, (first, again) in mine.items():
                _, theirs = libgrape.times(
                    command,
                    APPS[name][1],
                    bench,
                    "hash",
                    2 // workers,
                    setup.trials,
                    is_optimised=False,
                )
                report.row(bench.name, workers, name, first, again, theirs, first / theirs)


def _call(name: str, app: graphscope.CppApp, graph: graphscope.Graph, source: int | str) -> Any:
    arguments = {"wcc": [], "pagerank": [0.85, answers.ROUNDS]}.get(name, [source])
    return app(graph, *arguments).to_numpy()


def _times(
    name: str, app: graphscope.CppApp, bench: BenchGraph, session: graphscope.Session, trials: int
) -> list[float]:
    """The first call on a fresh graph, which lays out what the app needs, and the next one."""
    _call(name, app, bench.load(session), bench.source)  # compiles it for this graph's types
    times = []
    for _ in range(trials):
        call = partial(_call, name, app, bench.load(session), bench.source)
        (first, answer), (again, _) = timed(call), timed(call)
        if name == "sssp":
            answer[answer == np.finfo(float).max] = np.inf
        answers.check(name, bench, answer)
        times.append((first, again))
    return [statistics.median(column) for column in zip(*times, strict=True)]
