"""The GAP Benchmark Suite, from a folder of its built binaries. Times are the ones it prints."""

from __future__ import annotations

import re
import statistics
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


def kernel_time(gap: Path, name: str, bench: BenchGraph, trials: int) -> float:
    def time_of(binary: str, *flags: object, repeats: int = trials) -> float:
        graph = _serialised(gap, bench, weighted=binary == "sssp")
        output = output_of(gap / binary, "-f", graph, "-n", repeats, *flags)
        return statistics.median(_seconds("Trial Time", output))

    if name == "sssp":
        sweep: dict[int, float] = {}
        for delta in _DELTAS:
            sweep[delta] = time_of("sssp", "-r", bench.source, "-d", delta, repeats=3)
            if sweep[delta] > _PAST_THE_BEST * min(sweep.values()):
                break
        return time_of("sssp", "-r", bench.source, "-d", min(sweep, key=sweep.__getitem__))
    if name == "triangles":
        return time_of("tc", repeats=trials if bench.kind == "road" else 1)
    commands = {
        "bfs": ("bfs", "-r", bench.source),
        "wcc": ("cc",),
        "pagerank": ("pr_spmv", "-i", ROUNDS, "-t", 0),
    }
    return time_of(*commands[name])


def load_time(gap: Path, bench: BenchGraph, trials: int) -> float:
    """Reading the text and building the graph, without weights: the faster of its two builds."""
    outputs = (output_of(gap / "bfs", "-sf", bench.edge_list, "-n", 1) for _ in range(trials))
    return statistics.median(sum(_seconds("(?:Read|Build) Time", output)) for output in outputs)
