"""What a Pregel program sees: one vertex, and the messages that it was sent."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.edges import Edge, Edges, arcs_of
from graphscope.udf.sdk.mail import CombiningOutbox, ListingOutbox, Messages
from graphscope.udf.sdk.primitives import (
    by_type,
    cells_at,
    fail,
    housekeep,
    prefetch_far,
    service,
    shared,
    thread_at,
)
from graphscope.udf.sdk.schema import edge_label, vertex_label
from graphscope.udf.sdk.services import find_vertex, post
from graphscope.udf.sdk.steps import StepParts
from graphscope.udf.sdk.streams import key_of, restart
from graphscope.udf.sdk.values import TextBuffer, as_id
from graphscope.udf.sdk.vertex import BaseVertex

prepare_edge_values = service("prepare_edge_values")


class PregelEdge(Edge):
    """Its value belongs to the vertex that it leaves, so an undirected edge has one at each end."""

    def _row(self) -> Any:
        thread = self._home._thread
        self._home._own()
        if self._side.is_incoming:
            fail(ValueError, "an edge's value is kept at its source; use it in outgoing_edges")
        if not thread.uses_edge_values:
            prepare_edge_values()
        return self._arc * self._home._edge_values._width

    def value(self) -> Any:
        row = self._row()
        return self._home._edge_values.read(self._home._thread.edge_values, row)

    def set_value(self, value: Any) -> None:
        row, thread = self._row(), self._home._thread
        self._home._edge_values.replace(thread.edge_values, row, value)
        thread.edge_marks[self._arc] = 1


class PregelEdges(Edges):
    def _at(self, position: int) -> PregelEdge:
        return PregelEdge(self._home, self._side, position)


class PregelVertex(BaseVertex):
    """Attributes that a program sets on its own vertex last from superstep to superstep."""

    _outbox: Any

    def _vertex(self, local: int) -> PregelVertex:
        return PregelVertex(
            self._thread, local, self._values, self._messages, self._edge_values, self._outbox
        )

    def _prefetch(self, local: int) -> None:
        prefetch_far(self._thread.slots, local * self._messages._width)

    def value(self) -> Any:
        return self._values.read(self._thread.values, self._own() * self._values._width)

    def outgoing_edges(self, label: Any) -> PregelEdges:
        graph = self._thread.graphs[0]
        side = graph.outgoing[edge_label(graph, label)]
        begin, end = arcs_of(side, self._own())
        return PregelEdges(begin, end, self, side)

    def incoming_edges(self, label: Any) -> PregelEdges:
        graph = self._thread.graphs[0]
        side = graph.incoming[edge_label(graph, label)]
        begin, end = arcs_of(side, self._own())
        return PregelEdges(begin, end, self, side)

    def send_to_neighbors(self, message: Any, label: Any = None) -> None:
        """Sends it along each outgoing edge of the edge label, by default of all."""
        _broadcast(label, self, message)

    def _push(self, label: Any, message: Any) -> None:
        for edge in self.outgoing_edges(label):
            self._outbox.put(self._thread, self._messages, edge.neighbor()._id, message)

    def _push_everywhere(self, message: Any) -> None:
        for label in range(self._thread.graphs[0].edge_label_count):
            self._push(label, message)

    def send(self, target: Any, message: Any, label: Any = None) -> None:
        """`target` is a vertex, or the id of any vertex of `label`, by default this one's."""
        _send(target, self, message, label)

    def vote_to_halt(self) -> None:
        self._own()
        self._thread.stays_active = 0


def _send_to_vertex(target: PregelVertex, sender: PregelVertex, message: Any, label: Any) -> None:
    thread = sender._thread
    if not 0 <= target._id < thread.graphs[0].vertex_count or thread.superstep < 0:
        fail(ValueError, "the vertex is from another run")
    sender._outbox.put(thread, sender._messages, target._id, message)


def _send_by_id(target: Any, sender: PregelVertex, message: Any, label: Any) -> None:
    graph, id = sender._thread.graphs[0], as_id(target)
    number = _label_or_own(label, sender)
    local = find_vertex(number, id)
    if local >= 0:
        sender._outbox.put(sender._thread, sender._messages, local, message)
    elif graph.fnum > 1:
        sender._messages.replace(sender._thread.scratch, 0, message)
        post(number, id)
    else:
        fail(
            KeyError,
            "a message was sent to {text}, which is no vertex of the label {0}",
            number,
            0,
            id,
        )


@shared
def _leave_for_the_engine(label: None, sender: PregelVertex, message: Any) -> None:
    thread, codec, local = sender._thread, sender._messages, sender._own()
    graph = thread.graphs[0]
    if thread.has_broadcast[local] or not (graph.edge_label_count and graph.outgoing[0].is_loaded):
        sender._push_everywhere(codec.normal(message))
    else:
        codec.replace(thread.broadcasts, local * codec._width, message)
        thread.has_broadcast[local] = 1
        thread.broadcasters[thread.broadcaster_count] = local
        thread.broadcaster_count += 1


def _push_along(label: Any, sender: PregelVertex, message: Any) -> None:
    graph = sender._thread.graphs[0]
    if edge_label(graph, label) == 0 and graph.edge_label_count == 1:
        _leave_for_the_engine(None, sender, message)
    else:
        sender._push(label, sender._messages.normal(message))


def _own_label(label: Any, sender: PregelVertex) -> Any:
    return sender.label_id()


def _given_label(label: Any, sender: PregelVertex) -> Any:
    return vertex_label(sender._thread.graphs[0], label)


_label_or_own = by_type(
    "a label's id or name",
    {
        **dict.fromkeys([int, bytes, str], _given_label),
        type(None): _own_label,
    },
)
_broadcast = by_type(
    "a label's id or name",
    {**dict.fromkeys([int, bytes, str], _push_along), type(None): _leave_for_the_engine},
)
_send = by_type(
    "a vertex or its id",
    {PregelVertex: _send_to_vertex, **dict.fromkeys([int, bytes, str, TextBuffer], _send_by_id)},
)


class PregelContext(BaseContext):
    pass


def make_step(parts: StepParts) -> Callable[..., int]:
    init, compute = parts.methods["Init"], parts.methods["Compute"]
    combines, may_broadcast = "Combine" in parts.methods, parts.may_broadcast
    outbox: Any = CombiningOutbox(parts.methods["Combine"]) if combines else ListingOutbox()
    values, codec, edge_values = parts.values, parts.messages, parts.edge_values
    init_draws, compute_draws = "Init" in parts.drawing, "Compute" in parts.drawing

    # A test of one of those flags is decided before compiling, so what it guards costs no time.
    def step(kind: int, address: Any, first: int, second: int) -> int:
        thread = thread_at(address)
        context = PregelContext(thread)
        if kind == layout.INIT:
            for local in range(first, second):
                thread.current = local
                if init_draws:
                    restart(thread, kind, key_of(thread, local))
                init(PregelVertex(thread, local, values, codec, edge_values, outbox), context)
        elif kind == layout.COMPUTE:
            for at in range(first, second):
                thread.current = local = thread.active[at]
                thread.stays_active = 1
                begin, end = thread.firsts[at], thread.firsts[at] + thread.counts[at]
                if may_broadcast:
                    inbox = outbox.pull(thread, codec, begin, end)
                else:
                    inbox = Messages(begin, end, thread, codec, thread.superstep)
                if compute_draws:
                    restart(thread, kind, key_of(thread, local))
                vertex = PregelVertex(thread, local, values, codec, edge_values, outbox)
                compute(inbox, vertex, context)
                thread.awake[thread.awake_count] = local
                thread.awake_count += thread.stays_active
        elif kind == layout.PUSH:
            if may_broadcast:
                for at in range(first, second):
                    thread.current = local = thread.broadcasters[at]
                    vertex = PregelVertex(thread, local, values, codec, edge_values, outbox)
                    vertex._push_everywhere(codec.read(thread.broadcasts, local * codec._width))
        elif kind == layout.COMBINE:
            if combines:
                own, other = codec.read(cells_at(first), 0), codec.read(cells_at(second), 0)
                codec.replace(cells_at(first), 0, outbox.merge(codec, own, other))
        else:
            housekeep(kind, thread, first, second)
        thread.current = -1
        return 0

    return step
