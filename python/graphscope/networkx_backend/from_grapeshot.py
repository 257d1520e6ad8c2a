"""One of our own graphs as a `View`. Its nodes are its ids, in ascending order."""

from __future__ import annotations

import weakref
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.api.graph.graph import Graph, held_graph
from graphscope.engine.tables import ids as id_columns
from graphscope.networkx_backend.view import WEIGHT, Edges, Engine, View, Weights
from graphscope.support import arrays
from graphscope.support.arrays import Ints

_views: weakref.WeakKeyDictionary[Graph, Native] = weakref.WeakKeyDictionary()


def native(graph: Graph) -> Native:
    if graph not in _views:
        _views[graph] = Native(Graph(held_graph(graph)))  # a twin, or the key would never die
    return _views[graph]


class Native(View):
    """Built-ins run on the graph itself, wherever its session is."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.is_directed())
        self._graph, self._held = graph, held_graph(graph)

    def _ids(self, column: pa.Array | pa.ChunkedArray) -> pa.Array:
        return arrays.one_chunk(column).cast(self._held.summary.settings.stored_id_type)

    def _column(self, kind: str, ids: list[str], properties: list[str]) -> pa.Table:
        (label,) = self._held.scope.labels(kind)
        return self._held.own_columns(kind, label, ids, properties)

    def _has(self, kind: str, attribute: Hashable) -> bool:
        labels = self._held.scope.labels(kind).values()
        return any(item.name == attribute for own in labels for item in own.data_properties())

    @cached_property
    def _ascending(self) -> pa.Array:
        return self._ids(self._column("vertex", ["id"], []).column(0))

    @cached_property
    def nodes(self) -> list[Any]:
        return list(self._ascending.to_pylist())

    @cached_property
    def edges(self) -> Edges:
        ends = self._column("edge", ["src", "dst"], []).columns
        return Edges(*(id_columns.lower_bounds(self._ascending, self._ids(own)) for own in ends))

    @property
    def is_multigraph(self) -> bool:
        return self._graph.is_multigraph()

    def networkx(self) -> Any:
        return self.kept("networkx", self._graph.to_networkx)

    def node_values(self, attribute: Hashable) -> list[Any]:
        if not self._has("vertex", attribute):
            return [None] * len(self)
        return list(self._column("vertex", [], [str(attribute)]).column(0).to_pylist())

    def _read_weights(self, attribute: Hashable) -> Weights | None:
        if not self._has("edge", attribute):
            return None
        column = self._column("edge", [], [str(attribute)]).column(0)
        is_integer = pa.types.is_integer(column.type)
        if not is_integer and not pa.types.is_floating(column.type):
            raise NotImplementedError(f"{attribute!r} is {column.type}, and no int or float")
        values = arrays.to_numpy(column.cast(pa.float64(), safe=False).fill_null(1))
        if is_integer and np.abs(values).max(initial=0) >= 2**53:
            raise NotImplementedError(f"{attribute!r} has integers that a float can't hold")
        self.kept(("has nulls", attribute), lambda: column.null_count > 0)
        return Weights(values, is_integer, not is_integer and column.null_count == 0)

    def _weighted(self, attribute: Hashable | None, weights: Weights | None) -> Engine:
        if weights is None or not self._kept["has nulls", attribute]:
            return Engine(self._graph, weights and str(attribute))
        sources, targets = (arrays.take(self._ascending, own) for own in self.edges)
        (label,) = self._held.summary.vertices
        edges = pa.table(
            [sources, targets, arrays.to_arrow(weights.values)], ["src", "dst", WEIGHT]
        )
        graph = self._graph.project({label: []}, {})
        return Engine(graph.add_edges(edges, src_field="src", dst_field="dst"), WEIGHT)

    def id_of(self, node: Any) -> Any:
        return self.nodes[self.index[node]]

    def positions(self, ids: NDArray[Any]) -> Ints:
        return id_columns.lower_bounds(self._ascending, self._ids(pa.array(ids)))
