"""What a Pregel program sees: one vertex, and the messages that it was sent."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.edges import Edges, edges_of
from graphscope.udf.sdk.primitives import Handle, Range, by_type, fail, housekeep, lane_at, service
from graphscope.udf.sdk.schema import edge_label, vertex_label
from graphscope.udf.sdk.services import find_vertex, post
from graphscope.udf.sdk.values import TextBuffer, ValueType, as_id
from graphscope.udf.sdk.vertex import BaseVertex

grow_letters = service("grow_letters")


class Messages(Range):
    """In no particular order."""

    _lane: Any
    _codec: Any
    _superstep: int

    def _at(self, position: int) -> Any:
        if self._lane.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the superstep in which they arrived")
        return self._codec.decode(self._lane.inbox[position])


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

    def put(self, lane: Any, codec: Any, target: int, message: Any) -> None:
        old = lane.slots[target]
        if old != 0 or lane.filled[target]:  # an empty slot is 0, so mostly one miss is enough
            lane.slots[target] = self.merge(codec, codec.decode(old), codec.normal(message))
            codec.drop(old)
        else:
            lane.slots[target] = codec.encode(message)
            lane.filled[target] = 1
            lane.touched[lane.touched_count] = target
            lane.touched_count += 1


class ListingOutbox(Handle):
    def merge(self, codec: Any, first: Any, second: Any) -> int:
        return 0  # never asked for

    def put(self, lane: Any, codec: Any, target: int, message: Any) -> None:
        if lane.letter_count == lane.letter_capacity:
            grow_letters()
        letter = lane.letters[lane.letter_count]
        letter.cell = codec.encode(message)
        letter.target = target
        lane.letter_count += 1


class PregelVertex(BaseVertex):
    """Attributes that a program sets on its own vertex last from superstep to superstep."""

    _outbox: Any

    def _vertex(self, local: int) -> PregelVertex:
        return PregelVertex(self._lane, local, self._values, self._messages, self._outbox)

    def _hot_cells(self) -> Any:
        return self._lane.slots

    def value(self) -> Any:
        return self._values.decode(self._lane.values[self._own()])

    def outgoing_edges(self, label: Any) -> Edges:
        graph = self._lane.graphs[0]
        return edges_of(self, graph, graph.outgoing[edge_label(graph, label)], self._own())

    def incoming_edges(self, label: Any) -> Edges:
        graph = self._lane.graphs[0]
        return edges_of(self, graph, graph.incoming[edge_label(graph, label)], self._own())

    def send(self, target: Any, message: Any, label: Any = None) -> None:
        """`target` is a vertex, or the id of any vertex of `label`, by default this one's."""
        _send(target, self, message, label)

    def vote_to_halt(self) -> None:
        self._own()
        self._lane.stays_active = 0


def _send_to_vertex(target: PregelVertex, sender: PregelVertex, message: Any, label: Any) -> None:
    lane = sender._lane
    if not 0 <= target._id < lane.graphs[0].vertex_count or lane.superstep < 0:
        fail(ValueError, "the vertex is from another run")
    sender._outbox.put(lane, sender._messages, target._id, message)


def _send_by_id(target: Any, sender: PregelVertex, message: Any, label: Any) -> None:
    graph, id = sender._lane.graphs[0], as_id(target)
    number = _label_or_own(label, sender)
    local = find_vertex(number, id)
    if local >= 0:
        sender._outbox.put(sender._lane, sender._messages, local, message)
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
    return vertex_label(sender._lane.graphs[0], label)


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
        lane = lane_at(address)
        context = PregelContext(lane)
        if kind == layout.INIT:
            for local in range(first, second):
                lane.current = local
                init(PregelVertex(lane, local, value_codec, codec, outbox), context)
        elif kind == layout.COMPUTE:
            for at in range(first, second):
                lane.current = local = lane.active[at]
                lane.stays_active = 1
                begin = lane.firsts[at]
                inbox = Messages(begin, begin + lane.counts[at], lane, codec, lane.superstep)
                compute(inbox, PregelVertex(lane, local, value_codec, codec, outbox), context)
                lane.awake[lane.awake_count] = local
                lane.awake_count += lane.stays_active
        elif kind == layout.COMBINE:
            lane.result = outbox.merge(codec, codec.decode(first), codec.decode(second))
        else:
            housekeep(kind, lane, first, second)
        lane.current = -1
        return 0

    return step
