"""How a result was asked for, so that `Context.update` can ask again on a changed graph."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

from graphscope.api.results.held import Held
from graphscope.engine.runs.kernels import KernelCall


class EarlierRun(NamedTuple):
    held: Held
    call: KernelCall | None  # if it was a built-in's


_earlier: ContextVar[EarlierRun | None] = ContextVar("earlier", default=None)


def earlier_run() -> EarlierRun | None:
    """During an update, the run that it may start from."""
    return _earlier.get()


def repeated(repeat: Callable[[Any], Any], graph: Any, earlier: EarlierRun) -> Any:
    token = _earlier.set(earlier)
    try:
        return repeat(graph)
    finally:
        _earlier.reset(token)
