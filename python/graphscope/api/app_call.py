"""Runs an app on a graph and wraps its result."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from graphscope.api import checks
from graphscope.api.controls import checkpoint_plan
from graphscope.api.graph.graph import Graph
from graphscope.api.options import log
from graphscope.api.results.context import Context
from graphscope.api.results.selector import Scope
from graphscope.api.stats import RunStats
from graphscope.engine.runs.kernels import run_builtin
from graphscope.engine.runs.results import RunReport
from graphscope.errors import ConvergenceWarning
from graphscope.support.wording import warn


def checked_graph(graph: object) -> Graph:
    if not isinstance(graph, Graph):
        checks.refuse("graph", graph, "a Graph, such as graphscope.load_from returns")
    return graph


def run_app(
    graph: Graph, name: str, context_type: str, command: Callable[..., Any], *arguments: Any
) -> tuple[Context, RunReport]:
    connection, started = checked_graph(graph)._connection, time.perf_counter()
    remote, report = connection.create(command, graph._remote, checkpoint_plan(), *arguments)
    if command is not run_builtin:  # a user's app may have effects, or give another answer
        remote.origin.recipes.clear()
    stats = RunStats(report.rounds, report.messages, report.bytes, time.perf_counter() - started)
    log.info("ran %s: %s", name, stats)
    if not report.converged:
        warn(
            f"{name} stopped at max_round before it converged; raise it for a settled result",
            ConvergenceWarning,
        )
    for warning in report.warnings:
        warn(str(warning), UserWarning if isinstance(warning, str) else type(warning))
    context_type = report.context_type or context_type
    scope = Scope(report.summary or graph._summary, report.columns)
    return Context(connection, remote, scope, name, context_type, stats, graph._inputs), report
