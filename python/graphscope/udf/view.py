"""Describes a fragment and a call's keywords in the structs that the SDK reads."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.program_view import ExposedColumn, ExposedLabel, ProgramView
from graphscope.udf.analysis import mentions
from graphscope.udf.parameters import Settings
from graphscope.udf.program import Program
from graphscope.udf.randomness import generators, stream_kind
from graphscope.udf.sdk import layout

_TYPE_NAMES = {
    "int64": "LONG",
    "int32": "INT",
    "int16": "SHORT",
    "int8": "CHAR",
    "uint64": "ULONG",
    "uint32": "UINT",
    "large_string": "STRING",
}


class View:
    """Keeps alive all that its structs point to."""

    def __init__(
        self,
        program_view: ProgramView,
        program: Program,
        settings: Settings,
        parameter_cells: NDArray[np.int64] | None,
        is_compiled: bool,
    ) -> None:
        self.exposed, self._keys = program_view, list(settings.texts)
        self.is_seeded = settings.seed is not None
        self._held: list[Any] = [parameter_cells]
        outgoing, incoming = self._sides(_core.Direction.OUT), self._sides(_core.Direction.IN)
        pairs = [
            layout.Setting(self._span(key), self._span(value))
            for key, value in settings.texts.items()
        ]
        streams = set(map(stream_kind, generators(program))) if self.is_seeded else set()
        id_offsets, id_characters = np.zeros(1, np.int64), np.zeros(0, np.uint8)
        if streams or not is_compiled or mentions(program, "id", "get_node_id"):
            id_offsets, id_characters = program_view.id_text()
        self.struct = layout.GraphView(
            fid=program_view.fid,
            fnum=program_view.fnum,
            directed=program_view.directed,
            inner_count=program_view.inner_count,
            vertex_count=program_view.label_starts[-1],
            total_vertices=sum(program_view.totals),
            vertex_label_count=len(program_view.vertex_labels),
            edge_label_count=len(outgoing),
            setting_count=len(pairs),
            seed=settings.seed or 0,
            seeded_streams=sum(streams),
            parameters=_pointer(parameter_cells, layout.Words),
            id_characters=id_characters.ctypes.data,
            id_offsets=_pointer(id_offsets, layout.Words),
            outer_addresses=_pointer(program_view.outer_addresses, layout.Words),
            vertex_labels=self._array(layout.Label, self._vertex_labels()),
            edge_labels=self._array(layout.Label, [side.label for side in outgoing]),
            outgoing=self._array(layout.Side, outgoing),
            incoming=self._array(layout.Side, incoming),
            settings=self._array(layout.Setting, pairs),
        )

    def was_read(self, key: bytes) -> bool:
        return bool(self.struct.settings[self._keys.index(key)].was_read)

    def _array(self, kind: Any, items: Sequence[Any]) -> Any:
        self._held.append((kind * len(items))(*items))
        return self._held[-1]

    def _span(self, text: bytes | str) -> layout.Span:
        self._held.append(
            data := np.frombuffer(text.encode() if isinstance(text, str) else text, np.uint8)
        )
        return layout.Span(data.ctypes.data, len(data))

    def _vertex_labels(self) -> list[layout.Label]:
        starts, labels = (
            self.exposed.label_starts,
            list(map(self._label, self.exposed.vertex_labels)),
        )
        for at, label in enumerate(labels):
            label.inner_begin, label.inner_end = starts[at : at + 2]
            label.outer_begin, label.outer_end = starts[len(labels) + at :][:2]
        return labels

    def _sides(self, direction: _core.Direction) -> list[layout.Side]:
        starts, adjacency = self.exposed.edge_starts, self.exposed.adjacency[direction]
        sides = []
        for at, label in enumerate(self.exposed.edge_labels[direction]):
            side = layout.Side(
                label=self._label(label), label_id=at, is_loaded=adjacency is not None
            )
            side.is_incoming = direction == _core.Direction.IN
            side.first_number, side.end_number = starts[at : at + 2]
            side.is_only_label = starts[at + 1] - starts[at] == starts[-1]
            if adjacency is not None:
                side.last_arc, side.has_wide_numbers = (
                    adjacency.arcs - 1,
                    adjacency.number_width == 8,
                )
                side.has_numbers = adjacency.numbers != 0
                side.offsets = ctypes.cast(adjacency.offsets, layout.Words)
                side.neighbours = ctypes.cast(adjacency.neighbours, layout.Ids)
                side.narrow_numbers = ctypes.cast(adjacency.numbers, layout.Ids)
                side.wide_numbers = ctypes.cast(adjacency.numbers, layout.Words)
            sides.append(side)
        return sides

    def _label(self, label: ExposedLabel) -> layout.Label:
        columns = self._array(layout.Column, list(map(self._column, label.columns)))
        return layout.Label(name=self._span(label.name), column_count=len(columns), columns=columns)

    def _column(self, column: ExposedColumn | None) -> layout.Column:
        if column is None:
            return layout.Column(kind=layout.ABSENT)
        cells, present, text = column.stored or (None, None, None)
        return layout.Column(
            name=self._span(column.name),
            type_name=self._span(_TYPE_NAMES.get(str(column.type), str(column.type).upper())),
            kind=column.kind,
            is_small=column.is_small,
            has_nulls=present is not None,
            small=_pointer(cells, layout.Flags),
            cells=_pointer(cells, layout.Words),
            present=_pointer(present, layout.Flags),
            offsets=_pointer(text[0] if text else None, layout.Words),
            characters=text[1].ctypes.data if text else 0,
        )


def _pointer(values: NDArray[Any] | None, kind: Any) -> Any:
    return ctypes.cast(0 if values is None else values.ctypes.data, kind)
