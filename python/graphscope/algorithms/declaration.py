"""`@builtin`, which declares an algorithm, and `run`, with which that calls its kernel."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar, cast

from graphscope.api.app_call import run_app, updatable
from graphscope.api.controls import resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.api.results.updating import earlier_run
from graphscope.engine.runs.arguments import VertexValues
from graphscope.engine.runs.kernels import KernelCall, run_kernel
from graphscope.engine.updates import command as updates

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Builtin:
    """All that the command line, `plot` and the docs' table know of an algorithm."""

    name: str
    function: Callable[..., Any]
    meaning: Meaning
    direction: str  # what it makes of the edges' direction
    repeats: str  # and of loops and parallel edges
    context_type: str


BUILTINS: dict[str, Builtin] = {}
_running: ContextVar[Builtin | None] = ContextVar("builtin", default=None)


def builtin(
    meaning: Meaning,
    *,
    direction: str,
    repeats: str,
    context_type: str = "vertex_data",
    aliases: Sequence[str] = (),
) -> Callable[[F], F]:
    """Also gives the function `timeout`, `checkpoint_dir` and `checkpoint_interval`."""

    def declare(function: F) -> F:
        @resumable
        @updatable
        @functools.wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            token = _running.set(declared)
            try:
                return function(*arguments, **keywords)
            finally:
                _running.reset(token)

        declared = Builtin(function.__name__, call, meaning, direction, repeats, context_type)
        BUILTINS.update(dict.fromkeys([declared.name, *aliases], declared))
        return cast(F, call)

    return declare


class Outcome(NamedTuple):
    context: Context
    scalars: dict[str, Any]


def run(graph: Graph, kernel: str, /, **arguments: Any) -> Outcome:
    """An argument is a number, a flag, text or None, or one of `engine.runs.arguments`."""
    return run_as(_running.get() or BUILTINS[kernel], graph, kernel, arguments)


def run_as(declared: Builtin, graph: Graph, kernel: str, arguments: dict[str, Any]) -> Outcome:
    holders = []
    for name, value in arguments.items():
        if isinstance(value, VertexValues):
            holders.append(value.holder)
            arguments[name] = replace(value, holder=len(holders) - 1)
    call = KernelCall(declared.name, kernel, arguments, declared.context_type == "edge_data")
    command: Callable[..., Any] = run_kernel
    earlier = earlier_run() if kernel in updates.KERNELS else None
    if earlier and earlier.call == call and earlier.held.connection is held_graph(graph).connection:
        command, holders = updates.update_kernel, [earlier.held.remote]
    context, report = run_app(
        graph,
        declared.name,
        declared.context_type,
        command,
        call,
        *holders,
        call=call,
        meaning=declared.meaning,
        limit="max_iter" if "max_iter" in declared.function.__annotations__ else "max_round",
    )
    return Outcome(context, dict(report.scalars))
