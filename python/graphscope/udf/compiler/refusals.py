"""Why a program can't be compiled. Numba wraps errors in others' text, so ours is a number."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from numba.core.errors import TypingError


class Refusal(NamedTuple):
    reason: str  # in Python's words, with what to write instead
    line: int | None = None
    function: int | None = None  # its index in the program, once it has reached one
    is_consequence: bool = False  # of something else that did not compile


_known: dict[Refusal, int] = {}


class Unsupported(TypingError):
    def __init__(self, refusal: Refusal | str, loc: Any = None) -> None:
        if isinstance(refusal, str):
            refusal = Refusal(refusal, loc and loc.line)
        super().__init__(f"Refusal #{_known.setdefault(refusal, len(_known))}")


def refusal_in(error: BaseException) -> Refusal | None:
    found = re.search(r"Refusal #(\d+)", str(error))
    return list(_known)[int(found[1])] if found else None
