"""Operations on columns of vertex ids, which are int64 or large strings."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.support import arrays
from graphscope.support.arrays import TEXT, Codes, Ints


def encode(columns: Sequence[pa.ChunkedArray]) -> tuple[list[Codes], pa.Array]:
    """Each column as codes into the distinct ids, which ascend. Also takes uint32 columns."""
    chunks = [chunk for column in columns for chunk in column.chunks]
    if columns[0].type == TEXT:
        codes, text = _core.encode_text_ids([arrays.text_buffers(chunk) for chunk in chunks])
        distinct = arrays.text_array(text)
    else:
        numbers = [arrays.to_numpy(chunk) for chunk in chunks]
        if all(column.type == pa.uint32() for column in columns):
            codes, found = _core.encode_narrow_ids(numbers)
        else:
            codes, found = _core.encode_integer_ids(numbers)
        distinct = arrays.to_arrow(found)
    ends = itertools.accumulate(map(len, columns), initial=0)
    return [codes[begin:end] for begin, end in itertools.pairwise(ends)], distinct


def lower_bounds(ascending: pa.Array, keys: pa.Array) -> Ints:
    """For each key, how many of the ascending ids are less."""
    if ascending.type == TEXT:
        return _core.search_text(arrays.text_buffers(ascending), arrays.text_buffers(keys))
    return _core.search_integers(arrays.to_numpy(ascending), arrays.to_numpy(keys))


def equal(first: pa.Array, second: pa.Array) -> NDArray[np.bool_]:
    if first.type == TEXT:
        import pyarrow.compute as pc

        return arrays.to_numpy(pc.equal(first, second).cast(pa.uint8())).view(np.bool_)
    same: NDArray[np.bool_] = arrays.to_numpy(first) == arrays.to_numpy(second)
    return same


def sort_order(ids: pa.Array) -> NDArray[Any] | None:
    """The stable order that sorts the ids, or None if they are sorted."""
    if ids.type == TEXT:
        return _core.sort_order_of_text(arrays.text_buffers(ids))
    numbers = arrays.to_numpy(ids)
    if (numbers[1:] >= numbers[:-1]).all():
        return None
    return _core.sort_order(
        numbers.astype(np.int64, copy=False).view(np.uint64) ^ np.uint64(1 << 63)
    )
