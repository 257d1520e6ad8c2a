"""What a PIE program sees: its fragment, and a context with a value for each local vertex."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.edges import Edges, edges_of
from graphscope.udf.sdk.enums import APPEND, PRODUCT, SUM
from graphscope.udf.sdk.primitives import (
    Handle,
    Range,
    borrow_text,
    by_type,
    fail,
    housekeep,
    lane_at,
    rebind,
    service,
    shared,
)
from graphscope.udf.sdk.schema import (
    Schema,
    edge_label,
    id_of,
    is_null,
    label_of,
    read_double,
    read_int,
    read_text,
    vertex_column,
    vertex_label,
)
from graphscope.udf.sdk.values import ValueType, as_id, as_integer

# A round is one call of the program, so it can stop only where it calls us.
check_cancelled = service("check_cancelled")
find_vertex = service("find_vertex", "it")
post = service("post", "iti")


class Vertex(Handle):
    """A vertex of one fragment. It can be compared, be a key, and index a list or an array."""

    _id: int  # -1 if it is not set
    _name: Any  # that `declare` gave it, or -1

    def __index__(self) -> int:
        if self._id < 0:
            fail(ValueError, "the vertex is not set: get_node did not find it, or was not called")
        return self._id

    def __hash__(self) -> int:
        return self._id + 1

    def __eq__(self, other: Any) -> Any:
        return _same_vertex(other, self._id)

    def __lt__(self, other: Vertex) -> bool:
        return self._id < other._id

    def __repr__(self) -> str:
        return f"<Vertex {self._id if self._id >= 0 else 'not set'}>"


_same_vertex = by_type(
    "a vertex",
    {Vertex: lambda other, local: other._id == local, type(None): lambda other, local: False},
)


def _checked_local(vertex: Vertex, graph: Any) -> int:
    if not 0 <= vertex._id < graph.vertex_count:
        fail(ValueError, "the vertex is not set: get_node did not find it, or was not called")
    return vertex._id


_local = by_type("a vertex", {Vertex: _checked_local})


@shared
def declare(kind: Any, vertex: Vertex) -> None:
    """Introduces a name for `get_node` and its kin to fill in: ``declare(Vertex, source)``."""
    rebind(vertex._name, Vertex(-1, vertex._name))


class Vertices(Range):
    """A label's inner vertices, its outer ones, or first the one and then the other."""

    _split: int  # from this position on, local ids jump by `_gap`
    _gap: int

    def _at(self, position: int) -> Vertex:
        return Vertex(position if position < self._split else position + self._gap, -1)


def _fill_in(out: Vertex, found: int) -> bool:
    if found >= 0:
        rebind(out._name, Vertex(found, out._name))
    return found >= 0


_answer = by_type(
    "a declared vertex",
    {Vertex: _fill_in, type(None): lambda out, found: Vertex(found, -1) if found >= 0 else None},
)


class Fragment(Schema):
    """One worker's part of the graph.

    `get_node(label, id)` and its kin return the vertex or None. Given a declared name as a third
    argument, they fill that in and return whether they found it.
    """

    def _hot_cells(self) -> Any:
        return self._lane.values

    def _vertex(self, local: int) -> Vertex:
        return Vertex(local, -1)

    def fid(self) -> Any:
        return self._lane.graphs[0].fid

    def fnum(self) -> Any:
        return self._lane.graphs[0].fnum

    def get_total_nodes_num(self) -> Any:
        return self._lane.graphs[0].total_vertices

    def get_local_nodes_num(self) -> Any:
        """The length of an array that any vertex here can index."""
        return self._lane.graphs[0].vertex_count

    def nodes(self, label: Any) -> Vertices:
        at = self._vertex_label(label)
        gap = at.outer_begin - at.inner_end
        return Vertices(at.inner_begin, at.outer_end - gap, at.inner_end, gap)

    def inner_nodes(self, label: Any) -> Vertices:
        at = self._vertex_label(label)
        return Vertices(at.inner_begin, at.inner_end, 0, 0)

    def outer_nodes(self, label: Any) -> Vertices:
        at = self._vertex_label(label)
        return Vertices(at.outer_begin, at.outer_end, 0, 0)

    def get_nodes_num(self, label: Any) -> int:
        return self.nodes(label).size()

    def get_inner_nodes_num(self, label: Any) -> int:
        return self.inner_nodes(label).size()

    def get_outer_nodes_num(self, label: Any) -> int:
        return self.outer_nodes(label).size()

    def get_node_id(self, vertex: Vertex) -> bytes:
        graph = self._lane.graphs[0]
        return id_of(graph, _local(vertex, graph))

    def get_node_label_id(self, vertex: Vertex) -> int:
        graph = self._lane.graphs[0]
        return label_of(graph, _local(vertex, graph))

    def get_node_fid(self, vertex: Vertex) -> Any:
        graph = self._lane.graphs[0]
        outer = _local(vertex, graph) - graph.inner_count
        return graph.fid if outer < 0 else graph.outer_addresses[outer] >> 32 & 0xFFFF

    def is_inner_node(self, vertex: Vertex) -> Any:
        graph = self._lane.graphs[0]
        return _local(vertex, graph) < graph.inner_count

    def is_outer_node(self, vertex: Vertex) -> bool:
        return not self.is_inner_node(vertex)

    def get_node(self, label: Any, id: Any, out: Any = None) -> Any:
        return _answer(out, find_vertex(vertex_label(self._lane.graphs[0], label), as_id(id)))

    def get_inner_node(self, label: Any, id: Any, out: Any = None) -> Any:
        graph = self._lane.graphs[0]
        found = find_vertex(vertex_label(graph, label), as_id(id))
        return _answer(out, found if found < graph.inner_count else -1)

    def get_outer_node(self, label: Any, id: Any, out: Any = None) -> Any:
        graph = self._lane.graphs[0]
        found = find_vertex(vertex_label(graph, label), as_id(id))
        return _answer(out, found if found >= graph.inner_count else -1)

    def get_outgoing_edges(self, vertex: Vertex, label: Any) -> Edges:
        check_cancelled()
        graph = self._lane.graphs[0]
        return edges_of(
            self, graph, graph.outgoing[edge_label(graph, label)], _local(vertex, graph)
        )

    def get_incoming_edges(self, vertex: Vertex, label: Any) -> Edges:
        check_cancelled()
        graph = self._lane.graphs[0]
        return edges_of(
            self, graph, graph.incoming[edge_label(graph, label)], _local(vertex, graph)
        )

    def get_outdegree(self, vertex: Vertex, label: Any) -> int:
        return self.get_outgoing_edges(vertex, label).size()

    def get_indegree(self, vertex: Vertex, label: Any) -> int:
        return self.get_incoming_edges(vertex, label).size()

    def has_child(self, vertex: Vertex, label: Any) -> bool:
        return self.get_outdegree(vertex, label) > 0

    def has_parent(self, vertex: Vertex, label: Any) -> bool:
        return self.get_indegree(vertex, label) > 0

    def _column(self, vertex: Vertex, index: Any) -> Any:
        graph = self._lane.graphs[0]
        return vertex_column(graph, _local(vertex, graph), index)

    def get_int(self, vertex: Vertex, index: Any) -> Any:
        return read_int(self._column(vertex, index), vertex._id)

    def get_double(self, vertex: Vertex, index: Any) -> float:
        return read_double(self._column(vertex, index), vertex._id)

    def get_str(self, vertex: Vertex, index: Any) -> bytes:
        return read_text(self._column(vertex, index), vertex._id)

    def is_null(self, vertex: Vertex, index: Any) -> bool:
        return is_null(self._column(vertex, index), vertex._id)


class FragmentMessages(Range):
    _lane: Any
    _codec: Any
    _superstep: int

    def _letter(self, position: int) -> Any:
        if self._lane.superstep != self._superstep:
            fail(ValueError, "messages can be read only in the round in which they arrived")
        return self._lane.letters[position]

    def _at(self, position: int) -> Any:
        return self._codec.decode(self._letter(position).cell)


class VertexMessages(FragmentMessages):
    def _at(self, position: int) -> Any:
        letter = self._letter(position)
        return Vertex(letter.target, -1), self._codec.decode(letter.cell)


class PieContext(BaseContext):
    """Attributes that a program sets on it last from round to round."""

    _values: Any
    _messages: Any
    _holds_text: bool

    def init_value(self, vertices: Vertices, label: Any, value: Any, aggregate: Any) -> None:
        """Sets the vertices' values without marking them, and the label's way to fold arrivals."""
        lane, fold = self._lane, as_integer(aggregate) - 100
        if not 0 <= fold <= APPEND:
            fail(TypeError, "the aggregate must be a PIEAggregateType")
        if SUM <= fold <= PRODUCT if self._holds_text else fold == APPEND:
            fail(
                TypeError,
                "only text can be appended, and only numbers can be summed or multiplied",
            )
        graph = lane.graphs[0]
        lane.folds[vertex_label(graph, label)] = fold
        for vertex in vertices:
            local = _local(vertex, graph)
            old, lane.values[local] = lane.values[local], self._values.encode(value)
            self._values.drop(old)

    def register_sync_buffer(self, label: Any, strategy: Any) -> None:
        """Has the label's marked values sent at the end of each round."""
        if not 200 <= as_integer(strategy) < 300:
            fail(TypeError, "the strategy must be a MessageStrategy")
        self._lane.strategies[vertex_label(self._lane.graphs[0], label)] = (
            as_integer(strategy) - 200
        )

    def get_node_value(self, vertex: Vertex) -> Any:
        return self._values.decode(self._lane.values[_local(vertex, self._lane.graphs[0])])

    def set_node_value(self, vertex: Vertex, value: Any) -> None:
        """Marks the vertex if the value differs from its own."""
        check_cancelled()
        lane = self._lane
        local = _local(vertex, lane.graphs[0])
        old, new = lane.values[local], self._values.normal(value)
        was = self._values.decode(old)
        if was != new and (was == was or new == new):  # one NaN is as good as another
            lane.values[local] = self._values.encode(new)
            lane.marks[local] = 1
            self._values.drop(old)

    def is_updated(self, vertex: Vertex) -> Any:
        return self._lane.marks[_local(vertex, self._lane.graphs[0])] != 0

    def send(self, vertex: Vertex, message: Any) -> None:
        """The vertex's owner finds it in `messages()` in the next round."""
        post(
            _local(vertex, self._lane.graphs[0]), borrow_text(0, 0), self._messages.encode(message)
        )

    def send_to_fragment(self, fid: int, message: Any) -> None:
        """That fragment finds it in `fragment_messages()` in the next round."""
        count = self._lane.graphs[0].fnum
        if not 0 <= fid < count:
            fail(IndexError, "there is no fragment {0}; fids are below {1}", fid, count)
        post(-1 - fid, borrow_text(0, 0), self._messages.encode(message))

    def messages(self) -> VertexMessages:
        """The (inner vertex, message) pairs that arrived for this round."""
        lane = self._lane
        return VertexMessages(
            lane.touched_count, lane.letter_count, lane, self._messages, lane.superstep
        )

    def fragment_messages(self) -> FragmentMessages:
        lane = self._lane
        return FragmentMessages(0, lane.touched_count, lane, self._messages, lane.superstep)

    def force_continue(self) -> None:
        """Asks for another round even if nothing has changed."""
        self._lane.stays_active = 1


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
        lane = lane_at(address)
        fragment, context = Fragment(lane), PieContext(lane, value_codec, message_codec, holds_text)
        if kind == layout.INIT:
            init(fragment, context)
        elif kind == layout.PEVAL:
            peval(fragment, context)
        elif kind == layout.INCEVAL:
            inceval(fragment, context)
        else:
            housekeep(kind, lane, first, second)
        return 0

    return step
