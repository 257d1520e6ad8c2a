"""Users' apps in Python, against SciPy and the built-ins."""

from __future__ import annotations

import json
import math
import os
import re
import runpy
import statistics
import sys
import tempfile
import textwrap
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import graphscope
from benchmarks import answers
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, median_time, output_of, timed

_EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
_FIRST_CALL = """
import sys, time, graphscope
names = {}
exec(sys.argv[1], names)
graph = graphscope.load_from({"s": [1], "d": [2], "a": [0], "b": [0], "w": [3]})
started = time.perf_counter()
assert names[sys.argv[2]]()(graph, src=1).to_numpy().tolist() == [0, 3]
print(time.perf_counter() - started)
"""


def _spec_source(spec: Path, name: str) -> str:
    (page,) = spec.glob("004_*")
    blocks = re.findall(r"\.\. code:: python\n((?:\n|    .*\n)+)", page.read_text())
    return next(textwrap.dedent(block) for block in blocks if f"class {name}(" in block)


def _spec_app(spec: Path, name: str) -> Any:
    names: dict[str, Any] = {}
    exec(_spec_source(spec, name), names)
    return names[name]()


def _first_calls(
    bench: BenchGraph, app: Any, name: str, trials: int, **keywords: Any
) -> tuple[float, Any]:
    """Compiled already, but each on a fresh graph. The spec's apps read the third property."""
    times = []
    for _ in range(trials + 1):
        properties = [0, 1, 2] if type(app).__name__.startswith("SSSP_") else None
        graph = graphscope.g(directed=False).add_edges(bench.csv, properties=properties)
        seconds, (context, values) = timed(lambda: (c := app(graph, **keywords), c.to_numpy()))  # noqa: B023
        values = values[:, 0] if values.ndim > 1 else values
        answers.check(name, bench, np.where(values == 1e9, np.inf, values))
        times.append(seconds)
    return statistics.median(times[1:]), context


def _in_turns(bench: BenchGraph, apps: Any, name: str, trials: int, **keywords: Any) -> list[float]:
    """So that they meet the same noise."""
    rows = [
        [_first_calls(bench, app, name, trials=1, **keywords)[0] for app in apps]
        for _ in range(trials)
    ]
    return [statistics.median(times) for times in zip(*rows, strict=True)]


def _scipy_dijkstra(bench: BenchGraph, trials: int) -> float:
    ids, sources, targets, weights = bench.dense_edges()
    half = sparse.csr_array((weights * 1.0, (sources, targets)), (len(ids), len(ids)))
    return median_time(
        partial(csgraph.dijkstra, half + half.T, indices=np.searchsorted(ids, bench.source)), trials
    )


def run(setup: Setup, report: Report) -> None:
    if setup.spec is None:
        return report.skipped("Python apps", ["--spec"])
    kron, road = setup.graphs
    report.table(f"Python apps on {kron.name}", "app", "seconds", "peer", "peer (s)", "ours / peer")
    scipy = _scipy_dijkstra(kron, setup.trials)
    for name in ("SSSP_Pregel", "SSSP_PIE"):
        seconds, _ = _first_calls(
            kron, _spec_app(setup.spec, name), "sssp", setup.trials, src=kron.source
        )
        report.row(f"the spec's {name}", seconds, "SciPy's dijkstra", scipy, seconds / scipy)
    on_scipy = runpy.run_path(str(_EXAMPLES / "pie_scipy.py"))["Distances"]()
    seconds, _ = _first_calls(kron, on_scipy, "sssp", setup.trials, src=kron.source, weight=0)
    report.row("pie_scipy.py", seconds, "SciPy's dijkstra", scipy, seconds / scipy)
    seconds, scalar = _in_turns(
        kron, (_Routes(), _Distances()), "sssp", setup.trials, src=kron.source
    )
    report.row("SSSP with predecessors", seconds, "the same app without", scalar, seconds / scalar)
    for model in ("pregel", "gas"):
        app = runpy.run_path(str(_EXAMPLES / f"{model}_pagerank.py"))["PageRank"]()
        seconds, builtin = _in_turns(kron, (app, graphscope.pagerank), "pagerank", setup.trials)
        report.row(f"{model}_pagerank.py", seconds, "the built-in", builtin, seconds / builtin)

    report.table(
        "The first call in a new process, on a tiny graph",
        "app",
        "compiling (s)",
        "from the cache (s)",
    )
    for name in ("SSSP_Pregel", "SSSP_PIE"):
        command = (sys.executable, "-c", _FIRST_CALL, _spec_source(setup.spec, name), name)
        pairs = []
        for _ in range(setup.trials):
            with (
                tempfile.TemporaryDirectory() as cache,
                mock.patch.dict(os.environ, GRAPESHOT_CACHE_DIR=cache),
            ):
                pairs.append([json.loads(output_of(*command)) for _ in range(2)])
        report.row(f"the spec's {name}", *map(statistics.median, zip(*pairs, strict=True)))

    report.table(
        f"A superstep's cost on {road.name}, in the spec's Pregel SSSP",
        "supersteps",
        "mean (ms)",
        "with all vertices active (ms)",
        "with one active (ms)",
    )
    seconds, context = _first_calls(
        road, _spec_app(setup.spec, "SSSP_Pregel"), "sssp", 1, src=road.source
    )
    graph, rounds = road.load(), context.stats.rounds
    report.row(
        rounds,
        1e3 * seconds / rounds,
        *(_idle_superstep(graph, awake) for awake in ("all", road.source)),
    )


@graphscope.pregel(compile=True)
class _Distances:
    @staticmethod
    def Init(v: Any, context: Any) -> None:
        v.set_value(math.inf)

    @staticmethod
    def Compute(messages: Any, v: Any, context: Any) -> None:
        best = min(messages, default=0.0 if v.id() == context.params.src else math.inf)
        if best < v.value():
            v.set_value(best)
            for e in v.outgoing_edges(0):
                v.send(e.vertex(), best + e.get_double(0))
        v.vote_to_halt()

    @staticmethod
    def Combine(messages: Any) -> Any:
        return min(messages)


@graphscope.pregel(("double", "int64"), compile=True)
class _Routes(_Distances):
    @staticmethod
    def Init(v: Any, context: Any) -> None:
        v.set_value((math.inf, -1))

    @staticmethod
    def Compute(messages: Any, v: Any, context: Any) -> None:
        best = min(messages, default=(0.0 if v.id() == context.params.src else math.inf, -1))
        if best[0] < v.value()[0]:
            v.set_value(best)
            own = int(v.id())
            for e in v.outgoing_edges(0):
                v.send(e.vertex(), (best[0] + e.get_double(0), own))
        v.vote_to_halt()


@graphscope.pregel(compile=True)
class _StayAwake:
    @staticmethod
    def Init(v: Any, context: Any) -> None:
        pass

    @staticmethod
    def Compute(messages: Any, v: Any, context: Any) -> None:
        awake = context.get_config(b"awake")
        if context.superstep() == int(context.get_config(b"steps")) or awake not in (
            b"all",
            v.id(),
        ):
            v.vote_to_halt()


def _idle_superstep(graph: graphscope.Graph, awake: object) -> float:
    steps = 20 if awake == "all" else 100_000
    _, short, long = (
        _StayAwake()(graph, awake=awake, steps=n).stats.seconds for n in (0, 0, steps)
    )
    return 1e3 * (long - short) / steps
