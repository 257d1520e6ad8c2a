"""The edges that came and went between two related graphs. All functions are collective.

No log of batches is kept. Related graphs share their blocks of edges, and a block says which of its
source's edges it has, so comparing two graphs reads only the blocks that differ.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.engine.tables.property_graph import EdgeBlock, EdgeLabel, Ends, PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator

_MOST_CHANGES = 1 << 20  # since every worker gets them all


class VertexList(NamedTuple):
    labels: Ints  # each one's position among the graph's vertex labels
    ids: pa.Array

    def values_in(self, graph: PropertyGraph, by_row: NDArray[Any]) -> Ints:
        """`by_row` has a number for each row of all labels. A vertex that is not there gets -1."""
        values, start = np.full(len(self.ids), -1), 0
        for at, label in enumerate(graph.vertices.values()):
            own = by_row[start : start + len(label.directory)]
            start += len(own)
            rows = np.flatnonzero(self.labels == at) if len(graph.vertices) > 1 else None
            ids = self.ids if rows is None else arrays.take(self.ids, rows)
            values[slice(None) if rows is None else rows] = label.directory.values_for(ids, own)
        return values


@dataclass(frozen=True)
class EdgeList:
    """The same on every worker, and in the order of loading."""

    labels: Ints  # each one's position among the graph's edge labels
    sources: VertexList
    targets: VertexList
    order: Ints  # of the workers' own rows, end to end

    def __len__(self) -> int:
        return len(self.labels)

    def gathered(self, own: NDArray[Any], communicator: Communicator) -> NDArray[Any]:
        """From a value for each of these edges that this worker holds, to one for each."""
        return np.concatenate(communicator.all_gather(own))[self.order]


@dataclass(frozen=True)
class Changes:
    added: EdgeList
    removed: EdgeList
    # If each new edge comes after its label's old ones: the new graph with the new edges alone.
    appended: PropertyGraph | None

    def __len__(self) -> int:
        return len(self.added) + len(self.removed)


class _Piece(NamedTuple):
    label: int
    position: int  # among the label's blocks
    block: EdgeBlock
    rows: Ints | None  # None for all

    @property
    def size(self) -> int:
        return len(self.block if self.rows is None else self.rows)


def small_batch(edges: int) -> int:
    """With more changes than this, a graph is handled as fast without knowing them."""
    return max(4096, edges // 64)


def changes_between(
    old: PropertyGraph, new: PropertyGraph, most: int, communicator: Communicator
) -> Changes | None:
    """None if more than `most` edges differ, or if the graphs differ in more than their rows."""
    most = min(most, _MOST_CHANGES)
    if (
        not _are_comparable(old, new)
        or communicator.sum(abs(new.own_edges() - old.own_edges())) > most
    ):
        return None
    added, removed = _only_in(new, old), _only_in(old, new)
    if communicator.sum(sum(piece.size for piece in added + removed)) > most:
        return None
    appended = _appended(new, added)
    return Changes(
        _gathered(new, added, communicator),
        _gathered(new, removed, communicator),
        None if communicator.any(appended is None) else appended,
    )


def is_subgraph(new: PropertyGraph, old: PropertyGraph, communicator: Communicator) -> bool:
    """Whether each edge of the new graph is one of the old one's."""
    return _are_comparable(old, new) and not communicator.any(bool(_only_in(new, old)))


def still_in(new: PropertyGraph, old: PropertyGraph) -> NDArray[np.bool_]:
    """For each of this worker's edges of the old graph, whether its subgraph has it."""
    parts = [np.zeros(0, np.bool_)]
    for name, label in old.edges.items():
        theirs = _by_source(new.edges[name].blocks)
        for block in label.blocks:
            twin = theirs.get((block.identity, block.is_reversed))
            if twin is None or twin.kept is None:
                parts.append(np.full(len(block), twin is not None))
            else:
                parts.append(
                    arrays.flags_of(
                        twin.kept if block.kept is None else twin.kept.filter(block.kept)
                    )
                )
    return np.concatenate(parts)


def has_same_values(old: PropertyGraph, new: PropertyGraph, name: str) -> bool:
    """Whether the edges that both graphs have agree in the property."""
    return all(name in label.columns for label in new.edges.values()) and all(
        name in label.columns
        and label.columns[name].identity is new.edges[key].columns[name].identity
        for key, label in old.edges.items()
    )


def _are_comparable(old: PropertyGraph, new: PropertyGraph) -> bool:
    def goes_on(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
        return list(first) == list(second)[: len(first)]

    was, now = old.settings, new.settings
    return (
        (was.origin, was.directed, was.oid_type) == (now.origin, now.directed, now.oid_type)
        and goes_on(old.vertices, new.vertices)
        and goes_on(old.edges, new.edges)
    )


def _by_source(blocks: Sequence[EdgeBlock]) -> dict[object, EdgeBlock]:
    return {(block.identity, block.is_reversed): block for block in blocks}


def _only_in(graph: PropertyGraph, other: PropertyGraph) -> list[_Piece]:
    pieces = []
    for at, (name, label) in enumerate(graph.edges.items()):
        twins = other.edges[name].blocks if name in other.edges else ()
        # In a long chain of batches, nearly all blocks are the very same.
        is_same = map(operator.is_, label.blocks, twins)
        first = len(list(itertools.takewhile(bool, is_same)))
        theirs = _by_source(twins[first:])
        for position, block in enumerate(label.blocks[first:], first):
            twin = theirs.get((block.identity, block.is_reversed))
            if twin is None:
                pieces.append(_Piece(at, position, block, None))
            elif twin.kept is not None and twin.kept is not block.kept:
                import pyarrow.compute as pc

                lacks = pc.invert(twin.kept)
                lacks = lacks if block.kept is None else lacks.filter(block.kept)
                if len(rows := arrays.to_numpy(pc.indices_nonzero(lacks)).astype(np.int64)):
                    pieces.append(_Piece(at, position, block, rows))
    return pieces


def _appended(new: PropertyGraph, added: Sequence[_Piece]) -> PropertyGraph | None:
    labels = {}
    for at, (name, label) in enumerate(new.edges.items()):
        own = [piece for piece in added if piece.label == at]
        first = len(label.blocks) - len(own)
        if any(piece.rows is not None or piece.position < first for piece in own):
            return None
        count = sum(piece.size for piece in own)
        columns = {
            key: replace(column, stored=column.stored[len(column.stored) - count :])
            for key, column in label.columns.items()
        }
        labels[name] = EdgeLabel(label.id, label.blocks[first:], columns)
    return PropertyGraph(new.settings, new.vertices, labels)


def _gathered(
    graph: PropertyGraph, pieces: Sequence[_Piece], communicator: Communicator
) -> EdgeList:
    positions, kind = {name: at for at, name in enumerate(graph.vertices)}, graph.settings

    def repeated(values: Sequence[int]) -> Ints:
        own = np.repeat(np.array(values, np.int64), [piece.size for piece in pieces] or 0)
        return np.concatenate(communicator.all_gather(own))

    places = repeated([piece.label << 32 | piece.position for piece in pieces])
    order = np.argsort(places, kind="stable")

    def listed(sides: Sequence[Ends]) -> VertexList:
        parts = [
            arrays.take(ends.ids, ends.codes if piece.rows is None else ends.codes[piece.rows])
            for ends, piece in zip(sides, pieces, strict=True)
        ]
        own = arrays.one_chunk(arrays.joined(parts, kind.stored_id_type))
        ids = arrays.joined(communicator.exchange_columns([own] * communicator.size), own.type)
        labels = repeated([positions[ends.label] for ends in sides])
        return VertexList(labels[order], arrays.take(arrays.one_chunk(ids), order))

    sources = listed([piece.block.sources for piece in pieces])
    return EdgeList(places[order] >> 32, sources, listed([p.block.targets for p in pieces]), order)
