"""What a GAS program sees: a vertex, and its edges one at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.edges import Edge, arcs_of, edge_number
from graphscope.udf.sdk.primitives import housekeep, shared, thread_at
from graphscope.udf.sdk.values import ValueType
from graphscope.udf.sdk.vertex import BaseVertex

DIRECTIONS = {
    "none": (False, False),
    "in": (True, False),
    "out": (False, True),
    "both": (True, True),
}


class GasVertex(BaseVertex):
    """Any vertex's value can be read. Only Init and Apply can set one, which is their own."""

    def _hot_cells(self) -> Any:
        return self._thread.values

    def _vertex(self, local: int) -> GasVertex:
        return GasVertex(self._thread, local, self._values, self._messages)

    def value(self) -> Any:
        return self._values.decode(self._thread.values[self._id])

    def in_degree(self) -> Any:
        """Over all labels and all fragments."""
        return self._thread.in_degrees[self._id]

    def out_degree(self) -> Any:
        return self._thread.out_degrees[self._id]

    def activate(self) -> None:
        """In Apply: keeps the vertex active for the next superstep."""
        _signal(self._thread, self._own())


class GasEdge(Edge):
    """It has a value of the message type, which starts at zero."""

    def value(self) -> Any:
        return self._home._messages.decode(
            self._home._thread.edge_values[edge_number(self._side, self._arc)]
        )

    def set_value(self, value: Any) -> None:
        cells, codec = self._home._thread.edge_values, self._home._messages
        number = edge_number(self._side, self._arc)
        old, cells[number] = cells[number], codec.encode(value)
        codec.drop(old)


class GasContext(BaseContext):
    pass


@shared
def _signal(thread: Any, vertex: int) -> None:
    if thread.marks[vertex] == 0:
        thread.marks[vertex] = 1
        thread.touched[thread.touched_count] = vertex
        thread.touched_count += 1


@shared
def _side_count(graph: Any, incoming: bool, outgoing: bool) -> Any:
    # An undirected graph's edges are all in either list.
    both = incoming and outgoing and graph.directed
    return graph.edge_label_count * (2 if both else 1 if incoming or outgoing else 0)


@shared
def _side(graph: Any, at: int, incoming: bool) -> Any:
    count = graph.edge_label_count
    if at >= count:
        return graph.outgoing[at - count]
    return graph.incoming[at] if incoming else graph.outgoing[at]


@shared
def _gather(vertex: GasVertex, context: GasContext, side: Any, gather: Any, add: Any) -> None:
    thread, codec, local = vertex._thread, vertex._messages, vertex._id
    begin, end = arcs_of(side, local)
    if begin == end:
        return
    total = codec.normal(gather(vertex, GasEdge(vertex, side, begin), context))
    for arc in range(begin + 1, end):
        total = codec.normal(
            add(total, codec.normal(gather(vertex, GasEdge(vertex, side, arc), context)))
        )
    old = thread.slots[local]
    if thread.filled[local]:
        total = codec.normal(add(codec.decode(old), total))
    thread.slots[local], thread.filled[local] = codec.encode(total), 1
    codec.drop(old)


@shared
def _scatter(vertex: GasVertex, context: GasContext, side: Any, scatter: Any) -> None:
    begin, end = arcs_of(side, vertex._id)
    for arc in range(begin, end):
        if scatter(vertex, GasEdge(vertex, side, arc), context):
            _signal(vertex._thread, side.neighbours[arc])


def make_step(
    methods: Mapping[str, Any], values: ValueType, messages: ValueType, options: Mapping[str, str]
) -> Callable[..., int]:
    init, gather, add, apply, scatter = (
        methods[n] for n in ("Init", "Gather", "Sum", "Apply", "Scatter")
    )
    gather_in, gather_out = DIRECTIONS[options["gather"]]
    scatter_in, scatter_out = DIRECTIONS[options["scatter"]]
    value_codec: Any = values.codec
    codec: Any = messages.codec

    def step(kind: int, address: Any, first: int, second: int) -> int:
        thread = thread_at(address)
        context = GasContext(thread)
        if kind == layout.INIT:
            for local in range(first, second):
                thread.current = local
                init(GasVertex(thread, local, value_codec, codec), context)
        elif kind == layout.GATHER:
            graph = thread.graphs[0]
            for side in range(_side_count(graph, gather_in, gather_out)):
                for at in range(first, second):
                    vertex = GasVertex(thread, thread.active[at], value_codec, codec)
                    _gather(vertex, context, _side(graph, side, gather_in), gather, add)
        elif kind == layout.APPLY:
            for at in range(first, second):
                thread.current = local = thread.active[at]
                cell = thread.slots[local]
                total = codec.decode(cell) if thread.filled[local] else None
                thread.slots[local], thread.filled[local] = 0, 0
                codec.drop(cell)
                apply(GasVertex(thread, local, value_codec, codec), total, context)
        elif kind == layout.SCATTER:
            graph = thread.graphs[0]
            for side in range(_side_count(graph, scatter_in, scatter_out)):
                for at in range(first, second):
                    vertex = GasVertex(thread, thread.active[at], value_codec, codec)
                    _scatter(vertex, context, _side(graph, side, scatter_in), scatter)
        elif kind == layout.COMBINE:
            thread.result = codec.encode(add(codec.decode(first), codec.decode(second)))
        else:
            housekeep(kind, thread, first, second)
        thread.current = -1
        return 0

    return step
