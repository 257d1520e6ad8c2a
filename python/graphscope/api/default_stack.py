"""Remembers which session module-level calls go to.

Sessions make graphs, and a graph can ask for the default session. So this knows only a base class.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextvars import ContextVar

from graphscope.api import checks
from graphscope.api.connection import Connection
from graphscope.support.wording import warn


class SessionBase:
    _connection: Connection


def connection_of(session: object, name: str = "sess") -> Connection:
    if not isinstance(session, SessionBase):
        checks.refuse(name, session, "a Session")
    return session._connection


class _Defaults:
    start: Callable[[], SessionBase]  # set where sessions are defined

    def __init__(self) -> None:
        self.shared: SessionBase | None = None  # for all threads
        # The identity and the workers of the last session that was started, until anything uses it.
        self.unused: tuple[object, int] | None = None
        self._blocks: ContextVar[tuple[SessionBase, ...]] = ContextVar("sessions", default=())
        self._starting = threading.Lock()

    def note_use(self, identity: object) -> None:
        if self.unused and self.unused[0] is identity:
            self.unused = None

    def push(self, session: SessionBase) -> None:
        self._blocks.set((*self._blocks.get(), session))

    def remove(self, session: SessionBase) -> None:
        blocks = list(self._blocks.get())
        if session in blocks:
            del blocks[len(blocks) - 1 - blocks[::-1].index(session)]
        self._blocks.set(tuple(blocks))

    def current(self) -> SessionBase | None:
        for session in (*reversed(self._blocks.get()), self.shared):
            if session is not None and not connection_of(session).cluster.closed:
                return session
        return None

    def current_or_new(self) -> SessionBase:
        with self._starting:
            session = self.current()
            passed_over = self.unused if session is None or session is self.shared else None
            if session is None:
                session = self.shared = self.start()
                self.unused = None
            if passed_over and passed_over[1] != connection_of(session).cluster.size:
                self.unused, workers = None, passed_over[1]
                warn(
                    f"this call runs on the default session, {session}, and not on the one that "
                    f"was started with num_workers={workers}; call that one's as_default(), or "
                    "start it in a `with` block"
                )
            return session


defaults = _Defaults()
