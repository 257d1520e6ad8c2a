"""Turns DataFrames, arrays and other objects in memory into tables."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.api import checks
from graphscope.errors import InvalidDataError
from graphscope.io.detection.matrices import COLUMNS_ADVICE
from graphscope.io.source import MOST_COLUMNS, MemorySource
from graphscope.support.wording import shown

Named = list[tuple[str, Any]]


def memory_source(source: Any, layout: str | None) -> MemorySource:
    name, index = f"the {type(source).__name__}", Named()
    is_2d = isinstance(source, np.ndarray) and source.ndim == 2
    if layout == "columns":
        if not is_2d:
            checks.refuse("a source with layout='columns'", source, "a 2-D NumPy array")
        source = source.T
    elif is_2d and layout is None and source.shape[1] > MOST_COLUMNS > source.shape[0]:
        raise InvalidDataError(
            f"the array has the shape {source.shape}, which is too wide for rows of edges; "
            + COLUMNS_ADVICE
        )
    if pandas := sys.modules.get("pandas"):
        if isinstance(source, pandas.Series) and len(_named_levels(source, layout)) > 1:
            source = source.to_frame("value" if source.name is None else source.name)
        if isinstance(source, pandas.DataFrame):
            index = _named_levels(source, layout)
            own = [(str(key), source.iloc[:, at]) for at, key in enumerate(source.columns)]
            index = [level for level in index if level[0] not in dict(own)]
            return MemorySource(name, _table_of(own + index), 0, layout, False, len(index))
    return MemorySource(name, _as_table(source), 0, layout, is_2d)


def _named_levels(frame: Any, layout: str | None) -> Named:
    """An index without a name is only the rows' numbers, unless it labels a matrix."""
    names = frame.index.names
    if layout == "matrix" and len(names) == 1:
        return [("", frame.index)]
    levels = (at for at, name in enumerate(names) if name is not None)
    return [(str(names[at]), frame.index.get_level_values(at)) for at in levels]


def _as_table(source: Any) -> pa.Table:
    if isinstance(source, pa.Table):
        return source
    if isinstance(source, pa.RecordBatch):
        return pa.Table.from_batches([source])
    if isinstance(source, np.ndarray) and source.dtype.names:
        columns = [(name, source[name]) for name in source.dtype.names]
    elif isinstance(source, Mapping):
        columns = [(str(name), values) for name, values in source.items()]
    elif hasattr(source, "__arrow_c_stream__") and not is_array(source):
        stream = pa.chunked_array(source)
        if pa.types.is_struct(stream.type):
            return pa.Table.from_arrays(stream.flatten(), [item.name for item in stream.type])
        columns = [("f0", stream)]
    else:
        columns = [(f"f{at}", values) for at, values in enumerate(_unnamed_columns(source))]
    return _table_of(columns)


def _table_of(columns: Named) -> pa.Table:
    converted = [_as_column(name, values) for name, values in columns]
    if len({len(column) for column in converted}) > 1:
        lengths = {name: len(column) for (name, _), column in zip(columns, converted, strict=True)}
        raise InvalidDataError(f"the columns must have one length, but have {shown(lengths)}")
    return pa.Table.from_arrays(converted, [name for name, _ in columns])


def is_array(item: Any) -> bool:
    """Whether it is one column: a 1-D NumPy array, a Series or an Arrow array."""
    if isinstance(item, pa.Array | pa.ChunkedArray):
        return True
    return getattr(item, "ndim", None) == 1 and not getattr(item.dtype, "names", None)


def _unnamed_columns(source: Any) -> list[Any]:
    if isinstance(source, np.ndarray) and source.ndim == 2:
        return list(np.asarray(source).T)
    if is_array(source):
        return [source]
    # A list of lists could be rows or columns, so it is not taken as either.
    if isinstance(source, list | tuple) and source and all(map(is_array, source)):
        return list(source)
    checks.refuse(
        "a source",
        source,
        "a path, a DataFrame, an Arrow table, a NumPy array of rows, a dict of columns or a list "
        "of 1-D NumPy arrays",
    )


def _as_column(name: str, values: Any) -> pa.Array | pa.ChunkedArray:
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values
    try:
        # Arrow would share the memory of numbers, and a graph must not change with its source.
        if (
            isinstance(values, np.ndarray)
            or getattr(getattr(values, "dtype", None), "kind", "O") != "O"
        ):
            values = values.copy()
        return pa.array(values)
    except (pa.ArrowException, OverflowError, TypeError, ValueError) as error:
        raise InvalidDataError(
            f"the column {name!r} can't be converted to Arrow ({error}); give it one type"
        ) from None
