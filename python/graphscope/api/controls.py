"""The keywords that long calls share: `timeout`, `checkpoint_dir` and `checkpoint_interval`."""

from __future__ import annotations

import functools
import inspect
import os
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypedDict, TypeVar, cast

from graphscope.api import checks
from graphscope.api.options import log
from graphscope.cluster.lineage import LostForGood
from graphscope.engine.runs.checkpoints import Plan
from graphscope.errors import InvalidArgumentError, WorkerLostError
from graphscope.io.storage.paths import local_path
from graphscope.support.cancelling import time_limit

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


class Stoppable(TypedDict, total=False):
    """For type checkers, which can't see what a decorator adds: `**_: Unpack[Stoppable]`."""

    timeout: float | None


class Resumable(Stoppable, total=False):
    checkpoint_dir: str | os.PathLike[str] | None
    checkpoint_interval: int | None


RETRIES = 3
_DEFAULT_INTERVAL = 10
_PLACEHOLDER = "_"
_KEYWORDS = {
    "timeout": "float | None",
    "checkpoint_dir": "str | None",
    "checkpoint_interval": "int | None",
}
_plan: ContextVar[Plan | None] = ContextVar("plan", default=None)


def checkpoint_plan() -> Plan | None:
    return _plan.get()


def stoppable(function: F) -> F:
    """Adds `timeout`, in seconds."""
    known = inspect.signature(function).parameters.keys() - {_PLACEHOLDER}
    has_placeholder = _PLACEHOLDER in inspect.signature(inspect.unwrap(function)).parameters

    @functools.wraps(function)
    def call(*arguments: Any, timeout: float | None = None, **keywords: Any) -> Any:
        if has_placeholder and (unknown := keywords.keys() - known):
            raise TypeError(
                f"{function.__qualname__}() got an unexpected keyword argument {min(unknown)!r}"
            )
        with time_limit(None if timeout is None else checks.number("timeout", timeout, 0)):
            return function(*arguments, **keywords)

    return _showing(call, function, ["timeout"])


def resumable(function: F) -> F:
    """Adds all three keywords. With a checkpoint folder, a lost worker is no error at first."""

    @functools.wraps(function)
    def call(
        *arguments: Any,
        checkpoint_dir: Any = None,
        checkpoint_interval: int | None = None,
        **keywords: Any,
    ) -> Any:
        if checkpoint_dir is None:
            if checkpoint_interval is not None:
                raise InvalidArgumentError(
                    "checkpoint_interval needs a folder; pass checkpoint_dir"
                )
            return function(*arguments, **keywords)
        interval = _DEFAULT_INTERVAL if checkpoint_interval is None else checkpoint_interval
        plan = Plan(local_path(checkpoint_dir), checks.integer("checkpoint_interval", interval, 1))
        token = _plan.set(plan)
        try:
            return _retrying(lambda: function(*arguments, **keywords))
        finally:
            _plan.reset(token)

    return stoppable(_showing(call, function, ["checkpoint_dir", "checkpoint_interval"]))


def _retrying(work: Callable[[], T]) -> T:
    for _ in range(RETRIES):
        try:
            return work()
        except LostForGood:
            raise
        except WorkerLostError as error:
            log.warning("resuming from the last checkpoint, as %s", error)
    return work()


def _showing(wrapper: Callable[..., Any], function: F, names: list[str]) -> F:
    """Puts the keywords into the signature that `help` and the command line see."""
    signature, only = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
    added = [inspect.Parameter(n, only, default=None, annotation=_KEYWORDS[n]) for n in names]
    own = (p for p in signature.parameters.values() if p.name != _PLACEHOLDER)
    parameters = sorted([*own, *added], key=lambda p: p.kind)
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return cast(F, wrapper)
