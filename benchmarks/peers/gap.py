"""The GAP Benchmark Suite, from a folder of its built binaries. Times are the ones it prints."""

from __future__ import annotations

import re
import statistics
from functools import cache
from pathlib import Path

from benchmarks.answers import ROUNDS
from benchmarks.graphs import BenchGraph
from benchmarks.harness import output_of

_DELTAS = (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048)
_PAST_THE_BEST = 2.5  # the time falls and then rises; this is beyond noise


def _seconds(label: str, output: str) -> list[float]:
    return [float(value) for value in re.findall(rf"^{label}:\s+(\S+)", output, re.MULTILINE)]


def _serialised(gap: Path, bench: BenchGraph, weighted: bool) -> Path:
    path = bench.edge_list.with_suffix(".wsg" if weighted else ".sg")
    if not path.exists():
        output_of(gap / "converter", "-sf", bench.edge_list, "-wb" if weighted else "-b", path)
    return path


def _time_of(gap: Path, bench: BenchGraph, binary: str, *flags: object, repeats: int = 3) -> float:
    graph = _serialised(gap, bench, weighted=binary == "sssp")
    output = output_of(gap / binary, "-f", graph, "-n", repeats, *flags)
    return statistics.median(_seconds("Trial Time", output))


@cache
def _best_delta(gap: Path, bench: BenchGraph) -> int:
    sweep: dict[int, float] = {}
    for delta in _DELTAS:
        sweep[delta] = _time_of(gap, bench, "sssp", "-r", bench.source, "-d", delta)
        if sweep[delta] > _PAST_THE_BEST * min(sweep.values()):
            break
    return min(sweep, key=sweep.__getitem__)


@cache
def _slow_triangles(gap: Path, bench: BenchGraph) -> float:
    return _time_of(gap, bench, "tc", repeats=1)


def kernel_time(gap: Path, bench: BenchGraph, name: str) -> float:
    """The median of three in one process. What takes seconds is run only once."""
    if name == "sssp":
        return _time_of(gap, bench, "sssp", "-r", bench.source, "-d", _best_delta(gap, bench))
    if name == "triangles":
        return _time_of(gap, bench, "tc") if bench.kind == "road" else _slow_triangles(gap, bench)
    commands = {
        "bfs": ("bfs", "-r", bench.source),
        "wcc": ("cc",),
        "pagerank": ("pr_spmv", "-i", ROUNDS, "-t", 0),
    }
    return _time_of(gap, bench, *commands[name])


def load_time(gap: Path, bench: BenchGraph, trials: int) -> float:
    """Reading the text and building the graph, without weights: the faster of its two builds."""
    outputs = (output_of(gap / "bfs", "-sf", bench.edge_list, "-n", 1) for _ in range(trials))
    return statistics.median(sum(_seconds("(?:Read|Build) Time", output)) for output in outputs)
