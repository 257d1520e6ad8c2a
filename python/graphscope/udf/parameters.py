"""A call's keywords: as text for `get_config`, and as they were passed for `context.params`."""

from __future__ import annotations

import ast
import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xxhash

from graphscope.api import checks
from graphscope.support.wording import listed
from graphscope.udf.sdk.primitives import Text

_NO_LIMIT = 2**62


class Untyped(str):
    """A keyword from the command line. As a parameter it is the Python literal that it spells."""


@dataclass(frozen=True)
class Settings:
    texts: Mapping[bytes, bytes]
    incomplete: frozenset[bytes]  # the keys whose values are not all in their text
    max_round: int
    seed: int | None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Settings:
        max_round, seed = keywords.get("max_round"), keywords.get("seed")
        if isinstance(max_round, str | bytes) and max_round.isdigit():
            max_round = int(max_round)
        texts = {key.encode(): _text_of(value) for key, value in keywords.items()}
        return cls(
            texts,
            frozenset(key.encode() for key, value in keywords.items() if _is_collection(value)),
            _NO_LIMIT if max_round is None else checks.integer("max_round", max_round),
            None
            if seed is None
            else xxhash.xxh3_64_intdigest(texts[b"seed"] or repr(seed).encode()) >> 1,
        )


def _is_collection(value: Any) -> bool:
    is_array = hasattr(value, "__array__") and getattr(value, "ndim", 1) > 0
    return is_array or (isinstance(value, list | tuple | dict | set) and bool(value))


def _text_of(value: Any) -> bytes:
    if isinstance(value, bool | np.bool_):
        return b"true" if value else b"false"
    if isinstance(value, bytes):
        return value
    is_blank = value is None or isinstance(value, list | tuple | dict | set)
    return b"" if is_blank else str(value).encode(errors="replace")


def typed(value: Any) -> Any:
    if not isinstance(value, Untyped):
        return value
    with contextlib.suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return ast.literal_eval({"true": "True", "false": "False"}.get(value, value))
    return str(value)


def missing(name: str, passed: Mapping[str, Any]) -> str:
    others = f"; it has {listed(passed)}" if passed else ""
    return (
        f"context.params.{name} is read, but the call has no keyword {name!r}{others}. "
        f"Pass it, as in app(graph, {name}=...)"
    )


class Params:
    """`context.params` in an interpreted run."""

    def __init__(self, passed: Mapping[str, Any]) -> None:
        vars(self).update({name: _keyed_by_id(value) for name, value in passed.items()})

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(missing(name, vars(self)))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(
            "context.params can't be changed; keep state in a value or an attribute"
        )


def _as_key(key: Any, has: Callable[[Any], bool]) -> Any:
    """A vertex id hashes as bytes, but stands for the str or the integer that it spells too."""
    if not isinstance(key, Text) or has(key):
        return key
    text = key.decode(errors="replace")
    is_integer = text.removeprefix("-").isdecimal() and key == int(text)
    return int(text) if is_integer and not has(text) else text


class _IdSet(set[Any]):
    def __contains__(self, key: object) -> bool:
        return super().__contains__(_as_key(key, super().__contains__))


class _IdDict(dict[Any, Any]):
    def __contains__(self, key: object) -> bool:
        return super().__contains__(_as_key(key, super().__contains__))

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(_as_key(key, super().__contains__))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(_as_key(key, super().__contains__), default)


def _keyed_by_id(value: Any) -> Any:
    stand_in = {"set": _IdSet, "frozenset": _IdSet, "dict": _IdDict}.get(type(value).__name__)
    return stand_in(value) if stand_in else value
