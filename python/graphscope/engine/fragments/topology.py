"""A graph's fragment on this worker, and the ties between it and the tables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.cut import Cut, stored_directions
from graphscope.engine.fragments.numbering import Numbering, label_rows
from graphscope.engine.fragments.partitioners import Owners
from graphscope.engine.fragments.patching import patched_cut
from graphscope.engine.fragments.placement import Placement, SortKeys
from graphscope.engine.fragments.thinning import thinned_cut
from graphscope.engine.fragments.vertex_order import for_locality
from graphscope.engine.tables.changes import changes_between, is_subgraph, small_batch
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.communicator import Communicator

# Of the vertices and edges. After more changes than this, the order and the owners are chosen anew.
_MOST_DRIFT = 1 / 4
# A subgraph with less of its graph than this is built faster than it is filtered.
_LEAST_SHARE = 1 / 4


class Topology:
    """All methods are collective."""

    def __init__(
        self, graph: PropertyGraph, cut: Cut, is_vertex_cut: bool = False, drift: int = 0
    ) -> None:
        """`drift` counts the changes that were patched in since the vertices were put in order."""
        self.communicator, self.placement = cut.communicator, cut.placement
        self.rows, self.drift = label_rows(graph), drift
        self.own_cut = cut
        self._cuts = {is_vertex_cut: cut}

    @classmethod
    def build(
        cls,
        graph: PropertyGraph,
        communicator: Communicator,
        sort_keys: SortKeys = for_locality,
        known_order: Callable[[], arrays.Codes | None] | None = None,
        stored: _core.Fragment | None = None,
        owners: Owners | None = None,
    ) -> Topology:
        """A snapshot or a checkpoint knows the order, and a snapshot may have the fragment too."""
        numbering = Numbering(graph, communicator)
        placement = Placement(numbering, sort_keys, known_order, owners)
        is_vertex_cut = _is_vertex_cut(graph, communicator)
        return cls(graph, Cut.build(numbering, placement, is_vertex_cut, stored), is_vertex_cut)

    def edge_cut(self, graph: PropertyGraph) -> Cut:
        return self._cut(graph, is_vertex_cut=False)

    def vertex_cut(self, graph: PropertyGraph) -> Cut:
        # A single fragment is both kinds at once.
        return self._cut(graph, is_vertex_cut=self.communicator.size > 1)

    def _cut(self, graph: PropertyGraph, is_vertex_cut: bool) -> Cut:
        """The kind that the partitioner doesn't make is built when an app first needs it."""
        if self.communicator.any(is_vertex_cut not in self._cuts):
            numbering = Numbering(graph, self.communicator)
            self._cuts[is_vertex_cut] = Cut.build(numbering, self.placement, is_vertex_cut)
        return self._cuts[is_vertex_cut]

    def find(self, graph: PropertyGraph, label: str, ids: list[Any]) -> arrays.Ints:
        """The name of each vertex in the core, or -1 where the label has none."""
        directory = graph.vertices[label].directory
        wanted = arrays.id_array(ids, directory.ids.type)
        return directory.values_for(wanted, self.placement.names[self.rows[label]])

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
        topology = _patched(graph, worker.communicator)
        graph.slot.base = None
        topology = graph.slot.topology = topology or Topology.build(graph, worker.communicator)
    return topology


def _is_vertex_cut(graph: PropertyGraph, communicator: Communicator) -> bool:
    return graph.settings.partitioner == "vertex_cut" and communicator.size > 1


def _patched(graph: PropertyGraph, communicator: Communicator) -> Topology | None:
    """Made from that of an earlier graph, if there is one that differs little."""
    base = graph.slot.base
    if communicator.any(base is None or base.slot.topology is None) or base is None:
        return None
    if _is_vertex_cut(graph, communicator) or stored_directions(base) != stored_directions(graph):
        return None
    old: Topology = base.slot.topology
    (vertices, edges), (vertices_before, edges_before) = (
        (own.vertex_count(), communicator.sum(own.own_edges())) for own in (graph, base)
    )
    drift = old.drift + abs(vertices - vertices_before)
    most = min(small_batch(edges), int((vertices + edges) * _MOST_DRIFT) - drift)
    changes = changes_between(base, graph, most, communicator)
    if changes is not None and (cut := patched_cut(base, old.own_cut, graph, changes)):
        return Topology(graph, cut, drift=drift + len(changes))
    is_large = vertices > _LEAST_SHARE * vertices_before and edges > _LEAST_SHARE * edges_before
    if is_large and vertices <= vertices_before and is_subgraph(graph, base, communicator):
        return Topology(graph, thinned_cut(base, old.own_cut, graph), drift=old.drift)
    return None
