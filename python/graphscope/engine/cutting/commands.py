"""The commands that cut a graph. Each returns the new graph, and a report for the caller."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from graphscope.engine.cutting.conditions import Marks, Predicate, marked, satisfying
from graphscope.engine.cutting.filtering import Flags, filtered
from graphscope.engine.cutting.groups import Contraction, contracted, in_largest_component
from graphscope.engine.cutting.joining import with_table
from graphscope.engine.cutting.merging import Aggregates, simplified
from graphscope.engine.cutting.naming import (
    Ids,
    Pairs,
    find_edges,
    find_vertices,
    label_of,
    rows_among,
)
from graphscope.engine.graph_commands import Made, Report
from graphscope.engine.lookups.neighbors import neighbors
from graphscope.engine.runs.arguments import VertexKey
from graphscope.engine.runs.results import Result
from graphscope.engine.tables.property_graph import EdgeBlock, PropertyGraph
from graphscope.engine.tables.schema import summarise
from graphscope.engine.worker import Worker
from graphscope.io.reading import read_share
from graphscope.io.source import MemorySource, Request
from graphscope.support import arrays

Choice: TypeAlias = Ids | Pairs | Predicate | Marks
Choices: TypeAlias = Mapping[str | None, Choice]  # by label, or under None for all labels


def _made(worker: Worker, graph: PropertyGraph, warnings: Iterable[str | None] = ()) -> Made:
    skipped = "; ".join(filter(None, warnings)) or None
    return graph, Report(summarise(graph, worker.communicator), skipped=skipped)


def remove_vertices(worker: Worker, graph: PropertyGraph, named: Mapping[str | None, Ids]) -> Made:
    """The ids under None may be of any label."""
    keep: dict[str, Flags] = {}
    warnings = []
    for label, ids in named.items():
        found = find_vertices(graph, [*graph.vertices] if label is None else [label], ids, True)
        keep |= {name: ~flags & keep.get(name, True) for name, flags in found.flags.items()}
        warnings.append(found.warning)
    return _made(worker, filtered(graph, keep, {}, worker.communicator), warnings)


def remove_edges(worker: Worker, graph: PropertyGraph, label: str | None, pairs: Pairs) -> Made:
    labels = [*graph.edges] if label is None else [label]
    found = find_edges(graph, labels, pairs, worker.communicator, True)
    keep = {name: ~flags for name, flags in found.flags.items()}
    return _made(worker, filtered(graph, {}, keep, worker.communicator), [found.warning])


def subgraph(
    worker: Worker, graph: PropertyGraph, vertices: Choices, edges: Choices, *results: Result
) -> Made:
    communicator, warnings = worker.communicator, []

    def chosen(rows: str, labels: list[str], choice: Choice) -> Mapping[str, Flags]:
        if isinstance(choice, Predicate):
            return satisfying(graph, rows, labels, choice)
        if isinstance(choice, Marks):
            result, items = results[choice.holder], choice.items
            return {n: marked(graph, rows, n, result, items.get(n), communicator) for n in labels}
        if isinstance(choice, Ids):
            found = find_vertices(graph, labels, choice)
        else:
            found = find_edges(graph, labels, choice, communicator)
        warnings.append(found.warning)
        return found.flags

    def kept(rows: str, labels: list[str], choices: Choices) -> dict[str, Flags]:
        keep: dict[str, Flags] = {}
        for label, choice in choices.items():
            for name, flags in chosen(rows, labels if label is None else [label], choice).items():
                keep[name] = keep[name] | flags if name in keep else flags
        return keep

    keep = kept("vertex", [*graph.vertices], vertices), kept("edge", [*graph.edges], edges)
    return _made(worker, filtered(graph, *keep, communicator), warnings)


def largest_component(worker: Worker, graph: PropertyGraph) -> Made:
    keep = in_largest_component(worker, graph)
    return _made(worker, filtered(graph, keep, {}, worker.communicator))


def ego(worker: Worker, graph: PropertyGraph, centre: VertexKey, hops: int, direction: str) -> Made:
    id, label = centre.id, label_of(graph, centre, worker.communicator)
    near, keep = neighbors(worker, graph, label, id, hops, direction), {}
    near[label].append(id)
    for name, vertices in graph.vertices.items():
        ids = vertices.directory.ids
        keep[name] = rows_among(ids, arrays.id_array(near[name], ids.type))
    return _made(worker, filtered(graph, keep, {}, worker.communicator))


def reverse(worker: Worker, graph: PropertyGraph) -> Made:
    def turned(block: EdgeBlock) -> EdgeBlock:
        return replace(
            block, sources=block.targets, targets=block.sources, is_reversed=not block.is_reversed
        )

    edges = {
        name: replace(label, blocks=tuple(map(turned, label.blocks)))
        for name, label in graph.edges.items()
    }
    return _made(worker, replace(graph, edges=edges).detached())


def simplify(
    worker: Worker, graph: PropertyGraph, aggregates: Aggregates, count: str | None
) -> Made:
    return _made(worker, simplified(graph, aggregates, count, worker.communicator))


def contract(
    worker: Worker, graph: PropertyGraph, holder: PropertyGraph | Result, plan: Contraction
) -> Made:
    result = holder if isinstance(holder, Result) else Result(holder)
    return _made(worker, contracted(graph, result, plan, worker.communicator))


def add_table(
    worker: Worker, graph: PropertyGraph, label: str | None, source: MemorySource, request: Request
) -> Made:
    share = read_share(source, request, worker.reader)
    graph, warning = with_table(graph, label, share, worker.communicator)
    return _made(worker, graph, [warning])
