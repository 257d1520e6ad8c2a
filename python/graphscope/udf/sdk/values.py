"""Programs' numbers and text, and the 64-bit cells in which the engine keeps them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partialmethod
from typing import TYPE_CHECKING, Any

from graphscope.udf.sdk.primitives import (
    Handle,
    WideInt,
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
    forwarded = ("decode", "endswith", "find", "split", "startswith")

    def _inner(self) -> bytes:
        return self._held[0]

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


def _forward(name: str) -> None:
    def method(self: TextBuffer, *arguments: Any) -> Any:
        plain = (a._inner() if isinstance(a, TextBuffer) else a for a in arguments)
        return getattr(self._inner(), name)(*plain)

    # Compiled code takes only plain functions for a handle's own methods.
    setattr(TextBuffer, name, partialmethod(method))


for _name in (*TextBuffer.forwarded, "__getitem__", "__contains__", "__iter__", "__repr__"):
    _forward(_name)
for _name in ("__lt__", "__le__", "__gt__", "__ge__"):
    _forward(_name)
TextBuffer.__radd__ = partialmethod(lambda self, other: other + self._inner())  # type: ignore[attr-defined]
TextBuffer.__int__ = partialmethod(lambda self: int(self._inner()))  # type: ignore[attr-defined]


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
as_wide = by_type("an integer", {int: same, WideInt: same, float: _whole})
as_float = by_type(
    "a number", {**dict.fromkeys([int, WideInt], lambda value: float(value)), float: same}
)
_number_text = by_type(
    "a number", {int: _decimal, float: lambda value: _formatted(as_cell(float(value)), 1)}
)


@shared
def to_string(number: float) -> Any:
    """Returns a number's digits as bytes. As in C++, a float gets six decimals."""
    return _number_text(number)


@shared
def string(text: Any = "") -> TextBuffer:
    """Makes text that a Python app can add to with `append`, as with C++'s `std::string`."""
    return TextBuffer([as_text(text)])


class Codec(Handle):
    """Keeps one type's values in rows of `_width` cells. A row is given as an array and an offset.

    `normal` gives a value as it would be read back. `write` takes the row to own no text, and
    `drop` makes it so. `differs` compares the row with a normal value.
    """

    _width = 1

    if TYPE_CHECKING:

        def normal(self, value: Any) -> Any: ...
        def read(self, cells: Any, at: int) -> Any: ...
        def write(self, cells: Any, at: int, value: Any) -> None: ...

    def drop(self, cells: Any, at: int) -> None:
        pass

    def replace(self, cells: Any, at: int, value: Any) -> None:
        """Leaves the row as it was if the value is refused."""
        checked = self.normal(value)
        self.drop(cells, at)
        self.write(cells, at, checked)

    def differs(self, cells: Any, at: int, value: Any) -> Any:
        was = self.read(cells, at)
        return was != value and (was == was or value == value)  # one NaN is as good as another


class IntegerCodec(Codec):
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

    def read(self, cells: Any, at: int) -> Any:
        return cells[at]

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = self.normal(value)

    replace = write


class UnsignedCodec(Codec):
    def normal(self, value: Any) -> int:
        return as_unsigned(from_unsigned(as_wide(value)))

    def read(self, cells: Any, at: int) -> int:
        return as_unsigned(cells[at])

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = from_unsigned(as_wide(value))

    replace = write


class BoolCodec(Codec):
    def normal(self, value: Any) -> Any:
        return as_float(value) != 0

    def read(self, cells: Any, at: int) -> Any:
        return cells[at] != 0

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = 1 if as_float(value) != 0 else 0

    replace = write


class DoubleCodec(Codec):
    def normal(self, value: Any) -> Any:
        return as_float(value)

    def read(self, cells: Any, at: int) -> float:
        return as_real(cells[at])

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = as_cell(as_float(value))

    replace = write


class SingleCodec(DoubleCodec):
    def normal(self, value: Any) -> float:
        return to_single(as_float(value))

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = as_cell(to_single(as_float(value)))

    replace = write


class OwningCodec(Codec):
    """Its cell points to memory of its own."""

    def drop(self, cells: Any, at: int) -> None:
        drop_text(cells[at])
        cells[at] = 0


class TextCodec(OwningCodec):
    def normal(self, value: Any) -> Any:
        return as_text(value)

    def read(self, cells: Any, at: int) -> Any:
        return text_in(cells[at])

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = new_text(as_text(value))


class AppendableTextCodec(TextCodec):
    """For programs that append to a value. The others get plain bytes, which are quicker."""

    def normal(self, value: Any) -> Any:
        return TextBuffer([as_text(value)])

    def read(self, cells: Any, at: int) -> Any:
        return TextBuffer([text_in(cells[at])])
