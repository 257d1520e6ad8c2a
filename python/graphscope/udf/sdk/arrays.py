"""A PIE program's fragment and values as whole arrays, for NumPy, SciPy and their like.

Arrays are indexed by local id, and are the program's own copies. These methods are not compiled,
as the libraries do the work.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphscope.support import arrays
from graphscope.support.extras import require
from graphscope.udf.sdk import layout
from graphscope.udf.sdk.schema import column_index, edge_label, vertex_label
from graphscope.udf.sdk.values import text_of


class Csr(NamedTuple):
    """Vertex v has the neighbours ``neighbors[offsets[v]:offsets[v + 1]]``."""

    offsets: NDArray[Any]
    neighbors: NDArray[Any]
    weights: NDArray[Any] | None


def _view(pointer: Any, count: int) -> NDArray[Any]:
    return np.ctypeslib.as_array(pointer, (count,)) if count else np.empty(0, pointer._type_)


def _numbers(column: Any, count: int, rows: Any) -> NDArray[Any]:
    name = text_of(column.name).decode()
    if column.kind not in (layout.INTEGER, layout.REAL):
        raise TypeError(f"the property {name!r} holds no numbers; read it with get_str")
    if column.has_nulls and not _view(column.present, count)[rows].all():
        raise ValueError(f"the property {name!r} has nulls; fill them in, or ask is_null")
    cells: NDArray[Any] = _view(column.small if column.is_small else column.cells, count)[rows]
    return cells.view(np.float64) if column.kind == layout.REAL else cells


def _widened(numbers: NDArray[Any]) -> NDArray[Any]:
    return numbers.astype(np.float64 if numbers.dtype.kind == "f" else np.int64)


class FragmentArrays:
    _thread: Any

    def _graph(self) -> Any:
        if self._thread.superstep < 0:
            raise RuntimeError("the app's run is over")
        return self._thread.graphs[0]

    def get_inner_mask(self) -> NDArray[np.bool_]:
        """Which local vertices are inner ones. Those come first."""
        graph = self._graph()
        return np.arange(graph.vertex_count) < int(graph.inner_count)

    def get_node_ids(self) -> NDArray[Any]:
        """As int64, or as str if the graph has string ids."""
        ids = self._thread.view.exposed.ids
        if arrays.is_text(ids.type):
            return np.array(ids.to_pylist(), object)
        return arrays.to_numpy(ids).astype(np.int64)

    def get_node_property(self, label: Any, index: Any) -> NDArray[Any]:
        """A property of numbers, as int64 or float64. It is 0 for other labels' vertices."""
        graph = self._graph()
        own = graph.vertex_labels[vertex_label(graph, label)]
        rows = np.r_[own.inner_begin : own.inner_end, own.outer_begin : own.outer_end]
        found = _widened(_numbers(own.columns[column_index(index, own)], graph.vertex_count, rows))
        numbers = np.zeros(graph.vertex_count, found.dtype)
        numbers[rows] = found
        return numbers

    def to_csr(self, label: Any = None, weight: Any = None, direction: str = "out") -> Csr:
        """The inner vertices' edges of one label, or of all. Outer vertices have empty rows."""
        offsets, neighbours, weights = self._borrowed_csr(label, weight, direction)
        return Csr(offsets, _widened(neighbours), None if weights is None else _widened(weights))

    def to_scipy(self, label: Any = None, weight: Any = None, direction: str = "out") -> Any:
        """`to_csr` as a square `csr_array` of float64. Parallel edges are separate entries."""
        sparse = require("scipy.sparse", "all", "to_scipy")
        offsets, neighbours, weights = self._borrowed_csr(label, weight, direction)
        size = len(offsets) - 1
        kind = np.int32 if max(size, len(neighbours)) < 2**31 else np.int64
        data = np.ones(len(neighbours)) if weights is None else weights.astype(np.float64)
        return sparse.csr_array((data, neighbours.astype(kind), offsets.astype(kind)), (size, size))

    def _borrowed_csr(self, label: Any, weight: Any, direction: str) -> Csr:
        if direction not in ("out", "in"):
            raise ValueError(f"direction is {direction!r}; it must be 'out' or 'in'")
        graph = self._graph()
        every = (graph.outgoing if direction == "out" else graph.incoming)[: graph.edge_label_count]
        sides = every if label is None else [every[edge_label(graph, label)]]
        sides = [side for side in sides if side.end_number > side.first_number]
        offsets = np.zeros(graph.vertex_count + 1, np.int64)
        if not sides:
            return Csr(offsets, np.empty(0, np.int64), None if weight is None else np.empty(0))
        if not sides[0].is_loaded:
            raise ValueError(
                "these edges were not loaded; load the graph with load_strategy='both_out_in'"
            )
        arcs = sides[0].last_arc + 1
        offsets[:] = arcs
        offsets[: graph.inner_count] = _view(sides[0].offsets, graph.inner_count)
        neighbours, weights = _view(sides[0].neighbours, arcs), None
        chosen = [_arcs_of(side) for side in sides]
        if weight is not None:
            columns = [side.label.columns[column_index(weight, side.label)] for side in sides]
            parts = [_numbers(own, arcs, rows) for own, rows in zip(columns, chosen, strict=True)]
            weights = parts[0]
            if len(parts) > 1:
                weights = np.empty(arcs, np.result_type(*parts))
                weights[np.concatenate(chosen)] = np.concatenate(parts)
        if len(sides) == 1 and not sides[0].is_only_label:
            offsets, neighbours = np.searchsorted(chosen[0], offsets), neighbours[chosen[0]]
        return Csr(offsets, neighbours, weights)


def _arcs_of(side: Any) -> Any:
    if side.is_only_label:
        return slice(None)
    pointer = side.wide_numbers if side.has_wide_numbers else side.narrow_numbers
    numbers = _view(pointer, side.last_arc + 1)
    return np.flatnonzero((numbers >= side.first_number) & (numbers < side.end_number))


class ValueArrays:
    _thread: Any

    def _cells(self) -> tuple[NDArray[np.int64], Any]:
        kind, count = self._thread.value_type, self._thread.graphs[0].vertex_count
        if not kind.is_array:
            raise TypeError(
                f"values of the type {kind} make no array; use get_node_value and set_node_value"
            )
        if self._thread.superstep < 0:
            raise RuntimeError("the app's run is over")
        width = len(kind.cells)
        return _view(self._thread.values, count * width).reshape(count, width), kind

    def get_node_values(self) -> NDArray[Any]:
        """A row for each local vertex: 2-D for vectors, and with fields for tuples."""
        cells, kind = self._cells()
        values: NDArray[Any] = kind.to_array(cells)
        return values

    def set_node_values(self, values: Any) -> None:
        """As `set_node_value` for every local vertex: it marks those whose value differs."""
        cells, kind = self._cells()
        new = kind.from_array(np.asarray(values), len(cells))
        differs = new != cells
        for at, own in enumerate(kind.cells):
            if own == layout.REAL:
                was, now = cells[:, at].view(np.float64), new[:, at].view(np.float64)
                differs[:, at] = (was != now) & ~(np.isnan(was) & np.isnan(now))
        changed = differs.any(axis=1)
        cells[changed] = new[changed]
        _view(self._thread.marks, len(cells))[changed] = 1

    def get_updated_mask(self) -> NDArray[np.bool_]:
        """`is_updated` for every local vertex."""
        marks = _view(self._thread.marks, self._thread.graphs[0].vertex_count)
        return marks.astype(np.bool_)


METHODS = frozenset(
    name for own in (FragmentArrays, ValueArrays) for name in vars(own) if not name.startswith("_")
)
