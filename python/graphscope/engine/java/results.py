"""Turns what a Java run leaves into results and graphs. All but `tables_of` is collective."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.engine import graph_commands
from graphscope.engine.fragments.program_view import ProgramView
from graphscope.engine.fragments.topology import Topology
from graphscope.engine.runs.results import MAIN, Result
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidArgumentError
from graphscope.io.source import MemorySource, Request
from graphscope.support import arrays

_NUMBERS = {
    "BOOL": np.bool_,
    "INT32": np.int32,
    "INT64": np.int64,
    "FLOAT32": np.float32,
    "FLOAT64": np.float64,
}


def tables_of(output: Any) -> dict[str, pa.Array]:
    """An adapter's columns."""
    return {str(item.getKey()): _array_of(item.getValue()) for item in output.cells().entrySet()}


def _array_of(cells: Any) -> pa.Array:
    kind, count = str(cells.kind.name()), int(cells.count)
    if kind == "NULL":
        return pa.nulls(count)
    words = np.asarray(memoryview(cells.words))[:count]
    if kind in _NUMBERS:
        numbers = words.view(np.float64) if kind.startswith("FLOAT") else words
        array = arrays.to_arrow(numbers.astype(_NUMBERS[kind]))
    else:
        content = np.asarray(memoryview(cells.bytes())).view(np.uint8).copy()
        array = arrays.text_array((np.pad(words, (1, 0)), content))
        array = array if kind == "TEXT" else array.view(pa.large_binary())
    present = np.ones(count, np.bool_)
    present[np.asarray(memoryview(cells.nullRows()))] = False
    if present.all():
        return array
    validity = arrays.to_arrow(present).buffers()[1]
    return pa.Array.from_buffers(array.type, count, [validity, *array.buffers()[1:]])


def of_values(graph: PropertyGraph, topology: Topology, by_inner: pa.Array) -> Result:
    columns = {label: {MAIN: values} for label, values in topology.by_label(by_inner).items()}
    return Result(graph.detached(), columns)


def of_own_vertices(
    worker: Worker, graph: PropertyGraph, ids: pa.Array, values: pa.Array
) -> Result:
    """For a run whose vertices are not the graph's. The result has them, and no edges."""
    name = next(iter(graph.vertices), "_")
    if graph.settings.oid_type == "int64" and ids.type == arrays.TEXT:
        ids = _as_integers_if_all_are(worker, ids)
    oid_type = "string" if ids.type == arrays.TEXT else graph.settings.oid_type
    empty = PropertyGraph(replace(graph.settings, oid_type=oid_type))
    made, _ = graph_commands.add_vertices(
        worker, empty, name, _source({"id": ids, "value": values}), _request(empty, 1)
    )
    label = made.vertices[name]
    kept = {key: column for key, column in label.columns.items() if key != "value"}
    bare = replace(made, vertices={name: replace(label, columns=kept)})
    return Result(bare, {name: {MAIN: label.columns["value"].values}})


def _as_integers_if_all_are(worker: Worker, ids: pa.Array) -> pa.Array:
    """A program with Text ids may run on a graph of integers."""
    try:
        numbers = ids.cast(pa.int64())
        differ = not numbers.cast(arrays.TEXT).equals(ids)
    except pa.ArrowInvalid:
        numbers, differ = ids, True
    return ids if worker.communicator.any(differ) else numbers


def giraph_graph(
    worker: Worker, graph: PropertyGraph, columns: Mapping[str, pa.Array]
) -> graph_commands.Made:
    """The edges come first, so that a vertex which is only their target gets a null."""
    edges = _source({key: columns[key] for key in ("src", "dst", "data")})
    strategy = graph.settings.load_strategy
    graph, _ = graph_commands.add_edges(
        worker, graph, "_", ("_", "_"), strategy, edges, _request(graph, 2)
    )
    vertices = _source({key: columns[key] for key in ("id", "vdata")})
    return graph_commands.add_vertices(worker, graph, "_", vertices, _request(graph, 1))


def _source(columns: Mapping[str, pa.Array]) -> MemorySource:
    return MemorySource("Java's output", pa.Table.from_arrays([*columns.values()], [*columns]))


def _request(graph: PropertyGraph, id_columns: int) -> Request:
    kind = "text" if graph.settings.oid_type == "string" else "detect"
    return Request(tuple(range(id_columns)), None, kind)  # type: ignore[arg-type]


def of_columns(
    found: Any, graph: PropertyGraph, topology: Topology, program_view: ProgramView
) -> Result:
    """From the columns of an app of the SDK."""
    mine = [(int(c.label()), str(c.name()), str(c.values().getClass().getName())) for c in found]
    if any(theirs != mine for theirs in topology.communicator.all_gather(mine)):
        raise InvalidArgumentError(
            "the fragments made different result columns; add the same ones on each"
        )
    columns: dict[str, dict[str, Any]] = {label: {} for label in graph.vertices}
    for column, (label_id, name, _) in zip(found, mine, strict=True):
        begin, end = (
            (0, program_view.inner_count)
            if label_id < 0
            else program_view.label_starts[label_id : label_id + 2]
        )
        for label, values in topology.by_label(
            _padded(column, begin, end, program_view.inner_count)
        ).items():
            if label_id in (-1, graph.vertices[label].id):
                columns[label][name] = values
    return Result(graph.detached(), columns)


def _padded(column: Any, begin: int, end: int, count: int) -> Any:
    """A value for each inner vertex, of which the column has those from `begin` up to `end`."""
    values = np.asarray(memoryview(column.values()))
    if column.offsets() is None:
        return np.pad(values[: end - begin], (begin, count - end))
    offsets = np.pad(np.asarray(memoryview(column.offsets())), (begin, count - end), mode="edge")
    text: pa.Array = arrays.text_array((offsets, values.view(np.uint8).copy()))
    return text
