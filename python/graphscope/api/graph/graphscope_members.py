"""The members of a graph that only GraphScope's scripts ask for."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from graphscope.api import absent, checks
from graphscope.api.graph import choices
from graphscope.api.graph.held_graph import HeldGraph
from graphscope.engine import graph_commands
from graphscope.engine.lookups.figures import figures
from graphscope.engine.tables.schema import Schema
from graphscope.errors import InvalidArgumentError
from graphscope.support.wording import unknown

if TYPE_CHECKING:
    from typing_extensions import Self


class GraphScopeMembers(ABC):
    _held: HeldGraph

    @abstractmethod
    def _derive(self, command: Callable[..., Any], *parameters: Any) -> Self: ...

    @property
    def vid_type(self) -> str:
        """As given to `g`: "uint64_t" or "uint32_t". It has no bearing on how a graph is held."""
        return self._held.summary.settings.vid_type

    @property
    def key(self) -> str:
        """A name that no other graph has, not even a copy."""
        return self._held.key("graph")

    @property
    def signature(self) -> str:
        """The SHA-256 of the schema and the key."""
        return self._held.signature("graph")

    @property
    def session_id(self) -> str:
        """The id of the session that holds the graph."""
        return self._held.connection.session_id

    @property
    def v_labels(self) -> list[str]:
        """The names of the vertex labels."""
        return Schema(self._held.summary).vertex_labels

    @property
    def e_labels(self) -> list[str]:
        """The names of the edge labels."""
        return Schema(self._held.summary).edge_labels

    @property
    def e_relationships(self) -> list[list[tuple[str, str]]]:
        """For each edge label, the pairs of vertex labels that its edges run from and to."""
        return Schema(self._held.summary).edge_relationships

    def is_multigraph(self) -> bool:
        """Whether any edge repeats another's ends, under any label. It reads all the edges."""
        return bool(self._held.call(figures)[0].parallel_edges)

    def consolidate_columns(self, label: str, columns: Sequence[str], result_column: str) -> Self:
        """Returns the graph with properties of one type replaced by one that lists their values.

        Args:
            label: A vertex or an edge label. If there is one of each, the one with `columns`.
            columns: The properties, in the order of the lists' items.
            result_column: The name of the new property.
        """
        summary = self._held.summary
        if not isinstance(columns, list | tuple) or not columns:
            checks.refuse("columns", columns, "a list of one or more properties' names")
        wanted = {checks.text("a column", name) for name in columns}
        kinds = {"vertex": summary.vertices, "edge": summary.edges}
        found = [kind for kind in kinds if checks.text("label", label) in kinds[kind]]
        if not found:
            raise unknown("label", label, [*summary.vertices, *summary.edges], "in this graph")
        kind = max(found, key=lambda kind: len(wanted & kinds[kind][label].roles.keys()))
        properties = [kinds[kind][label].property(name) for name in columns]
        names = [item.name for item in properties]
        if len(set(names)) < len(names):
            checks.refuse("columns", columns, "distinct properties")
        if len({item.type for item in properties}) > 1:
            types = ", ".join(f"{item.name}: {item.type}" for item in properties)
            raise InvalidArgumentError(
                f"the columns to consolidate must have one type, got {types}; give them one when "
                "loading, as in properties=[(name, 'double')]"
            )
        if checks.text("result_column", result_column) not in names:
            choices.refuse_taken(kinds[kind][label], result_column)
        return self._derive(graph_commands.consolidate_columns, kind, label, names, result_column)

    if not TYPE_CHECKING:  # which would then accept any name

        def __getattr__(self, name: str) -> Any:
            return absent.member(self, name, absent.OF_GRAPH)
