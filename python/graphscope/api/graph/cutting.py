"""The methods of `Graph` that cut it down or reshape it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from graphscope.api import checks
from graphscope.api.controls import Stoppable, stoppable
from graphscope.api.graph import choices, id_lists
from graphscope.api.graph.held_graph import HeldGraph, warn_of_load
from graphscope.api.results.context import Context
from graphscope.cluster.base import Remote
from graphscope.engine.cutting import commands
from graphscope.engine.cutting.groups import Contraction
from graphscope.engine.cutting.naming import Pairs
from graphscope.engine.runs.arguments import VertexKey
from graphscope.support.ranks import Token

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Cutting(ABC):
    _held: HeldGraph

    @abstractmethod
    def _derive(self, command: Callable[..., Any], *parameters: Any) -> Self:
        """The graph that the command makes of this one."""

    def _cut(self, command: Callable[..., Any], *parameters: Any) -> Self:
        graph = self._derive(command, *parameters)
        warn_of_load(graph._held.report)
        return graph

    @stoppable
    def subgraph(self, vertices: Any = None, edges: Any = None, **_: Unpack[Stoppable]) -> Self:
        """Returns the graph with only some vertices and edges.

        An edge stays if it is chosen and both its ends are. A vertex stays even if it loses all
        its edges. `add_column` takes a result on the subgraph back to this graph.

        Args:
            vertices: A `pyarrow.compute` expression over "id", "label" and the properties, such as
                ``pc.field("age") > 30``; a list of ids; or a result of booleans, or of 0 and 1.
                Nulls are not chosen, and a property is null on labels that lack it. Or a dict of
                any of these by label, which leaves other labels whole. By default, all.
            edges: The same, with "src" and "dst" in place of "id", and pairs in place of ids.
        """
        results: list[Remote] = []
        of_vertices = choices.kept_rows(self._held, "vertex", vertices, results)
        of_edges = choices.kept_rows(self._held, "edge", edges, results)
        return self._cut(commands.subgraph, of_vertices, of_edges, *results)

    @stoppable
    def largest_component(self, **_: Unpack[Stoppable]) -> Self:
        """Returns the weakly connected component with the most vertices, over all labels.

        If several are equally large, it is the one that has the least id.
        """
        return self._derive(commands.largest_component)

    @stoppable
    def ego(self, id: Any, hops: int = 1, direction: str = "out", **_: Unpack[Stoppable]) -> Self:
        """Returns a vertex, those within some hops of it, and all edges among them.

        Args:
            id: The vertex, or ``(label, id)`` if several labels have the id.
            hops: With 0, only the vertex and its loops are left.
            direction: "out", "in" or "both". An undirected graph's edges go both ways.
        """
        summary, label = self._held.summary, None
        if id_lists.is_labelled(id):
            label, id = summary.label("vertex", id[0]).name, id[1]
        centre = VertexKey(checks.vertex_id("id", id, summary.settings.oid_type), label)
        checks.one_of("direction", direction, ["out", "in", "both"])
        direction = direction if summary.settings.directed else "both"
        return self._derive(commands.ego, centre, checks.integer("hops", hops), direction)

    def reverse(self) -> Self:
        """Returns the graph with every edge turned round. An undirected one is its own reverse."""
        return self._derive(commands.reverse) if self._held.summary.settings.directed else self

    @stoppable
    def simplify(
        self,
        aggregate: str | Mapping[str, str] = "first",
        *,
        count: str | None = None,
        **_: Unpack[Stoppable],
    ) -> Self:
        """Returns the graph without loops, and with each label's parallel edges merged.

        The merged edge takes the place of the one that was loaded first. In a directed graph,
        opposite edges are not parallel.

        Args:
            aggregate: "sum", "min", "max" or "mean" for all properties that are numbers, skipping
                nulls; "first" or "last" for all properties; or a dict of these by property. Any
                other property has the first edge's value.
            count: The name of a new property for the number of edges that were merged.
        """
        summary = self._held.summary
        if count is not None:
            for label in summary.edges.values():
                choices.refuse_taken(label, checks.text("count", count))
        return self._derive(commands.simplify, choices.aggregates(summary, aggregate), count)

    @stoppable
    def contract(
        self,
        context: Context | str,
        aggregate: str | Mapping[str, str] | None = "sum",
        *,
        loops: bool = False,
        **_: Unpack[Stoppable],
    ) -> Self:
        """Returns the graph of the groups, such as the communities that `leiden` found.

        A vertex's id is its group's value, and its property "size" the number of members. The
        edges of each label between two groups become one, whose property "count" is their number.
        With `add_column`, a result on the new graph gives each member the value of its group.

        Args:
            context: A result with a whole number or text for each vertex, or the name of such a
                property. Vertices with null are left out. If the result names a group by a label
                and an id, as `wcc` does with several vertex labels, its id is "LABEL:ID".
            aggregate: As for `simplify`, but properties that it doesn't cover are dropped, and
                None drops all. One that is called "count" gets a name such as "count_sum".
            loops: Whether the edges within a group become a loop. By default they are dropped.
        """
        holder, items = choices.group_items(self._held, context)
        merged = choices.aggregates(self._held.summary, aggregate)
        plan = Contraction(Token.new(), items, merged, checks.flag("loops", loops))
        return self._derive(commands.contract, holder, plan)

    @stoppable
    def remove_vertices(self, ids: Any, **_: Unpack[Stoppable]) -> Self:
        """Returns the graph without some vertices and their edges.

        Args:
            ids: A list or an array of ids. Where several labels have an id, say which is meant
                with a dict of lists by label, or with ``(label, id)`` tuples. Ids that the graph
                lacks are ignored, with a warning.
        """
        named = id_lists.labelled_ids("ids", ids, self._held.summary)
        return self._cut(commands.remove_vertices, named)

    @stoppable
    def remove_edges(
        self,
        pairs: Any,
        label: str | None = None,
        *,
        src_label: str | None = None,
        dst_label: str | None = None,
        **_: Unpack[Stoppable],
    ) -> Self:
        """Returns the graph without the edges between some pairs. All vertices stay.

        Every parallel edge of a pair goes, either way round if the graph is undirected. Pairs
        without an edge are ignored, with a warning.

        Args:
            pairs: A list of ``(source, target)`` tuples, an array of shape (n, 2), or a DataFrame,
                Arrow table or dict that has two columns or has "src" and "dst".
            label: The edge label to remove from. By default, all.
            src_label, dst_label: The labels of the ends. They are needed only if a pair has edges
                between different vertex labels that use the same ids.
        """
        summary = self._held.summary
        for kind, name in (("edge", label), ("vertex", src_label), ("vertex", dst_label)):
            if name is not None:
                summary.label(kind, name)
        named = Pairs(id_lists.pair_table("pairs", pairs, summary), src_label, dst_label)
        return self._cut(commands.remove_edges, label, named)
