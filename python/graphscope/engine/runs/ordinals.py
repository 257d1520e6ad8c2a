"""Numbers that stand for vertices in kernels, and compare as the vertices do."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from graphscope.engine.fragments.numbering import join_rows
from graphscope.engine.fragments.placement import Placement
from graphscope.engine.tables.directory import Directory
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator


class Ordinals:
    """Vertices compare by id, and then by the order of their labels. All methods are collective."""

    def __init__(self, graph: PropertyGraph, communicator: Communicator) -> None:
        self._graph, self._labels = graph, list(graph.vertices)
        self._directories = graph.directories()
        if len(self._directories) == 1:
            self._all = self._directories[0]
        else:
            ids = [own.ids for own in self._directories]
            joined = arrays.joined(ids, graph.settings.stored_id_type)
            self._all = Directory.of_distinct(communicator, joined)

    def by_row(self) -> Ints:
        if len(self._directories) == 1 and self._all.counts_from_0:
            return arrays.to_numpy(self._all.ids)
        places = np.arange(self._all.start, self._all.start + len(self._all))
        if len(self._directories) == 1:
            return places
        parts = (
            self._all.find(own.ids).fetch(places) * len(self._directories) + at
            for at, own in enumerate(self._directories)
        )
        return join_rows(parts, np.int64)

    def by_inner(self, placement: Placement) -> Ints:
        is_in_order = self._all.communicator.size == 1 and placement.order is None
        if len(self._directories) == 1 and not (is_in_order and self._all.counts_from_0):
            return placement.ordinals
        return placement.to_inner(self.by_row())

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

    def warnings_for_groups(self, ordinals: Ints) -> list[str]:
        """One, if two groups are named after vertices that have one id, on different labels."""

        def distinct(numbers: Ints) -> int:
            unique = arrays.to_arrow(np.unique(numbers))
            return Directory.of_distinct(self._all.communicator, unique).total

        count = len(self._labels)
        if count < 2 or distinct(ordinals) == distinct(ordinals // count):
            return []
        return [
            "different groups are named after vertices with the same id on different labels; "
            "group by the result together with 'r.label', which is that vertex's label"
        ]
