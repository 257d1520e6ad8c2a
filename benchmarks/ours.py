"""Times Grapeshot's built-ins."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import graphscope
from benchmarks import answers
from benchmarks.graphs import BenchGraph
from benchmarks.harness import timed


def first_call_times(
    bench: BenchGraph,
    names: Sequence[str],
    trials: int,
    session: graphscope.Session | None = None,
    after_call: Callable[[str, int], None] = lambda name, trial: None,
    **options: Any,
) -> dict[str, float]:
    """Median seconds. Each trial loads the graph afresh, so any index that a call builds counts.

    Each trial's searches start at another source.
    """
    times: dict[str, list[float]] = {name: [] for name in ["load", *names]}
    assert bench.source is not None  # generates the file before the clock starts
    for trial in range(trials):
        seconds, graph = timed(partial(bench.load, session, **options))
        times["load"].append(seconds)
        for name in names:
            seconds, answer = timed(partial(answers.call, name, graph, bench, trial))
            answers.check(name, bench, answer, trial)
            times[name].append(seconds)
            after_call(name, trial)
        del graph
    return {name: statistics.median(values) for name, values in times.items()}
