"""`@served`, which offers a function to NetworkX and says when it can't be used."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])
Arguments = Mapping[str, Any]  # by name, with the defaults; the graph is as the caller gave it


class NoGain(str):
    """A reason to leave a call to NetworkX, unless the caller has named our backend."""


@dataclass(frozen=True)
class Served:
    function: Callable[..., Any]
    signature: inspect.Signature
    multigraphs: bool
    loops: bool
    declines: Callable[[Arguments], str | None]
    least_edges: int
    note: str


SERVED: dict[str, Served] = {}
# NetworkX's tests that expect its own stream of random numbers: "file::test", and the reason.
RANDOM_STREAM_TESTS: dict[str, str] = {}

# A graph with fewer edges than these is done by NetworkX before we have converted it.
ONE_PASS, HEAVY = 20_000, 500
# For a function that NetworkX does faster than we can convert any graph.
ONCE_CONVERTED = -1
_DISPATCHERS = ("graphscope.", "networkx.utils.backends", "networkx.utils.decorators")


def called_by_networkx(arguments: Arguments | None = None) -> str | None:
    """Declines a call from one of NetworkX's own algorithms, for a result in another order.

    They break ties by that order, so their own results would change.
    """
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_DISPATCHERS):
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "") if frame else ""
    is_theirs = module.startswith("networkx.") and ".tests." not in module
    return "one of NetworkX's own algorithms is the caller" if is_theirs else None


def served(
    *,
    name: str | None = None,
    multigraphs: bool = False,
    loops: bool = True,
    declines: Callable[[Arguments], str | None] = lambda arguments: None,
    least_edges: int = ONE_PASS,
    note: str = "",
) -> Callable[[F], F]:
    """The function has NetworkX's parameters, and gets a `View` for its graph.

    Args:
        name: The one that NetworkX dispatches it by, if that is not the function's.
        multigraphs, loops: Whether it takes such graphs.
        declines: Gives the reason if it can't take some arguments. It runs before any conversion,
            so it must be quick. A `NoGain` comes after all other reasons. A callable as
            `weight` or `distance` is always declined.
        least_edges: `HEAVY` if NetworkX's time grows much faster than the graph.
        note: What is declined or differs, in whole sentences, for the docs.
    """

    def register(function: F) -> F:
        signature = inspect.signature(function)
        SERVED[name or function.__name__] = Served(
            function, signature, multigraphs, loops, declines, least_edges, note
        )
        return function

    return register
