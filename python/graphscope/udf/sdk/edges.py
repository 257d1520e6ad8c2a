"""A vertex's edges of one label and direction."""

from __future__ import annotations

from typing import Any

from graphscope.udf.sdk.primitives import Handle, Range, fail, service, shared
from graphscope.udf.sdk.schema import column_index, is_null, read_double, read_int, read_text
from graphscope.udf.sdk.values import text_of

# Arcs. The next vertices' lists follow, so it works for short ones too. At 32, Pregel's PageRank
# takes a tenth longer.
LOOK_AHEAD = 96

number_of_edge = service("number_of_edge", "ii")


class Edge(Handle):
    """A property may be given by its index or its name."""

    _home: Any  # makes the model's vertices, and fetches early what they will be used with
    _side: Any
    _arc: int

    def neighbor(self) -> Any:
        """The vertex at the other end."""
        side = self._side
        self._home._prefetch(side.neighbours[min(self._arc + LOOK_AHEAD, side.last_arc)])
        return self._home._vertex(side.neighbours[self._arc])

    vertex = neighbor

    def label(self) -> bytes:
        return text_of(self._side.label.name)

    def label_id(self) -> Any:
        return self._side.label_id

    def get_int(self, index: Any) -> Any:
        label = self._side.label
        return read_int(label.columns[column_index(index, label)], self._arc)

    def get_double(self, index: Any) -> float:
        label = self._side.label
        return read_double(label.columns[column_index(index, label)], self._arc)

    def get_str(self, index: Any) -> bytes:
        label = self._side.label
        return read_text(label.columns[column_index(index, label)], self._arc)

    def is_null(self, index: Any) -> bool:
        label = self._side.label
        return is_null(label.columns[column_index(index, label)], self._arc)

    def __eq__(self, other: Any) -> Any:
        return edge_number(self._side, self._arc) == edge_number(other._side, other._arc)


class Edges(Range):
    """In the order in which they were loaded."""

    _home: Any
    _side: Any

    def _at(self, position: int) -> Edge:
        return Edge(self._home, self._side, position)


@shared
def edge_number(side: Any, arc: int) -> Any:
    if not side.has_numbers:  # as the program was not expected to need them
        return number_of_edge(side.is_incoming, arc)
    return _listed_number(side, arc)


@shared
def _listed_number(side: Any, arc: int) -> Any:
    return side.wide_numbers[arc] if side.has_wide_numbers else side.narrow_numbers[arc]


@shared
def arcs_of(side: Any, vertex: int) -> tuple[int, int]:
    """The range of the vertex's arcs that have the side's label."""
    if not side.is_loaded:
        fail(
            ValueError,
            "these edges were not loaded; load the graph with load_strategy='both_out_in'",
        )
    begin, end = side.offsets[vertex], side.offsets[vertex + 1]
    if side.is_only_label:
        return begin, end
    begin = _first_from(side, side.first_number, begin, end)
    return begin, _first_from(side, side.end_number, begin, end)


@shared
def _first_from(side: Any, number: int, low: int, high: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if _listed_number(side, middle) < number:
            low = middle + 1
        else:
            high = middle
    return low


@shared
def inner_arcs(graph: Any, side: Any, vertex: int) -> tuple[int, int]:
    if vertex >= graph.inner_count:
        fail(ValueError, "an outer vertex has no edges here; only its own fragment lists them")
    return arcs_of(side, vertex)
