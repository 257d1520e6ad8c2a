"""Describes a fragment and a call's keywords in the structs that the SDK reads."""

from __future__ import annotations

import ctypes
import itertools
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.cut import Cut
from graphscope.engine.placement import label_of
from graphscope.engine.routing import concatenate
from graphscope.engine.tables import Columns, PropertyGraph, next_id
from graphscope.support import arrays
from graphscope.udf import columns as storing
from graphscope.udf.sdk import layout

_DIRECTIONS = (_core.Direction.OUT, _core.Direction.IN)


class View:
    """Keeps alive all that its structs point to. Building it is collective."""

    def __init__(
        self,
        graph: PropertyGraph,
        cut: Cut,
        wanted: set[int | str] | None,
        settings: Mapping[bytes, bytes],
    ) -> None:
        """Only the `wanted` property indexes and names get their values, or all if it is None."""
        self._graph, self._cut, self._wanted = graph, cut, wanted
        self._communicator = cut.communicator
        self._held: list[Any] = []
        fragment = cut.fragment
        outer = self._hold(fragment.outer_addresses)
        self._starts = self._label_starts(outer)
        ids, self.names = cut.cached("names", self._name_vertices)
        self.struct = layout.GraphView(
            fid=self._communicator.rank,
            fnum=self._communicator.size,
            directed=graph.settings.directed,
            inner_count=fragment.inner_count,
            vertex_count=fragment.inner_count + fragment.outer_count,
            total_vertices=sum(label.directory.total for label in graph.vertices.values()),
            vertex_label_count=next_id(graph.vertices),
            edge_label_count=next_id(graph.edges),
            setting_count=len(settings),
            id_characters=ids[1].ctypes.data,
            id_offsets=self._pointer(ids[0], layout.Words),
            outer_addresses=self._pointer(outer, layout.Words),
            vertex_labels=self._array(layout.Label, self._vertex_labels()),
            settings=self._array(
                layout.Setting,
                [layout.Setting(self._span(k), self._span(v)) for k, v in settings.items()],
            ),
        )
        outgoing, incoming = (self._sides(direction) for direction in _DIRECTIONS)
        self.struct.outgoing = self._array(layout.Side, outgoing)
        self.struct.incoming = self._array(layout.Side, incoming)
        self.struct.edge_labels = self._array(layout.Label, [side.label for side in outgoing])

    def _hold(self, value: Any) -> Any:
        self._held.append(value)
        return value

    def _pointer(self, values: NDArray[Any] | None, kind: Any) -> Any:
        return ctypes.cast(0 if values is None else self._hold(values).ctypes.data, kind)

    def _array(self, kind: Any, items: Sequence[Any]) -> Any:
        return self._hold((kind * len(items))(*items))

    def _span(self, text: bytes | str) -> layout.Span:
        data = np.frombuffer(text.encode() if isinstance(text, str) else text, np.uint8)
        return layout.Span(self._hold(data).ctypes.data, len(data))

    def _label_starts(self, outer_addresses: NDArray[np.int64]) -> list[int]:
        """Where each label id's inner vertices start, then its outer ones, and then the end."""
        ids = [label.id for label in self._graph.vertices.values()]
        counts = np.zeros((2, next_id(self._graph.vertices)), np.int64)
        counts[0, ids] = self._cut.placement.inner_counts
        counts[1, ids] = np.bincount(label_of(outer_addresses), minlength=len(ids))
        return [0, *itertools.accumulate(counts.ravel().tolist())]

    def _name_vertices(self) -> tuple[arrays.Text, _core.VertexNames]:
        kind = self._graph.settings.stored_id_type
        by_row = arrays.joined(
            [label.directory.ids for label in self._graph.vertices.values()], kind
        )
        ids = arrays.text_buffers(
            arrays.one_chunk(self._to_local(arrays.one_chunk(by_row))).cast(arrays.TEXT)
        )
        return ids, _core.VertexNames(ids, self._starts)

    def _to_local(self, by_row: Any) -> Any:
        inner = self._cut.placement.to_inner(by_row)
        return (
            inner
            if self._communicator.size == 1
            else concatenate([inner, self._cut.to_mirrors(inner)])
        )

    def _vertex_labels(self) -> list[layout.Label]:
        tables = {
            name: (label.columns, len(label.directory))
            for name, label in self._graph.vertices.items()
        }
        stored = {
            index: storing.store(
                _parts(tables, index), self._communicator, self._to_local, lambda values: values
            )
            for index in self._needed_indexes(tables)
        }
        count = next_id(self._graph.vertices)
        labels = [layout.Label() for _ in range(count)]
        for name, label in self._graph.vertices.items():
            struct = labels[label.id] = self._label(name, label.columns, stored)
            struct.inner_begin, struct.inner_end = self._starts[label.id : label.id + 2]
            struct.outer_begin, struct.outer_end = self._starts[count + label.id :][:2]
        return labels

    def _sides(self, direction: _core.Direction) -> list[layout.Side]:
        graph, cut = self._graph, self._cut
        addresses = _core.adjacency_addresses(cut.fragment, direction)
        tables = {
            name: (label.columns, sum(map(len, label.blocks)))
            for name, label in graph.edges.items()
        }
        stored = {}
        for index in self._needed_indexes(tables) if addresses else ():
            names = [
                next((key for key, c in table.items() if c.id == index), None)
                for table, _ in tables.values()
            ]
            arrange: Callable[[Any], Any] = partial(cut.arrange, direction=direction)
            build = partial(
                storing.store,
                _parts(tables, index),
                self._communicator,
                cut.shuffle.column,
                arrange,
            )
            stored[index] = cut.cached(("cells", *names, cut.stored_as(direction)), build)

        sides = [layout.Side(label_id=at) for at in range(next_id(graph.edges))]
        ends = itertools.accumulate(cut.edges_by_block, initial=0)
        first = next(ends)
        for name, label in graph.edges.items():
            side = sides[label.id]
            side.label = self._label(name, label.columns, stored)
            side.is_only_label = len(graph.edges) == 1
            side.first_number = first
            side.end_number = first = [first, *itertools.islice(ends, len(label.blocks))][-1]
        for side in sides if addresses else ():
            assert addresses is not None
            offsets, neighbours, numbers, width, arcs = addresses
            side.last_arc = arcs - 1
            side.is_loaded, side.has_wide_numbers = True, width == 8
            side.offsets, side.neighbours = (
                ctypes.cast(offsets, layout.Words),
                ctypes.cast(neighbours, layout.Ids),
            )
            side.narrow_numbers, side.wide_numbers = (
                ctypes.cast(numbers, layout.Ids),
                ctypes.cast(numbers, layout.Words),
            )
        return sides

    def _needed_indexes(self, tables: Mapping[str, tuple[Columns, int]]) -> list[int]:
        return sorted(
            {
                column.id
                for columns, _ in tables.values()
                for name, column in columns.items()
                if self._wanted is None or self._wanted & {name, column.id}
            }
        )

    def _label(
        self, name: str, columns: Columns, stored: Mapping[int, storing.Stored]
    ) -> layout.Label:
        structs = [layout.Column(kind=layout.ABSENT) for _ in range(next_id(columns))]
        for key, column in columns.items():
            struct, kind = structs[column.id], column.values.type
            struct.name, struct.type_name = self._span(key), self._span(storing.type_name(kind))
            struct.kind = layout.OTHER  # which no getter reads
            if column.id not in stored:
                continue
            cells, present, text = stored[column.id]
            if storing.fits_cells(column.values, self._communicator):
                struct.kind = storing.kind_of(kind)
                struct.is_small = cells.dtype == np.uint8
            struct.has_nulls, struct.present = (
                present is not None,
                self._pointer(present, layout.Flags),
            )
            struct.small, struct.cells = (
                self._pointer(cells, layout.Flags),
                self._pointer(cells, layout.Words),
            )
            if text is not None:
                struct.offsets, struct.characters = (
                    self._pointer(text[0], layout.Words),
                    self._hold(text[1]).ctypes.data,
                )
        return layout.Label(
            name=self._span(name),
            column_count=len(structs),
            columns=self._array(layout.Column, structs),
        )


def _parts(tables: Mapping[str, tuple[Columns, int]], index: int) -> list[pa.ChunkedArray | int]:
    return [
        next((c.values for c in columns.values() if c.id == index), rows)
        for columns, rows in tables.values()
    ]
