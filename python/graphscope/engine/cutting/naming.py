"""Finds the vertices and edges that a caller names by their ids. Each worker has all the ids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.cutting.filtering import Flags, by_code, on_any_worker
from graphscope.engine.runs.arguments import VertexKey
from graphscope.engine.runs.selection import row_of
from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.routing import concatenate
from graphscope.errors import InvalidArgumentError, UnknownNameError
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.wording import listed, shown

Relation = tuple[str, str]


@dataclass(frozen=True)
class Ids:
    table: pa.Table  # one column, of the graph's stored id type


@dataclass(frozen=True)
class Pairs:
    table: pa.Table  # two such columns
    src_label: str | None = None
    dst_label: str | None = None

    def allows(self, source: str, target: str) -> bool:
        return self.src_label in (None, source) and self.dst_label in (None, target)


class Found(NamedTuple):
    flags: dict[str, Flags]  # by label, for this worker's rows
    warning: str | None  # of what was named and is not there


def _places(ascending: pa.Array, ids: pa.Array) -> arrays.Codes:
    """Each id's position among the ascending ones, or their number if it is not there."""
    if len(ascending) == 0:
        return np.zeros(len(ids), np.uint32)
    places = id_columns.lower_bounds(ascending, ids).astype(np.uint32)
    nearest = arrays.take(ascending, np.minimum(places, len(ascending) - 1))
    places[~id_columns.equal(nearest, ids)] = len(ascending)
    return places


def _marks(rows: arrays.Codes, count: int) -> Flags:
    marks = np.zeros(count + 1, np.bool_)
    marks[rows] = True
    return marks[:-1]


def rows_among(ascending: pa.Array, ids: pa.Array) -> Flags:
    return _marks(_places(ascending, ids), len(ascending))


def _first_of_several(met: Iterable[Flags]) -> int | None:
    several = np.flatnonzero(np.sum([*met], axis=0) > 1)
    return int(several[0]) if len(several) else None


def _lacking(table: pa.Table, met: Iterable[Flags], what: str) -> str | None:
    rows = np.flatnonzero(~np.any([np.zeros(len(table), np.bool_), *met], axis=0))
    if len(rows) == 0:
        return None
    return (
        f"{len(rows):,} of the {len(table):,} {what} and "
        f"{'was' if len(rows) == 1 else 'were'} ignored, such as {_row(table, int(rows[0]))}"
    )


def _row(table: pa.Table, row: int) -> str:
    values = tuple(column[row].as_py() for column in table.columns)
    return shown(values if len(values) > 1 else values[0])


def label_of(graph: PropertyGraph, vertex: VertexKey, communicator: Communicator) -> str:
    """Collective."""
    having = [
        name
        for name, label in graph.vertices.items()
        if vertex.label in (None, name)
        and communicator.any(row_of(label.directory.ids, vertex.id) is not None)
    ]
    if len(having) > 1:
        raise InvalidArgumentError(
            f"the labels {listed(having)} each have a vertex {shown(vertex.id)}; say which, as in "
            f"({having[0]!r}, {shown(vertex.id)})"
        )
    if not having:
        place = "the graph" if vertex.label is None else f"the label {vertex.label!r}"
        raise UnknownNameError(
            f"the vertex {shown(vertex.id)} is not in {place}; pass one of its ids"
        )
    return having[0]


def find_vertices(
    graph: PropertyGraph, labels: Sequence[str], named: Ids, must_be_clear: bool = False
) -> Found:
    """With `must_be_clear`, refuses an id that several of the labels have. Collective."""
    ids, flags, met = arrays.one_chunk(named.table.column(0)), {}, {}
    for name in labels:
        directory = graph.vertices[name].directory
        rows = _places(directory.ids, ids)
        flags[name] = _marks(rows, len(directory))
        met[name] = on_any_worker(rows < len(directory), directory.communicator)
    if must_be_clear and (row := _first_of_several(met.values())) is not None:
        having, vertex = [name for name in met if met[name][row]], _row(named.table, row)
        raise InvalidArgumentError(
            f"the labels {listed(having)} each have a vertex {vertex}; say which, as in "
            f"{{{having[0]!r}: [{vertex}]}}"
        )
    place = f"the label {labels[0]!r}" if len(labels) < len(graph.vertices) else "the graph"
    return Found(flags, _lacking(named.table, met.values(), f"ids named no vertex of {place}"))


def find_edges(
    graph: PropertyGraph,
    labels: Sequence[str],
    named: Pairs,
    communicator: Communicator,
    must_be_clear: bool = False,
) -> Found:
    """With `must_be_clear`, refuses a pair that fits different vertex labels. Collective."""
    codes, ids = id_columns.encode(named.table.columns)
    first, second = (own.astype(np.uint64) for own in codes)
    forward, backward = first << np.uint64(32) | second, second << np.uint64(32) | first

    blocks = [block for name in labels for block in graph.edges[name].blocks]
    halves = by_code(blocks, list(graph.vertices), lambda _, own: _places(ids, own))
    by_relation = defaultdict(list)
    for at, block in enumerate(blocks):
        by_relation[block.sources.label, block.targets.label].append(at)

    matches: dict[int, Flags] = {}
    met: dict[Relation, Flags] = {}  # by the labels that the pair's ids were taken to have
    for (source, target), members in by_relation.items():
        ways = [((source, target), forward), ((target, source), backward)]
        ways = [way for way in ways[: 2 - graph.settings.directed] if named.allows(*way[0])]
        wanted = np.concatenate([np.empty(0, np.uint64), *(own for _, own in ways)])
        keys, places = np.unique(wanted, return_inverse=True)
        ends = [(blocks[at].sources.codes, blocks[at].targets.codes, *halves[at]) for at in members]
        flags, seen = _core.match_pairs(ends, keys)
        matches |= {at: own.view(np.bool_) for at, own in zip(members, flags, strict=True)}
        by_way = on_any_worker(seen.view(np.bool_), communicator)[places]
        for (reading, _), own in zip(ways, by_way.reshape(len(ways), len(first)), strict=True):
            met[reading] = own | met.get(reading, False)

    for reading in met:
        # Without direction, a pair of equal ids names the same edges when read either way.
        if not graph.settings.directed and reading[::-1] in met and reading > reading[::-1]:
            met[reading] = met[reading] & (first != second)
    if must_be_clear and (row := _first_of_several(met.values())) is not None:
        fitting = [reading for reading in met if met[reading][row]]
        raise InvalidArgumentError(
            f"the pair {_row(named.table, row)} has edges between the vertex labels "
            f"{listed(fitting)}; say which, as in src_label={fitting[0][0]!r}, "
            f"dst_label={fitting[0][1]!r}"
        )
    in_order = (matches[at] for at in range(len(blocks)))
    by_label = {
        name: concatenate([next(in_order) for _ in graph.edges[name].blocks]) for name in labels
    }
    place = f"the label {labels[0]!r}" if len(labels) < len(graph.edges) else "the graph"
    return Found(by_label, _lacking(named.table, met.values(), f"pairs named no edge of {place}"))
