"""Moves columns between Arrow, NumPy and the native core without copying.

`pa.array` and `pa.scalar` import pandas, which takes longer than a small graph's whole analysis,
so the paths that load and run keep to the functions here.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core

Ints: TypeAlias = NDArray[np.int64]
Codes: TypeAlias = NDArray[np.uint32]
Text: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint8]]

TEXT = pa.large_string()


def is_text(kind: pa.DataType) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def is_number(kind: pa.DataType) -> bool:
    return bool(
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )


def to_arrow(values: NDArray[Any]) -> pa.Array:
    """An Arrow view of an array of numbers or booleans."""
    if values.dtype == np.bool_:
        bits = pa.py_buffer(np.packbits(values, bitorder="little"))
        return pa.Array.from_buffers(pa.bool_(), len(values), [None, bits])
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, data])


def to_numpy(array: pa.Array | pa.ChunkedArray) -> NDArray[Any]:
    """A read-only NumPy view of a column of numbers without nulls."""
    array = one_chunk(array)
    kind = (
        "f" if pa.types.is_floating(array.type) else "iu"[pa.types.is_unsigned_integer(array.type)]
    )
    dtype = np.dtype(f"{kind}{array.type.bit_width // 8}")
    if len(array) == 0:
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * dtype.itemsize)


def one_chunk(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    if not isinstance(array, pa.ChunkedArray):
        return array
    if array.num_chunks == 0:
        return pa.nulls(0, array.type)
    return array.chunk(0) if array.num_chunks == 1 else pa.concat_arrays(array.chunks)


def chunked(array: pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def joined(arrays: Sequence[pa.Array | pa.ChunkedArray], kind: pa.DataType) -> pa.ChunkedArray:
    return pa.chunked_array([chunk for array in arrays for chunk in chunked(array).chunks], kind)


def text_buffers(array: pa.Array) -> Text:
    """The offsets and characters of a large string array."""
    _, offsets, characters = array.buffers()
    if len(array) == 0:
        return np.zeros(1, np.int64), np.empty(0, np.uint8)
    return (
        np.frombuffer(offsets, np.int64, len(array) + 1, array.offset * 8),
        np.frombuffer(characters or b"", np.uint8),
    )


def text_array(text: Text) -> pa.Array:
    buffers = [None, pa.py_buffer(text[0]), pa.py_buffer(text[1])]
    return pa.Array.from_buffers(TEXT, len(text[0]) - 1, buffers)


def id_array(ids: Sequence[int] | Sequence[str], kind: pa.DataType) -> pa.Array:
    """A few Python ids as an array of int64 or of text."""
    if kind != TEXT:
        return to_arrow(np.array(ids, np.int64))
    encoded = [str(item).encode(errors="surrogatepass") for item in ids]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    return text_array((offsets, np.frombuffer(b"".join(encoded), np.uint8)))


def take(values: Any, rows: NDArray[Any]) -> Any:
    """The given rows of a NumPy array, an Arrow column or a table."""
    if isinstance(values, np.ndarray):
        return _core.take(values, rows)
    if isinstance(values, pa.Array) and values.type == pa.int64() and values.null_count == 0:
        return to_arrow(_core.take(to_numpy(values), rows))
    return values.take(to_arrow(rows))


def with_nulls(values: pa.Array, is_null: NDArray[np.bool_]) -> pa.Array:
    import pyarrow.compute as pc

    return pc.if_else(to_arrow(is_null), pa.nulls(len(values), values.type), values)


def inverse(order: NDArray[Any]) -> Codes:
    """The permutation that undoes `order`."""
    return _core.inverse(order)


def flags_of(values: pa.Array | pa.ChunkedArray) -> NDArray[np.bool_]:
    """Of a boolean column, whose nulls count as false."""

    def unpacked(bits: pa.Buffer, chunk: pa.Array) -> NDArray[np.bool_]:
        stop = chunk.offset + len(chunk)
        every = np.unpackbits(np.frombuffer(bits, np.uint8), count=stop, bitorder="little")
        return every[chunk.offset :].view(np.bool_)

    parts = []
    for chunk in filter(len, chunked(values).chunks):
        valid, bits = chunk.buffers()
        flags = unpacked(bits, chunk)
        parts.append(flags & unpacked(valid, chunk) if chunk.null_count else flags)
    return parts[0] if len(parts) == 1 else np.concatenate([np.zeros(0, np.bool_), *parts])


def compress(values: NDArray[Any], keep: NDArray[np.bool_]) -> NDArray[Any]:
    return _core.compress(values, keep.view(np.uint8))
