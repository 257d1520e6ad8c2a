"""The few operations that the SDK is built from, as the interpreter runs them.

`compiler` gives each a second meaning, and compiles the rest of the SDK from its source.
"""

from __future__ import annotations

import ctypes
import numbers
import struct
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeVar

import numpy as np

from graphscope import _core

F = TypeVar("F", bound=Callable[..., Any])

SERVICE_FAILED = -(2**63)
_REAL, _CELL = struct.Struct("d"), struct.Struct("q")

# What the compiler has to cover.
SHARED: list[Callable[..., Any]] = []
BY_TYPE: dict[Callable[..., Any], Mapping[Any, Callable[..., Any]]] = {}
C_FUNCTIONS: dict[Callable[..., Any], tuple[str, str, int]] = {}
HANDLES: list[type[Handle]] = []


def shared(function: F) -> F:
    """Marks a function that compiled code may call."""
    SHARED.append(function)
    return function


class Handle:
    """A small immutable object. Its fields are its annotations, in order, its bases' first."""

    fields: ClassVar[tuple[str, ...]] = ()

    # Methods that compiled code takes from `_inner()`, which also stands in for the handle
    # wherever that is not accepted itself.
    forwarded: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        own = [
            name for name in cls.__annotations__ if name.startswith("_") and name not in cls.fields
        ]
        cls.fields = (*cls.fields, *own)
        HANDLES.append(cls)

    def __init__(self, *values: Any) -> None:
        vars(self).update(zip(self.fields, values, strict=True))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        """Pickles in version 1 checkpoints have `_lane` for `_thread`."""
        vars(self).update({"_thread" if k == "_lane" else k: v for k, v in fields.items()})


class Range(Handle):
    """A read-only sequence, whose items are `_at(i)` for i from `_begin` up to `_end`."""

    _begin: int
    _end: int
    fixed_size: ClassVar[int | None] = None  # if known, from 0: compiled loops then unroll

    if TYPE_CHECKING:

        def _at(self, position: int) -> Any: ...

    def size(self) -> int:
        return self._end - self._begin

    def empty(self) -> bool:
        return self._end == self._begin

    def __len__(self) -> int:
        return self._end - self._begin

    def __getitem__(self, index: int) -> Any:
        size = self._end - self._begin
        if not -size <= index < size:
            fail(IndexError, "index {0} is out of range for {1} items", index, size)
        return self._at(self._begin + index if index >= 0 else self._end + index)

    def __iter__(self) -> Iterator[Any]:
        return map(self._at, range(self._begin, self._end))

    def __contains__(self, wanted: Any) -> bool:
        at = self._begin
        while at < self._end and not self._at(at) == wanted:  # noqa: SIM201
            at += 1
        return at < self._end


class Stateful(Handle):
    """A handle on which programs may set attributes of their own, which last for the run."""

    _thread: Any

    if TYPE_CHECKING:

        def _state_row(self) -> int: ...

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            key = (type(self), self._state_row(), name)
            if key in self._thread.attributes:
                return self._thread.attributes[key]
        raise AttributeError(
            f"{name!r} is no method of {type(self).__name__}, and has not been set"
        )

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or hasattr(type(self), name):
            raise AttributeError(
                f"{name!r} can't be set on {type(self).__name__}; use another name"
            )
        self._thread.attributes[type(self), self._state_row(), name] = value


class Text(bytes):
    """Text from the engine. It equals the str or the integer that it spells, as an id should."""

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str | int | np.integer) and not isinstance(other, bool):
            other = str(other).encode(errors="surrogatepass")
        return bytes.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = bytes.__hash__


class WideInt:
    """As a variant of `by_type`: in compiled code, an integer that may be beyond int64."""


def by_type(expected: str, variants: Mapping[Any, Callable[..., Any]]) -> Callable[..., Any]:
    """Calls the variant for its first argument's type: int, float, bytes, str or a handle."""

    def dispatch(value: Any, *others: Any) -> Any:
        kind: type = bytes if type(value) is Text else type(value)
        if kind not in variants:
            if isinstance(value, numbers.Integral | np.bool_):
                kind, value = int, int(value)
            elif isinstance(value, numbers.Real):
                kind, value = float, float(value)
            else:
                kind = next((base for base in kind.__mro__ if base in variants), kind)
        if kind not in variants:
            raise TypeError(f"expected {expected}, got {value!r:.60}")
        return variants[kind](value, *others)

    BY_TYPE[dispatch] = variants
    return dispatch


def service(name: str, parameters: str = "") -> Callable[..., int]:
    """One of native/programs/services.cpp. Each parameter is "i" for an integer or "t" for text."""
    address = _core.service_addresses()[name]
    kinds: dict[str, list[Any]] = {"i": [ctypes.c_int64], "t": [ctypes.c_char_p, ctypes.c_int64]}
    function = ctypes.PYFUNCTYPE(ctypes.c_int64, *(t for p in parameters for t in kinds[p]))(
        address
    )

    def call(*values: Any) -> int:
        result: int = function(
            *(w for v in values for w in ((v, len(v)) if isinstance(v, bytes) else (v,)))
        )
        if result == SERVICE_FAILED:
            fault = _core.current_fault()
            raise service_error(fault[2]) if fault else RuntimeError("the app's run is over")
        return result

    C_FUNCTIONS[call] = (f"grapeshot_{name}", parameters, address)
    return call


def service_error(reason: bytes) -> Exception:
    return ValueError(reason.decode(errors="replace")) if reason else MemoryError()


def fail(
    kind: type[Exception], template: str, first: int = 0, second: int = 0, text: bytes = b""
) -> NoReturn:
    """Raises. The template must be a literal, and may use {0}, {1} and {text}."""
    raise sdk_error(kind, template, first, second, text)


def sdk_error(
    kind: type[Exception], template: str, first: int, second: int, text: bytes
) -> Exception:
    return kind(template.format(first, second, text=repr(text.decode(errors="replace"))))


def as_real(cell: int) -> float:
    real: float = _REAL.unpack(_CELL.pack(cell))[0]
    return real


def as_cell(real: float) -> int:
    cell: int = _CELL.unpack(_REAL.pack(real))[0]
    return cell


def to_single(real: float) -> float:
    return ctypes.c_float(real).value


def as_unsigned(cell: int) -> int:
    return cell % 2**64


def from_unsigned(value: int) -> int:
    if not 0 <= value < 2**64:
        fail(OverflowError, "{0} doesn't fit the app's type, uint64", value)
    return ctypes.c_int64(value).value


def cells_at(address: int) -> Any:
    return ctypes.cast(address, ctypes.POINTER(ctypes.c_int64))


def word_at(address: int) -> int:
    return ctypes.c_int64.from_address(address).value


def prefetch(cells: Any, index: int) -> None:
    """Hints that the cell will soon be used."""


def prefetch_far(cells: Any, index: int) -> None:
    """The same, into the second level of the cache, which can have more reads under way."""


def borrow_text(address: int, length: int) -> bytes:
    """Text in memory that stays as it is for the whole run."""
    return Text(ctypes.string_at(address, length) if length else b"")


def copy_text(address: int, length: int) -> bytes:
    return borrow_text(address, length)


def put_text(address: int, text: bytes) -> None:
    ctypes.memmove(address, text, len(text))


def restart_streams(thread: Any, key: int) -> None:
    """Gives the program's sources of random numbers the state that the key stands for."""
    thread.streams.restart(key)


def encode_text(text: str) -> bytes:
    return text.encode()


def same(value: Any) -> Any:
    """As a variant of `by_type` it needs no compiling. Numbers come as int64 or float64."""
    return value


@shared
def refuse_undeclared() -> None:
    fail(
        TypeError,
        "the last argument must be a name from graphscope.declare(graphscope.Vertex, name)",
    )


def rebind(name: Any, vertex: Any) -> None:
    """Gives a name that `declare` introduced a new vertex."""
    if name == -1:
        refuse_undeclared()
    namespace, key = name
    namespace[key] = vertex


def thread_at(thread: Any) -> Any:
    """Compiled code gets its thread's state as an address."""
    return thread


def housekeep(step: int, thread: Any, first: int, second: int) -> None:
    """The steps that only compiled code needs: allocating and freeing state, and re-raising."""
