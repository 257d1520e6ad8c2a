"""A PIE program's fragment, and its vertices."""

from __future__ import annotations

from typing import Any

from graphscope.udf.sdk import layout
from graphscope.udf.sdk.arrays import FragmentArrays
from graphscope.udf.sdk.edges import Edges, inner_arcs
from graphscope.udf.sdk.primitives import (
    Handle,
    Range,
    by_type,
    fail,
    prefetch,
    rebind,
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
from graphscope.udf.sdk.services import check_cancelled, find_vertex
from graphscope.udf.sdk.streams import count_visit, key_of, mix_keys, restart
from graphscope.udf.sdk.values import as_id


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


local_id = by_type("a vertex", {Vertex: _checked_local})


@shared
def declare(kind: Any, vertex: Vertex) -> None:
    """Declares a variable in a PIE app, for a method such as `frag.get_node` to fill in.

    After ``declare(Vertex, source)``, the app can pass `source` to such a method, and then use it
    as the vertex that was found.
    """
    rebind(vertex._name, Vertex(-1, vertex._name))


class Vertices(Range):
    """A label's inner vertices, its outer ones, or first the one and then the other."""

    _split: int  # from this position on, local ids jump by `_gap`
    _gap: int

    def _at(self, position: int) -> Vertex:
        return Vertex(position if position < self._split else position + self._gap, -1)


class SeededVertices(Vertices):
    """A loop has no call for each vertex, so reaching one restarts the random streams."""

    _thread: Any

    def _at(self, position: int) -> Vertex:
        local = position if position < self._split else position + self._gap
        thread = self._thread
        restart(thread, layout.COMPUTE, mix_keys(key_of(thread, local), count_visit(local)))
        return Vertex(local, -1)


def _fill_in(out: Vertex, found: int) -> bool:
    if found >= 0:
        rebind(out._name, Vertex(found, out._name))
    return found >= 0


_answer = by_type(
    "a declared vertex",
    {Vertex: _fill_in, type(None): lambda out, found: Vertex(found, -1) if found >= 0 else None},
)


class Fragment(Schema, FragmentArrays):
    """One worker's part of the graph.

    `get_node(label, id)` and its kin return the vertex or None. Given a declared name as a third
    argument, they fill that in and return whether they found it.
    """

    def _prefetch(self, local: int) -> None:
        prefetch(self._thread.values, local)

    def _vertices(self, begin: int, end: int, split: int, gap: int) -> Vertices:
        return Vertices(begin, end, split, gap)

    def _vertex(self, local: int) -> Vertex:
        return Vertex(local, -1)

    def fid(self) -> Any:
        return self._thread.graphs[0].fid

    def fnum(self) -> Any:
        return self._thread.graphs[0].fnum

    def get_total_nodes_num(self) -> Any:
        return self._thread.graphs[0].total_vertices

    def get_local_nodes_num(self) -> Any:
        """The length of an array that any vertex here can index."""
        return self._thread.graphs[0].vertex_count

    def nodes(self, label: Any) -> Vertices:
        at = self._vertex_label(label)
        gap = at.outer_begin - at.inner_end
        return self._vertices(at.inner_begin, at.outer_end - gap, at.inner_end, gap)

    def inner_nodes(self, label: Any) -> Vertices:
        at = self._vertex_label(label)
        return self._vertices(at.inner_begin, at.inner_end, 0, 0)

    def outer_nodes(self, label: Any) -> Vertices:
        at = self._vertex_label(label)
        return self._vertices(at.outer_begin, at.outer_end, 0, 0)

    def get_nodes_num(self, label: Any) -> int:
        return self.nodes(label).size()

    def get_inner_nodes_num(self, label: Any) -> int:
        return self.inner_nodes(label).size()

    def get_outer_nodes_num(self, label: Any) -> int:
        return self.outer_nodes(label).size()

    def get_node_id(self, vertex: Vertex) -> bytes:
        graph = self._thread.graphs[0]
        return id_of(graph, local_id(vertex, graph))

    def get_node_label_id(self, vertex: Vertex) -> int:
        graph = self._thread.graphs[0]
        return label_of(graph, local_id(vertex, graph))

    def get_node_fid(self, vertex: Vertex) -> Any:
        graph = self._thread.graphs[0]
        outer = local_id(vertex, graph) - graph.inner_count
        return graph.fid if outer < 0 else graph.outer_addresses[outer] >> 32 & 0xFFFF

    def is_inner_node(self, vertex: Vertex) -> Any:
        graph = self._thread.graphs[0]
        return local_id(vertex, graph) < graph.inner_count

    def is_outer_node(self, vertex: Vertex) -> bool:
        return not self.is_inner_node(vertex)

    def get_node(self, label: Any, id: Any, out: Any = None) -> Any:
        return _answer(out, find_vertex(vertex_label(self._thread.graphs[0], label), as_id(id)))

    def get_inner_node(self, label: Any, id: Any, out: Any = None) -> Any:
        graph = self._thread.graphs[0]
        found = find_vertex(vertex_label(graph, label), as_id(id))
        return _answer(out, found if found < graph.inner_count else -1)

    def get_outer_node(self, label: Any, id: Any, out: Any = None) -> Any:
        graph = self._thread.graphs[0]
        found = find_vertex(vertex_label(graph, label), as_id(id))
        return _answer(out, found if found >= graph.inner_count else -1)

    def get_outgoing_edges(self, vertex: Vertex, label: Any) -> Edges:
        check_cancelled()
        graph = self._thread.graphs[0]
        side = graph.outgoing[edge_label(graph, label)]
        begin, end = inner_arcs(graph, side, local_id(vertex, graph))
        return Edges(begin, end, self, side)

    def get_incoming_edges(self, vertex: Vertex, label: Any) -> Edges:
        check_cancelled()
        graph = self._thread.graphs[0]
        side = graph.incoming[edge_label(graph, label)]
        begin, end = inner_arcs(graph, side, local_id(vertex, graph))
        return Edges(begin, end, self, side)

    def get_outdegree(self, vertex: Vertex, label: Any) -> int:
        return self.get_outgoing_edges(vertex, label).size()

    def get_indegree(self, vertex: Vertex, label: Any) -> int:
        return self.get_incoming_edges(vertex, label).size()

    def has_child(self, vertex: Vertex, label: Any) -> bool:
        return self.get_outdegree(vertex, label) > 0

    def has_parent(self, vertex: Vertex, label: Any) -> bool:
        return self.get_indegree(vertex, label) > 0

    def _column(self, vertex: Vertex, index: Any) -> Any:
        graph = self._thread.graphs[0]
        return vertex_column(graph, local_id(vertex, graph), index)

    def get_int(self, vertex: Vertex, index: Any) -> Any:
        return read_int(self._column(vertex, index), vertex._id)

    def get_double(self, vertex: Vertex, index: Any) -> float:
        return read_double(self._column(vertex, index), vertex._id)

    def get_str(self, vertex: Vertex, index: Any) -> bytes:
        return read_text(self._column(vertex, index), vertex._id)

    def is_null(self, vertex: Vertex, index: Any) -> bool:
        return is_null(self._column(vertex, index), vertex._id)


class SeededFragment(Fragment):
    def _vertices(self, begin: int, end: int, split: int, gap: int) -> Vertices:
        return SeededVertices(begin, end, split, gap, self._thread)
