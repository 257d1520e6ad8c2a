"""A fragment, with the means to bring it more of its edges' and vertices' data."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments import edge_shuffle
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.fragments.placement import Placement, fragment_of
from graphscope.engine.tables.edge_weights import likely_weight, valid_weights
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.routing import Route
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.memory import release_unused

T = TypeVar("T")
NARROW_EDGE_LIMIT = 1 << 32
# For each vertex, as paging its arrays in afresh would take a first call as long as its own work.
# A byte less is kept for each edge, since it is with many edges that memory is short.
_FIRST_CALL_BYTES = 40


def stored_directions(graph: PropertyGraph) -> list[_core.Direction]:
    """Those for which the graph's fragments have lists."""
    strategies = {block.load_strategy for block in graph.blocks()} or {graph.settings.load_strategy}
    if not graph.settings.directed or strategies == {"only_out"}:
        return [_core.Direction.OUT]
    return [_core.Direction.OUT] * (strategies != {"only_in"}) + [_core.Direction.IN]


class _Edges(NamedTuple):
    """The ties between a fragment's edges and the rows of the tables."""

    shuffle: edge_shuffle.EdgeShuffle
    by_block: list[int]
    are_numbered: bool = True  # or a lone worker's fragment does that when it first needs to


class Cut:
    """In an edge cut, an edge is on the fragments that own its ends. In a vertex cut it is on one.

    All methods are collective.
    """

    def __init__(
        self,
        graph: PropertyGraph,
        communicator: Communicator,
        placement: Placement,
        fragment: _core.Fragment,
        edges: _Edges | None = None,
    ) -> None:
        """A patched fragment comes without `edges`."""
        self.communicator, self.placement, self.fragment = communicator, placement, fragment
        self._directed = graph.settings.directed
        self.has_outgoing = _core.Direction.OUT in stored_directions(graph)
        self._cache: dict[Hashable, Any] = {}
        self._edges, self._unnumbered = edges, None if edges else graph.without_properties()

    @classmethod
    def build(
        cls,
        numbering: Numbering,
        placement: Placement,
        is_vertex_cut: bool,
        stored: _core.Fragment | None = None,
        numbers_now: bool = False,
    ) -> Cut:
        graph, communicator = numbering.graph, numbering.communicator
        with_outgoing = _core.Direction.OUT in stored_directions(graph)
        with_incoming = not graph.settings.directed or _core.Direction.IN in stored_directions(
            graph
        )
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
        shuffle = edge_shuffle.EdgeShuffle(communicator, numbering.blocks, routers)
        edges = shuffle.edges(addresses, placement.inner_count)
        ties = _Edges(shuffle, edges.by_block)
        if stored is not None:
            return cls(graph, communicator, placement, stored, ties)
        del addresses
        release_unused()
        # A lone worker's shuffle keeps the arrays that its edges can be numbered from later.
        may_wait = communicator.size == 1 and not numbers_now
        name = likely_weight(graph) if may_wait and with_outgoing else None
        weights = valid_weights(graph, name) if name else None
        has_properties = any(label.columns for label in graph.edges.values())
        later = may_wait and (weights is not None or not has_properties)
        fragment, weights = _core.build_fragment(
            communicator,
            directed=graph.settings.directed,
            with_outgoing=with_outgoing,
            with_incoming=with_incoming,
            is_vertex_cut=is_vertex_cut,
            inner_count=placement.inner_count,
            dictionaries=edges.dictionaries,
            chunks=edges.chunks,
            wide_edge_numbers=sum(edges.by_block) >= NARROW_EDGE_LIMIT,
            numbers_later=later,
            weights=weights,
        )
        cut = cls(graph, communicator, placement, fragment, ties._replace(are_numbered=not later))
        if name and weights is not None:
            cut.keep(cut.weights_key(graph, name, _core.Direction.OUT), weights)
        del edges
        release_unused(max(0, _FIRST_CALL_BYTES * placement.inner_count - sum(ties.by_block)))
        return cut

    def numbered_edges(self) -> _Edges:
        """A patched fragment gets the numbers of its edges here, by a build from the tables."""
        if self._unnumbered and self.communicator.any(self._edges is None):
            numbering = Numbering(self._unnumbered, self.communicator)
            twin = Cut.build(numbering, self.placement, is_vertex_cut=False, numbers_now=True)
            self.fragment.take_numbers(twin.fragment)
            self._edges = twin.numbered_edges()
        assert self._edges
        return self._edges

    def has_edge_numbers(self) -> bool:
        """Whether `arrange` can do without a build."""
        return not self.communicator.any(self._edges is None or not self._edges.are_numbered)

    @property
    def shuffle(self) -> edge_shuffle.EdgeShuffle:
        return self.numbered_edges().shuffle

    def keep(self, key: Hashable, value: object) -> None:
        self._cache[key] = value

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

    def weights_key(self, graph: PropertyGraph, name: str, direction: _core.Direction) -> Hashable:
        # Not by name, as graphs that share a fragment may have different properties of one name.
        columns = (label.columns[name].identity for label in graph.edges.values())
        return "weights", *columns, self.stored_as(direction)

    def weights_at_hand(
        self, graph: PropertyGraph, name: str, direction: _core.Direction
    ) -> NDArray[Any] | None:
        key = self.weights_key(graph, name, direction)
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
