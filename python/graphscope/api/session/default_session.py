"""The module-level functions, which work on the default session."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from graphscope.api import checks
from graphscope.api.default_stack import defaults
from graphscope.api.graph.graph import Graph
from graphscope.api.session.session import Session
from graphscope.support.wording import warn

_creating = threading.Lock()


def has_default_session() -> bool:
    return defaults.current() is not None


def get_default_session() -> Session:
    """The default session. If there is none, one is started with `set_option`'s options."""
    with _creating:
        session = defaults.current()
        passed_over = defaults.unused if session is None or session is defaults.shared else None
        if session is None:
            session = defaults.shared = Session()
            defaults.unused = None
        if passed_over and passed_over[1] != session.info["num_workers"]:
            defaults.unused, workers = None, passed_over[1]
            warn(
                f"this call runs on the default session, {session}, and not on the one that was "
                f"started with num_workers={workers}; call that one's as_default(), or start it "
                "in a `with` block"
            )
        return session


def chosen_session(session: Session | None) -> Session:
    if not isinstance(session, Session | None):
        checks.refuse("sess", session, "a Session")
    return session or get_default_session()


@contextmanager
def default_session(session: Session) -> Iterator[Session]:
    """Makes a session the default for a ``with`` block, and leaves it open afterwards."""
    if not isinstance(session, Session):
        checks.refuse("session", session, "a Session")
    defaults.push(session)
    try:
        yield session
    finally:
        defaults.remove(session)


def g(incoming_data: Any = None, *arguments: Any, **options: Any) -> Graph:
    """`Session.g` on the default session."""
    return get_default_session().g(incoming_data, *arguments, **options)


def load_from(
    edges: Any = None,
    vertices: Any = None,
    directed: bool | None = None,
    oid_type: str | None = None,
    **options: Any,
) -> Graph:
    """`Session.load_from` on the default session."""
    return get_default_session().load_from(edges, vertices, directed, oid_type, **options)
