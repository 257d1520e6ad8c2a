"""Opens a snapshot. All functions are collective.

A checksum shows an accident, not a forgery, so all that native code will trust is checked too.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.partitioners import PARTITIONERS
from graphscope.engine.fragments.topology import Topology, topology_of
from graphscope.engine.graph_commands import Made, Report
from graphscope.engine.snapshots.format import INDEX_VERSION, SNAPSHOT
from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.directory import Directory, repeats
from graphscope.engine.tables.property_graph import (
    Column,
    Columns,
    EdgeBlock,
    EdgeLabel,
    Ends,
    PropertyGraph,
    Settings,
    VertexLabel,
)
from graphscope.engine.tables.schema import summarise
from graphscope.engine.worker import Worker
from graphscope.errors import GSError, InvalidDataError
from graphscope.io.container import Entry, Reader, rows_of
from graphscope.io.source import share_of
from graphscope.io.storage.locations import Location
from graphscope.support import arrays
from graphscope.support.communicator import Communicator

_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)
_STRATEGIES = ("both_out_in", "only_out", "only_in")
_MOST_IDS = 1 << 16


def load(worker: Worker, location: Location, origin: str, partitioner: str | None) -> Made:
    communicator = worker.communicator
    worker.progress.follow(f"opening {location}")
    with location.reading() as file:
        try:
            reader = Reader(location, file, SNAPSHOT, worker.threads, communicator.size == 1)
            graph = _graph(reader, communicator, origin, partitioner)
            stored = _stored_index(reader, graph) if communicator.size == 1 else None
            reader.check_the_rest(communicator)
        except (GSError, MemoryError):
            raise
        except (*_MALFORMED, pa.ArrowException) as error:
            raise InvalidDataError(f"the snapshot {location} is malformed ({error!r})") from None
    if reader.mapped is not None:
        worker.mapped[origin] = reader.mapped
    if stored is not None:
        graph.slot.topology = Topology.build(
            graph, communicator, known_order=lambda: stored[0], stored=stored[1]
        )
    topology_of(worker, graph)
    return graph, Report(summarise(graph, communicator), {"format": "snapshot"})


def _expect(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(what)


def _by_name(items: Sequence[Entry]) -> Mapping[str, Entry]:
    named, ids = {item["name"]: item for item in items}, [item["id"] for item in items]
    _expect(len(named) == len(items) and all(isinstance(n, str) for n in named), "names")
    _expect(ids == sorted(set(ids)) and all(type(i) is int for i in ids), "ids")
    _expect(all(0 <= number < _MOST_IDS for number in ids), "ids")
    return named


def _graph(
    reader: Reader, communicator: Communicator, origin: str, partitioner: str | None
) -> PropertyGraph:
    saved = reader.content["settings"]
    chosen = {
        "partitioner": partitioner or saved["partitioner"],
        "vid_type": reader.content.get("vid_type", "uint64_t"),
    }
    settings = Settings(origin, **{**saved, **chosen})
    _expect(settings.vid_type in ("uint32_t", "uint64_t"), "vid_type")
    _expect(
        settings.partitioner in PARTITIONERS and isinstance(settings.directed, bool), "settings"
    )
    _expect(settings.oid_type in (None, "int32", "int64", "string"), "the id type")
    _expect(settings.load_strategy in _STRATEGIES, "the load strategy")
    vertices = {
        name: _vertex_label(reader, saved, settings, communicator)
        for name, saved in _by_name(reader.content["vertices"]).items()
    }
    edges = {
        name: _edge_label(reader, saved, vertices, communicator)
        for name, saved in _by_name(reader.content["edges"]).items()
    }
    return PropertyGraph(settings, vertices, edges)


def _my_rows(entry: Entry, communicator: Communicator) -> slice:
    return slice(*share_of(rows_of(entry), communicator.rank, communicator.size))


def _columns(described: Sequence[Entry], values: Sequence[pa.ChunkedArray]) -> Columns:
    _expect(all(saved["role"] in ("data", "id", "eid") for saved in described), "roles")
    return {
        name: Column(saved["id"], column, saved["role"], saved["flaw"], saved.get("alias"))
        for (name, saved), column in zip(_by_name(described).items(), values, strict=True)
    }


def _spent_ids(saved: Entry) -> int:
    count: int = saved.get("spent_ids", 0)
    _expect(type(count) is int and 0 <= count <= _MOST_IDS, "ids")
    return count


def _vertex_label(
    reader: Reader, saved: Entry, settings: Settings, communicator: Communicator
) -> VertexLabel:
    rows = _my_rows(saved["ids"], communicator)
    # With the row before, so that the order is checked between workers too.
    ids = arrays.one_chunk(reader.column(saved["ids"], slice(max(0, rows.start - 1), rows.stop)))
    _expect(ids.type == settings.stored_id_type and not ids.null_count, "the ids' type")
    order = id_columns.sort_order(ids)
    _expect(order is None, "the ids' order")
    _expect(not repeats(ids).any(), "repeated ids")
    directory = Directory(communicator, ids[min(1, rows.start) :])
    values = [reader.column(entry, rows) for entry in saved["values"]]
    columns = _columns(saved["columns"], values)
    return VertexLabel(
        saved["id"], directory, columns, saved["inferred"], spent_ids=_spent_ids(saved)
    )


def _edge_label(
    reader: Reader, saved: Entry, vertices: Mapping[str, VertexLabel], communicator: Communicator
) -> EdgeLabel:
    blocks, parts = [], []
    for block in saved["blocks"]:
        _expect(block["load_strategy"] in _STRATEGIES, "the load strategy")
        rows = _my_rows(block["ends"][0], communicator)
        ordinals = [
            reader.array(entry, rows, below=vertices[label].directory.total)
            for entry, label in zip(block["ends"], block["labels"], strict=True)
        ]
        sources, targets = _ends(block["labels"], ordinals, vertices)
        blocks.append(EdgeBlock(sources, targets, block["load_strategy"]))
        parts.append([reader.column(entry, rows) for entry in block["values"]])
    values = [arrays.joined(same, same[0].type) for same in zip(*parts, strict=True)]
    columns = _columns(saved["columns"], values)
    return EdgeLabel(saved["id"], tuple(blocks), columns, _spent_ids(saved))


def _ends(
    labels: Sequence[str], ordinals: Sequence[Any], vertices: Mapping[str, VertexLabel]
) -> list[Ends]:
    """Ends of one label share their ids. A lone worker has all ids, so ordinals are its codes."""
    if len(set(labels)) > 1:
        return [_ends([a], [b], vertices)[0] for a, b in zip(labels, ordinals, strict=True)]
    directory = vertices[labels[0]].directory
    if directory.communicator.size == 1:
        return [
            Ends(labels[0], own.astype(np.uint32, copy=False), directory.ids) for own in ordinals
        ]
    numbers = (own if own.dtype == np.uint32 else own.astype(np.int64) for own in ordinals)
    codes, distinct = id_columns.encode([arrays.chunked(arrays.to_arrow(own)) for own in numbers])
    ids = directory.ids_of(arrays.to_numpy(distinct))
    return [Ends(labels[0], own, ids) for own in codes]


def _stored_index(reader: Reader, graph: PropertyGraph) -> tuple[Any, _core.Fragment] | None:
    """The order of a lone worker's vertices, and its fragment."""
    index = reader.content["index"]
    if index is None or index["version"] != INDEX_VERSION:
        return None
    sizes = [len(label.directory) for label in graph.vertices.values()]
    count, edges = sum(sizes), graph.own_edges()
    order = index["order"] and reader.array(index["order"], slice(0, count), below=count)
    if order is not None:
        _expect(order.dtype == np.uint32 and np.bincount(order, minlength=count).all(), "the order")

    arcs = edges if graph.settings.directed else 2 * edges
    lists = [
        None
        if saved is None
        else (
            reader.array(saved[0], slice(0, count + 1)),
            reader.array(saved[1], slice(0, arcs), below=count),
            reader.array(saved[2], slice(0, arcs), below=edges),
        )
        for saved in index["lists"]
    ]
    for offsets, _, _ in filter(None, lists):
        is_ascending = (offsets[1:] >= offsets[:-1]).all()
        _expect(offsets[0] == 0 and offsets[-1] == arcs and is_ascending, "the offsets")
    _expect(len(lists) == 2, "the lists")
    _expect(any(lists) if graph.settings.directed else lists[0] and not lists[1], "the lists")
    directed, no_mirrors = graph.settings.directed, np.empty(0, np.int64)
    return order, _core.Fragment.over(Communicator(), directed, count, no_mirrors, edges, *lists)
