"""Programs' values, and the 64-bit cells in which the engine keeps them.

A codec's `normal` gives a value as it would be read back. `encode` makes a cell; `drop` frees it.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.primitives import (
    Handle,
    as_cell,
    as_real,
    as_unsigned,
    borrow_text,
    by_type,
    copy_text,
    encode_text,
    fail,
    from_unsigned,
    same,
    service,
    shared,
    to_single,
    word_at,
)

new_text = service("new_text", "t")
drop_text = service("drop_text", "i")
format_number = service("format_number", "ii")
parse_number = service("parse_number", "ti")
hash_text = service("hash_text", "t")


@shared
def text_in(cell: int) -> bytes:
    return copy_text(cell + 8, word_at(cell) if cell else 0)


@shared
def text_of(span: Any) -> bytes:
    return borrow_text(span.address, span.length)


@shared
def _formatted(cell: int, is_real: int) -> bytes:
    held = format_number(cell, is_real)
    text = text_in(held)
    drop_text(held)
    return text


class TextBuffer(Handle):
    """Text that can be appended to. It can stand wherever the SDK takes text."""

    _held: list[bytes]

    def append(self, text: Any) -> TextBuffer:
        self._held[0] = self._held[0] + as_text(text)
        return self

    def size(self) -> int:
        return len(self._held[0])

    def __len__(self) -> int:
        return len(self._held[0])

    def __eq__(self, other: Any) -> Any:
        return self._held[0] == as_text(other)

    def __add__(self, other: Any) -> Any:
        return self._held[0] + as_text(other)


def _checked(value: int) -> int:
    if not -(2**63) <= value <= 2**63 - 1:
        fail(OverflowError, "{0} doesn't fit 64 bits", value)
    return value


def _whole(value: float) -> int:
    if not (-9.2e18 < value < 9.2e18 and value == int(value)):
        fail(
            ValueError,
            "{text} is no whole number in range; round it, or make the type 'double'",
            0,
            0,
            _formatted(as_cell(value), 1),
        )
    return int(value)


def _decimal(value: int) -> bytes:
    return _formatted(as_int64(value), 0)


_TEXTS: Mapping[Any, Any] = {
    bytes: same,
    str: lambda text: encode_text(text),
    TextBuffer: lambda b: b._held[0],
}
as_text = by_type("text (bytes or str)", _TEXTS)
as_id = by_type("a vertex id (int, str or bytes)", {**_TEXTS, int: _decimal})
as_integer = by_type("an integer", {int: same, float: _whole})
as_int64 = by_type("an integer", {int: _checked, float: _whole})
as_float = by_type("a number", {int: lambda value: float(value), float: same})
_number_text = by_type(
    "a number", {int: _decimal, float: lambda value: _formatted(as_cell(float(value)), 1)}
)


@shared
def to_string(number: float) -> Any:
    """A number as bytes. As in C++, a float gets six decimals."""
    return _number_text(number)


@shared
def string(text: Any = "") -> TextBuffer:
    """Text that has an `append`."""
    return TextBuffer([as_text(text)])


class _NumberCodec(Handle):
    def drop(self, cell: int) -> None:
        pass


class IntegerCodec(_NumberCodec):
    _least: int
    _most: int

    def normal(self, value: Any) -> Any:
        number = as_integer(value)
        if not self._least <= number <= self._most:
            fail(
                OverflowError,
                "{0} doesn't fit the app's type, which ends at {1}",
                number,
                self._most if number > 0 else self._least,
            )
        return number

    def encode(self, value: Any) -> Any:
        return self.normal(value)

    def decode(self, cell: int) -> int:
        return cell


class UnsignedCodec(_NumberCodec):
    def normal(self, value: Any) -> int:
        return as_unsigned(from_unsigned(as_integer(value)))

    def encode(self, value: Any) -> int:
        return from_unsigned(as_integer(value))

    def decode(self, cell: int) -> int:
        return as_unsigned(cell)


class BoolCodec(_NumberCodec):
    def normal(self, value: Any) -> Any:
        return as_float(value) != 0

    def encode(self, value: Any) -> int:
        return 1 if as_float(value) != 0 else 0

    def decode(self, cell: int) -> bool:
        return cell != 0


class DoubleCodec(_NumberCodec):
    def normal(self, value: Any) -> Any:
        return as_float(value)

    def encode(self, value: Any) -> int:
        return as_cell(as_float(value))

    def decode(self, cell: int) -> float:
        return as_real(cell)


class SingleCodec(DoubleCodec):
    def normal(self, value: Any) -> float:
        return to_single(as_float(value))

    def encode(self, value: Any) -> int:
        return as_cell(to_single(as_float(value)))


class TextCodec(Handle):
    def normal(self, value: Any) -> Any:
        return as_text(value)

    def encode(self, value: Any) -> int:
        return new_text(as_text(value))

    def decode(self, cell: int) -> bytes:
        return text_in(cell)

    def drop(self, cell: int) -> None:
        drop_text(cell)


class ValueType(NamedTuple):
    codec: Handle
    kind: int
    dtype: Any  # of the result


def _integers(dtype: Any) -> ValueType:
    return ValueType(
        IntegerCodec(int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)), layout.INTEGER, dtype
    )


VALUE_TYPES: Mapping[str, ValueType] = {
    "int": _integers(np.int32),
    "int32": _integers(np.int32),
    "int64": _integers(np.int64),
    "uint32": _integers(np.uint32),
    "uint64": ValueType(UnsignedCodec(), layout.INTEGER, np.uint64),
    "char": _integers(np.int8),
    "bool": ValueType(BoolCodec(), layout.INTEGER, np.bool_),
    "float": ValueType(SingleCodec(), layout.REAL, np.float32),
    "double": ValueType(DoubleCodec(), layout.REAL, np.float64),
    "string": ValueType(TextCodec(), layout.TEXT, None),
    "str": ValueType(TextCodec(), layout.TEXT, None),
}
