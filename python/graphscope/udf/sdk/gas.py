"""What a GAS program sees: a vertex, and its edges one at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.edges import Edge, arcs_of, edge_number
from graphscope.udf.sdk.primitives import Handle, cells_at, housekeep, prefetch, shared, thread_at
from graphscope.udf.sdk.steps import StepParts
from graphscope.udf.sdk.streams import key_of, mix_keys, restart
from graphscope.udf.sdk.vertex import BaseVertex

DIRECTIONS = {
    "none": (False, False),
    "in": (True, False),
    "out": (False, True),
    "both": (True, True),
}


class GasVertex(BaseVertex):
    """Any vertex's value can be read. Only Init and Apply can set one, which is their own."""

    def _prefetch(self, local: int) -> None:
        prefetch(self._thread.values, local * self._values._width)

    def _vertex(self, local: int) -> GasVertex:
        return GasVertex(self._thread, local, self._values, self._messages, self._edge_values)

    def value(self) -> Any:
        return self._values.read(self._thread.values, self._id * self._values._width)

    def in_degree(self) -> Any:
        """Over all labels and all fragments."""
        return self._thread.in_degrees[self._id]

    def out_degree(self) -> Any:
        return self._thread.out_degrees[self._id]

    def activate(self) -> None:
        """In Apply: keeps the vertex active for the next superstep."""
        _signal(self._thread, self._own())


class GasEdge(Edge):
    """Its value starts at zero."""

    def value(self) -> Any:
        codec, number = self._home._edge_values, edge_number(self._side, self._arc)
        return codec.read(self._home._thread.edge_values, number * codec._width)

    def set_value(self, value: Any) -> None:
        codec, thread = self._home._edge_values, self._home._thread
        codec.replace(thread.edge_values, edge_number(self._side, self._arc) * codec._width, value)
        thread.uses_edge_values = 1


class Edging(Handle):
    """Makes the edges that Gather or Scatter is called for."""

    def edge(self, vertex: GasVertex, side: Any, arc: int) -> GasEdge:
        return GasEdge(vertex, side, arc)


class SeededEdging(Edging):
    _step: int

    def edge(self, vertex: GasVertex, side: Any, arc: int) -> GasEdge:
        thread = vertex._thread
        ends = mix_keys(key_of(thread, vertex._id), key_of(thread, side.neighbours[arc]))
        restart(thread, self._step, mix_keys(ends, 2 * side.label_id + side.is_incoming))
        return GasEdge(vertex, side, arc)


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
def _gather(
    vertex: GasVertex, context: GasContext, side: Any, edging: Edging, gather: Any, add: Any
) -> None:
    thread, codec, local = vertex._thread, vertex._messages, vertex._id
    begin, end = arcs_of(side, local)
    if begin == end:
        return
    total = codec.normal(gather(vertex, edging.edge(vertex, side, begin), context))
    for arc in range(begin + 1, end):
        part = codec.normal(gather(vertex, edging.edge(vertex, side, arc), context))
        total = codec.normal(add(total, part))
    if thread.filled[local]:
        total = codec.normal(add(codec.read(thread.slots, local * codec._width), total))
    codec.replace(thread.slots, local * codec._width, total)
    thread.filled[local] = 1


@shared
def _scatter(
    vertex: GasVertex, context: GasContext, side: Any, edging: Edging, scatter: Any
) -> None:
    begin, end = arcs_of(side, vertex._id)
    for arc in range(begin, end):
        if scatter(vertex, edging.edge(vertex, side, arc), context):
            _signal(vertex._thread, side.neighbours[arc])


def make_step(parts: StepParts) -> Callable[..., int]:
    init, gather, add, apply, scatter = (
        parts.methods[n] for n in ("Init", "Gather", "Sum", "Apply", "Scatter")
    )
    gather_in, gather_out = DIRECTIONS[parts.options["gather"]]
    scatter_in, scatter_out = DIRECTIONS[parts.options["scatter"]]
    values, codec, edge_values = parts.values, parts.messages, parts.edge_values
    init_draws, apply_draws = "Init" in parts.drawing, "Apply" in parts.drawing
    gathering = SeededEdging(layout.GATHER) if "Gather" in parts.drawing else Edging()
    scattering = SeededEdging(layout.SCATTER) if "Scatter" in parts.drawing else Edging()

    def step(kind: int, address: Any, first: int, second: int) -> int:
        thread = thread_at(address)
        context = GasContext(thread)
        if kind == layout.INIT:
            for local in range(first, second):
                thread.current = local
                if init_draws:
                    restart(thread, kind, key_of(thread, local))
                init(GasVertex(thread, local, values, codec, edge_values), context)
        elif kind == layout.GATHER:
            graph = thread.graphs[0]
            for side in range(_side_count(graph, gather_in, gather_out)):
                for at in range(first, second):
                    vertex = GasVertex(thread, thread.active[at], values, codec, edge_values)
                    _gather(vertex, context, _side(graph, side, gather_in), gathering, gather, add)
        elif kind == layout.APPLY:
            for at in range(first, second):
                thread.current = local = thread.active[at]
                row = local * codec._width
                total = codec.read(thread.slots, row) if thread.filled[local] else None
                thread.filled[local] = 0
                codec.drop(thread.slots, row)
                if apply_draws:
                    restart(thread, kind, key_of(thread, local))
                apply(GasVertex(thread, local, values, codec, edge_values), total, context)
        elif kind == layout.SCATTER:
            graph = thread.graphs[0]
            for side in range(_side_count(graph, scatter_in, scatter_out)):
                for at in range(first, second):
                    vertex = GasVertex(thread, thread.active[at], values, codec, edge_values)
                    _scatter(vertex, context, _side(graph, side, scatter_in), scattering, scatter)
        elif kind == layout.COMBINE:
            own, other = codec.read(cells_at(first), 0), codec.read(cells_at(second), 0)
            codec.replace(cells_at(first), 0, add(own, other))
        else:
            housekeep(kind, thread, first, second)
        thread.current = -1
        return 0

    return step
