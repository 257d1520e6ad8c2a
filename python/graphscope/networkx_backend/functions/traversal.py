"""What can be reached from a node."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import networkx as nx

from graphscope.networkx_backend.functions.paths import (
    SHORT_SEARCHES,
    WEIGHTS,
    Search,
    is_large,
    refusal,
    require,
    whole_hops,
)
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import View


def _others_in_reach(G: View, source: Any, backwards: bool) -> set[Any]:
    if source not in G.index:
        kind = "digraph" if G.directed else "graph"
        raise nx.NetworkXError(f"The node {source} is not in the {kind}.")
    found, hops = Search(G, backwards=backwards).reached([source])
    return set(G.nodes_at(found[hops > 0]))


@served(
    multigraphs=True,
    declines=lambda given: refusal(given["G"], [given["source"]]),
    note=SHORT_SEARCHES,
)
def descendants(G: View, source: Any) -> set[Any]:
    return _others_in_reach(G, source, backwards=False)


@served(
    multigraphs=True,
    declines=lambda given: refusal(given["G"], [given["source"]], backwards=True),
    note=SHORT_SEARCHES,
)
def ancestors(G: View, source: Any) -> set[Any]:
    return _others_in_reach(G, source, backwards=True)


@served(
    multigraphs=True,
    declines=lambda given: refusal(given["G"], [given["source"]], given["distance"]),
    note=SHORT_SEARCHES,
)
def descendants_at_distance(G: View, source: Any, distance: int) -> set[Any]:
    if source not in G:
        raise nx.NetworkXError(f"The node {source} is not in the graph.")
    found, hops = Search(G, cutoff=distance).reached([source])
    return set(G.nodes_at(found[hops == distance]))


def _declines_ego(given: Arguments) -> str | None:
    graph = given["G"]
    if given["undirected"] and graph.is_directed():
        return "the direction of the edges is to be ignored"
    if given["distance"] is not None and is_large(graph):
        return "a search with a radius may end within a small part of the graph"
    return refusal(graph, [given["n"]], given["radius"])


@served(
    multigraphs=True,
    declines=_declines_ego,
    note=f"The nodes may come in another order. {SHORT_SEARCHES} {WEIGHTS} It also declines "
    "`undirected` on a directed graph, and `distance` on a NetworkX graph of 200 nodes or more.",
)
def ego_graph(
    G: View,
    n: Any,
    radius: float = 1,
    center: bool = True,
    undirected: bool = False,
    distance: Hashable | None = None,
) -> Any:
    require(G, n)
    found, _ = Search(G, distance, whole_hops(radius) if distance is None else radius).reached([n])
    ego = G.networkx().subgraph(G.nodes_at(found)).copy()
    if not center:
        ego.remove_node(n)
    return ego
