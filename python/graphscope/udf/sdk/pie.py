"""A PIE program's context, which has a value for each local vertex, and its step."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.enums import APPEND, PRODUCT, SUM
from graphscope.udf.sdk.fragment import Fragment, Vertex, Vertices, local_id
from graphscope.udf.sdk.primitives import (
    Range,
    borrow_text,
    fail,
    housekeep,
    thread_at,
)
from graphscope.udf.sdk.schema import (
    vertex_label,
)
from graphscope.udf.sdk.services import check_cancelled, post
from graphscope.udf.sdk.values import ValueType, as_integer


class FragmentMessages(Range):
    _thread: Any
    _codec: Any
    _superstep: int

    def _message(self, position: int) -> Any:
        if self._thread.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the round in which they arrived")
        return self._thread.messages[position]

    def _at(self, position: int) -> Any:
        return self._codec.decode(self._message(position).cell)


class VertexMessages(FragmentMessages):
    def _at(self, position: int) -> Any:
        message = self._message(position)
        return Vertex(message.target, -1), self._codec.decode(message.cell)


class PieContext(BaseContext):
    """Attributes that a program sets on it last from round to round."""

    _values: Any
    _messages: Any
    _holds_text: bool

    def init_value(self, vertices: Vertices, label: Any, value: Any, aggregate: Any) -> None:
        """Sets the vertices' values without marking them, and the label's way to fold arrivals."""
        thread, fold = self._thread, as_integer(aggregate) - 100
        if not 0 <= fold <= APPEND:
            fail(TypeError, "the aggregate must be a PIEAggregateType")
        if SUM <= fold <= PRODUCT if self._holds_text else fold == APPEND:
            fail(
                TypeError,
                "only text can be appended, and only numbers can be summed or multiplied",
            )
        graph = thread.graphs[0]
        thread.folds[vertex_label(graph, label)] = fold
        for vertex in vertices:
            local = local_id(vertex, graph)
            old, thread.values[local] = thread.values[local], self._values.encode(value)
            self._values.drop(old)

    def register_sync_buffer(self, label: Any, strategy: Any) -> None:
        """Has the label's marked values sent at the end of each round."""
        if not 200 <= as_integer(strategy) < 300:
            fail(TypeError, "the strategy must be a MessageStrategy")
        self._thread.strategies[vertex_label(self._thread.graphs[0], label)] = (
            as_integer(strategy) - 200
        )

    def get_node_value(self, vertex: Vertex) -> Any:
        return self._values.decode(self._thread.values[local_id(vertex, self._thread.graphs[0])])

    def set_node_value(self, vertex: Vertex, value: Any) -> None:
        """Marks the vertex if the value differs from its own."""
        check_cancelled()
        thread = self._thread
        local = local_id(vertex, thread.graphs[0])
        old, new = thread.values[local], self._values.normal(value)
        was = self._values.decode(old)
        if was != new and (was == was or new == new):  # one NaN is as good as another
            thread.values[local] = self._values.encode(new)
            thread.marks[local] = 1
            self._values.drop(old)

    def is_updated(self, vertex: Vertex) -> Any:
        return self._thread.marks[local_id(vertex, self._thread.graphs[0])] != 0

    def send(self, vertex: Vertex, message: Any) -> None:
        """The vertex's owner finds it in `messages()` in the next round."""
        post(
            local_id(vertex, self._thread.graphs[0]),
            borrow_text(0, 0),
            self._messages.encode(message),
        )

    def send_to_fragment(self, fid: int, message: Any) -> None:
        """That fragment finds it in `fragment_messages()` in the next round."""
        count = self._thread.graphs[0].fnum
        if not 0 <= fid < count:
            fail(IndexError, "there is no fragment {0}; fids are below {1}", fid, count)
        post(-1 - fid, borrow_text(0, 0), self._messages.encode(message))

    def messages(self) -> VertexMessages:
        """The (inner vertex, message) pairs that arrived for this round."""
        thread = self._thread
        return VertexMessages(
            thread.touched_count, thread.message_count, thread, self._messages, thread.superstep
        )

    def fragment_messages(self) -> FragmentMessages:
        thread = self._thread
        return FragmentMessages(0, thread.touched_count, thread, self._messages, thread.superstep)

    def force_continue(self) -> None:
        """Asks for another round even if nothing has changed."""
        self._thread.stays_active = 1


def make_step(
    methods: Mapping[str, Any], values: ValueType, messages: ValueType, options: Mapping[str, str]
) -> Callable[..., int]:
    init, peval, inceval = methods["Init"], methods["PEval"], methods["IncEval"]
    value_codec, message_codec, holds_text = (
        values.codec,
        messages.codec,
        values.kind == layout.TEXT,
    )

    def step(kind: int, address: Any, first: int, second: int) -> int:
        thread = thread_at(address)
        fragment, context = (
            Fragment(thread),
            PieContext(thread, value_codec, message_codec, holds_text),
        )
        if kind == layout.INIT:
            init(fragment, context)
        elif kind == layout.PEVAL:
            peval(fragment, context)
        elif kind == layout.INCEVAL:
            inceval(fragment, context)
        else:
            housekeep(kind, thread, first, second)
        return 0

    return step
