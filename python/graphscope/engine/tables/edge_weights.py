"""Reads an edge property as weights, and names the edge that has none."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.errors import InvalidDataError
from graphscope.io.conversion import first_uncastable
from graphscope.support import arrays
from graphscope.support.wording import shown


def likely_weight(graph: PropertyGraph) -> str | None:
    """Edges with one property, of numbers, most likely have it as their weight."""
    columns = [item for label in graph.edges.values() for item in label.columns.items()]
    data = [(name, column) for name, column in columns if column.role == "data"]
    if len(graph.edges) != 1 or len(data) != 1:
        return None
    ((name, column),) = data
    return name if pa.types.is_integer(column.type) or pa.types.is_floating(column.type) else None


def valid_weights(graph: PropertyGraph, name: str) -> NDArray[Any] | None:
    try:
        return narrow_weights(graph, name)
    except InvalidDataError:
        return None


def narrow_weights(graph: PropertyGraph, name: str) -> NDArray[Any]:
    """For this worker's edges, in the narrowest type that holds them exactly."""
    stored = [label.columns[name] for label in graph.edges.values()]
    if len(stored) == 1 and stored[0].wider_type:
        return arrays.to_numpy(stored[0].stored)
    columns = [column.values for column in stored]
    kind = pa.int64() if all(column.type == pa.int64() for column in columns) else pa.float64()
    chunks, start = [], 0
    for column in columns:
        if column.null_count:
            row = start + int(column.is_null().to_numpy().argmax())
            _refuse(graph, name, row, "every edge needs a weight, so fill it in or drop the edge")
        if arrays.is_text(column.type):  # zero-padded numbers are loaded as codes
            with contextlib.suppress(pa.ArrowInvalid):
                column = column.cast(pa.float64())
        if len(column) and not arrays.is_number(column.type):
            _refuse(
                graph,
                name,
                start + _first_non_number(column),
                f"weights must be numbers, and the column's type is {column.type}",
            )
        numbers = (
            column if column.type == kind or len(column) == 0 else column.cast(kind, safe=False)
        )
        chunks += [arrays.to_numpy(chunk) for chunk in numbers.chunks if len(chunk)]
        start += len(column)
    weights = _core.narrow_integers(chunks) if kind == pa.int64() else _core.narrow_floats(chunks)
    if weights.dtype.kind == "f":
        refuse_if(graph, name, weights, lambda w: ~np.isfinite(w), "weights must be finite")
    return weights


def _first_non_number(column: pa.ChunkedArray) -> int:
    return first_uncastable(column, pa.float64()) if arrays.is_text(column.type) else 0


def refuse_if(
    graph: PropertyGraph, name: str, weights: NDArray[Any], is_bad: Callable[[Any], Any], rule: str
) -> None:
    bad = is_bad(weights)
    if bad.any():
        _refuse(graph, name, int(bad.argmax()), rule)


def _refuse(graph: PropertyGraph, name: str, row: int, rule: str) -> NoReturn:
    """`row` counts through this worker's edges of all labels."""
    for label in graph.edges.values():
        for block, rows in label.spans():
            if row >= len(block):
                row -= len(block)
                continue
            source, target = (
                shown(e.ids[e.codes[row]].as_py()) for e in (block.sources, block.targets)
            )
            value = label.columns[name].stored[rows.start + row].as_py()
            has = f"no {name!r}" if value is None else f"{name!r} = {shown(value)}"
            raise InvalidDataError(f"the edge {source} -> {target} has {has}; {rule}")
    raise IndexError(row)
