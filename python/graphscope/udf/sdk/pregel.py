"""What a Pregel program sees: one vertex, and the messages that it was sent."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.edges import Edges, edges_of
from graphscope.udf.sdk.primitives import (
    Handle,
    Range,
    by_type,
    fail,
    housekeep,
    service,
    thread_at,
)
from graphscope.udf.sdk.schema import edge_label, vertex_label
from graphscope.udf.sdk.services import find_vertex, post
from graphscope.udf.sdk.values import TextBuffer, ValueType, as_id
from graphscope.udf.sdk.vertex import BaseVertex

grow_messages = service("grow_messages")


class Messages(Range):
    """In no particular order."""

    _thread: Any
    _codec: Any
    _superstep: int

    def _at(self, position: int) -> Any:
        if self._thread.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the superstep in which they arrived")
        return self._codec.decode(self._thread.inbox[position])


class TwoMessages(Range):
    """What `Combine` is given."""

    fixed_size = 2
    _first: Any
    _second: Any

    def _at(self, position: int) -> Any:
        return self._first if position == 0 else self._second


class CombiningOutbox(Handle):
    _combine: Any

    def merge(self, codec: Any, first: Any, second: Any) -> Any:
        return codec.encode(self._combine(TwoMessages(0, 2, first, second)))

    def put(self, thread: Any, codec: Any, target: int, message: Any) -> None:
        old = thread.slots[target]
        if old != 0 or thread.filled[target]:  # an empty slot is 0, so mostly one miss is enough
            thread.slots[target] = self.merge(codec, codec.decode(old), codec.normal(message))
            codec.drop(old)
        else:
            thread.slots[target] = codec.encode(message)
            thread.filled[target] = 1
            thread.touched[thread.touched_count] = target
            thread.touched_count += 1


class ListingOutbox(Handle):
    def merge(self, codec: Any, first: Any, second: Any) -> int:
        return 0  # never asked for

    def put(self, thread: Any, codec: Any, target: int, message: Any) -> None:
        if thread.message_count == thread.message_capacity:
            grow_messages()
        entry = thread.messages[thread.message_count]
        entry.cell = codec.encode(message)
        entry.target = target
        thread.message_count += 1


class PregelVertex(BaseVertex):
    """Attributes that a program sets on its own vertex last from superstep to superstep."""

    _outbox: Any

    def _vertex(self, local: int) -> PregelVertex:
        return PregelVertex(self._thread, local, self._values, self._messages, self._outbox)

    def _hot_cells(self) -> Any:
        return self._thread.slots

    def value(self) -> Any:
        return self._values.decode(self._thread.values[self._own()])

    def outgoing_edges(self, label: Any) -> Edges:
        graph = self._thread.graphs[0]
        return edges_of(self, graph, graph.outgoing[edge_label(graph, label)], self._own())

    def incoming_edges(self, label: Any) -> Edges:
        graph = self._thread.graphs[0]
        return edges_of(self, graph, graph.incoming[edge_label(graph, label)], self._own())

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
        post(number, id, sender._messages.encode(message))
    else:
        fail(
            KeyError,
            "a message was sent to {text}, which is no vertex of the label {0}",
            number,
            0,
            id,
        )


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
_send = by_type(
    "a vertex or its id",
    {PregelVertex: _send_to_vertex, **dict.fromkeys([int, bytes, str, TextBuffer], _send_by_id)},
)


class PregelContext(BaseContext):
    pass


def make_step(
    methods: Mapping[str, Any], values: ValueType, messages: ValueType, options: Mapping[str, str]
) -> Callable[..., int]:
    init, compute = methods["Init"], methods["Compute"]
    outbox: Any = CombiningOutbox(methods["Combine"]) if "Combine" in methods else ListingOutbox()
    value_codec: Any = values.codec
    codec: Any = messages.codec

    def step(kind: int, address: Any, first: int, second: int) -> int:
        thread = thread_at(address)
        context = PregelContext(thread)
        if kind == layout.INIT:
            for local in range(first, second):
                thread.current = local
                init(PregelVertex(thread, local, value_codec, codec, outbox), context)
        elif kind == layout.COMPUTE:
            for at in range(first, second):
                thread.current = local = thread.active[at]
                thread.stays_active = 1
                begin = thread.firsts[at]
                inbox = Messages(begin, begin + thread.counts[at], thread, codec, thread.superstep)
                compute(inbox, PregelVertex(thread, local, value_codec, codec, outbox), context)
                thread.awake[thread.awake_count] = local
                thread.awake_count += thread.stays_active
        elif kind == layout.COMBINE:
            thread.result = outbox.merge(codec, codec.decode(first), codec.decode(second))
        else:
            housekeep(kind, thread, first, second)
        thread.current = -1
        return 0

    return step
