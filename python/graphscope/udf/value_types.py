"""The types of programs' values: how they are named, kept in cells, and returned as columns."""

from __future__ import annotations

import re
import typing
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.api import checks
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.wording import listed, shown
from graphscope.udf.sdk import compounds, layout, values
from graphscope.udf.sdk.enums import APPEND, MAX, MIN, OVERWRITE, PRODUCT, SUM

_LONGEST_VECTOR = 1 << 16
_NUMBERS: Mapping[str, Any] = {
    "int": np.int32,
    "int32": np.int32,
    "int64": np.int64,
    "uint32": np.uint32,
    "uint64": np.uint64,
    "char": np.int8,
    "bool": np.bool_,
    "float": np.float32,
    "double": np.float64,
}
_SCALARS = (*_NUMBERS, "string", "str")
_CLASSES: Mapping[Any, str] = {
    **{dtype: name for name, dtype in _NUMBERS.items()},
    int: "int64",
    float: "double",
    bool: "bool",
    str: "string",
    bytes: "string",
}
_ANY_FOLD, _ORDERED, _ARITHMETIC = 1 << OVERWRITE, 1 << MIN | 1 << MAX, 1 << SUM | 1 << PRODUCT


class ValueType(ABC):
    cells: list[int]  # the kind of each
    folds: int  # a bit for each fold that PIE may apply
    dtype: np.dtype[Any] | None = None  # if its values make a NumPy array

    @property
    def is_array(self) -> bool:
        return self.dtype is not None

    @abstractmethod
    def codec(self, appendable: bool = False) -> values.Codec: ...

    @abstractmethod
    def column(self, cells: Iterator[Any], communicator: Communicator) -> pa.Array:
        """Takes a column of the core's for each of its cells. Collective."""

    def to_array(self, cells: NDArray[np.int64]) -> NDArray[Any]:
        raise NotImplementedError

    def from_array(self, given: NDArray[Any], rows: int) -> NDArray[np.int64]:
        raise NotImplementedError


class Number(ValueType):
    folds = _ANY_FOLD | _ORDERED | _ARITHMETIC

    def __init__(self, name: str) -> None:
        self._name, self.dtype = name, np.dtype(_NUMBERS[name])
        self._stored = {"f": np.dtype(np.float64)}.get(self.dtype.kind, np.dtype(np.int64))
        self.cells = [layout.REAL if self.dtype.kind == "f" else layout.INTEGER]
        if name == "uint64":
            self._stored, self.cells = self.dtype, [layout.UNSIGNED]

    def __str__(self) -> str:
        return self._name

    def codec(self, appendable: bool = False) -> values.Codec:
        special = {
            "uint64": values.UnsignedCodec,
            "bool": values.BoolCodec,
            "float": values.SingleCodec,
            "double": values.DoubleCodec,
        }
        if self._name in special:
            return special[self._name]()
        limits = np.iinfo(_NUMBERS[self._name])
        return values.IntegerCodec(int(limits.min), int(limits.max))

    def numbers(self, cells: NDArray[np.int64], copy: bool = False) -> NDArray[Any]:
        return cells.view(self._stored).astype(self.dtype, copy=copy)

    def column(self, cells: Iterator[Any], communicator: Communicator) -> pa.Array:
        return arrays.to_arrow(self.numbers(next(cells)))

    def to_array(self, cells: NDArray[np.int64]) -> NDArray[Any]:
        return self.numbers(cells[:, 0], copy=True)

    def as_cells(self, given: NDArray[Any], shape: tuple[int, ...]) -> NDArray[np.int64]:
        if given.shape != shape or given.dtype.kind not in "biuf":
            raise ValueError(
                f"the values must be numbers of the shape {shape}, with a row for each local "
                f"vertex, and are {given.dtype} of the shape {given.shape}"
            )
        with np.errstate(all="ignore"):
            fitted = given.astype(self.dtype)
        if fitted.dtype.kind in "iu" and (lost := fitted != given).any():
            raise ValueError(f"{given[lost][0]} doesn't fit the app's type, {self}")
        return fitted.astype(self._stored).view(np.int64)

    def from_array(self, given: NDArray[Any], rows: int) -> NDArray[np.int64]:
        return self.as_cells(given, (rows,))[:, None]


class Text(ValueType):
    folds = _ANY_FOLD | _ORDERED | 1 << APPEND

    def __init__(self) -> None:
        self.cells = [layout.TEXT]

    def __str__(self) -> str:
        return "string"

    def codec(self, appendable: bool = False) -> values.Codec:
        return values.AppendableTextCodec() if appendable else values.TextCodec()

    def column(self, cells: Iterator[Any], communicator: Communicator) -> pa.Array:
        text, is_utf8 = arrays.text_array(next(cells)), True
        try:
            text.validate(full=True)
        except pa.ArrowInvalid:
            is_utf8 = False
        return text.view(pa.large_binary()) if communicator.any(not is_utf8) else text


class Vector(ValueType):
    folds = Number.folds

    def __init__(self, item: Number, size: int) -> None:
        self._item, self._size = item, size
        self.cells, self.dtype = item.cells * size, np.dtype((item.dtype, size))

    def __str__(self) -> str:
        return f"{self._item}[{self._size}]"

    def codec(self, appendable: bool = False) -> values.Codec:
        dtype = _NUMBERS[str(self._item)]
        return compounds.VectorCodec(self._size, self._size, self._item.codec(), dtype)

    def column(self, cells: Iterator[Any], communicator: Communicator) -> pa.Array:
        rows = np.stack([next(cells) for _ in range(self._size)], axis=1)
        items = arrays.to_arrow(self._item.numbers(rows.ravel()))
        return pa.FixedSizeListArray.from_arrays(items, self._size)

    def to_array(self, cells: NDArray[np.int64]) -> NDArray[Any]:
        return self._item.numbers(cells, copy=True)

    def from_array(self, given: NDArray[Any], rows: int) -> NDArray[np.int64]:
        return self._item.as_cells(given, (rows, self._size))


class List(ValueType):
    folds = _ANY_FOLD | 1 << APPEND

    def __init__(self, item: Number | Text) -> None:
        self.item, self.cells = item, [layout.TEXT]

    def __str__(self) -> str:
        return f"{self.item}[]"

    def codec(self, appendable: bool = False) -> values.Codec:
        family = compounds.TextListCodec if isinstance(self.item, Text) else compounds.ListCodec
        return family(self.item.codec())

    def column(self, cells: Iterator[Any], communicator: Communicator) -> pa.Array:
        offsets, content = next(cells)
        starts, items = offsets // 8, content.view(np.int64)
        if isinstance(self.item, Text):
            starts, items = _split_texts(starts, items)
        return pa.LargeListArray.from_arrays(
            arrays.to_arrow(starts), self.item.column(iter([items]), communicator)
        )


def _split_texts(starts: arrays.Ints, cells: arrays.Ints) -> tuple[arrays.Ints, arrays.Text]:
    """From where each list starts among the cells, to where among the items, and those."""
    heads, at, words = [], 0, cells.tolist()
    while at < len(words):
        heads.append(at)
        at += (words[at] + 15) // 8
    lengths = cells[np.array(heads, np.int64)]
    offsets = np.r_[0, np.cumsum(lengths)]
    firsts = np.repeat(8 * (np.array(heads, np.int64) + 1) - offsets[:-1], lengths)
    characters = cells.view(np.uint8)[firsts + np.arange(offsets[-1])]
    return np.searchsorted(heads, starts), (offsets, characters)


class Tuple(ValueType):
    def __init__(self, fields: Sequence[ValueType], named: Any = None) -> None:
        names = named._fields if named else map(str, range(len(fields)))
        self.fields, self._named = dict(zip(names, fields, strict=True)), named
        self.cells = [cell for field in fields for cell in field.cells]
        self.folds = -1
        for field in fields:
            self.folds &= field.folds & ~(_ORDERED if isinstance(field, Vector) else 0)
        if all(field.is_array for field in fields):
            self.dtype = np.dtype([(name, field.dtype) for name, field in self.fields.items()])

    def __str__(self) -> str:
        return f"({', '.join(f'{name}: {field}' for name, field in self.fields.items())})"

    def codec(self, appendable: bool = False) -> values.Codec:
        return compounds.tuple_codec([own.codec() for own in self.fields.values()], self._named)

    def column(self, cells: Iterator[Any], communicator: Communicator) -> pa.Array:
        columns = [field.column(cells, communicator) for field in self.fields.values()]
        return pa.StructArray.from_arrays(columns, list(self.fields))

    def to_array(self, cells: NDArray[np.int64]) -> NDArray[Any]:
        rows, start = np.empty(len(cells), self.dtype), 0
        for name, field in self.fields.items():
            rows[name] = field.to_array(cells[:, start : (start := start + len(field.cells))])
        return rows

    def from_array(self, given: NDArray[Any], rows: int) -> NDArray[np.int64]:
        if given.dtype.names != tuple(self.fields):
            raise ValueError(
                f"the values must be an array with the fields {listed(self.fields)}, as "
                f"get_node_values gives, and are {given.dtype}"
            )
        return np.hstack([own.from_array(given[name], rows) for name, own in self.fields.items()])


def is_named_tuple(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields")


def is_type(value: Any) -> bool:
    return is_named_tuple(value) or value in _CLASSES


def description(name: str, given: Any) -> Any:
    """A decorator's argument as a type's name, a tuple of descriptions, or a NamedTuple class."""
    origin, arguments = typing.get_origin(given), typing.get_args(given)
    if origin is typing.Annotated:
        return description(name, arguments[-1])
    if origin is list and len(arguments) == 1:
        given = f"{description(name, arguments[0])}[]"
    if origin is tuple or (isinstance(given, tuple | list) and given):
        return tuple(description(name, item) for item in (arguments or given))
    if is_named_tuple(given):
        field_types(given)
        return given
    given = _CLASSES.get(given, given) if isinstance(given, type) else given
    parts = re.fullmatch(r"(\w+)\[(\d*)\]", given) if isinstance(given, str) else None
    if parts is None:
        return checks.one_of(name, given, _SCALARS)
    checks.one_of(f"the item type of {name}", parts[1], _NUMBERS if parts[2] else _SCALARS)
    if parts[2]:
        checks.integer(f"the length in {name}", int(parts[2]), 1, _LONGEST_VECTOR)
    return given


def field_types(named: Any) -> list[Any]:
    """The descriptions of a NamedTuple's fields. Annotations are Python's: `int` has 64 bits."""
    annotations = {
        name: hint
        for base in named.__mro__[:-2]
        for name, hint in getattr(base, "__annotations__", {}).items()
    }
    if not named._fields or set(named._fields) - set(annotations):
        raise InvalidArgumentError(
            f"the fields of {shown(named.__name__)} need types; declare it as a typing.NamedTuple, "
            "with fields such as `distance: float`"
        )
    known = {name: name for name in _SCALARS if name not in ("int", "float", "bool", "str")}
    try:
        hints = typing.get_type_hints(
            named, localns={"np": np, "Annotated": typing.Annotated, **known}, include_extras=True
        )
    except (NameError, TypeError):  # a type's name, or a class that only the caller can see
        hints = annotations
    return [
        description(f"the type of {named.__name__}.{name}", _unquoted(hints[name]))
        for name in named._fields
    ]


def _unquoted(hint: Any) -> Any:
    text = getattr(hint, "__forward_arg__", None)
    python = {kind.__name__: kind for kind in (int, float, bool, str, bytes)}
    return hint if text is None else python.get(text, text.strip("'\""))


def value_type(described: Any) -> ValueType:
    if isinstance(described, tuple):
        return Tuple([value_type(field) for field in described])
    if not isinstance(described, str):
        return Tuple([value_type(field) for field in field_types(described)], described)
    name, is_compound, size = described.removesuffix("]").partition("[")
    item = Number(name) if name in _NUMBERS else Text()
    if not is_compound:
        return item
    return Vector(item, int(size)) if size and isinstance(item, Number) else List(item)
