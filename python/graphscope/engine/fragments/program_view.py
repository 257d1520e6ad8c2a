"""A fragment with its ids and properties, as plain arrays for users' programs in any language."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments import property_layout
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.placement import label_of
from graphscope.engine.tables.property_graph import Columns, PropertyGraph, next_id
from graphscope.engine.tables.routing import concatenate
from graphscope.support import arrays

Wanted = set[int | str] | set[int] | None
_Tables = Mapping[str, tuple[int, Columns, int]]  # by label: its id, its columns and its rows here


class ExposedColumn(NamedTuple):
    name: str
    type: pa.DataType
    kind: int  # OTHER if it can't be read
    stored: property_layout.Stored | None

    @property
    def is_small(self) -> bool:
        return (
            self.kind != property_layout.OTHER
            and self.stored is not None
            and self.stored.cells.dtype == np.uint8
        )


class ExposedLabel(NamedTuple):
    """A projection keeps ids, so a label may have no name, and a column may be None."""

    name: str
    columns: list[ExposedColumn | None]


class Adjacency(NamedTuple):
    """The addresses of the core's arrays."""

    offsets: int
    neighbours: int
    numbers: int
    number_width: int
    arcs: int


class ProgramView:
    """Keeps alive all that it describes. Lists are by label id. Building it is collective."""

    def __init__(
        self,
        graph: PropertyGraph,
        cut: Cut,
        of_vertices: Wanted = None,
        of_edges: Wanted = None,
        *,
        with_numbers: bool = False,
    ) -> None:
        """Only the wanted property indexes and names get their values; None stands for all.

        The arcs' edge numbers may have to be built, so they come only on request, or if the graph
        has several edge labels, which they tell apart.
        """
        with_numbers = with_numbers or len(graph.edges) > 1
        self._graph, self._cut = graph, cut
        self.fid, self.fnum = cut.communicator.rank, cut.communicator.size
        self.directed = graph.settings.directed
        self.inner_count = cut.fragment.inner_count
        self.outer_addresses = cut.fragment.outer_addresses
        self.label_starts = self._label_starts()
        self.ids, self.names = cut.cached("names", self._name_vertices)

        totals = {label.id: label.directory.total for label in graph.vertices.values()}
        self.totals = [totals.get(at, 0) for at in range(next_id(graph.vertices))]
        vertices = {name: (v.id, v.columns, len(v.directory)) for name, v in graph.vertices.items()}
        self.vertex_labels = self._labels(vertices, of_vertices, self._store_vertices)

        counts = iter(cut.numbered_edges().by_block)
        sizes = {e.id: sum(itertools.islice(counts, len(e.blocks))) for e in graph.edges.values()}
        self.edge_starts = [
            0,
            *itertools.accumulate(sizes.get(at, 0) for at in range(next_id(graph.edges))),
        ]
        edges = {name: (e.id, e.columns, e.own_edges) for name, e in graph.edges.items()}
        self.adjacency: dict[_core.Direction, Adjacency | None] = {}
        self.edge_labels: dict[_core.Direction, list[ExposedLabel]] = {}
        for direction in (_core.Direction.OUT, _core.Direction.IN):
            addresses = _core.adjacency_addresses(cut.fragment, direction, with_numbers)
            self.adjacency[direction] = Adjacency(*addresses) if addresses else None
            wanted = of_edges if addresses else set[int]()
            self.edge_labels[direction] = self._labels(
                edges, wanted, partial(self._store_edges, direction)
            )

    def id_text(self) -> arrays.Text:
        """The ids as text, whatever their type. Collective."""
        return self._cut.cached("id text", lambda: arrays.text_buffers(self.ids.cast(arrays.TEXT)))

    def _label_starts(self) -> list[int]:
        """Where each label's inner vertices start, then its outer ones, and then the end."""
        ids = [label.id for label in self._graph.vertices.values()]
        counts = np.zeros((2, next_id(self._graph.vertices)), np.int64)
        counts[0, ids] = self._cut.placement.inner_counts
        counts[1, ids] = np.bincount(label_of(self.outer_addresses), minlength=len(ids))
        return [0, *itertools.accumulate(counts.ravel().tolist())]

    def _name_vertices(self) -> tuple[pa.Array, _core.VertexNames]:
        parts = [label.directory.ids for label in self._graph.vertices.values()]
        by_row = arrays.one_chunk(arrays.joined(parts, self._graph.settings.stored_id_type))
        ids = arrays.one_chunk(self._to_local(by_row))
        plain = arrays.text_buffers(ids) if ids.type == arrays.TEXT else arrays.to_numpy(ids)
        return ids, _core.VertexNames(plain, self.label_starts)

    def _to_local(self, by_row: Any) -> Any:
        inner = self._cut.placement.to_inner(by_row)
        return inner if self.fnum == 1 else concatenate([inner, self._cut.to_mirrors(inner)])

    def _store_vertices(self, tables: _Tables, index: int) -> property_layout.Stored:
        return property_layout.store(
            _parts(tables, index), self._cut.communicator, self._to_local, lambda values: values
        )

    def _store_edges(
        self, direction: _core.Direction, tables: _Tables, index: int
    ) -> property_layout.Stored:
        cut = self._cut
        names = [_name_at(columns, index) for _, columns, _ in tables.values()]
        identities = (
            None if name is None else columns[name].identity
            for name, (_, columns, _) in zip(names, tables.values(), strict=True)
        )
        key = ("cells", *identities, cut.stored_as(direction))
        if (
            len(names) == 1
            and names[0] is not None
            and (weights := cut.weights_at_hand(self._graph, names[0], direction)) is not None
        ):
            ((_, columns, _),) = tables.values()
            if property_layout.are_exact(weights, kind := columns[names[0]].type):
                return cut.cached(key, partial(property_layout.from_weights, weights, kind))
        arrange = partial(cut.arrange, direction=direction)
        build = partial(
            property_layout.store,
            _parts(tables, index),
            cut.communicator,
            cut.shuffle.column,
            arrange,
        )
        return cut.cached(key, build)

    def _labels(
        self,
        tables: _Tables,
        wanted: Wanted,
        store: Callable[[_Tables, int], property_layout.Stored],
    ) -> list[ExposedLabel]:
        every = [item for _, columns, _ in tables.values() for item in columns.items()]
        indexes = {
            column.id for name, column in every if wanted is None or wanted & {name, column.id}
        }
        stored = {index: store(tables, index) for index in sorted(indexes)}
        labels = {}
        for name, (number, columns, _) in tables.items():
            exposed: list[ExposedColumn | None] = [None] * next_id(columns)
            for key, column in columns.items():
                is_readable = column.id in stored and property_layout.fits_cells(
                    column.stored, self._cut.communicator
                )
                kind = (
                    property_layout.kind_of(column.type) if is_readable else property_layout.OTHER
                )
                exposed[column.id] = ExposedColumn(key, column.type, kind, stored.get(column.id))
            labels[number] = ExposedLabel(name, exposed)
        return [labels.get(at, ExposedLabel("", [])) for at in range(max(labels, default=-1) + 1)]


def _name_at(columns: Columns, index: int) -> str | None:
    return next((name for name, column in columns.items() if column.id == index), None)


def _parts(tables: _Tables, index: int) -> list[pa.ChunkedArray | int]:
    return [
        rows if (name := _name_at(columns, index)) is None else columns[name].values
        for _, columns, rows in tables.values()
    ]
