"""A graph's fragment on this worker, and the ties between it and the tables."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.numbering import Numbering, label_rows
from graphscope.engine.fragments.placement import Placement, fragment_of
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.communicator import Communicator


class Stored(NamedTuple):
    """A lone worker's fragment, as a snapshot has it."""

    order: arrays.Codes | None
    fragment: _core.Fragment


class Topology:
    """All methods are collective."""

    def __init__(
        self, graph: PropertyGraph, communicator: Communicator, stored: Stored | None = None
    ) -> None:
        self.communicator = communicator
        self.rows = label_rows(graph)
        numbering = Numbering(graph, communicator)
        self.placement = Placement(numbering, (lambda: stored.order) if stored else None)
        is_vertex_cut = graph.settings.partitioner == "vertex_cut" and communicator.size > 1
        self.own_cut = Cut(
            numbering, self.placement, is_vertex_cut, stored.fragment if stored else None
        )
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

    def find(self, graph: PropertyGraph, label: str, vertex: int | str) -> tuple[int, int] | None:
        """The fragment and the local id of a vertex, if the label has it."""
        directory = graph.vertices[label].directory
        lookup = directory.find(arrays.id_array([vertex], directory.ids.type))  # type: ignore[arg-type]
        if not lookup.found()[0]:
            return None
        address = lookup.fetch(self.placement.addresses[self.rows[label]])
        return int(fragment_of(address)[0]), int(address.astype(np.uint32)[0])

    def by_label(self, by_inner: Any) -> dict[str, pa.Array]:
        """From a value for each inner vertex to a column for each label's directory."""
        by_row = self.placement.to_rows(by_inner)
        column = arrays.to_arrow(by_row) if isinstance(by_row, np.ndarray) else by_row
        return {label: column[rows] for label, rows in self.rows.items()}


def topology_of(worker: Worker, graph: PropertyGraph) -> Topology:
    """Builds it on first use. Collective."""
    topology = graph.slot.topology
    # After a failed build some workers may have one, and all must take part in the next.
    if worker.communicator.any(topology is None) or topology is None:
        worker.progress.follow("building the fragment")
        topology = graph.slot.topology = Topology(graph, worker.communicator)
    return topology
