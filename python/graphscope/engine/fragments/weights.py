"""Turns an edge property into weights for a kernel."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.errors import InvalidDataError
from graphscope.io.conversion import first_uncastable
from graphscope.support import arrays
from graphscope.support.wording import shown

_WIDTHS = [np.dtype(kind) for kind in (np.uint8, np.uint16, np.float32, np.float64)]


def edge_weights(
    graph: PropertyGraph, cut: Cut, name: str, direction: _core.Direction, signed: bool
) -> NDArray[Any]:
    """The property in CSR order, kept for later runs. Collective."""
    communicator = cut.communicator

    def arranged() -> NDArray[Any]:
        column = _narrowed(graph, name)
        widest = communicator.all_gather_counts(_WIDTHS.index(column.dtype)).max()
        return cut.arrange(
            cut.shuffle.column(column.astype(_WIDTHS[widest], copy=False)), direction
        )

    weights = cut.cached(_cache_key(cut, name, direction), arranged)
    if not signed and communicator.any(weights.dtype.kind == "f" and weights.min(initial=0) < 0):
        _refuse_if(
            graph, name, _narrowed(graph, name), lambda w: w < 0, "weights must not be negative"
        )
        communicator.barrier()  # learns of the error from the worker that loaded the edge
    return weights


def wide_weights(
    graph: PropertyGraph, cut: Cut, name: str, direction: _core.Direction
) -> NDArray[Any]:
    """The property in CSR order, as int64 if it is of integers and else as float64. Collective."""
    checked, columns = (
        _narrowed(graph, name),
        [e.columns[name].values for e in graph.edges.values()],
    )
    column = checked.astype(np.float64)
    if all(pa.types.is_integer(own.type) for own in columns):
        integers = [own.cast(pa.int64(), safe=False) for own in columns]
        column = arrays.to_numpy(arrays.joined(integers, pa.int64()))
        _refuse_if(graph, name, column, lambda w: (w < 0) & (checked > 0), "it must fit int64")
    return cut.arrange(cut.shuffle.column(column), direction)


def prepare_small_weights(graph: PropertyGraph, cut: Cut) -> None:
    """Edges with one property, of small integers, most likely have it as their weight.

    It then takes little room, and no search has to wait for it. For a lone worker.
    """
    columns = [item for label in graph.edges.values() for item in label.columns.items()]
    if len(graph.edges) != 1 or len(columns) != 1 or cut.fragment.lists[0] is None:
        return
    ((name, column),) = columns
    if pa.types.is_integer(column.values.type) and not column.values.null_count:
        weights, out = _narrowed(graph, name), _core.Direction.OUT
        if weights.dtype.kind == "u":
            cut.cached(_cache_key(cut, name, out), lambda: cut.arrange(weights, out))


def _cache_key(cut: Cut, name: str, direction: _core.Direction) -> Hashable:
    return "weights", name, cut.stored_as(direction)


def _narrowed(graph: PropertyGraph, name: str) -> NDArray[Any]:
    columns = [label.columns[name].values for label in graph.edges.values()]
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
        _refuse_if(graph, name, weights, lambda w: ~np.isfinite(w), "weights must be finite")
    return weights


def _first_non_number(column: pa.ChunkedArray) -> int:
    return first_uncastable(column, pa.float64()) if arrays.is_text(column.type) else 0


def _refuse_if(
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
            value = label.columns[name].values[rows.start + row].as_py()
            has = f"no {name!r}" if value is None else f"{name!r} = {shown(value)}"
            raise InvalidDataError(f"the edge {source} -> {target} has {has}; {rule}")
    raise IndexError(row)
