"""A graph's fragment on this worker, and the ties between it and the tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.edge_shuffle import EdgeShuffle
from graphscope.engine.numbering import Numbering, label_rows
from graphscope.engine.placement import Placement, fragment_of
from graphscope.engine.tables import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.memory import release_unused

NARROW_EDGE_LIMIT = 1 << 32


class Topology:
    """All methods are collective."""

    def __init__(self, graph: PropertyGraph, communicator: Communicator) -> None:
        self.communicator = communicator
        self.rows = label_rows(graph)
        numbering = Numbering(graph, communicator)
        self.placement = Placement(numbering)
        addresses = numbering.by_code(self.placement.addresses)
        del numbering

        strategies = {block.load_strategy for block in graph.blocks()} or {
            graph.settings.load_strategy
        }
        with_outgoing = not graph.settings.directed or strategies != {"only_in"}
        with_incoming = not graph.settings.directed or strategies != {"only_out"}
        self.shuffle = EdgeShuffle(
            communicator, graph.blocks(), addresses, with_outgoing, with_incoming
        )
        edges = self.shuffle.edges(addresses, self.placement.inner_count)
        del addresses
        release_unused()
        self.fragment = _core.Fragment(
            communicator,
            directed=graph.settings.directed,
            with_outgoing=with_outgoing,
            with_incoming=with_incoming,
            inner_count=self.placement.inner_count,
            dictionaries=edges.dictionaries,
            chunks=edges.chunks,
            wide_edge_numbers=sum(len(chunk[0]) for chunk in edges.chunks) >= NARROW_EDGE_LIMIT,
        )
        # Edge properties in CSR order, by name and direction.
        self.arranged: dict[tuple[str, _core.Direction], NDArray[Any]] = {}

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
        release_unused()
    return topology
