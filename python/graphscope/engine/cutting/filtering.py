"""Drops rows from a graph's tables. What loses nothing is shared with the old graph."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.engine.tables.directory import Directory
from graphscope.engine.tables.property_graph import (
    Columns,
    EdgeBlock,
    EdgeLabel,
    Ends,
    PropertyGraph,
    VertexLabel,
)
from graphscope.engine.tables.routing import concatenate
from graphscope.support import arrays
from graphscope.support.arrays import compress, flags_of
from graphscope.support.communicator import Communicator

Flags: TypeAlias = NDArray[np.bool_]
# For a block, a value for each code of its sources and of its targets; None for a label left out.
ByCode: TypeAlias = tuple[Any, Any]


def kept_rows(values: pa.Array | pa.ChunkedArray, keep: Flags) -> pa.ChunkedArray:
    is_plain = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
    parts, start = [], 0
    for chunk in arrays.chunked(values).chunks:
        own = keep[start : (start := start + len(chunk))]
        if own.all():
            parts.append(chunk)
        elif is_plain and not chunk.null_count:
            parts.append(arrays.to_arrow(compress(arrays.to_numpy(chunk), own)))
        else:
            parts.append(chunk.filter(arrays.to_arrow(own)))
    return pa.chunked_array([*filter(len, parts)] or parts[:1], values.type)


def on_any_worker(flags: Sequence[bool] | Flags, communicator: Communicator) -> Flags:
    either: Flags = np.any(communicator.all_gather(np.asarray(flags, np.bool_)), axis=0)
    return either


def by_code(
    blocks: Sequence[EdgeBlock],
    labels: Sequence[str],
    values_of: Callable[[str, pa.Array], NDArray[Any]],
) -> list[ByCode]:
    """Asks once for each label about the ids of all blocks, which may be many and small."""
    found: dict[tuple[int, str], NDArray[Any]] = {}
    for label in labels:
        ids = {
            at: ends.ids
            for at, block in enumerate(blocks)
            for ends in (block.sources, block.targets)
            if ends.label == label
        }
        if ids:
            values = values_of(label, arrays.one_chunk(concatenate([*ids.values()])))
            bounds = itertools.pairwise(itertools.accumulate(map(len, ids.values()), initial=0))
            found |= {(at, label): values[a:b] for at, (a, b) in zip(ids, bounds, strict=True)}
    return [
        (found.get((at, block.sources.label)), found.get((at, block.targets.label)))
        for at, block in enumerate(blocks)
    ]


def fetched_by_code(
    graph: PropertyGraph, blocks: Sequence[EdgeBlock], by_row: Mapping[str, NDArray[Any]]
) -> list[ByCode]:
    """From a value for each row of some vertex labels. Collective."""

    def fetch(label: str, ids: pa.Array) -> NDArray[Any]:
        return graph.vertices[label].directory.find(ids).fetch(by_row[label])

    return by_code(blocks, list(by_row), fetch)


def filtered(
    graph: PropertyGraph,
    vertices: Mapping[str, Flags],
    edges: Mapping[str, Flags],
    communicator: Communicator,
) -> PropertyGraph:
    """Keeps the flagged rows and all of other labels, less edges that lose an end. Collective."""
    shrinking = {name: keep for name, keep in vertices.items() if communicator.any(not keep.all())}
    kept_vertices = {
        name: _vertex_label(label, shrinking[name]) if name in shrinking else label
        for name, label in graph.vertices.items()
    }
    kept_edges = {
        name: _edge_label(
            label, edges.get(name), fetched_by_code(graph, label.blocks, shrinking), communicator
        )
        for name, label in graph.edges.items()
    }
    return replace(graph, vertices=kept_vertices, edges=kept_edges).following(graph)


def _columns(columns: Columns, keep: Flags) -> Columns:
    return {name: replace(c, stored=kept_rows(c.stored, keep)) for name, c in columns.items()}


def _vertex_label(label: VertexLabel, keep: Flags) -> VertexLabel:
    ids = arrays.one_chunk(kept_rows(label.directory.ids, keep))
    directory = Directory(label.directory.communicator, ids)
    return replace(label, directory=directory, columns=_columns(label.columns, keep), spare_id=None)


def _edge_label(
    label: EdgeLabel, chosen: Flags | None, survivors: Sequence[ByCode], communicator: Communicator
) -> EdgeLabel:
    blocks, parts = [], []
    for (block, rows), alive in zip(label.spans(), survivors, strict=True):
        keep = None if chosen is None else chosen[rows]
        losses = [None if flags is None or flags.all() else flags for flags in alive]
        for ends, flags in zip((block.sources, block.targets), losses, strict=True):
            if flags is not None:
                has_end = arrays.take(flags, ends.codes)
                keep = has_end if keep is None else np.logical_and(has_end, keep, out=has_end)
        keep = None if keep is None or keep.all() else keep
        parts.append(keep)
        blocks.append(_without_ids(block if keep is None else _block(block, keep), *losses))
    columns = label.columns
    if columns and any(keep is not None for keep in parts):
        whole = [
            np.ones(len(block), np.bool_) if keep is None else keep
            for block, keep in zip(label.blocks, parts, strict=True)
        ]
        columns = _columns(columns, concatenate(whole))
    return EdgeLabel(label.id, _needed(blocks, communicator), columns, label.spent_ids)


def _block(block: EdgeBlock, keep: Flags) -> EdgeBlock:
    sources, targets = (
        replace(ends, codes=compress(ends.codes, keep)) for ends in (block.sources, block.targets)
    )
    kept = keep
    if block.kept is not None:
        kept = np.zeros(len(block.kept), np.bool_)
        kept[flags_of(block.kept)] = keep
    return replace(block, sources=sources, targets=targets, kept=arrays.to_arrow(kept))


def _without_ids(block: EdgeBlock, of_sources: Flags | None, of_targets: Flags | None) -> EdgeBlock:
    """Keeps the flagged ids at each end, which must be all that its edges use."""

    def renumbered(alive: Flags, *sharing: Ends) -> list[Ends]:
        ids = arrays.one_chunk(kept_rows(sharing[0].ids, alive))
        codes = np.cumsum(alive, dtype=np.uint32) - alive
        return [Ends(ends.label, arrays.take(codes, ends.codes), ids) for ends in sharing]

    if of_sources is None and of_targets is None:
        return block
    sources, targets = block.sources, block.targets
    if of_sources is not None and sources.label == targets.label:
        sources, targets = renumbered(of_sources, sources, targets)
    else:
        sources, targets = (
            ends if alive is None else renumbered(alive, ends)[0]
            for ends, alive in ((sources, of_sources), (targets, of_targets))
        )
    return replace(block, sources=sources, targets=targets)


def _needed(blocks: Sequence[EdgeBlock], communicator: Communicator) -> tuple[EdgeBlock, ...]:
    """Those with edges on some worker, and the first of any kind that would otherwise be lost."""
    is_needed = on_any_worker([len(block) > 0 for block in blocks], communicator).tolist()
    kinds = [(b.sources.label, b.targets.label, b.load_strategy) for b in blocks]
    present = set(itertools.compress(kinds, is_needed))
    for at, kind in enumerate(kinds):
        if kind not in present:
            is_needed[at] = True
            present.add(kind)
    return tuple(itertools.compress(blocks, is_needed))
