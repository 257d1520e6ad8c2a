"""libgrape-lite's `run_app`. Times are the ones it prints."""

from __future__ import annotations

import re
import shlex
import statistics
import subprocess
import time

import numpy as np

from benchmarks.answers import ROUNDS
from benchmarks.graphs import BenchGraph

PARTITIONERS = {"hash": "hash", "range": "segment"}
_ENOUGH_SECONDS = 5  # after this long, no further trial starts


def times(
    command: str,
    name: str,
    bench: BenchGraph,
    partitioner: str,
    threads: int,
    trials: int,
    is_optimised: bool = True,
) -> tuple[float, float]:
    """The median seconds to load the graph, and to run. `command` ends in the path of run_app."""
    vertices = bench.edge_list.with_suffix(".v")
    if not vertices.exists():
        np.savetxt(vertices, bench.dense_edges()[0], "%d")
    flags = {
        "application": name,
        "efile": bench.edge_list,
        "vfile": vertices,
        "out_prefix": bench.folder / "libgrape-output",
        "partitioner_type": PARTITIONERS[partitioner],
        "app_concurrency": threads,
        "load_concurrency": threads,
        "bfs_source": bench.source,
        "sssp_source": bench.source,
        "pr_mr": ROUNDS,
        "cdlp_mr": ROUNDS,
    }
    words = [
        *shlex.split(command),
        f"--opt={is_optimised}",
        *(f"--{key}={value}" for key, value in flags.items()),
    ]
    outputs: list[str] = []
    deadline = time.monotonic() + _ENOUGH_SECONDS
    while len(outputs) < trials and time.monotonic() < deadline:
        outputs.append(subprocess.run(words, check=True, capture_output=True, text=True).stderr)

    def median(step: str) -> float:
        return statistics.median(float(re.findall(rf"{step}: (\S+) sec", o)[0]) for o in outputs)

    return median("load graph"), median("run algorithm")
