"""Gives Java views of a fragment's arrays. Nothing is copied."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import jpype

from graphscope import _core
from graphscope.engine.exposure import ExposedColumn, ExposedLabel, Exposure
from graphscope.engine.java.fitting import Data
from graphscope.engine.java.machine import sdk_class
from graphscope.support import arrays


def hand_over(exposure: Exposure, app: _core.JavaApp, data: Sequence[Data], threads: int) -> Any:
    """An internal.Graph. It points into `exposure` and `app`, which must outlive its views."""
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
        adjacency = exposure.adjacency[direction]
        if adjacency is None:
            return None
        return sdk_class("Side")(
            graph.memory.view(adjacency.offsets, 8 * (exposure.inner_count + 1)),
            graph.memory.view(adjacency.neighbours, 4 * adjacency.arcs),
            graph.memory.view(adjacency.numbers, adjacency.number_width * adjacency.arcs),
            adjacency.number_width == 8,
            longs(exposure.edge_starts),
            properties(exposure.edge_labels[direction]),
        )

    graph.fid, graph.fnum, graph.directed = exposure.fid, exposure.fnum, exposure.directed
    graph.threads = threads
    graph.labelStarts, graph.totalByLabel = longs(exposure.label_starts), longs(exposure.totals)
    if exposure.ids.type == arrays.TEXT:
        graph.ids, graph.idCharacters = map(view, arrays.text_buffers(exposure.ids))
    else:
        graph.ids = view(arrays.to_numpy(exposure.ids))
    graph.outerAddresses = view(exposure.outer_addresses)
    graph.vertexProperties = properties(exposure.vertex_labels)
    graph.outgoing, graph.incoming = side(_core.Direction.OUT), side(_core.Direction.IN)
    graph.mirrorOffsets, graph.mirrorIds, graph.mirrorPlaces = (
        graph.memory.view(*r) for r in app.mirror_regions
    )
    if data:
        (graph.vertexData, graph.noVertexData), (graph.edgeData, graph.noEdgeData) = data
    return graph
