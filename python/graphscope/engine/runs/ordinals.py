"""Numbers that stand for vertices in kernels, and compare as the vertices do."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from graphscope.engine.fragments.numbering import join_rows
from graphscope.engine.fragments.topology import Topology
from graphscope.engine.tables.directory import Directory
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Ints


class Ordinals:
    """Vertices compare by id, and then by the order of their labels. All methods are collective."""

    def __init__(self, graph: PropertyGraph, topology: Topology) -> None:
        self._graph, self._labels = graph, list(graph.vertices)
        directories = [label.directory for label in graph.vertices.values()]
        if len(directories) == 1:
            self._all = directories[0]
            is_in_order = topology.communicator.size == 1 and topology.placement.order is None
            is_dense = is_in_order and self._all.counts_from_0
            self.by_inner = (
                arrays.to_numpy(self._all.ids) if is_dense else topology.placement.ordinals
            )
            return
        ids = arrays.joined([own.ids for own in directories], graph.settings.stored_id_type)
        self._all = Directory.of_distinct(topology.communicator, ids)
        places = np.arange(self._all.start, self._all.start + len(self._all))
        by_row = (
            self._all.find(own.ids).fetch(places) * len(directories) + at
            for at, own in enumerate(directories)
        )
        self.by_inner = topology.placement.to_inner(join_rows(by_row, np.int64))

    def columns(self, name: str, ordinals: Ints) -> dict[str, pa.Array]:
        """The vertices' ids, and if there are several labels those too. Below 0 is null."""
        is_missing = ordinals < 0 if ordinals.min(initial=0) < 0 else None
        known, count = ordinals if is_missing is None else ordinals.clip(0), len(self._labels)
        ids = self._all.ids_of(known // count if count > 1 else known)
        columns = {name: self._graph.settings.shown_ids(ids)}
        if count > 1:
            labels = arrays.take(arrays.id_array(self._labels, arrays.TEXT), known % count)
            columns[f"{name}_label" if name else "label"] = labels
        if is_missing is None:
            return columns
        return {key: arrays.with_nulls(values, is_missing) for key, values in columns.items()}

    def share_ids(self, ordinals: Ints) -> bool:
        """Whether two of the vertices have one id, on different labels."""

        def distinct(numbers: Ints) -> int:
            unique = arrays.to_arrow(np.unique(numbers))
            return Directory.of_distinct(self._all.communicator, unique).total

        return len(self._labels) > 1 and distinct(ordinals) > distinct(
            ordinals // len(self._labels)
        )
