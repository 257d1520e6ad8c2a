"""An immutable property graph."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from graphscope.api import absent, checks
from graphscope.api.controls import Stoppable, stoppable
from graphscope.api.default_stack import SessionBase, connection_of, defaults
from graphscope.api.graph import attaching, choices, interop
from graphscope.api.graph.cutting import Cutting
from graphscope.api.graph.exporting import flat_tables
from graphscope.api.graph.graphscope_members import GraphScopeMembers
from graphscope.api.graph.held_graph import HeldGraph, warn_of_load
from graphscope.api.graph.looking import Looking
from graphscope.api.results import display
from graphscope.api.results.context import Context
from graphscope.api.results.fetching import Selectable
from graphscope.api.results.held import Held
from graphscope.api.results.outputs import warn_of_replacing
from graphscope.api.stats import PartitionStats, partition_stats
from graphscope.engine import graph_commands, snapshots
from graphscope.engine.fragments.partitioners import PARTITIONERS
from graphscope.engine.tables.schema import Schema, Summary
from graphscope.errors import InvalidArgumentError
from graphscope.io import filetypes
from graphscope.io.documents.writing import write_document
from graphscope.io.output.writing import compressing
from graphscope.io.storage.locations import locate
from graphscope.support.ranks import Token
from graphscope.support.wording import counted, listed, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Graph(Cutting, Looking, GraphScopeMembers, Selectable):
    """Vertices and edges with labels and properties. Every operation returns a new graph.

    Make one with `graphscope.g` or `graphscope.load_from`. Graphs share what they have in common,
    and their memory is freed when the last reference goes.
    """

    _held: HeldGraph
    __networkx_backend__ = "grapeshot"  # so that NetworkX's functions take it

    def __init__(self, held: HeldGraph) -> None:
        self._held = held

    @property
    def _summary(self) -> Summary:
        return self._held.summary

    @property
    def schema(self) -> Schema:
        """The graph's labels, and the names and types of their properties."""
        return Schema(self._summary)

    @property
    def oid_type(self) -> str:
        """The type of the vertex ids: "int32_t", "int64_t" or "std::string"."""
        return self.schema.oid_type

    @property
    def num_vertices(self) -> int:
        """The number of vertices, over all labels."""
        return sum(label.count for label in self._summary.vertices.values())

    @property
    def num_edges(self) -> int:
        """The number of edges, over all labels. An undirected edge counts once."""
        return sum(label.count for label in self._summary.edges.values())

    @property
    def partition_stats(self) -> PartitionStats:
        """How evenly the workers share the graph, and how many edges cross between them."""
        replies = self._held.call(graph_commands.measure_fragment)
        return partition_stats(self._summary.settings.partitioner, replies)

    def is_directed(self) -> bool:
        """Whether the edges have a direction."""
        return self._summary.settings.directed

    def is_multigraph(self) -> bool:
        """Whether any two edges join the same vertices, in the same direction if they have one."""
        return self._has_parallel_edges

    @cached_property
    def _has_parallel_edges(self) -> bool:
        return bool(self._held.call(graph_commands.has_parallel_edges)[0])

    def loaded(self) -> bool:
        """Whether the graph can still be used, which it can until its session closes."""
        return not self._held.connection.cluster.closed

    def unload(self) -> None:
        """Does nothing but warn: a graph is freed when the last reference to it goes."""
        warn("unload() has no effect; `del` the graph to free its memory", DeprecationWarning)

    @stoppable
    def add_vertices(
        self,
        vertices: Any,
        label: str = "_",
        properties: Iterable[Any] | None = None,
        vid_field: int | str | None = None,
        **_: Unpack[Stoppable],
    ) -> Graph:
        """Returns the graph with more vertices.

        Args:
            vertices: A `Loader`, or any source that one takes.
            label: If the graph has it already, rows with new ids are appended and the rest skipped.
            properties: Names or ``(name, type)`` pairs. By default, all other columns.
            vid_field: The id column, by name or position. By default, the one named "id", a
                DataFrame's named index, or the first. An id may appear only once.
        """
        added = self._held.add_vertices(vertices, label, properties, vid_field)
        warn_of_load(added.report)
        return Graph(added)

    @stoppable
    def add_edges(
        self,
        edges: Any,
        label: str | None = None,
        properties: Iterable[Any] | None = None,
        src_label: str | None = None,
        dst_label: str | None = None,
        src_field: int | str | None = None,
        dst_field: int | str | None = None,
        *,
        load_strategy: str | None = None,
        **_: Unpack[Stoppable],
    ) -> Graph:
        """Returns the graph with more edges. Loops and parallel edges are kept.

        Args:
            edges: A `Loader`, or any source that one takes.
            label: If the graph has it already, the edges are appended, between any vertex labels.
                By default "_", or in a session with mode="lazy" "_e", as in GraphScope.
            properties: Names or ``(name, type)`` pairs. By default, all other columns.
            src_label, dst_label: Needed if the graph has several vertex labels. A label that was
                loaded with `add_vertices` must hold every end; any other is made from the ends.
            src_field, dst_field: The end columns, by name or position. By default, the columns
                named like "source" and "target" if there are such, and otherwise the first two.
            load_strategy: Overrides the graph's.
        """
        if label is None:
            label = "_e" if self._held.connection.is_lazy else "_"
        added = self._held.add_edges(
            edges, label, properties, src_label, dst_label, src_field, dst_field, load_strategy
        )
        warn_of_load(added.report)
        # A chain of calls would build a fragment at each link, so later ones wait for a run.
        return Graph(added if self._summary.edges else added.built())

    def project(
        self,
        vertices: Mapping[str, Iterable[str] | None],
        edges: Mapping[str, Iterable[str] | None],
    ) -> Graph:
        """Returns the graph with only some labels and properties. Their ids stay as they are.

        Each dict maps a label to the properties to keep: a list of names, or None for all. An edge
        label keeps the edges whose ends are both kept.
        """
        kept_vertices, kept_edges = self._kept("vertex", vertices), self._kept("edge", edges)
        for name in kept_edges:
            relations = self._summary.edges[name].relations
            if not any(set(pair) <= kept_vertices.keys() for pair in relations):
                raise InvalidArgumentError(
                    f"the edge label {name!r} joins {listed(relations)}, and no such pair is among "
                    f"the vertex labels kept ({listed(kept_vertices)}); keep both ends' labels"
                )
        return self._derive(graph_commands.project, kept_vertices, kept_edges)

    def _project_to_simple(self, v_prop: str | None = None, e_prop: str | None = None) -> Graph:
        """Keeps the named property of each kind, or else a label's only one.

        GraphScope's Java and Giraph programs call this.
        """

        def kept(label: Any, named: str | None) -> list[str]:
            own = [p.name for p in label.data_properties()]
            return [named] if named else own if len(own) == 1 else []

        return self.project(
            {name: kept(label, v_prop) for name, label in self._summary.vertices.items()},
            {name: kept(label, e_prop) for name, label in self._summary.edges.items()},
        )

    def _kept(self, kind: str, given: Any) -> dict[str, list[str]]:
        if not isinstance(given, Mapping):
            checks.refuse(f"the {kind} labels", given, "a dict of labels and lists of properties")
        kept = {}
        for name, wanted in given.items():
            label = self._summary.label(kind, name)
            if isinstance(wanted, str) or not isinstance(wanted, Iterable | None):
                checks.refuse(f"the properties of {name!r}", wanted, "a list of names, or None")
            kept[name] = [
                label.property(p).name for p in (label.roles if wanted is None else wanted)
            ]
        return kept

    def add_column(
        self, results: Any, selector: Mapping[str, str] | None = None, *, label: str | None = None
    ) -> Graph:
        """Returns the graph with columns of a result or a table as new properties.

        Vertices and edges that the result or the table lacks get nulls.

        Args:
            results: A context of this graph, or of another that derives from the same `g()`, such
                as a subgraph. One of a contracted graph gives each vertex its group's value. Or a
                DataFrame, Arrow table or dict, whose column or index "id" has vertices' ids.
            selector: The new names and their selectors, such as ``{"rank": "r"}``. For a table,
                the new names and its columns, by default all as they are named.
            label: The vertex label that a table is for. It is needed only if several labels have
                one of the ids, and the table has no column "label".
        """
        if not isinstance(results, Context):
            return Graph(attaching.with_frame(self._held, results, selector, label))
        if label is not None:
            checks.refuse("label", label, "None for a result, whose selector may be 'r:LABEL'")
        return Graph(attaching.with_result(self._held, results, selector))

    def to_undirected(self) -> Graph:
        """Returns the graph without directions. Reciprocal edges become two parallel ones."""
        return self._derive(graph_commands.to_undirected) if self.is_directed() else self

    def to_directed(self) -> Graph:
        """Returns the graph with each undirected edge, loops too, as two opposite ones."""
        return self if self.is_directed() else self._derive(graph_commands.to_directed)

    def to_networkx(self, multigraph: bool | None = None) -> Any:
        """Returns a NetworkX graph, by default a multigraph only if there are parallel edges.

        Properties become attributes, and a null is left out. With several vertex labels a node is
        ``(label, id)``. With several labels of a kind, each node or edge has its own as the
        attribute "label", unless it has a property of that name.
        """
        return interop.to_networkx(self._held, multigraph)

    def to_scipy_sparse(self, weight: str | bool | None = None) -> Any:
        """Returns the adjacency matrix as a `csr_array`, with rows in the order of `to_numpy()`.

        `weight` names the edge property that gives the entries, and is by default the only one.
        With `weight=False`, or if the edges have no property, each edge counts as 1. Parallel edges
        add up, and an undirected graph's matrix is symmetric. With several vertex labels,
        `to_dataframe()` has the id and the label of each row.
        """
        return interop.to_matrix(self._held, weight)

    @stoppable
    def output(
        self, path: str | os.PathLike[str], filetype: str | None = None, **storage_options: Any
    ) -> None:
        """Writes the whole graph for Gephi, Cytoscape or another library, from this machine.

        `filetype` is "graphml" or "gexf", by default the path's extension. Properties become
        attributes, and those of other types than numbers and booleans become text. With several
        vertex labels an id is written as LABEL:ID, and "vertex_label" and "edge_label" tell labels
        apart.
        """
        location = locate(path, storage_options)
        filetype = filetype or filetypes.extension(location.path)[1:]
        checks.one_of("filetype, or the path's extension,", filetype, ["graphml", "gexf"])
        vertices, edges = flat_tables(self._summary, self._held.own_columns)
        warn_of_replacing([location], self._held.inputs)
        with compressing(location) as file:
            write_document(file, filetype, vertices, edges, self.is_directed())

    @stoppable
    def save_to(
        self, path: str | os.PathLike[str], format: str = "serialization", **storage_options: Any
    ) -> dict[str, str]:
        """Writes a snapshot: one file, at a path or a URL, that `Graph.load_from` opens.

        If the path is that of a folder, the file is "graph.snapshot" in it, and the folder's path
        opens it too. Returns its "type" and its "URI", which leaves out any key.
        """
        if format == "graphar":
            absent.refuse_graphar()
        checks.one_of("format", format, ["serialization"])
        location = self._held.connection.at(locate(path, storage_options), snapshots.file_at)
        uri = self._held.call(snapshots.save, replace(location, is_output=True))[0]
        origin = self._summary.settings.origin
        self._held.connection.cluster.add_recipe(
            self._held.remote, snapshots.load, location, origin, None
        )
        return {"type": format, "URI": uri}

    @staticmethod
    @stoppable
    def load_from(
        uri: str | os.PathLike[str],
        sess: SessionBase | None = None,
        *,
        partitioner: str | None = None,
        **storage_options: Any,
    ) -> Graph:
        """Opens a snapshot in a session of any size, by default with the partitioner it had."""
        if partitioner is not None:
            checks.one_of("partitioner", partitioner, PARTITIONERS)
        if isinstance(uri, str) and uri.startswith("graphar+"):
            absent.refuse_graphar()
        given = locate(uri, storage_options)
        connection = connection_of(defaults.current_or_new() if sess is None else sess)
        location = connection.at(given, snapshots.file_at)
        return Graph(
            HeldGraph.create(connection, snapshots.load, location, Token.new(), partitioner)
        )

    def _repr_html_(self) -> str:
        return display.labels_table(repr(self).splitlines()[0][1:-1], self._summary)

    def __repr__(self) -> str:
        kind = "directed" if self.is_directed() else "undirected"
        sizes = (
            f"{counted(self.num_vertices, 'vertex', 'vertices')}, {counted(self.num_edges, 'edge')}"
        )
        labels = repr(self.schema).splitlines() if self._summary.vertices else []
        ids = f", {self._summary.settings.oid_type} ids" if labels else ""
        closed = "" if self.loaded() else ", session closed"
        return "\n  ".join([f"<Graph: {kind}, {sizes}{ids}{closed}>", *labels])

    def _default_values(self) -> dict[str, str]:
        labels = list(self._summary.vertices.values())
        names = [item.name for item in labels[0].data_properties()] if len(labels) == 1 else []
        return {name: f"v.{name}" for name in names if name != "id"}

    def _derive(self, command: Callable[..., Any], *parameters: Any) -> Graph:
        return Graph(self._held.derive(command, *parameters))


def held_graph(graph: object) -> HeldGraph:
    if not isinstance(graph, Graph):
        checks.refuse("graph", graph, "a Graph, such as graphscope.load_from returns")
    return graph._held


def held_result(context: object, graph: HeldGraph, name: str) -> Held:
    """Of a context that must have been computed on the graph, or on one that is related to it."""
    return choices.related_result(context, graph, name, may_be_of_groups=False)
