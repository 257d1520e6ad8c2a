"""Writes a snapshot. All functions are collective."""

from __future__ import annotations

import contextlib
from dataclasses import asdict
from typing import Any

import numpy as np

from graphscope.engine.fragments.topology import topology_of
from graphscope.engine.snapshots.format import INDEX_VERSION, SNAPSHOT
from graphscope.engine.tables.property_graph import (
    Columns,
    EdgeLabel,
    Ends,
    PropertyGraph,
    VertexLabel,
    next_id,
)
from graphscope.engine.worker import Worker
from graphscope.io.container import Entry, Writer
from graphscope.io.storage.locations import Location
from graphscope.support import arrays

_UNSAVED = ("origin", "directed_by", "groupings", "vid_type")


def save(worker: Worker, graph: PropertyGraph, location: Location) -> str:
    """Returns where to. Only the first worker writes, so only its answer counts."""
    communicator = worker.communicator
    worker.progress.follow(f"writing {location}")
    with location.writing() if communicator.rank == 0 else contextlib.nullcontext() as file:
        writer = Writer(file, SNAPSHOT, communicator)
        content: dict[str, Any] = {
            "settings": {k: v for k, v in asdict(graph.settings).items() if k not in _UNSAVED},
            "vertices": [
                {
                    "name": name,
                    "id": label.id,
                    "inferred": label.inferred,
                    "ids": writer.column(label.directory.ids),
                    "columns": _described(label.columns),
                    "values": [writer.column(c.values) for c in label.columns.values()],
                    **_spent_ids(label),
                }
                for name, label in graph.vertices.items()
            ],
            "edges": [_edge_label(writer, graph, *item) for item in graph.edges.items()],
            "index": _index(writer, worker, graph) if communicator.size == 1 else None,
        }
        if graph.settings.vid_type != "uint64_t":  # older readers refuse an unknown setting
            content["vid_type"] = graph.settings.vid_type
        communicator.barrier()
        writer.finish(content)
    return str(location)


def _described(columns: Columns) -> list[dict[str, Any]]:
    return [
        {"name": name, "id": c.id, "role": c.role, "flaw": c.flaw}
        | ({"alias": c.alias} if c.alias else {})
        for name, c in columns.items()
    ]


def _spent_ids(label: VertexLabel | EdgeLabel) -> dict[str, int]:
    return {"spent_ids": label.spent_ids} if label.spent_ids > next_id(label.columns) else {}


def _edge_label(
    writer: Writer, graph: PropertyGraph, name: str, label: EdgeLabel
) -> dict[str, Any]:
    blocks = [
        {
            "labels": [block.sources.label, block.targets.label],
            "load_strategy": block.load_strategy,
            "ends": [_ordinals(writer, graph, ends) for ends in (block.sources, block.targets)],
            "values": [writer.column(c.rows(rows)) for c in label.columns.values()],
        }
        for block, rows in label.spans()
    ]
    columns = _described(label.columns)
    return {"name": name, "id": label.id, "columns": columns, "blocks": blocks, **_spent_ids(label)}


def _ordinals(writer: Writer, graph: PropertyGraph, ends: Ends) -> Entry:
    directory = graph.vertices[ends.label].directory
    dtype = np.uint32 if directory.total <= 2**32 else np.uint64
    own = np.arange(directory.start, directory.start + len(directory), dtype=dtype)
    return writer.array(arrays.take(directory.find(ends.ids).fetch(own), ends.codes))


def _index(writer: Writer, worker: Worker, graph: PropertyGraph) -> dict[str, Any]:
    topology = topology_of(worker, graph)
    topology.own_cut.numbered_edges()
    order = topology.placement.order
    return {
        "version": INDEX_VERSION,
        "order": None if order is None else writer.array(order),
        "lists": [
            parts and [writer.array(part) for part in parts]
            for parts in topology.own_cut.fragment.lists(with_numbers=True)
        ],
    }
