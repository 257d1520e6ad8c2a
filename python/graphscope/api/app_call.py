"""Runs an app on a graph and wraps its result."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from graphscope.api.controls import checkpoint_plan
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.options import log
from graphscope.api.results.context import Context, RunFacts
from graphscope.api.results.held import Held
from graphscope.api.results.meaning import Meaning
from graphscope.api.results.selector import Scope
from graphscope.api.stats import RunStats
from graphscope.engine.runs.kernels import run_kernel
from graphscope.engine.runs.results import RunReport
from graphscope.errors import ConvergenceWarning
from graphscope.support.wording import warn


def run_app(
    graph: Graph,
    name: str,
    context_type: str,
    command: Callable[..., Any],
    *arguments: Any,
    meaning: Meaning = Meaning.OTHER,
    limit: str = "max_round",
    assemble: Callable[[RunReport], Any] = lambda report: None,
) -> tuple[Context, RunReport]:
    """`limit` names the parameter that bounds the rounds; `assemble` makes the context's result."""
    held, started = held_graph(graph), time.perf_counter()
    remote, report = held.connection.create(command, held.remote, checkpoint_plan(), *arguments)
    if command is not run_kernel:  # a user's app may have effects, or give another answer
        remote.origin.recipes.clear()
    stats = RunStats(report.rounds, report.messages, report.bytes, time.perf_counter() - started)
    log.info("ran %s: %s", name, stats)
    if not report.converged:
        warn(
            f"{name} stopped at {limit} before it converged; raise it for a settled result",
            ConvergenceWarning,
        )
    for warning in report.warnings:
        warn(str(warning), UserWarning if isinstance(warning, str) else type(warning))
    scope = Scope(report.summary or held.summary, report.columns, report.rows)
    facts = RunFacts(name, report.context_type or context_type, meaning, stats, assemble(report))
    return Context(Held(held.connection, remote, scope, held.inputs), facts), report
