"""Remembers which session module-level calls go to."""

from __future__ import annotations

from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graphscope.api.session.session import Session


class _Defaults:
    def __init__(self) -> None:
        self.shared: Session | None = None  # for all threads
        # The identity and the workers of the last session that was started, until anything uses it.
        self.unused: tuple[object, int] | None = None
        self._blocks: ContextVar[tuple[Session, ...]] = ContextVar("sessions", default=())

    def note_use(self, identity: object) -> None:
        if self.unused and self.unused[0] is identity:
            self.unused = None

    def push(self, session: Session) -> None:
        self._blocks.set((*self._blocks.get(), session))

    def remove(self, session: Session) -> None:
        blocks = list(self._blocks.get())
        if session in blocks:
            del blocks[len(blocks) - 1 - blocks[::-1].index(session)]
        self._blocks.set(tuple(blocks))

    def current(self) -> Session | None:
        for session in (*reversed(self._blocks.get()), self.shared):
            if session is not None and session.info["status"] == "active":
                return session
        return None


defaults = _Defaults()
