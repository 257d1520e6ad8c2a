"""Adds vertices to a graph's tables. All functions are collective."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pyarrow as pa

from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.columns import columns_of, stack_columns
from graphscope.engine.tables.directory import Directory, repeats, sort_rows
from graphscope.engine.tables.property_graph import (
    Column,
    Columns,
    Ends,
    PropertyGraph,
    Settings,
    VertexLabel,
    next_id,
)
from graphscope.errors import InvalidDataError
from graphscope.io import conversion
from graphscope.io.source import Share
from graphscope.support import arrays
from graphscope.support.arrays import TEXT
from graphscope.support.communicator import Communicator
from graphscope.support.wording import listed, shown


def adopt_id_type(graph: PropertyGraph, share: Share, communicator: Communicator) -> PropertyGraph:
    """The graph with an id type that can hold the share's ids."""
    settings = graph.settings
    if settings.oid_type == "int32":
        for column, name in zip(share.ids, share.id_names, strict=True):
            try:
                column.cast(pa.int32())
            except pa.ArrowInvalid:
                row = conversion.first_uncastable(column, pa.int32())
                raise InvalidDataError(
                    f"{share.locate(row)}, column {name!r}: the id {column[row]} doesn't fit "
                    "oid_type='int32'; use 'int64'"
                ) from None
    if share.ids[0].type != TEXT:
        return replace(graph, settings=replace(settings, oid_type=settings.oid_type or "int64"))
    if settings.oid_type == "string":
        return graph
    return _with_text_ids(graph, replace(settings, oid_type="string"), communicator)


def _with_text_ids(
    graph: PropertyGraph, settings: Settings, communicator: Communicator
) -> PropertyGraph:
    def as_text(ends: Ends) -> Ends:
        return replace(ends, ids=ends.ids.cast(TEXT))

    vertices = {
        name: _sorted_label(
            label, label.directory.ids.cast(TEXT), label.columns, settings, communicator
        )
        for name, label in graph.vertices.items()
    }
    edges = {
        name: replace(
            label,
            blocks=tuple(
                replace(b, sources=as_text(b.sources), targets=as_text(b.targets))
                for b in label.blocks
            ),
        )
        for name, label in graph.edges.items()
    }
    return PropertyGraph(settings, vertices, edges)


def _sorted_label(
    label: VertexLabel,
    ids: pa.Array | pa.ChunkedArray,
    columns: Columns,
    settings: Settings,
    communicator: Communicator,
) -> VertexLabel:
    """The label with these rows, in any order and on any worker, in place of its own."""
    data = {name: column.values for name, column in columns.items() if column.role == "data"}
    table = sort_rows(communicator, pa.Table.from_arrays([ids, *data.values()], ["", *data]))
    directory = Directory(communicator, arrays.one_chunk(table.column(0)))
    values = dict(zip(data, table.columns[1:], strict=True))
    retained = arrays.chunked(settings.shown_ids(directory.ids))
    ordered = {name: c.with_values(values.get(name, retained)) for name, c in columns.items()}
    return replace(label, directory=directory, columns=ordered)


def _with_id(columns: Columns, name: str, ids: pa.ChunkedArray, settings: Settings) -> Columns:
    if not settings.retain_oid or name in columns:
        return columns
    return {**columns, name: Column(len(columns), arrays.chunked(settings.shown_ids(ids)), "id")}


def with_vertices(
    graph: PropertyGraph, name: str, share: Share, communicator: Communicator
) -> PropertyGraph:
    graph = adopt_id_type(graph, share, communicator)
    settings, old = graph.settings, graph.vertices.get(name)
    ids = share.ids[0].cast(settings.stored_id_type)
    columns = _with_id(columns_of(share, 0, communicator), share.id_names[0], ids, settings)
    blank = Directory(communicator, pa.nulls(0, ids.type))
    empty = VertexLabel(old.id if old else next_id(graph.vertices), blank, {}, inferred=False)
    label = _sorted_label(empty, ids, columns, settings, communicator)
    _refuse_repeats(label.directory, ids, share)
    if old is None:
        label = replace(label, spare_id=share.spare_id)
    else:
        # Vertices that only edges spoke of have no properties to keep.
        keeps_old = not old.inferred
        label = _merge(old, label, name, keeps_old, settings)
    return PropertyGraph(settings, {**graph.vertices, name: label}, graph.edges)


def skipped_properties(graph: PropertyGraph, name: str, share: Share) -> str | None:
    """A warning, if the share has new properties for vertices that keep their old rows."""
    old = graph.vertices.get(name)
    if old is None or old.inferred:
        return None
    new = [key for key in share.properties if key not in old.columns]
    if not new:
        return None
    ids = arrays.one_chunk(share.ids[0])
    known = old.directory.find(ids.cast(old.directory.ids.type)).found()
    if (count := old.directory.communicator.sum(int(known.sum()))) == 0:
        return None
    return (
        f"the label {name!r} has {count:,} of these ids already, and "
        f"rows for known ids are skipped, so their {listed(new)} is null; join the tables on the "
        "id, and load them as one"
    )


def with_spare_id(graph: PropertyGraph, name: str, ends: pa.Array) -> PropertyGraph | None:
    """The graph with the label's first column as its id, if the edges name vertices by that."""
    label, spare = graph.vertices[name], graph.vertices[name].spare_id
    is_used = any(name in (b.sources.label, b.targets.label) for b in graph.blocks())
    if spare is None or spare not in label.columns or is_used:
        return None
    communicator, kind = label.directory.communicator, label.columns[spare].type
    if not (pa.types.is_integer(kind) or (arrays.is_text(kind) and ends.type == TEXT)):
        return None
    ids = label.columns[spare].values.cast(ends.type, safe=False)
    if communicator.any(ids.null_count > 0):
        return None
    distinct = Directory.of_distinct(communicator, ids)
    has_all = bool(distinct.find(ends).found().all())
    if communicator.any(not has_all) or distinct.total < label.directory.total:
        return None
    properties = {key: column.values for key, column in label.columns.items() if key != spare}
    data = {key: Column(at, values) for at, (key, values) in enumerate(properties.items())}
    columns = _with_id(data, spare, ids, graph.settings)
    label = _sorted_label(replace(label, spare_id=None), ids, columns, graph.settings, communicator)
    return PropertyGraph(graph.settings, {**graph.vertices, name: label}, graph.edges)


def with_ends(
    graph: PropertyGraph, name: str, ids: pa.Array, communicator: Communicator
) -> PropertyGraph:
    """Creates or extends a label that has no source of its own from the ends of edges."""
    settings, old = graph.settings, graph.vertices.get(name)
    if old is not None and not communicator.any(not old.directory.find(ids).found().all()):
        return graph
    directory = Directory.of_distinct(communicator, ids)
    columns = _with_id({}, "id", arrays.chunked(directory.ids), settings)
    label = VertexLabel(
        old.id if old else next_id(graph.vertices), directory, columns, inferred=True
    )
    if old is not None:
        label = _merge(old, label, name, True, settings)
    return PropertyGraph(settings, {**graph.vertices, name: label}, graph.edges)


def _merge(
    old: VertexLabel, new: VertexLabel, name: str, keeps_old: bool, settings: Settings
) -> VertexLabel:
    """Appends rows to a label. An id that is in both keeps its old row if `keeps_old`."""

    def rows_missing_from(label: VertexLabel, other: VertexLabel) -> tuple[pa.Array, Columns]:
        rows = np.flatnonzero(~other.directory.find(label.directory.ids).found())
        columns = {
            key: c.with_values(arrays.take(c.values, rows)) for key, c in label.columns.items()
        }
        return arrays.take(label.directory.ids, rows), columns

    if keeps_old:
        (old_ids, old_columns), (new_ids, new_columns) = (
            (old.directory.ids, old.columns),
            rows_missing_from(new, old),
        )
    else:
        (old_ids, old_columns), (new_ids, new_columns) = (
            rows_missing_from(old, new),
            (new.directory.ids, new.columns),
        )
    # The id column keeps the name that it has, or stays out if a projection dropped it.
    new_columns = {key: column for key, column in new_columns.items() if column.role == "data"}
    communicator = old.directory.communicator
    columns = stack_columns(
        old_columns, len(old_ids), new_columns, len(new_ids), name, communicator, old.spent_ids
    )
    ids = arrays.joined([old_ids, new_ids], old_ids.type)
    return _sorted_label(
        replace(new, spent_ids=old.spent_ids), ids, columns, settings, communicator
    )


def _refuse_repeats(directory: Directory, read: pa.ChunkedArray, share: Share) -> None:
    communicator = directory.communicator
    repeated = np.flatnonzero(repeats(directory.ids))
    culprit = communicator.first(directory.ids[repeated[0]].as_py() if len(repeated) else None)
    if culprit is None:
        return
    copies = arrays.take(arrays.id_array([culprit], read.type), np.zeros(len(read), np.uint32))
    rows = np.flatnonzero(id_columns.equal(arrays.one_chunk(read), copies))[:2]
    places = [
        p for part in communicator.all_gather([share.locate(int(r)) for r in rows]) for p in part
    ]
    raise InvalidDataError(
        f"{places[1]}: the vertex id {shown(culprit)} was already given at {places[0]}; remove "
        f"the repeat, or check that {share.id_names[0]!r} is the id column"
    )
