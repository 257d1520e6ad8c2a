"""The description of a graph that workers send to the caller."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from graphscope.engine.tables.property_graph import Columns, PropertyGraph, Role, Settings
from graphscope.errors import InvalidArgumentError
from graphscope.support.arrays import TEXT
from graphscope.support.communicator import Communicator
from graphscope.support.terminal import printable
from graphscope.support.wording import counted, shown, unknown

_OID_NAMES = {"int32": "int32_t", "int64": "int64_t", "string": "std::string", None: "int64_t"}
_PRIMITIVE_TYPES = {
    "DT_SIGNED_INT32": pa.int32(),
    "DT_SIGNED_INT64": pa.int64(),
    "DT_UNSIGNED_INT32": pa.uint32(),
    "DT_UNSIGNED_INT64": pa.uint64(),
    "DT_FLOAT": pa.float32(),
    "DT_DOUBLE": pa.float64(),
    "DT_BOOL": pa.bool_(),
}


@dataclass(frozen=True)
class Property:
    """A property of a label. `type` is an Arrow type."""

    id: int
    name: str
    type: pa.DataType

    def to_dict(self) -> dict[str, Any]:
        """In GraphScope's form. A type that it lacks is given as ``{"arrow": name}``."""
        kind: dict[str, Any] = {"arrow": str(self.type)}
        if self.type in (pa.string(), TEXT):
            kind = {"string": {"long_text": None}}
        for name, primitive in _PRIMITIVE_TYPES.items():
            if self.type == primitive:
                kind = {"primitive_type": name}
        return {
            "property_name": self.name,
            "property_id": self.id,
            "property_type": kind,
            "is_primary_key": False,
            "description": "",
        }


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


def _type_entry(label: Label) -> dict[str, Any]:
    return {
        "type_name": label.name,
        "properties": [item.to_dict() for item in label.properties],
        "primary_keys": [],
        "description": "",
    }


def _labels_of(entries: list[dict[str, Any]]) -> dict[str, Label]:
    """The inverse of `_type_entry`."""

    def arrow_type(kind: Mapping[str, Any]) -> pa.DataType:
        if "primitive_type" in kind:
            return _PRIMITIVE_TYPES[kind["primitive_type"]]
        return pa.string() if "string" in kind else pa.type_for_alias(kind["arrow"])

    labels = {}
    for number, entry in enumerate(entries):
        properties = tuple(
            Property(p["property_id"], p["property_name"], arrow_type(p["property_type"]))
            for p in entry["properties"]
        )
        relations = tuple(
            (pair["source_vertex"], pair["destination_vertex"])
            for pair in entry.get("vertex_type_pair_relations", ())
        )
        roles: dict[str, Role] = {item.name: "data" for item in properties}
        name = entry["type_name"]
        labels[name] = Label(number, name, 0, properties, roles, {}, {}, relations)
    return labels


def _only_type(labels: Mapping[str, Label]) -> pa.DataType | None:
    properties = [item for label in labels.values() for item in label.data_properties()]
    return properties[0].type if len(labels) == len(properties) == 1 else None


_NO_GRAPH = Summary(Settings("", True, None, False, False, True, "hash", "both_out_in"), {}, {})


class Schema:
    """A graph's labels and their properties."""

    def __init__(self, summary: Summary = _NO_GRAPH) -> None:
        self._summary = summary

    @property
    def oid_type(self) -> str:
        """The type of the vertex ids: "int32_t", "int64_t" or "std::string"."""
        return _OID_NAMES[self._summary.settings.oid_type]

    @property
    def vid_type(self) -> str:
        """The `vid_type` that the graph was made with: "uint64_t" or "uint32_t"."""
        return self._summary.settings.vid_type

    @property
    def vdata_type(self) -> pa.DataType | None:
        """The type of the only vertex label's only property, or else None."""
        return _only_type(self._summary.vertices)

    @property
    def edata_type(self) -> pa.DataType | None:
        """The type of the only edge label's only property, or else None."""
        return _only_type(self._summary.edges)

    @property
    def vertex_labels(self) -> list[str]:
        """The names of the vertex labels."""
        return list(self._summary.vertices)

    @property
    def edge_labels(self) -> list[str]:
        """The names of the edge labels."""
        return list(self._summary.edges)

    @property
    def vertex_label_num(self) -> int:
        """The number of vertex labels."""
        return len(self._summary.vertices)

    @property
    def edge_label_num(self) -> int:
        """The number of edge labels."""
        return len(self._summary.edges)

    @property
    def edge_relationships(self) -> list[list[tuple[str, str]]]:
        """For each edge label, its pairs of source and target label."""
        return [list(label.relations) for label in self._summary.edges.values()]

    def get_vertex_label_id(self, label: str) -> int:
        """The numeric id of the vertex label with that name."""
        return self._summary.label("vertex", label).id

    def get_edge_label_id(self, label: str) -> int:
        """The numeric id of the edge label with that name."""
        return self._summary.label("edge", label).id

    def get_vertex_properties(self, label: str) -> list[Property]:
        """The properties of a vertex label, each with its id, name and type."""
        return list(self._summary.label("vertex", label).properties)

    def get_edge_properties(self, label: str) -> list[Property]:
        """The properties of an edge label, each with its id, name and type."""
        return list(self._summary.label("edge", label).properties)

    def get_relationships(self, label: str) -> list[tuple[str, str]]:
        """The edge label's pairs of source and target label."""
        return list(self._summary.label("edge", label).relations)

    def vertex_properties_num(self, label: str) -> int:
        """The number of properties that a vertex label has."""
        return len(self.get_vertex_properties(label))

    def edge_properties_num(self, label: str) -> int:
        """The number of properties that an edge label has."""
        return len(self.get_edge_properties(label))

    def get_vertex_property_id(self, label: str, name: str) -> int:
        """The numeric id of a vertex label's property."""
        return self._summary.label("vertex", label).property(name).id

    def get_edge_property_id(self, label: str, name: str) -> int:
        """The numeric id of an edge label's property."""
        return self._summary.label("edge", label).property(name).id

    def vertex_property_exists(self, label: str, name: str) -> bool:
        """Whether the vertex label has a property of that name."""
        own = self._summary.label("vertex", label)
        return name in (*own.roles, *own.aliases)

    def edge_property_exists(self, label: str, name: str) -> bool:
        """Whether the edge label has a property of that name."""
        own = self._summary.label("edge", label)
        return name in (*own.roles, *own.aliases)

    def signature(self) -> str:
        """A SHA-256 that is the same for graphs with the same labels, properties and id types."""
        import hashlib

        described = json.dumps([self.oid_type, self.vid_type, self.to_dict()])
        return hashlib.sha256(described.encode()).hexdigest()

    def from_dict(self, described: Mapping[str, Any]) -> Schema:
        """Takes on the labels in `to_dict`'s "vertex_types" and "edge_types". No graph changes."""
        try:
            vertices, edges = (_labels_of(described[k]) for k in ("vertex_types", "edge_types"))
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise InvalidArgumentError(
                f"{shown(described)} can't be read as a schema ({error!r}); pass what to_dict() "
                "returned for a graph without lists or other nested types"
            ) from None
        self._summary = Summary(self._summary.settings, vertices, edges)
        return self

    def to_dict(self) -> dict[str, list[dict[str, Any]]]:
        """The schema as data that JSON can hold.

        "vertex_types" and "edge_types" repeat "vertices" and "edges" in GraphScope's form.
        """

        def describe(label: Label) -> dict[str, Any]:
            properties = [
                {"id": p.id, "name": p.name, "type": str(p.type)} for p in label.properties
            ]
            return {"id": label.id, "label": label.name, "properties": properties}

        def pairs(label: Label) -> list[dict[str, str]]:
            return [{"source_vertex": s, "destination_vertex": d} for s, d in label.relations]

        return {
            "vertices": [describe(label) for label in self._summary.vertices.values()],
            "edges": [
                describe(label)
                | {"relations": [{"src_label": s, "dst_label": d} for s, d in label.relations]}
                for label in self._summary.edges.values()
            ],
            "vertex_types": [_type_entry(label) for label in self._summary.vertices.values()],
            "edge_types": [
                _type_entry(label) | {"vertex_type_pair_relations": pairs(label)}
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
