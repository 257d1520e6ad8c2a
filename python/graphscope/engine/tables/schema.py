"""The description of a graph that workers send to the caller."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from graphscope.engine.tables.property_graph import Columns, PropertyGraph, Role, Settings
from graphscope.support.arrays import TEXT
from graphscope.support.communicator import Communicator
from graphscope.support.terminal import printable
from graphscope.support.wording import counted, unknown


@dataclass(frozen=True)
class Property:
    """A property of a label. `type` is an Arrow type."""

    id: int
    name: str
    type: pa.DataType


@dataclass(frozen=True)
class Label:
    id: int
    name: str
    count: int
    properties: tuple[Property, ...]
    roles: Mapping[str, Role]
    flaws: Mapping[str, str]
    aliases: Mapping[str, str]  # second names, and the properties that they stand for
    relations: tuple[tuple[str, str], ...] = ()

    def data_properties(self) -> list[Property]:
        return [item for item in self.properties if self.roles[item.name] == "data"]

    def property(self, name: str) -> Property:
        for item in self.properties:
            if item.name == (self.aliases.get(name, name) if isinstance(name, str) else name):
                return item
        raise unknown("property", name, self.roles, f"on the label {self.name!r}")


@dataclass(frozen=True)
class Summary:
    settings: Settings
    vertices: Mapping[str, Label]
    edges: Mapping[str, Label]

    def label(self, kind: str, name: str) -> Label:
        labels = self.vertices if kind == "vertex" else self.edges
        if not isinstance(name, str) or name not in labels:
            raise unknown(f"{kind} label", name, labels, "in this graph")
        return labels[name]


def summarise(graph: PropertyGraph, communicator: Communicator) -> Summary:
    def label(
        number: int, name: str, count: int, columns: Columns, *relations: tuple[str, str]
    ) -> Label:
        properties = tuple(
            Property(c.id, key, shown_type(c.type, c.role)) for key, c in columns.items()
        )
        roles = {key: column.role for key, column in columns.items()}
        flaws = {key: column.flaw for key, column in columns.items() if column.flaw}
        aliases = {c.alias: key for key, c in columns.items() if c.alias and c.alias not in columns}
        return Label(
            number, name, count, properties, roles, flaws, aliases, tuple(dict.fromkeys(relations))
        )

    def shown_type(kind: pa.DataType, role: Role) -> pa.DataType:
        return pa.string() if role == "id" and kind == TEXT else kind

    return Summary(
        graph.settings,
        {
            name: label(v.id, name, v.directory.total, v.columns)
            for name, v in graph.vertices.items()
        },
        {
            name: label(
                e.id,
                name,
                communicator.sum(e.own_edges),
                e.columns,
                *((block.sources.label, block.targets.label) for block in e.blocks),
            )
            for name, e in graph.edges.items()
        },
    )


class Schema:
    """A graph's labels and their properties."""

    def __init__(self, summary: Summary) -> None:
        self._summary = summary

    @property
    def vertex_labels(self) -> list[str]:
        return list(self._summary.vertices)

    @property
    def edge_labels(self) -> list[str]:
        return list(self._summary.edges)

    @property
    def vertex_label_num(self) -> int:
        return len(self._summary.vertices)

    @property
    def edge_label_num(self) -> int:
        return len(self._summary.edges)

    @property
    def edge_relationships(self) -> list[list[tuple[str, str]]]:
        """For each edge label, its pairs of source and target label."""
        return [list(label.relations) for label in self._summary.edges.values()]

    def get_vertex_label_id(self, label: str) -> int:
        return self._summary.label("vertex", label).id

    def get_edge_label_id(self, label: str) -> int:
        return self._summary.label("edge", label).id

    def get_vertex_properties(self, label: str) -> list[Property]:
        return list(self._summary.label("vertex", label).properties)

    def get_edge_properties(self, label: str) -> list[Property]:
        return list(self._summary.label("edge", label).properties)

    def to_dict(self) -> dict[str, list[dict[str, Any]]]:
        """The schema as data that JSON can hold."""

        def describe(label: Label) -> dict[str, Any]:
            properties = [
                {"id": p.id, "name": p.name, "type": str(p.type)} for p in label.properties
            ]
            return {"id": label.id, "label": label.name, "properties": properties}

        return {
            "vertices": [describe(label) for label in self._summary.vertices.values()],
            "edges": [
                describe(label)
                | {"relations": [{"src_label": s, "dst_label": d} for s, d in label.relations]}
                for label in self._summary.edges.values()
            ],
        }

    def __repr__(self) -> str:
        def line(label: Label, count: str) -> str:
            relations = ", ".join(f"{source} -> {target}" for source, target in label.relations)
            properties = ", ".join(f"{item.name}: {item.type}" for item in label.properties)
            return (
                f"{label.name}: {count}"
                + f", {relations}" * bool(relations)
                + f" ({properties})" * bool(properties)
            )

        lines = [
            line(v, counted(v.count, "vertex", "vertices")) for v in self._summary.vertices.values()
        ]
        lines += [line(e, counted(e.count, "edge")) for e in self._summary.edges.values()]
        return "\n".join(printable(own, keeps_lines=False) for own in lines) or "no labels"
