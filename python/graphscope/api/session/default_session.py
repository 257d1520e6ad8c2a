"""The module-level functions, which work on the default session."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from graphscope.api import checks
from graphscope.api.default_stack import defaults
from graphscope.api.graph.graph import Graph
from graphscope.api.session.session import Session


def has_default_session() -> bool:
    """Whether module-level calls, such as `load_from`, already have a session to use."""
    return defaults.current() is not None


def get_default_session() -> Session:
    """The default session. If there is none, one is started with `set_option`'s options."""
    return cast(Session, defaults.current_or_new())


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
    """Returns an empty graph to add vertices and edges to, or a copy of `incoming_data`.

    It is `Session.g` on the default session, which is started if there is none.
    """
    return get_default_session().g(incoming_data, *arguments, **options)


def load_from(
    edges: Any = None,
    vertices: Any = None,
    directed: bool | None = None,
    oid_type: str | None = None,
    *arguments: Any,
    **options: Any,
) -> Graph:
    """Loads a graph from files, tables, a NetworkX graph or a sparse matrix.

    It is `Session.load_from` on the default session, which is started if there is none.
    """
    return get_default_session().load_from(
        edges, vertices, directed, oid_type, *arguments, **options
    )
