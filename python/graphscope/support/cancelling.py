"""Stopping a command: the caller's deadline, and the flag that the worker's loops check."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from graphscope import _core
from graphscope.errors import TimedOutError

POLL_SECONDS = 0.05
GRACE_SECONDS = 1.0  # that a caller waits for its command to stop

_deadline: ContextVar[tuple[float, float] | None] = ContextVar("deadline", default=None)
_running = threading.local()


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """For all commands in the block together."""
    token = _deadline.set(
        _deadline.get() if seconds is None else (time.monotonic() + seconds, seconds)
    )
    try:
        yield
    finally:
        _deadline.reset(token)


def check_deadline() -> None:
    if (limit := _deadline.get()) and time.monotonic() >= limit[0]:
        raise TimedOutError(f"the call was stopped at timeout={limit[1]:g} seconds; allow it more")


class Cancellation:
    """Of one command. Any thread may set it."""

    def __init__(self) -> None:
        self._flag = _core.CancelFlag()
        self.listeners: list[Callable[[], None]] = []

    def set(self) -> None:
        self._flag.set()
        for listener in list(self.listeners):
            listener()

    def is_set(self) -> bool:
        return self._flag.is_set()

    @contextlib.contextmanager
    def followed(self) -> Iterator[None]:
        """Within the block, `_core.check_cancelled` and the core's loops on this thread obey it."""
        _running.cancellation = self
        _core.follow_cancel_flag(self._flag)
        try:
            yield
        finally:
            _core.follow_cancel_flag(None)
            _running.cancellation = None


def is_in_a_command() -> bool:
    return getattr(_running, "cancellation", None) is not None


@contextlib.contextmanager
def on_cancel(listener: Callable[[], None]) -> Iterator[None]:
    """For code that does not see the flag. It is called on the thread that cancels."""
    listeners = _running.cancellation.listeners
    listeners.append(listener)
    try:
        yield
    finally:
        listeners.remove(listener)
