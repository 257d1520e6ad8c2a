"""A PIE program's context, which has a value for each local vertex, and its step."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.arrays import ValueArrays
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.enums import APPEND
from graphscope.udf.sdk.fragment import Fragment, SeededFragment, Vertex, Vertices, local_id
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
from graphscope.udf.sdk.steps import StepParts
from graphscope.udf.sdk.streams import restart
from graphscope.udf.sdk.values import as_integer


class FragmentMessages(Range):
    _thread: Any
    _codec: Any
    _superstep: int

    def _start(self, position: int) -> Any:
        """Where the message's target is, which its row follows."""
        if self._thread.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the round in which they arrived")
        return position * (1 + self._codec._width)

    def _at(self, position: int) -> Any:
        return self._codec.read(self._thread.messages, self._start(position) + 1)


class VertexMessages(FragmentMessages):
    def _at(self, position: int) -> Any:
        cells, start = self._thread.messages, self._start(position)
        return Vertex(cells[start], -1), self._codec.read(cells, start + 1)


class PieContext(BaseContext, ValueArrays):
    """Attributes that a program sets on it last from round to round."""

    _values: Any
    _messages: Any
    _folds: int

    def init_value(self, vertices: Vertices, label: Any, value: Any, aggregate: Any) -> None:
        """Sets the vertices' values without marking them, and the label's way to fold arrivals."""
        thread, fold = self._thread, as_integer(aggregate) - 100
        if not 0 <= fold <= APPEND:
            fail(TypeError, "the aggregate must be a PIEAggregateType")
        if not self._folds >> fold & 1:
            fail(
                TypeError,
                "only text and lists can be appended, only numbers can be summed or multiplied, "
                "and lists have no minimum or maximum",
            )
        graph = thread.graphs[0]
        thread.folds[vertex_label(graph, label)] = fold
        for vertex in vertices:
            self._values.replace(
                thread.values, local_id(vertex, graph) * self._values._width, value
            )

    def register_sync_buffer(self, label: Any, strategy: Any) -> None:
        """Has the label's marked values sent at the end of each round."""
        if not 200 <= as_integer(strategy) < 300:
            fail(TypeError, "the strategy must be a MessageStrategy")
        self._thread.strategies[vertex_label(self._thread.graphs[0], label)] = (
            as_integer(strategy) - 200
        )

    def get_node_value(self, vertex: Vertex) -> Any:
        local = local_id(vertex, self._thread.graphs[0])
        return self._values.read(self._thread.values, local * self._values._width)

    def set_node_value(self, vertex: Vertex, value: Any) -> None:
        """Marks the vertex if the value differs from its own."""
        check_cancelled()
        thread = self._thread
        local = local_id(vertex, thread.graphs[0])
        at, new = local * self._values._width, self._values.normal(value)
        if self._values.differs(thread.values, at, new):
            self._values.replace(thread.values, at, new)
            thread.marks[local] = 1

    def is_updated(self, vertex: Vertex) -> Any:
        return self._thread.marks[local_id(vertex, self._thread.graphs[0])] != 0

    def send(self, vertex: Vertex, message: Any) -> None:
        """The vertex's owner finds it in `messages()` in the next round."""
        local = local_id(vertex, self._thread.graphs[0])
        self._messages.replace(self._thread.scratch, 0, message)
        post(local, borrow_text(0, 0))

    def send_to_fragment(self, fid: int, message: Any) -> None:
        """That fragment finds it in `fragment_messages()` in the next round."""
        count = self._thread.graphs[0].fnum
        if not 0 <= fid < count:
            fail(IndexError, "there is no fragment {0}; fids are below {1}", fid, count)
        self._messages.replace(self._thread.scratch, 0, message)
        post(-1 - fid, borrow_text(0, 0))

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


def make_step(parts: StepParts) -> Callable[..., int]:
    init, peval, inceval = (parts.methods[name] for name in ("Init", "PEval", "IncEval"))
    value_codec, message_codec, folds = parts.values, parts.messages, parts.folds
    draws = bool(parts.drawing)
    make_fragment = SeededFragment if draws else Fragment

    def step(kind: int, address: Any, first: int, second: int) -> int:
        thread = thread_at(address)
        fragment = make_fragment(thread)
        context = PieContext(thread, value_codec, message_codec, folds)
        if draws and kind >= layout.INIT:
            restart(thread, kind, 0)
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
