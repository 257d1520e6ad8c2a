"""Runs an app on a graph and wraps its result."""

from __future__ import annotations

import functools
import inspect
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

from graphscope.api.controls import checkpoint_plan
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.options import log
from graphscope.api.results.context import Context, RunFacts, note_how_to_repeat
from graphscope.api.results.held import Held
from graphscope.api.results.meaning import Meaning
from graphscope.api.results.selector import Scope
from graphscope.api.stats import RunStats
from graphscope.engine.runs.kernels import KernelCall
from graphscope.engine.runs.results import RunReport
from graphscope.errors import ConvergenceWarning
from graphscope.support.wording import warn

F = TypeVar("F", bound=Callable[..., Any])


def run_app(
    graph: Graph,
    name: str,
    context_type: str,
    command: Callable[..., Any],
    *arguments: Any,
    meaning: Meaning = Meaning.OTHER,
    call: KernelCall | None = None,
    limit: str = "max_round",
    assemble: Callable[[RunReport], Any] = lambda report: None,
) -> tuple[Context, RunReport]:
    """`call` is for a built-in. `limit` names the parameter that bounds the rounds, and `assemble`
    makes the context's result.
    """
    held, started = held_graph(graph), time.perf_counter()
    remote, report = held.connection.create(command, held.remote, checkpoint_plan(), *arguments)
    if call is None:  # a user's app may have effects, or give another answer
        remote.origin.recipes.clear()
    seconds = time.perf_counter() - started
    stats = RunStats(report.rounds, report.messages, report.bytes, seconds, report.is_incremental)
    log.info("ran %s: %s", name, stats)
    if not report.converged:
        warn(
            f"{name} stopped at {limit} before it converged; raise it for a settled result",
            ConvergenceWarning,
        )
    for warning in report.warnings:
        warn(str(warning), UserWarning if isinstance(warning, str) else type(warning))
    scope = Scope(report.summary or held.summary, report.columns, report.rows)
    kind = report.context_type or context_type
    facts = RunFacts(name, kind, meaning, stats, assemble(report), call)
    return Context(Held(held.connection, remote, scope, held.inputs), facts), report


def updatable(function: F) -> F:
    """Lets the context that the function returns call it again, with another `graph`."""
    position = list(inspect.signature(function).parameters).index("graph")

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        before, after = arguments[:position], [*map(_kept, arguments[position + 1 :])]
        named = {name: _kept(value) for name, value in keywords.items() if name != "graph"}
        graph = {"graph": keywords["graph"]} if "graph" in keywords else {}
        result = function(*arguments[: position + 1], *after, **named, **graph)
        if isinstance(result, Context):
            note_how_to_repeat(result, lambda changed: call(*before, changed, *after, **named))
        return result

    return cast(F, call)


def _kept(value: Any) -> Any:
    """As it is now, whatever the caller does with it later."""
    if isinstance(value, Iterator):
        return list(value)
    return value.copy() if type(value) in (list, dict, set, np.ndarray) else value
