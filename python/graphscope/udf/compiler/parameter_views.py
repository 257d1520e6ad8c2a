"""`context.params` in compiled code: read-only views of the keywords, which lie in cells.

The code depends only on the keywords' types, so other values need no compiling.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphscope.udf.sdk import compounds
from graphscope.udf.sdk.primitives import Handle, Range, borrow_text, cells_at
from graphscope.udf.sdk.values import Codec, as_id
from graphscope.udf.value_types import Number, is_named_tuple


def borrow_str(address: int, length: int, item_size: int, is_ascii: int) -> Any:
    """`text` and `operations` give these two their meaning."""


def borrow_array(address: int, shape: Any, dtype: Any) -> Any: ...


class NoneView(Codec):
    def read(self, cells: Any, at: int) -> None:
        return None


class BytesView(Codec):
    _width = 2

    def read(self, cells: Any, at: int) -> bytes:
        return borrow_text(cells[at], cells[at + 1])


class StrView(Codec):
    _width = 4

    def read(self, cells: Any, at: int) -> Any:
        return borrow_str(cells[at], cells[at + 1], cells[at + 2], cells[at + 3])


class ArrayView(Codec):
    _width: int
    _shape: Any
    _dtype: Any

    def read(self, cells: Any, at: int) -> Any:
        return borrow_array(cells[at], self._shape.read(cells, at + 1), self._dtype)


class ParameterList(Range):
    _cells: Any
    _item: Any
    forwarded = ("copy", "count", "index")

    def _at(self, position: int) -> Any:
        return self._item.read(self._cells, position * self._item._width)

    def _inner(self) -> Any:
        return [item for item in self]  # noqa: C416


class ListView(Codec):
    _width = 2
    _item: Any

    def read(self, cells: Any, at: int) -> ParameterList:
        return ParameterList(0, cells[at + 1], cells_at(cells[at]), self._item)


class ParameterSet(Handle):
    _keys: Any
    _sorted: Any  # each key's text and its place among the keys

    def _find(self, key: Any) -> Any:
        text, low, high = as_id(key), 0, len(self._sorted)
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if self._sorted[middle][0] < text else (low, middle)
        place = self._sorted[low][1] if low < len(self._sorted) else -1
        return place if place >= 0 and self._keys[place] == key else -1

    def _inner(self) -> Any:
        return set(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, key: Any) -> Any:
        return self._find(key) >= 0


class ParameterDict(ParameterSet):
    _items: Any

    def _inner(self) -> Any:
        return self._keys

    def __getitem__(self, key: Any) -> Any:
        place = self._find(key)
        if place < 0:
            raise KeyError(key)
        return self._items[place]

    def get(self, key: Any) -> Any:
        place = self._find(key)
        return self._items[place] if place >= 0 else None

    def keys(self) -> Any:
        return self._keys

    def values(self) -> Any:
        return self._items

    def items(self) -> Any:
        return [(self._keys[at], self._items[at]) for at in range(len(self._keys))]


class KeyedView(Codec):
    _width: int
    _parts: Any
    _make: Any

    def read(self, cells: Any, at: int) -> Any:
        return self._make.of(self._parts.read(cells, at))


class SetMaker(Handle):
    def of(self, parts: Any) -> ParameterSet:
        return ParameterSet(parts[0], parts[1])


class DictMaker(Handle):
    def of(self, parts: Any) -> ParameterDict:
        return ParameterDict(parts[0], parts[1], parts[2])


def described(codec: Any) -> Any:
    if not isinstance(codec, Handle):
        return codec
    return [type(codec).__name__, *(described(getattr(codec, name)) for name in codec.fields)]


class _Unfit(Exception):
    pass


Laid = tuple[Any, list[int]]  # a codec and its cells


class Parameters:
    """Leaves out the keywords that compiled code can't hold. Keeps alive what it points to."""

    def __init__(self, passed: Mapping[str, Any]) -> None:
        self._held: list[Any] = []
        self.readers: dict[str, tuple[Any, int]] = {}  # a codec and where its cells start
        cells: list[int] = []
        for name, value in sorted(passed.items()):
            try:
                codec, own = self._lay_out(value)
            except (_Unfit, RecursionError):
                continue
            self.readers[name] = codec, len(cells)
            cells += own
        self.cells = np.array(cells, np.int64)

    def _address(self, array: NDArray[Any]) -> int:
        self._held.append(array := np.require(array, requirements=["C", "A"]))
        return int(array.ctypes.data)

    def _lay_out(self, value: Any) -> Laid:
        value = value.item() if isinstance(value, np.generic) else value
        if value is None:
            return NoneView(), [0]
        if isinstance(value, int | float):
            name, number = _numbers([value])
            return Number(name).codec(), number.tolist()
        if isinstance(value, bytes):
            return BytesView(), [self._address(np.frombuffer(value, np.uint8)), len(value)]
        if isinstance(value, str):
            highest = max(map(ord, value), default=0)
            points = np.array([*map(ord, value), 0], np.min_scalar_type(highest))
            return StrView(), [self._address(points), len(value), points.itemsize, highest < 128]
        if (
            type(value) is np.ndarray
            and value.dtype.kind in "biuf"
            and value.dtype.isnative
            and value.ndim
        ):
            shape, cells = self._tuple(value.shape)
            return ArrayView(1 + len(cells), shape, value.dtype.type), [
                self._address(value),
                *cells,
            ]
        if type(value) in (set, frozenset, dict):
            return self._keyed(value)
        if is_named_tuple(type(value)) or (type(value) is tuple and len(set(map(type, value))) > 1):
            return self._tuple(value)
        if type(value) in (list, tuple, range):
            return self._list(value)
        raise _Unfit

    def _tuple(self, value: Any) -> Laid:
        return _joined(list(map(self._lay_out, value)), type(value))

    def _list(self, items: Sequence[Any]) -> Laid:
        if all(isinstance(item, int | float | np.number | np.bool_) for item in items):
            name, cells = _numbers(
                [getattr(item, "item", lambda own=item: own)() for item in items]
            )
            return ListView(Number(name).codec()), [self._address(cells), len(items)]
        laid = [self._tuple(own) if isinstance(own, tuple) else self._lay_out(own) for own in items]
        first = described(laid[0][0])
        if any(described(codec) != first for codec, _ in laid):
            raise _Unfit
        cells = np.array([own for _, own in laid], np.int64)
        return ListView(laid[0][0]), [self._address(cells), len(items)]

    def _keyed(self, value: Any) -> Laid:
        keys = list(value)
        if not all(isinstance(key, int | np.integer | str | bytes) for key in keys):
            raise _Unfit
        texts = (
            own if isinstance(own, bytes) else str(own).encode(errors="replace") for own in keys
        )
        order = sorted(zip(texts, range(len(keys)), strict=True)) or [(b"", -1)]
        parts = [self._list(keys), self._list(order)]
        parts += [self._list(list(value.values()))] if isinstance(value, dict) else []
        codec, cells = _joined(parts, tuple)
        return KeyedView(
            len(cells), codec, DictMaker() if isinstance(value, dict) else SetMaker()
        ), cells


def _joined(parts: list[Laid], kind: type) -> Laid:
    cells = [cell for _, own in parts for cell in own]
    named = kind if is_named_tuple(kind) else None
    return compounds.tuple_codec([codec for codec, _ in parts], named), cells


def _numbers(items: list[Any]) -> tuple[str, NDArray[np.int64]]:
    """Integers among floats become floats, if that changes none."""
    integers = [item for item in items if isinstance(item, int)]
    least, most = min(integers, default=0), max(integers, default=0)
    if len(integers) < len(items):
        name = "double" if max(-least, most) <= 2**53 else None
    elif items and all(isinstance(item, bool) for item in items):
        name = "bool"
    else:
        name = (
            "int64"
            if least >= -(2**63) and most < 2**63
            else "uint64"
            if 0 <= least <= most < 2**64
            else None
        )
    if name is None:
        raise _Unfit
    return name, np.array(
        items, {"double": np.float64, "uint64": np.uint64}.get(name, np.int64)
    ).view(np.int64)
