"""Turns an expression or a boolean result into a flag for each vertex or edge."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.cutting.filtering import Flags
from graphscope.engine.cutting.returning import edge_values, vertex_values
from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Item, edge_column, vertex_column
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.routing import concatenate
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.arrays import flags_of
from graphscope.support.communicator import Communicator
from graphscope.support.wording import listed, shown

# Narrow columns are widened for an expression, so many rows at a time that a plan's cost is small.
_ROWS_AT_ONCE = 1 << 20
_PARAMETERS = {"vertex": "vertices", "edge": "edges"}

Fields = Mapping[str, tuple[Item, pa.DataType]]


@dataclass(frozen=True)
class Predicate:
    expression: Any
    text: str  # for messages, and for the check that all ranks made the same call


@dataclass(frozen=True)
class Marks:
    holder: int  # the result's position among those of the command
    items: Mapping[str, Item]  # for each label that the result has


def row_count(graph: PropertyGraph, rows: str, label: str) -> int:
    if rows == "vertex":
        return len(graph.vertices[label].directory)
    return sum(map(len, graph.edges[label].blocks))


def marked(
    graph: PropertyGraph,
    rows: str,
    label: str,
    result: Result,
    item: Item | None,
    communicator: Communicator,
) -> Flags:
    """Collective."""
    import pyarrow.compute as pc

    if item is None:
        return np.zeros(row_count(graph, rows, label), np.bool_)
    if rows == "vertex":
        values = vertex_values(graph, label, result, item)
    else:
        values = edge_values(graph, label, result, item, communicator)
    if values.type == pa.bool_():
        return flags_of(values)
    problem = f"is of the type {values.type}"
    if pa.types.is_integer(values.type):
        bounds = pc.min_max(values).as_py().values()
        other = communicator.first(next((n for n in bounds if n not in (0, 1, None)), None))
        if other is None:
            return flags_of(values.cast(pa.bool_()))
        problem = f"has the value {other}"
    raise InvalidArgumentError(
        f"the result for {_PARAMETERS[rows]} must be booleans, or 0 and 1, but {problem}; attach "
        "it with add_column(result, {'x': 'r'}), and select with an expression on pc.field('x')"
    )


def satisfying(
    graph: PropertyGraph, rows: str, labels: Sequence[str], predicate: Predicate
) -> dict[str, Flags]:
    """A property that only some of the labels have is null on the others."""
    fields = {label: _fields(graph, rows, label) for label in labels}
    types = {name: kind for own in fields.values() for name, (_, kind) in own.items()}
    flags = {}
    for label, own in fields.items():
        schema = pa.schema({**types, **{name: kind for name, (_, kind) in own.items()}})
        try:
            used = _used_fields(predicate, schema)
            parts = [
                flags_of(_evaluated(predicate, table))
                for table in _batches(graph, rows, label, own, used)
            ]
        except (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError) as error:
            reason = str(error).splitlines()[0]
            if reason.startswith("No match for"):
                reason = reason.partition(" in ")[0]
            known = ", ".join(f"{own.name}: {own.type}" for own in schema)
            raise InvalidArgumentError(
                f"the expression {shown(predicate.text)} fails on the {rows} label {label!r} "
                f"({reason}); write it over the fields {known}"
            ) from None
        flags[label] = concatenate(parts or [np.zeros(0, np.bool_)])
    return flags


def _fields(graph: PropertyGraph, rows: str, label: str) -> Fields:
    """As in selectors, an id hides a property of its name, and a property hides "label"."""
    settings = graph.settings
    id_type = pa.int32() if settings.oid_type == "int32" else settings.stored_id_type
    columns = (graph.vertices[label] if rows == "vertex" else graph.edges[label]).columns
    ids = [Item("id")] if rows == "vertex" else [Item("src"), Item("dst")]
    return {
        "label": (Item("label"), pa.string()),
        **{c.alias: (Item("property", name), c.type) for name, c in columns.items() if c.alias},
        **{name: (Item("property", name), c.type) for name, c in columns.items()},
        **{item.kind: (item, id_type) for item in ids},
    }


def _evaluated(predicate: Predicate, table: pa.Table) -> pa.ChunkedArray:
    from pyarrow import acero

    steps = [
        acero.Declaration("table_source", acero.TableSourceNodeOptions(table)),
        acero.Declaration("project", acero.ProjectNodeOptions([predicate.expression])),
    ]
    return acero.Declaration.from_sequence(steps).to_table(use_threads=False).column(0)


def _blank(schema: pa.Schema) -> pa.Table:
    return pa.Table.from_arrays([pa.nulls(0, own.type) for own in schema], schema=schema)


def _used_fields(predicate: Predicate, schema: pa.Schema) -> list[pa.Field]:
    """An expression doesn't list its fields, but it can't be bound without one of them."""
    if (kind := _evaluated(predicate, _blank(schema)).type) != pa.bool_():
        raise InvalidArgumentError(
            f"the expression {shown(predicate.text)} gives {kind}, and must give booleans; compare "
            f"it with something, as in pc.field({listed(schema.names[-1:])}) > 0"
        )

    def is_used(at: int) -> bool:
        try:
            _evaluated(predicate, _blank(schema.remove(at)))
        except pa.ArrowInvalid:
            return True
        return False

    return [own for at, own in enumerate(schema) if is_used(at)]


def _batches(
    graph: PropertyGraph, rows: str, label: str, fields: Fields, used: Sequence[pa.Field]
) -> Iterator[pa.Table]:
    held, count = Result(graph), row_count(graph, rows, label)

    def stored(field: pa.Field) -> pa.Array | pa.ChunkedArray:
        if field.name not in fields:
            return pa.nulls(count, field.type)
        item = fields[field.name][0]
        if rows == "vertex":
            return vertex_column(held, label, item)
        edges = graph.edges[label]
        if item.kind == "property":
            return edges.columns[item.name].stored
        parts = [edge_column(held, label, item, *span) for span in edges.spans()]
        return arrays.joined(parts, field.type)

    # A constant expression has no fields, and a table needs one to have a length.
    used = used or [pa.field("", pa.null())]
    table = pa.Table.from_arrays([stored(field) for field in used], [own.name for own in used])
    for start in range(0, count, _ROWS_AT_ONCE):
        _core.check_cancelled()
        yield table.slice(start, _ROWS_AT_ONCE).cast(pa.schema(used))
