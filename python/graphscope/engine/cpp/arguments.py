"""Checks a C++ app's arguments against its `Init`, and packs them as an InArchive does."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from graphscope import _core
from graphscope.errors import InvalidArgumentError
from graphscope.support.wording import counted, shown

_FLAGS = {"true": True, "false": False, "1": True, "0": False}


def packed(name: str, library: _core.CppLibrary, arguments: Sequence[Any]) -> bytes:
    kinds = [kind for kind in library.parameters.split(",") if kind]
    takes = f"the context's Init takes ({', '.join(kinds)}) after the messages"
    if not library.required <= len(arguments) <= len(kinds):
        raise InvalidArgumentError(f"{name} got {counted(len(arguments), 'argument')}, and {takes}")
    parts = []
    for at, (kind, value) in enumerate(zip(kinds, arguments, strict=False), 1):
        try:
            parts.append(_bytes(kind, value))
        except (ValueError, OverflowError):
            raise InvalidArgumentError(
                f"argument {at} of {name} is {shown(value)}, which is no {kind}; {takes}"
            ) from None
    return b"".join(parts)


def _bytes(kind: str, value: Any) -> bytes:
    if kind.startswith("list<"):
        items = [*filter(None, value.split(","))] if isinstance(value, str) else value
        if not isinstance(items, list | tuple | range | np.ndarray):
            raise ValueError
        return np.uint64(len(items)).tobytes() + b"".join(_bytes(kind[5:-1], own) for own in items)
    if kind == "string":
        if isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
            raise ValueError
        text = str(value).encode()
        return np.uint64(len(text)).tobytes() + text
    return np.array(_number(kind, value), kind).tobytes()


def _number(kind: str, value: Any) -> bool | int | float:
    """Text counts too, as the command line has nothing else."""
    if kind == "bool":
        if str(value).lower() not in _FLAGS:
            raise ValueError
        return _FLAGS[str(value).lower()]
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise ValueError
    if kind.startswith("float"):
        if float(np.finfo(kind).max) < abs(number := float(value)) < np.inf:
            raise OverflowError
        return number
    whole = int(value)  # type: ignore[arg-type]
    if (
        not (isinstance(value, str) or whole == value)
        or not np.iinfo(kind).min <= whole <= np.iinfo(kind).max
    ):
        raise ValueError
    return whole
