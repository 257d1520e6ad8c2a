"""The commands that make graphs. Each returns the new graph, and a report for the caller."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from graphscope.engine.cutting.returning import edge_values, vertex_values
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.fragments.topology import topology_of
from graphscope.engine.fragments.weights import likely_weights
from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Item
from graphscope.engine.tables.changes import small_batch
from graphscope.engine.tables.direction import requested_direction, with_direction
from graphscope.engine.tables.edge_loading import with_edges
from graphscope.engine.tables.property_graph import (
    Column,
    EdgeBlock,
    EdgeLabel,
    PropertyGraph,
    Settings,
    VertexLabel,
    next_property_id,
)
from graphscope.engine.tables.routing import Route
from graphscope.engine.tables.schema import Summary, summarise
from graphscope.engine.tables.vertex_loading import adopt_id_type, skipped_properties, with_vertices
from graphscope.engine.worker import Worker
from graphscope.io.reading import read_share
from graphscope.io.source import Request, Share, Source
from graphscope.support import arrays
from graphscope.support.memory import release_after

SAMPLED_EDGES = 100

Kept = Mapping[str, Sequence[str]]
Label = TypeVar("Label", VertexLabel, EdgeLabel)


class Addition(NamedTuple):
    """A new property, and what to take for it from a result."""

    rows: str  # "vertex" or "edge"
    label: str
    name: str
    item: Item


@dataclass(frozen=True)
class Report:
    summary: Summary
    detected: Mapping[str, str] = field(default_factory=dict)
    flaws: Sequence[str] = ()
    doubts: Sequence[str] = ()
    other_direction: str | None = None  # a warning, if the source's is not the graph's
    skipped: str | None = None  # a warning, if values of the source were left out


Made = tuple[PropertyGraph, Report]


def _made(worker: Worker, graph: PropertyGraph) -> Made:
    return graph, Report(summarise(graph, worker.communicator))


def _loaded(worker: Worker, graph: PropertyGraph, share: Share, **warnings: str | None) -> Made:
    detected = dict(share.detected)
    reason = detected.pop("ids chosen", "as the format has them")
    detected["id columns"] = f"{', '.join(share.id_names)} ({reason})"
    if share.direction:
        kind = "directed" if share.direction.directed else "undirected"
        detected["calls itself"] = f"{kind}, in its {share.direction.evidence}"
    summary = summarise(graph, worker.communicator)
    return graph, Report(summary, detected, [*share.flaws.values()], share.doubts, **warnings)


def create(worker: Worker, settings: Settings) -> Made:
    return _made(worker, PropertyGraph(settings))


def copy(worker: Worker, graph: PropertyGraph) -> Made:
    return _made(worker, graph)


def add_vertices(
    worker: Worker, graph: PropertyGraph, label: str, source: Source, request: Request
) -> Made:
    share = read_share(source, request, worker.reader)
    worker.progress.follow("indexing vertices")
    earlier, graph = graph, adopt_id_type(graph, share, worker.communicator)
    skipped = skipped_properties(graph, label, share)
    graph = with_vertices(graph, label, share, worker.communicator)
    return _loaded(worker, graph.following(earlier), share, skipped=skipped)


def add_edges(
    worker: Worker,
    graph: PropertyGraph,
    label: str,
    end_labels: tuple[str, str],
    load_strategy: str,
    source: Source,
    request: Request,
) -> Made:
    request = replace(
        request,
        directed=requested_direction(graph),
        joins_two_labels=end_labels[0] != end_labels[1],
        has_vertices=end_labels[0] in graph.vertices and not graph.vertices[end_labels[0]].inferred,
    )
    share = read_share(source, request, worker.reader)
    worker.progress.follow("indexing edges")
    release_after(len(share.ids[0]))
    longer, conflict = with_direction(graph, share.direction, source)
    longer = with_edges(longer, label, end_labels, load_strategy, share, worker.communicator)
    before, after = (worker.communicator.sum(own.own_edges()) for own in (graph, longer))
    if after - before <= small_batch(after):  # or the old fragment would be held in vain
        longer = longer.following(graph)
    return _loaded(worker, longer, share, other_direction=conflict)


def build(worker: Worker, graph: PropertyGraph) -> None:
    likely_weights(graph, topology_of(worker, graph).own_cut)


def measure_fragment(worker: Worker, graph: PropertyGraph) -> tuple[tuple[int, ...], int]:
    """The fragment's vertices, mirrors, arcs and crossing arcs; and the arcs that an edge makes."""
    fragment = topology_of(worker, graph).own_cut.fragment
    arcs = fragment.arc_counts
    figures = (fragment.inner_count, fragment.outer_count, sum(arcs), fragment.crossing_arcs)
    return figures, len(arcs) if graph.settings.directed else 2


def has_parallel_edges(worker: Worker, graph: PropertyGraph) -> bool:
    numbering, communicator = Numbering(graph, worker.communicator), worker.communicator
    ends = [
        np.stack([sources[block.sources.codes], targets[block.targets.codes]])
        for block, (sources, targets) in zip(
            numbering.blocks, numbering.by_code(numbering.ordinals), strict=True
        )
    ]
    first, second = np.concatenate([np.empty((2, 0), np.int64), *ends], axis=1)
    if not graph.settings.directed:
        first, second = np.minimum(first, second), np.maximum(first, second)
    # A worker gets the edges of every so-manyth vertex, so a pair fits one number.
    pairs = first // communicator.size * numbering.total + second
    pairs = np.sort(Route(communicator, first % communicator.size).send(pairs))
    return communicator.any(bool((pairs[1:] == pairs[:-1]).any()))


def first_edge_values(worker: Worker, graph: PropertyGraph, name: str) -> list[object]:
    """Of a graph with one edge label."""
    (label,) = graph.edges.values()
    return list(label.columns[name].rows(slice(SAMPLED_EDGES)).to_pylist())


def _only(label: Label, names: Sequence[str]) -> Label:
    columns = {name: column for name, column in label.columns.items() if name in names}
    return replace(label, columns=columns, spent_ids=next_property_id(label))


def project(worker: Worker, graph: PropertyGraph, kept_vertices: Kept, kept_edges: Kept) -> Made:
    vertices = {
        name: _only(label, kept_vertices[name])
        for name, label in graph.vertices.items()
        if name in kept_vertices
    }
    edges = {}
    for name, label in graph.edges.items():
        if name in kept_edges:
            spans = [
                (b, rows)
                for b, rows in label.spans()
                if {b.sources.label, b.targets.label} <= vertices.keys()
            ]
            edges[name] = _from_spans(_only(label, kept_edges[name]), spans)
    projected = PropertyGraph(graph.settings, vertices, edges)
    if len(vertices) == len(graph.vertices) and len(edges) == len(graph.edges):
        projected = replace(projected, slot=graph.slot)
    return _made(worker, projected)


def _from_spans(label: EdgeLabel, spans: Sequence[tuple[EdgeBlock, slice]]) -> EdgeLabel:
    columns = {
        name: replace(c, stored=arrays.joined([c.stored[rows] for _, rows in spans], c.stored.type))
        for name, c in label.columns.items()
    }
    return EdgeLabel(label.id, tuple(block for block, _ in spans), columns, label.spent_ids)


def to_undirected(worker: Worker, graph: PropertyGraph) -> Made:
    settings = replace(graph.settings, directed=False, directed_by="option")
    return _made(worker, replace(graph, settings=settings).detached())


def to_directed(worker: Worker, graph: PropertyGraph) -> Made:
    edges = {}
    for name, label in graph.edges.items():
        spans = list(label.spans())
        spans += [(EdgeBlock(b.targets, b.sources, b.load_strategy), rows) for b, rows in spans]
        edges[name] = _from_spans(label, spans)
    settings = replace(graph.settings, directed=True, directed_by="option")
    return _made(worker, PropertyGraph(settings, graph.vertices, edges))


def add_columns(
    worker: Worker, graph: PropertyGraph, result: Result, additions: Sequence[Addition]
) -> Made:
    vertices, edges = dict(graph.vertices), dict(graph.edges)
    for rows, name, new_name, item in additions:
        if rows == "vertex":
            values = vertex_values(graph, name, result, item)
            vertices[name] = _with_column(vertices[name], new_name, values)
        else:
            values = edge_values(graph, name, result, item, worker.communicator)
            edges[name] = _with_column(edges[name], new_name, values)
    return _made(worker, replace(graph, vertices=vertices, edges=edges))


def _with_column(label: Label, name: str, values: pa.ChunkedArray) -> Label:
    return replace(label, columns={**label.columns, name: Column(next_property_id(label), values)})


def consolidate_columns(
    worker: Worker, graph: PropertyGraph, rows: str, label: str, names: Sequence[str], result: str
) -> Made:
    def consolidated(own: Label) -> Label:
        parts = [own.columns[name].values for name in names]
        count = len(parts[0])
        by_row = np.arange(count * len(parts)).reshape(len(parts), count).T.ravel()
        items = arrays.one_chunk(arrays.take(arrays.joined(parts, parts[0].type), by_row))
        lists = arrays.chunked(pa.FixedSizeListArray.from_arrays(items, len(parts)))
        return _with_column(_only(own, [n for n in own.columns if n not in names]), result, lists)

    if rows == "vertex":
        vertices = {**graph.vertices, label: consolidated(graph.vertices[label])}
        return _made(worker, replace(graph, vertices=vertices))
    edges = {**graph.edges, label: consolidated(graph.edges[label])}
    return _made(worker, replace(graph, edges=edges))
