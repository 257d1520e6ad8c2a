"""Lays properties out for programs: by local id for vertices, and in CSR order for edges.

Labels share one set of arrays for each property index, since each vertex or edge has one label.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.support import arrays
from graphscope.support.arrays import Text
from graphscope.support.communicator import Communicator

# native/programs/cells.h's ValueKind, and then a column that programs can't read.
INTEGER, REAL, TEXT, OTHER = range(4)


class Stored(NamedTuple):
    """The arrays of one property index. `cells` is uint8 if all values fit that."""

    cells: NDArray[Any]
    present: NDArray[np.uint8] | None
    text: Text | None


def kind_of(kind: pa.DataType) -> int:
    if pa.types.is_dictionary(kind):
        return kind_of(kind.value_type)
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return REAL
    is_time = pa.types.is_temporal(kind) and not pa.types.is_interval(kind)
    if pa.types.is_integer(kind) or pa.types.is_boolean(kind) or pa.types.is_null(kind) or is_time:
        return INTEGER
    return TEXT if arrays.is_text(kind) or kind in (pa.binary(), pa.large_binary()) else OTHER


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_temporal(column.type) and column.type.bit_width == 32:
        column = column.cast(pa.int32())
    return column


def _cells(column: pa.ChunkedArray | int) -> list[NDArray[np.int64]]:
    """Nulls become whatever their slots hold."""
    if isinstance(column, int) or kind_of(column.type) not in (INTEGER, REAL):
        return [np.zeros(column if isinstance(column, int) else len(column), np.int64)]
    kind = pa.float64() if kind_of(column.type) == REAL else pa.int64()
    numbers = column if column.type == kind else _plain(column).cast(kind, safe=False)
    return [arrays.to_numpy(chunk).view(np.int64) for chunk in numbers.chunks]


def fits_cells(column: pa.ChunkedArray, communicator: Communicator) -> bool:
    """False for uint64 values beyond 63 bits. Collective."""
    if column.type != pa.uint64():
        return True
    import pyarrow.compute as pc

    return not communicator.any((pc.max(column).as_py() or 0) >= 2**63)


def are_exact(weights: NDArray[Any], kind: pa.DataType) -> bool:
    """Whether a property's weights have all of its values."""
    is_integer = pa.types.is_integer(kind) and weights.dtype.kind == "u"
    return bool(is_integer or pa.types.is_floating(kind))


def from_weights(weights: NDArray[Any], kind: pa.DataType) -> Stored:
    if pa.types.is_floating(kind):
        return Stored(weights.astype(np.float64, copy=False).view(np.int64), None, None)
    return Stored(weights if weights.dtype == np.uint8 else weights.astype(np.int64), None, None)


def store(
    parts: Sequence[pa.ChunkedArray | int],
    communicator: Communicator,
    bring: Callable[[Any], Any],
    arrange: Callable[[NDArray[Any]], NDArray[Any]],
) -> Stored:
    """Each part is a label's column, or its number of rows if it has none at this index.

    `bring` moves values from the rows that are stored here to the fragment that needs them, and
    `arrange` puts numbers in their final order. Collective.
    """
    columns = [part for part in parts if not isinstance(part, int)]
    present = None
    if communicator.any(any(column.null_count for column in columns)):
        flags = [
            np.ones(p, np.uint8)
            if isinstance(p, int)
            else arrays.to_numpy(p.is_valid().cast(pa.uint8()))
            for p in parts
        ]
        present = arrange(bring(np.concatenate(flags)))

    chunks = [chunk for part in parts for chunk in _cells(part)] or [np.empty(0, np.int64)]
    kinds = {kind_of(column.type) for column in columns}
    if kinds == {INTEGER} and present is None:
        narrow = _core.narrow_integers(chunks)
        if not communicator.any(narrow.dtype != np.uint8):
            return Stored(arrange(bring(narrow)), None, None)
        del narrow
    cells = bring(np.concatenate(chunks))
    if TEXT not in kinds:
        return Stored(arrange(cells), present, None)

    def as_bytes(part: pa.ChunkedArray | int) -> pa.Array | pa.ChunkedArray:
        if isinstance(part, int) or kind_of(part.type) != TEXT:
            return pa.nulls(part if isinstance(part, int) else len(part), pa.large_binary())
        return _plain(part).cast(pa.large_binary())

    text = arrays.one_chunk(
        bring(arrays.joined([as_bytes(part) for part in parts], pa.large_binary()))
    )
    is_text = arrays.to_numpy(text.is_valid().cast(pa.uint8())) != 0
    return Stored(
        arrange(np.where(is_text, np.arange(len(text)), cells)), present, arrays.text_buffers(text)
    )
