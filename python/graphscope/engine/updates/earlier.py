"""An earlier result, as the update for a changed graph reads it. All methods are collective."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.engine.runs.results import MAIN, Result
from graphscope.engine.runs.selection import Item, vertex_column_for
from graphscope.engine.tables.changes import Changes, VertexList
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Ints


@dataclass(frozen=True)
class Earlier:
    """What it returns is row for row with the changed graph."""

    result: Result
    graph: PropertyGraph  # the changed one
    changes: Changes

    def numbers(self, of_new: float, dtype: Any) -> NDArray[Any]:
        column = self._column(MAIN, pa.from_numpy_dtype(dtype))
        return arrays.to_numpy(column.fill_null(of_new) if column.null_count else column)

    def group_values(self, by_row: NDArray[Any]) -> Ints:
        """For each row, the value of the vertex that its group was named after.

        That is -1 if the row is new, or that vertex gone.
        """
        ids = arrays.one_chunk(self._column(MAIN, self.graph.settings.stored_id_type))
        labels = np.zeros(len(ids), np.int64)
        if len(self.result.graph.vertices) > 1:
            import pyarrow.compute as pc

            names = arrays.id_array(list(self.graph.vertices), arrays.TEXT)
            found = pc.index_in(self._column("label", arrays.TEXT), names)
            labels = arrays.to_numpy(found.fill_null(0)).astype(np.int64)
        is_new = ids.is_null().to_numpy(zero_copy_only=False) if ids.null_count else None
        ids = ids if is_new is None else ids.fill_null("" if ids.type == arrays.TEXT else 0)
        values = VertexList(labels, ids).values_in(self.graph, by_row)
        return values if is_new is None else np.where(is_new, -1, values)

    def _column(self, name: str, kind: pa.DataType) -> pa.ChunkedArray:
        parts = [
            vertex_column_for(label.directory, self.result, key, Item("result", name))
            if key in self.result.graph.vertices
            else pa.nulls(len(label.directory), kind)
            for key, label in self.graph.vertices.items()
        ]
        return arrays.joined([own if own.type == kind else own.cast(kind) for own in parts], kind)
