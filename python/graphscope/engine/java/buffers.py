"""Gives Java views of a fragment's arrays. Nothing is copied."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import jpype

from graphscope import _core
from graphscope.engine.fragments.program_view import ExposedColumn, ExposedLabel, ProgramView
from graphscope.engine.java.machine import sdk_class
from graphscope.engine.java.type_check import Data
from graphscope.support import arrays


def hand_over(
    program_view: ProgramView, app: _core.JavaApp, data: Sequence[Data], threads: int
) -> Any:
    """An internal.Graph. It points into `program_view` and `app`, which must outlive its views."""
    graph = sdk_class("Graph")()
    longs, objects = jpype.JArray(jpype.JLong), jpype.JArray(jpype.JObject)

    def view(values: Any) -> Any:
        return None if values is None else graph.memory.view(values.ctypes.data, values.nbytes)

    def convert(column: ExposedColumn | None) -> Any:
        if column is None:
            return None
        cells, present, text = column.stored or (None, None, None)
        return sdk_class("Property")(
            column.name,
            str(column.type),
            column.kind,
            column.is_small,
            *map(view, (cells, present, *(text or (None, None)))),
        )

    def properties(labels: Sequence[ExposedLabel]) -> Any:
        rows = [objects(list(map(convert, label.columns))) for label in labels]
        return sdk_class("Property").table(jpype.JArray(jpype.JObject, 2)(rows))

    def side(direction: _core.Direction) -> Any:
        adjacency = program_view.adjacency[direction]
        if adjacency is None:
            return None
        return sdk_class("Side")(
            graph.memory.view(adjacency.offsets, 8 * (program_view.inner_count + 1)),
            graph.memory.view(adjacency.neighbours, 4 * adjacency.arcs),
            graph.memory.view(adjacency.numbers, adjacency.number_width * adjacency.arcs)
            if adjacency.numbers
            else None,
            adjacency.number_width == 8,
            longs(program_view.edge_starts),
            properties(program_view.edge_labels[direction]),
        )

    graph.fid, graph.fnum, graph.directed = (
        program_view.fid,
        program_view.fnum,
        program_view.directed,
    )
    graph.threads = threads
    graph.labelStarts, graph.totalByLabel = (
        longs(program_view.label_starts),
        longs(program_view.totals),
    )
    if program_view.ids.type == arrays.TEXT:
        graph.ids, graph.idCharacters = map(view, arrays.text_buffers(program_view.ids))
    else:
        graph.ids = view(arrays.to_numpy(program_view.ids))
    graph.outerAddresses = view(program_view.outer_addresses)
    graph.vertexProperties = properties(program_view.vertex_labels)
    graph.outgoing, graph.incoming = side(_core.Direction.OUT), side(_core.Direction.IN)
    graph.mirrorOffsets, graph.mirrorIds, graph.mirrorPlaces = (
        graph.memory.view(*r) for r in app.mirror_regions
    )
    if data:
        (graph.vertexData, graph.noVertexData), (graph.edgeData, graph.noEdgeData) = data
    return graph
