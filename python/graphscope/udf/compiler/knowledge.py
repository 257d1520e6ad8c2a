"""What is learnt about a program while its functions are typed.

Numba types one function at a time, but attributes and containers are shared between them. So each
notes here what it does with those, and the program is compiled again until nothing new turns up.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numba.core import types

from graphscope.udf.compiler.refusals import Refusal

_serials = itertools.count()


@dataclass
class Knowledge:
    # Whether a container may hold both integers and floats, which libraries refuse.
    may_widen: bool = True
    has_widened: bool = False
    has_unsigned: bool = False  # among its types, so that `1 << n` may well be bit 63
    read_params: Callable[..., Any] | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    attributes: dict[str, Any] = field(default_factory=dict)
    containers: dict[Any, tuple[Any, ...] | None] = field(default_factory=dict)  # items, by site
    widenings: dict[Any, Any] = field(default_factory=dict)  # of containers' types
    aggregators: dict[bytes, int] = field(default_factory=dict)
    refusals: dict[int, Refusal] = field(default_factory=dict)  # by function, in this attempt
    per_vertex: bool = False
    additions: int = 0  # which may let code compile that did not
    changes: int = 0  # which outdate code that did
    serial: int = field(default_factory=lambda: next(_serials))

    def learn(self, table: dict[Any, Any], key: Any, value: Any) -> None:
        if table.get(key) is None:
            self.additions += 1
        elif table[key] != value:
            self.changes += 1
        table[key] = value


_current = [Knowledge()]


def known() -> Knowledge:
    """Of the program that is being compiled, under Numba's lock."""
    return _current[0]


def start_learning(knowledge: Knowledge) -> None:
    _current[0] = knowledge


def has_part(kind: Any, test: Callable[[Any], bool]) -> bool:
    """Whether the type, or any that it contains, passes the test."""
    names = ("dtype", "type", "key_type", "value_type")
    parts = [getattr(kind, name) for name in names if hasattr(kind, name)]
    if isinstance(kind, types.BaseTuple):
        parts = list(kind)
    elif hasattr(kind, "handle"):
        parts = list(kind.fields.values())
    return test(kind) or any(has_part(part, test) for part in parts)
