"""A NetworkX graph as a `View`. Each part is converted when a call first needs it."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import networkx as nx

from graphscope import _core
from graphscope.networkx_backend.view import Edges, View, Weights

_PLAIN_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)


class Converted(View):
    def __init__(self, source: Any) -> None:
        super().__init__(source.is_directed())
        self._source = source

    def __getstate__(self) -> dict[str, Any]:
        """It lies in the source's cache, which goes along when that is copied or pickled."""
        return {"directed": self.directed, "_source": self._source, "_kept": {}}

    @cached_property
    def nodes(self) -> list[Any]:
        return list(self._source.adj)

    @property
    def edges(self) -> Edges:
        return self._read[0]

    @property
    def is_multigraph(self) -> bool:
        return bool(self._source.is_multigraph())

    def networkx(self) -> Any:
        return self._source

    def node_values(self, attribute: Hashable) -> list[Any]:
        data = self._source.nodes
        return [data[node].get(attribute) for node in self.nodes]

    @cached_property
    def _read(self) -> tuple[Edges, list[Any]]:
        """The edges, and their dicts of attributes."""
        adjacency, is_multigraph = vars(self._source)["_adj"], self.is_multigraph
        if type(adjacency) is not dict or type(self._source) not in _PLAIN_CLASSES:
            # A view, or a subclass that may have mappings of its own.
            adjacency = {
                node: {key: dict(own) if is_multigraph else own for key, own in neighbours.items()}
                for node, neighbours in self._source.adj.items()
            }
        *ends, attributes = _core.read_networkx_edges(
            adjacency, self.index, self.directed, is_multigraph
        )
        return Edges(*ends), attributes

    def _read_weights(self, attribute: Hashable) -> Weights | None:
        values, integers, floats = _core.read_networkx_numbers(self._read[1], attribute, 1)
        if integers + floats == 0 and (values == 1).all():
            return None
        return Weights(values, are_integers=floats == 0, are_floats=floats == len(values))


def converted(source: Any) -> Converted:
    """NetworkX keeps a conversion for each set of attributes. Here they are all the same one."""
    known = known_conversion(source)
    return Converted(source) if known is None else known


def known_conversion(source: Any) -> Converted | None:
    cache = getattr(source, "__networkx_cache__", None) or {}
    found = (own for own in cache.get("backends", {}).get("grapeshot", {}).values())
    return next(
        (own for own in found if isinstance(own, Converted) and own.networkx() is source), None
    )


def up_to_date(view: Converted) -> Converted:
    """Nothing clears the cache of a subgraph view when the graph behind it changes."""
    return Converted(view.networkx()) if hasattr(view.networkx(), "_graph") else view
