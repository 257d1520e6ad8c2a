"""The GAP Benchmark Suite, from a folder of its built binaries. Times are the ones it prints."""

from __future__ import annotations

import re
import statistics
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.answers import ROUNDS, source_of
from benchmarks.graphs import BenchGraph
from benchmarks.harness import output_of

_DELTAS = [2**n for n in range(21)]
_PAST_THE_BEST = 2.5  # the time falls and then rises; this is beyond noise


def _seconds(label: str, output: str) -> list[float]:
    return [float(value) for value in re.findall(rf"^{label}:\s+(\S+)", output, re.MULTILINE)]


def _serialised(gap: Path, bench: BenchGraph, binary: str) -> Path:
    is_turned = bench.directed and binary == "tc"  # which takes only undirected graphs
    suffix = ".wsg" if binary == "sssp" else ".both.sg" if is_turned else ".sg"
    if not (path := bench.edge_list.with_suffix(suffix)).exists():
        read = "-f" if bench.directed and not is_turned else "-sf"
        output_of(
            gap / "converter", read, bench.edge_list, "-wb" if binary == "sssp" else "-b", path
        )
    return path


def _time_of(gap: Path, bench: BenchGraph, binary: str, *flags: object, repeats: int = 3) -> float:
    graph = _serialised(gap, bench, binary)
    output = output_of(gap / binary, "-f", graph, "-n", repeats, *flags)
    return statistics.median(_seconds("Trial Time", output))


@cache
def _best_delta(gap: Path, bench: BenchGraph) -> int:
    sweep: dict[int, float] = {}
    least = np.median(np.loadtxt(bench.edge_list, usecols=2, max_rows=1000)) / 256
    for delta in (delta for delta in _DELTAS if delta >= least):
        sweep[delta] = _time_of(gap, bench, "sssp", "-r", bench.source, "-d", delta)
        if sweep[delta] > _PAST_THE_BEST * min(sweep.values()):
            break
    return min(sweep, key=sweep.__getitem__)


@cache
def _first_triangles(gap: Path, bench: BenchGraph) -> float:
    return _time_of(gap, bench, "tc", repeats=1)


def kernel_time(gap: Path, bench: BenchGraph, name: str, trial: int) -> float:
    """The median of three in one process. What takes seconds is run only once."""
    source = source_of(bench, trial)
    if name == "sssp":
        return _time_of(gap, bench, "sssp", "-r", source, "-d", _best_delta(gap, bench))
    if name == "triangles":
        once = _first_triangles(gap, bench)
        return once if once > 1 else _time_of(gap, bench, "tc")
    commands = {
        "bfs": ("bfs", "-r", source),
        "wcc": ("cc",),
        "pagerank": ("pr_spmv", "-i", ROUNDS, "-t", 0),
    }
    return _time_of(gap, bench, *commands[name])


def load_time(gap: Path, bench: BenchGraph, trials: int) -> float:
    """Reading the text and building the graph, without weights: the faster of its two builds."""
    read = "-f" if bench.directed else "-sf"
    outputs = (output_of(gap / "bfs", read, bench.edge_list, "-n", 1) for _ in range(trials))
    return statistics.median(sum(_seconds("(?:Read|Build) Time", output)) for output in outputs)


def betweenness(gap: Path, bench: BenchGraph, count: int) -> tuple[float, list[int]]:
    """The time for so many sources, and the ones that it picked."""
    output = output_of(gap / "bc", "-f", _serialised(gap, bench, "bc"), "-n", 1, "-i", count, "-l")
    return _seconds("Trial Time", output)[0], [int(id) for id in _seconds("Source", output)]
