"""Pieces of error messages."""

from __future__ import annotations

import difflib
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from graphscope.errors import UnknownNameError
from graphscope.support.terminal import printable

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_listener: ContextVar[Callable[[str, type[Warning]], bool] | None] = ContextVar(
    "listener", default=None
)


def shown(value: object, limit: int = 80) -> str:
    """The value's repr, cut short if it is long."""
    text = without_passwords(repr(value))
    return text if len(text) <= limit else text[: limit - 3] + "..."


def without_passwords(text: str) -> str:
    """Nor the queries of URLs, which hold the signature of a signed one."""
    text = re.sub(r"(?<=://)[^/@\s:]*:[^@\s]*@", "", text)
    return re.sub(r"(://[^\s?'\"]*)\?[^\s\"]*=[^\s'\"]*", r"\1", text)


def listed(names: Iterable[object], limit: int = 20) -> str:
    items = [shown(name) for name in names]
    more = f" and {len(items) - limit} more" if len(items) > limit else ""
    return (", ".join(items[:limit]) or "none") + more


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def choices(name: object, known: Iterable[str]) -> str:
    """Lists the known names, and points at the one that was probably meant."""
    known = list(known)
    if not known:
        return "there are none"
    close = difflib.get_close_matches(str(name), known, n=1) if len(known) > 1 else []
    return f"choose from {listed(known)}" + (f" (did you mean {close[0]!r}?)" if close else "")


def unknown(kind: str, name: object, known: Iterable[str], place: str = "") -> UnknownNameError:
    where = f" {place}" if place else ""
    return UnknownNameError(f"there is no {kind} {shown(name)}{where}; {choices(name, known)}")


@contextmanager
def intercepting(listener: Callable[[str, type[Warning]], bool]) -> Iterator[None]:
    """It is offered each warning first, and says whether it has dealt with it.

    Unlike a filter of `warnings`, it holds for this thread alone.
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the user's own line."""
    if (listener := _listener.get()) and listener(message, category):
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(message), category, stacklevel=level)
