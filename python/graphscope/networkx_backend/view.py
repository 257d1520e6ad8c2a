"""What a served function sees of its graph, whether that came from NetworkX or is one of ours."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.session.session import Session
from graphscope.support import arrays
from graphscope.support.arrays import Ints

T = TypeVar("T")
WEIGHT = "weight"


class Edges(NamedTuple):
    """Positions in `View.nodes`, in the order of ``G.edges``."""

    sources: Ints
    targets: Ints


class Weights(NamedTuple):
    values: NDArray[np.float64]  # in the order of `Edges`, with 1 where the attribute is missing
    are_integers: bool  # if so, NetworkX's sums of them are ints
    are_floats: bool  # if neither, the type of a sum depends on its terms


class Engine(NamedTuple):
    """A graph to run a built-in on, and the property to pass as its weight."""

    graph: Graph
    weight: str | None


@functools.cache
def own_session() -> Session:
    """Not the default one, which a script may close or have spread over a cluster."""
    session = Session(num_workers=1, show_progress=False)
    session.g()  # or it would count as one that its user forgot to use
    return session


def numbered_graph(
    count: int, edges: Edges, weights: NDArray[Any] | None, directed: bool
) -> Engine:
    """With the ids 0 to count - 1."""
    columns = {"src": edges.sources, "dst": edges.targets}
    columns |= {} if weights is None else {WEIGHT: weights}
    graph = own_session().g(directed=directed, oid_type="int64", retain_oid=False)
    graph = graph.add_vertices(pa.table({"id": arrays.to_arrow(np.arange(count))}))
    table = pa.table({name: arrays.to_arrow(own) for name, own in columns.items()})
    graph = graph.add_edges(table, src_field="src", dst_field="dst")
    return Engine(graph, None if weights is None else WEIGHT)


class View(ABC):
    """A built-in's result on any `Engine` of it has a row for each of `nodes`, in that order.

    What can't be served raises NotImplementedError, on which NetworkX runs the call itself.
    """

    __networkx_backend__ = "grapeshot"

    def __init__(self, directed: bool) -> None:
        self.directed = directed
        self._kept: dict[Hashable, Any] = {}

    @property
    @abstractmethod
    def nodes(self) -> list[Any]: ...

    @property
    @abstractmethod
    def edges(self) -> Edges: ...

    @property
    @abstractmethod
    def is_multigraph(self) -> bool: ...

    @abstractmethod
    def networkx(self) -> Any:
        """The NetworkX graph, for a result that is a part of it. It must not be changed."""

    @abstractmethod
    def node_values(self, attribute: Hashable) -> list[Any]:
        """With None where a node lacks the attribute."""

    @abstractmethod
    def _read_weights(self, attribute: Hashable) -> Weights | None: ...

    @cached_property
    def index(self) -> dict[Any, int]:
        """Each node's position."""
        return dict(zip(self.nodes, range(len(self.nodes)), strict=True))

    @cached_property
    def has_loops(self) -> bool:
        return bool((self.edges.sources == self.edges.targets).any())

    def __len__(self) -> int:
        return len(self.nodes)

    def __contains__(self, node: object) -> bool:
        try:
            return node in self.index
        except TypeError:
            return False

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """For something that is worth making only once for each graph."""
        if key not in self._kept:
            self._kept[key] = make()
        value: T = self._kept[key]
        return value

    def weights(self, attribute: Hashable | None) -> Weights | None:
        """None if no edge has the attribute, so that each weighs the integer 1."""
        if attribute is None:
            return None
        return self.kept(("weights", attribute), lambda: self._checked_weights(attribute))

    def _checked_weights(self, attribute: Hashable) -> Weights | None:
        weights = self._read_weights(attribute)
        if weights and not np.isfinite(weights.values).all():
            raise NotImplementedError(f"{attribute!r} is not a finite int or float on every edge")
        return weights

    def engine(self, attribute: Hashable | None = None, may_be_negative: bool = False) -> Engine:
        """The graph with the ids that `id_of` gives, and with the attribute as its weight."""
        weights = self.weights(attribute)
        if weights is None:
            return Engine(self._any_engine(), None)
        is_signed = self.kept(("is signed", attribute), lambda: weights.values.min(initial=0) < 0)
        if is_signed and not may_be_negative:
            raise NotImplementedError(f"{attribute!r} is negative on an edge")
        return self.kept(("engine", attribute), lambda: self._weighted(attribute, weights))

    def _any_engine(self) -> Graph:
        for key, known in list(self._kept.items()):
            if isinstance(key, tuple) and key[0] == "engine":
                return cast(Engine, known).graph
        return self.kept(("engine", None), lambda: self._weighted(None, None)).graph

    def _weighted(self, attribute: Hashable | None, weights: Weights | None) -> Engine:
        return numbered_graph(len(self), self.edges, weights and weights.values, self.directed)

    def id_of(self, node: Any) -> Any:
        """In `engine()`. The node must be in the graph."""
        return self.index[node]

    def positions(self, ids: NDArray[Any]) -> Ints:
        """Of some ids of `engine()`, such as those that name groups."""
        return ids

    def by_node(self, values: Context | NDArray[Any]) -> dict[Any, Any]:
        """A dict of Python's numbers, from a value for each node."""
        array = values.to_numpy("r") if isinstance(values, Context) else values
        return dict(zip(self.nodes, array.tolist(), strict=True))

    def nodes_at(self, positions: Ints) -> list[Any]:
        return list(map(self.nodes.__getitem__, positions.tolist()))
