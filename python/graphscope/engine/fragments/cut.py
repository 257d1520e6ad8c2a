"""A fragment, with the means to bring it more of its edges' and vertices' data."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments import edge_shuffle
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.fragments.placement import Placement, fragment_of
from graphscope.engine.tables.edge_weights import likely_weight, valid_weights
from graphscope.engine.tables.routing import Route
from graphscope.support import arrays
from graphscope.support.memory import release_unused

T = TypeVar("T")
NARROW_EDGE_LIMIT = 1 << 32
# For each vertex, as paging its arrays in afresh would take a first call as long as its own work.
# A byte less is kept for each edge, since it is with many edges that memory is short.
_FIRST_CALL_BYTES = 40


class Cut:
    """In an edge cut, an edge is on the fragments that own its ends. In a vertex cut it is on one.

    All methods are collective.
    """

    def __init__(
        self,
        numbering: Numbering,
        placement: Placement,
        is_vertex_cut: bool,
        stored: _core.Fragment | None = None,
    ) -> None:
        graph, communicator = numbering.graph, numbering.communicator
        self.communicator, self.placement = communicator, placement
        self._directed = directed = graph.settings.directed
        self._cache: dict[Hashable, Any] = {}

        strategies = {block.load_strategy for block in numbering.blocks} or {
            graph.settings.load_strategy
        }
        with_outgoing = not directed or strategies != {"only_in"}
        self.has_outgoing = with_outgoing
        with_incoming = not directed or strategies != {"only_out"}
        addresses = numbering.by_code(placement.addresses)
        if communicator.size == 1:
            routers = []
        elif not is_vertex_cut:
            routers = edge_shuffle.to_owners(addresses, with_outgoing, with_incoming)
        elif graph.settings.partitioner == "vertex_cut":
            routers = edge_shuffle.to_lesser_ends(addresses, numbering.by_code(numbering.degrees))
        else:
            routers = edge_shuffle.to_owners(addresses, at_source=False, at_target=True)
        numbering.release()  # before the peak of memory
        self.shuffle = edge_shuffle.EdgeShuffle(communicator, numbering.blocks, routers)
        edges = self.shuffle.edges(addresses, placement.inner_count)
        self.edges_by_block = edges.by_block
        if stored is not None:
            self.fragment = stored
            return
        del addresses
        release_unused()
        # A lone worker's shuffle keeps the arrays that its edges can be numbered from later.
        name = likely_weight(graph) if communicator.size == 1 and with_outgoing else None
        weights = valid_weights(graph, name) if name else None
        has_properties = any(label.columns for label in graph.edges.values())
        self.fragment, weights = _core.build_fragment(
            communicator,
            directed=directed,
            with_outgoing=with_outgoing,
            with_incoming=with_incoming,
            is_vertex_cut=is_vertex_cut,
            inner_count=placement.inner_count,
            dictionaries=edges.dictionaries,
            chunks=edges.chunks,
            wide_edge_numbers=sum(edges.by_block) >= NARROW_EDGE_LIMIT,
            numbers_later=communicator.size == 1 and (weights is not None or not has_properties),
            weights=weights,
        )
        if name and weights is not None:
            self._cache[self.weights_key(name, _core.Direction.OUT)] = weights
        del edges
        release_unused(max(0, _FIRST_CALL_BYTES * placement.inner_count - sum(self.edges_by_block)))

    def has_cached(self, key: Hashable) -> bool:
        # After a failure some workers may have it, and all must take part in building it again.
        return not self.communicator.any(key not in self._cache)

    def cached(self, key: Hashable, build: Callable[[], T]) -> T:
        if not self.has_cached(key):
            self._cache[key] = build()
        value: T = self._cache[key]
        return value

    def stored_as(self, direction: _core.Direction) -> _core.Direction:
        return direction if self._directed else _core.Direction.OUT

    def weights_key(self, name: str, direction: _core.Direction) -> Hashable:
        return "weights", name, self.stored_as(direction)

    def weights_at_hand(self, name: str, direction: _core.Direction) -> NDArray[Any] | None:
        key = self.weights_key(name, direction)
        return self._cache[key] if self.has_cached(key) else None

    def arrange(self, by_edge: NDArray[Any], direction: _core.Direction) -> NDArray[Any]:
        """From the order of `shuffle.column` to CSR order."""
        return self.fragment.arrange(by_edge, direction)

    def to_mirrors(self, by_inner: T) -> T:
        """For each outer vertex, the value that its owner has for it."""
        addresses = self.fragment.outer_addresses
        route = Route(self.communicator, fragment_of(addresses))
        values: T = arrays.take(by_inner, route.send(addresses.astype(np.uint32)))
        return route.reply(values)
