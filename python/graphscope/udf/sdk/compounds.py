"""The codecs of tuples, vectors and lists, which are built from those of their items."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from typing import Any

import numpy as np

from graphscope.udf.sdk.primitives import cells_at, copy_text, fail, put_text, service, word_at
from graphscope.udf.sdk.values import Codec, OwningCodec, as_text

blank_text = service("blank_text", "i")


def items_in(value: Any, codec: Any) -> Any:
    """In compiled code, `[]` takes the codec's type of item here."""
    if isinstance(value, bytes | str) or not isinstance(value, Sized):
        raise TypeError(f"expected a list, got {value!r:.60}")
    return value


class NoFields(Codec):
    _width = 0

    def normal(self, value: Any) -> Any:
        return ()

    def read(self, cells: Any, at: int) -> Any:
        return ()

    def write(self, cells: Any, at: int, value: Any) -> None:
        pass

    def differs(self, cells: Any, at: int, value: Any) -> bool:
        return False


class Fields(Codec):
    """A tuple's first field and the rest, since compiled code can't loop over different types."""

    _first: Any
    _rest: Any

    def normal(self, value: Any) -> Any:
        return (self._first.normal(value[0]),) + self._rest.normal(value[1:])  # noqa: RUF005

    def read(self, cells: Any, at: int) -> Any:
        rest = self._rest.read(cells, at + self._first._width)
        return (self._first.read(cells, at),) + rest  # noqa: RUF005

    def write(self, cells: Any, at: int, value: Any) -> None:
        self._first.write(cells, at, value[0])
        self._rest.write(cells, at + self._first._width, value[1:])

    def drop(self, cells: Any, at: int) -> None:
        self._first.drop(cells, at)
        self._rest.drop(cells, at + self._first._width)

    def differs(self, cells: Any, at: int, value: Any) -> Any:
        return self._first.differs(cells, at, value[0]) or self._rest.differs(
            cells, at + self._first._width, value[1:]
        )


class _Sized(Codec):
    _width: int
    _count: int

    def _check(self, value: Any) -> None:
        if len(value) != self._count:
            fail(
                ValueError,
                "the app's type has {0} items, and this has {1}",
                self._count,
                len(value),
            )


class TupleCodec(_Sized):
    _chain: Any

    def normal(self, value: Any) -> Any:
        self._check(value)
        return self._chain.normal(value)

    def read(self, cells: Any, at: int) -> Any:
        return self._chain.read(cells, at)

    def write(self, cells: Any, at: int, value: Any) -> None:
        self._check(value)
        self._chain.write(cells, at, value)

    def drop(self, cells: Any, at: int) -> None:
        self._chain.drop(cells, at)

    def differs(self, cells: Any, at: int, value: Any) -> Any:
        return self._chain.differs(cells, at, value)


class NamedTupleCodec(TupleCodec):
    _class: Any

    def normal(self, value: Any) -> Any:
        self._check(value)
        return self._class(*self._chain.normal(value))

    def read(self, cells: Any, at: int) -> Any:
        return self._class(*self._chain.read(cells, at))


class VectorCodec(_Sized):
    """A program gets a copy, which it may keep and change."""

    _item: Any
    _dtype: Any

    def normal(self, value: Any) -> Any:
        self._check(value)
        vector = np.empty(self._count, self._dtype)
        for i in range(self._count):
            vector[i] = self._item.normal(value[i])
        return vector

    def read(self, cells: Any, at: int) -> Any:
        vector = np.empty(self._count, self._dtype)
        for i in range(self._count):
            vector[i] = self._item.read(cells, at + i)
        return vector

    def write(self, cells: Any, at: int, value: Any) -> None:
        self._check(value)
        for i in range(self._count):
            self._item.write(cells, at + i, value[i])

    replace = write

    def differs(self, cells: Any, at: int, value: Any) -> bool:
        differs = False
        for i in range(self._count):
            differs |= self._item.differs(cells, at + i, value[i])
        return differs


class ListCodec(OwningCodec):
    """Its text is a cell for each item, so joining two texts joins their lists."""

    _item: Any

    def normal(self, value: Any) -> Any:
        return [self._item.normal(item) for item in items_in(value, self)]

    def read(self, cells: Any, at: int) -> Any:
        items, count = cells_at(cells[at]), word_at(cells[at]) // 8 if cells[at] else 0
        return [self._item.read(items, 1 + i) for i in range(count)]

    def write(self, cells: Any, at: int, value: Any) -> None:
        cells[at] = blank_text(8 * len(items_in(value, self)))
        items = cells_at(cells[at])
        for i, item in enumerate(items_in(value, self)):
            self._item.write(items, 1 + i, item)


class TextListCodec(ListCodec):
    """Each item is its length, and its characters padded to whole cells."""

    def read(self, cells: Any, at: int) -> Any:
        address = cells[at] + 8
        end = address + (word_at(cells[at]) if cells[at] else 0)
        items = []
        while address < end:
            items.append(copy_text(address + 8, word_at(address)))
            address += (word_at(address) + 15) // 8 * 8
        return items

    def write(self, cells: Any, at: int, value: Any) -> None:
        size = 0
        for item in items_in(value, self):
            size += (len(as_text(item)) + 15) // 8 * 8
        cells[at] = blank_text(size)
        address = cells[at] + 8
        for item in items_in(value, self):
            text = as_text(item)
            cells_at(address)[(len(text) + 7) // 8] = 0  # so that the padding is the same each time
            cells_at(address)[0] = len(text)
            put_text(address + 8, text)
            address += (len(text) + 15) // 8 * 8


def tuple_codec(fields: Sequence[Codec], named: type | None) -> Codec:
    chain: Codec = NoFields()
    for field in reversed(fields):
        chain = Fields(field, chain)
    parts = sum(field._width for field in fields), len(fields), chain
    return NamedTupleCodec(*parts, named) if named else TupleCodec(*parts)
