"""How well one process uses its cores and its memory's bandwidth."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np

import graphscope
from benchmarks import answers, ours
from benchmarks.harness import Report, Setup, timed

_HEAVY = ["sssp", "pagerank", "cdlp", "triangles"]
_STREAMED_BYTES = 1 << 29  # for each thread: far beyond any cache


def run(setup: Setup, report: Report) -> None:
    kron, times = setup.graphs[0], {}
    for threads in (1, 2):
        with graphscope.session(threads_per_worker=threads) as session:
            times[threads] = ours.first_call_times(kron, _HEAVY, setup.trials, session)
    report.table(f"Threads on {kron.name}", "step", "one (s)", "two (s)", "faster by")
    for name, alone in times[1].items():
        report.row(name, alone, times[2][name], alone / times[2][name])

    graph = kron.load()
    # A round reads each arc's neighbour, and an offset and a rank for each vertex, and writes one.
    moved = answers.ROUNDS * (4 * 2 * graph.num_edges + 3 * 8 * graph.num_vertices)
    used, available = moved / times[2]["pagerank"], _bandwidth(2, setup.trials)
    report.table("Bandwidth on two threads", "PageRank (GB/s)", "a plain read (GB/s)", "share")
    report.row(used / 1e9, available / 1e9, used / available)


def _bandwidth(threads: int, trials: int) -> float:
    parts = [np.ones(_STREAMED_BYTES // 8, np.uint64) for _ in range(threads)]
    with ThreadPoolExecutor(threads) as pool:
        seconds = min(timed(lambda: list(pool.map(np.max, parts)))[0] for _ in range(trials))
    return threads * _STREAMED_BYTES / seconds
