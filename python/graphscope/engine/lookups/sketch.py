"""What a picture of a graph needs: all of a small graph, or the largest groups of a large one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope.engine.lookups.groups import count_groups, group_names
from graphscope.engine.lookups.numbering import Numbering
from graphscope.engine.lookups.numbers import as_floats, exact_sum, is_drawable, is_numeric, summed
from graphscope.engine.lookups.rows import plain
from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Item, vertex_column_for
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator

Holder = PropertyGraph | Result
Items = Mapping[str, Sequence[Item]]  # by label; the vertices of any other get nulls


class Dot(NamedTuple):
    """A vertex, or a group with the label, id and text of its member of the highest degree."""

    label: str
    id: Any
    members: int
    degree: int
    values: Mapping[str, Any]  # by role; several columns make a tuple


@dataclass(frozen=True)
class Sketch:
    dots: list[Dot]
    links: Ints  # a row of source, target and count of edges for each pair of dots that has any
    groups: int | None = None  # how many there are in all, if the dots are groups


def whole(
    worker: Worker, graph: PropertyGraph, roles: Mapping[str, Items], *holders: Holder
) -> Sketch:
    """There is a holder for each role."""
    communicator, numbering = worker.communicator, Numbering(graph)
    columns = _columns(graph, roles, holders)
    own = _dots(numbering, np.arange(numbering.row_count), np.add(*numbering.degrees()), columns)
    dots = {number: dot for part in communicator.all_gather(own) for number, dot in part.items()}
    parts = communicator.all_gather(np.unique(numbering.pairs(), return_counts=True))
    pairs, places = np.unique(np.concatenate([own for own, _ in parts]), return_inverse=True)
    counts = np.bincount(places, np.concatenate([own for _, own in parts])).astype(np.int64)
    links = np.column_stack([*np.divmod(pairs, max(numbering.total, 1)), counts])
    return Sketch([dots[number] for number in range(numbering.total)], links)


def grouped(
    worker: Worker, graph: PropertyGraph, limit: int, roles: Mapping[str, Items], *holders: Holder
) -> Sketch:
    """The role "group" says which vertices go together.

    A group has the mean of its members' "color", and the sum of their "size". Links have no
    direction. If not all groups fit, those of one vertex are left out, unless all are such.
    """
    communicator, numbering = worker.communicator, Numbering(graph)
    columns = _columns(graph, roles, holders)
    names = [group_names(column) for column in columns["group"]]
    sizes = count_groups(communicator, names, limit)
    largest = sizes.largest
    if sizes.total > limit:
        largest = largest[: sizes.total - sizes.by_size[1] or limit]
    count, places = len(largest), _places(names, largest)

    # The last row and column are for the vertices in none of these groups.
    edges = np.zeros((count + 1) ** 2, np.int64)
    for sources, targets in numbering.at_ends(places):
        pairs = sources.by_edge() * (count + 1) + targets.by_edge()
        edges += np.bincount(pairs, minlength=len(edges))
    matrix = summed(communicator, edges).reshape(count + 1, count + 1)[:count, :count]
    matrix = np.triu(matrix + matrix.T, 1)
    links = np.column_stack([*np.nonzero(matrix), matrix[matrix > 0]])

    degrees, order = np.add(*numbering.degrees()), np.argsort(places, kind="stable")
    members = np.split(order, np.cumsum(np.bincount(places, minlength=count + 1)))[:count]
    hubs = [
        _dots(numbering, rows[[degrees[rows].argmax()]] if len(rows) else rows, degrees, columns)
        for rows in members
    ]
    everyones = communicator.all_gather(hubs)
    totals: dict[str, list[float | None]] = {
        role: _totals(communicator, columns[role][0], members, is_mean=role == "color")
        for role in ("color", "size")
        if role in columns and is_numeric(columns[role][0].type)
    }
    dots = []
    for at, size in enumerate(largest["size"].to_pylist()):
        candidates = (pair for part in everyones for pair in part[at].items())
        _, hub = min(candidates, key=lambda pair: (-pair[1].degree, pair[0]))
        values = {**hub.values, **{role: own[at] for role, own in totals.items()}}
        dots.append(hub._replace(members=size, values=values))
    return Sketch(dots, links, sizes.total)


def _columns(
    graph: PropertyGraph, roles: Mapping[str, Items], holders: Sequence[Holder]
) -> dict[str, list[pa.ChunkedArray]]:
    """Row for row with the numbering. Collective."""
    columns = {}
    for (role, items), holder in zip(roles.items(), holders, strict=True):
        result = holder if isinstance(holder, Result) else Result(holder)
        width, tables = len(next(iter(items.values()))), []
        for name, label in graph.vertices.items():
            own = [
                plain(vertex_column_for(label.directory, result, name, item), "drawn")
                for item in items.get(name, ())
            ] or [pa.nulls(len(label.directory))] * width
            tables.append(pa.Table.from_arrays(own, [str(at) for at in range(width)]))
        try:
            columns[role] = pa.concat_tables(tables, promote_options="permissive").columns
        except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
            raise InvalidArgumentError(
                f"a property that is drawn has different types on different labels ({error}); "
                "project the graph to the labels that agree"
            ) from None
    if "size" in columns and not is_numeric(kind := columns["size"][0].type):
        raise InvalidArgumentError(f"size must be numbers, and is {kind}; pass it as color")
    return columns


def _dots(
    numbering: Numbering, rows: Ints, degrees: Ints, columns: Mapping[str, list[pa.ChunkedArray]]
) -> dict[int, Dot]:
    """By number."""
    dots = {}
    for name, own in numbering.rows.items():
        ids = numbering.graph.vertices[name].directory.ids
        for row in rows[(own.start <= rows) & (rows < own.stop)].tolist():
            cells = {role: [c[row].as_py() for c in parts] for role, parts in columns.items()}
            values = {
                r: c[0] if len(c) == 1 or c[0] is None else tuple(c) for r, c in cells.items()
            }
            dot = Dot(name, ids[row - own.start].as_py(), 1, int(degrees[row]), values)
            dots[numbering.numbers[name].start + row - own.start] = dot
    return dots


def _places(names: list[pa.ChunkedArray], groups: pa.Table) -> Ints:
    """Each row's group among those, or their count if it is in none."""
    import pyarrow.compute as pc

    def codes(columns: Sequence[pa.ChunkedArray]) -> pa.Array:
        combined = np.zeros(len(columns[0]), np.int64)
        for column, known in zip(columns, groups.columns, strict=False):
            combined = combined * (len(groups) + 1) + find(column, arrays.one_chunk(known))
        return arrays.to_arrow(combined)

    def find(values: Any, known: pa.Array) -> Ints:
        return arrays.to_numpy(pc.index_in(values, known).fill_null(len(known))).astype(np.int64)

    return find(codes(names), codes(groups.columns[: len(names)]))


def _totals(
    communicator: Communicator, column: pa.ChunkedArray, members: Sequence[Ints], is_mean: bool
) -> list[float | None]:
    values = as_floats(column)
    known = (own[is_drawable(own)] for own in (values[rows] for rows in members))
    totals: list[float | None] = []
    for parts in zip(
        *communicator.all_gather([(exact_sum(v), len(v)) for v in known]), strict=True
    ):
        total, count = sum((own for own, _ in parts), Fraction(0)), sum(own for _, own in parts)
        totals.append(float(total / count if is_mean else total) if count else None)
    return totals
