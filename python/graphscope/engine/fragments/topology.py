"""A graph's fragment on this worker, and the ties between it and the tables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.numbering import Numbering, label_rows
from graphscope.engine.fragments.placement import Placement, SortKeys
from graphscope.engine.fragments.vertex_order import for_locality
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.communicator import Communicator


class Topology:
    """All methods are collective."""

    def __init__(
        self,
        graph: PropertyGraph,
        communicator: Communicator,
        sort_keys: SortKeys = for_locality,
        known_order: Callable[[], arrays.Codes | None] | None = None,
        stored: _core.Fragment | None = None,
    ) -> None:
        """A snapshot or a checkpoint knows the order, and a snapshot may have the fragment too."""
        self.communicator = communicator
        self.rows = label_rows(graph)
        numbering = Numbering(graph, communicator)
        self.placement = Placement(numbering, sort_keys, known_order)
        is_vertex_cut = graph.settings.partitioner == "vertex_cut" and communicator.size > 1
        self.own_cut = Cut(numbering, self.placement, is_vertex_cut, stored)
        self._cuts = {is_vertex_cut: self.own_cut}

    def edge_cut(self, graph: PropertyGraph) -> Cut:
        return self._cut(graph, is_vertex_cut=False)

    def vertex_cut(self, graph: PropertyGraph) -> Cut:
        # A single fragment is both kinds at once.
        return self._cut(graph, is_vertex_cut=self.communicator.size > 1)

    def _cut(self, graph: PropertyGraph, is_vertex_cut: bool) -> Cut:
        """The kind that the partitioner doesn't make is built when an app first needs it."""
        if self.communicator.any(is_vertex_cut not in self._cuts):
            numbering = Numbering(graph, self.communicator)
            self._cuts[is_vertex_cut] = Cut(numbering, self.placement, is_vertex_cut)
        return self._cuts[is_vertex_cut]

    def find(self, graph: PropertyGraph, label: str, ids: list[Any]) -> arrays.Ints:
        """The name of each vertex in the core, or -1 where the label has none."""
        directory = graph.vertices[label].directory
        lookup = directory.find(arrays.id_array(ids, directory.ids.type))
        names = self.placement.names[self.rows[label]]
        found = lookup.fetch(names if len(names) else np.zeros(1, names.dtype))
        return np.where(lookup.found(), found.astype(np.int64), -1)

    def by_label(self, by_inner: Any) -> dict[str, pa.Array]:
        """From a value for each inner vertex to a column for each label's directory."""
        by_row = self.placement.to_rows(by_inner)
        column = arrays.to_arrow(by_row) if isinstance(by_row, np.ndarray) else by_row
        return {label: column[rows] for label, rows in self.rows.items()}


def topology_of(worker: Worker, graph: PropertyGraph) -> Topology:
    """Builds it on first use. Collective."""
    topology: Topology | None = graph.slot.topology
    # After a failed build some workers may have one, and all must take part in the next.
    if worker.communicator.any(topology is None) or topology is None:
        worker.progress.follow("building the fragment")
        topology = graph.slot.topology = Topology(graph, worker.communicator)
    return topology
