"""Spanning trees, and whether a graph is a tree."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from graphscope import algorithms
from graphscope.networkx_backend.from_networkx import Converted
from graphscope.networkx_backend.functions.components import weak_partition
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import View, numbered_graph
from graphscope.support.arrays import Ints

Edge = tuple[Any, ...]

_KRUSKAL = "Declines an `algorithm` other than Kruskal's, and weights that are NaN or infinite."


def _is_not_kruskal(arguments: Arguments) -> str | None:
    return None if arguments["algorithm"] == "kruskal" else "the algorithm is not Kruskal's"


def _forest(G: View, weight: Hashable | None, sign: int) -> Ints:
    """Positions in `G.edges`, in the order in which Kruskal's method takes them."""
    weights = G.weights(weight)
    if weights is None or sign > 0:
        engine = G.engine(weight, may_be_negative=True)
    else:
        engine = G.kept(
            ("negated", weight), lambda: numbered_graph(len(G), G.edges, -weights.values, False)
        )
    taken = np.flatnonzero(algorithms.minimum_spanning_forest(*engine).to_numpy())
    if weights is None:
        return taken
    return taken[np.argsort(sign * weights.values[taken], kind="stable")]


def _spanning_edges(
    G: View, weight: Hashable | None, sign: int, keys: bool, data: bool
) -> Iterator[Edge]:
    taken = _forest(G, weight, sign)
    pairs = zip(*(G.nodes_at(ends[taken]) for ends in G.edges), strict=True)
    if not data and not (keys and G.is_multigraph):
        return (pair for pair in pairs)
    attributes_of = G.networkx().get_edge_data
    if not G.is_multigraph:
        return ((u, v, attributes_of(u, v)) for u, v in pairs)

    def best_parallel(u: Any, v: Any) -> Edge:
        parallels = attributes_of(u, v).items()
        key, attributes = min(parallels, key=lambda item: sign * item[1].get(weight, 1))
        return (u, v, *([key] if keys else []), *([attributes] if data else []))

    return (best_parallel(u, v) for u, v in pairs)


def _spanning_tree(G: View, weight: Hashable | None, sign: int) -> Any:
    if G.directed:
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    edges, whole = _spanning_edges(G, weight, sign, keys=True, data=True), G.networkx()
    tree = type(whole)()
    tree.graph.update(whole.graph)
    tree.add_nodes_from(whole.nodes(data=True))
    tree.add_edges_from(edges)
    return tree


@served(multigraphs=True, declines=_is_not_kruskal, note=_KRUSKAL)
def minimum_spanning_edges(
    G: View,
    algorithm: str = "kruskal",
    weight: Hashable | None = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
) -> Iterator[Edge]:
    return _spanning_edges(G, weight, 1, keys, data)


@served(multigraphs=True, declines=_is_not_kruskal, note=_KRUSKAL)
def maximum_spanning_edges(
    G: View,
    algorithm: str = "kruskal",
    weight: Hashable | None = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
) -> Iterator[Edge]:
    return _spanning_edges(G, weight, -1, keys, data)


@served(multigraphs=True, declines=_is_not_kruskal, note=_KRUSKAL)
def minimum_spanning_tree(
    G: View,
    weight: Hashable | None = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
) -> Any:
    return _spanning_tree(G, weight, 1)


@served(multigraphs=True, declines=_is_not_kruskal, note=_KRUSKAL)
def maximum_spanning_tree(
    G: View,
    weight: Hashable | None = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
) -> Any:
    return _spanning_tree(G, weight, -1)


def _surplus_nodes(G: View) -> int:
    """Nodes less edges, which in a forest is the number of trees."""
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("G has no nodes.")
    # The count often settles the question, and then the edges need no conversion.
    count = G.networkx().number_of_edges() if isinstance(G, Converted) else len(G.edges.sources)
    return len(G) - int(count)


def _has_single_parents(G: View) -> bool:
    return int(np.bincount(G.edges.targets).max(initial=0)) <= 1


@served(multigraphs=True)
def is_forest(G: View) -> bool:
    trees = _surplus_nodes(G)
    return trees > 0 and weak_partition(G).size == trees


@served(multigraphs=True)
def is_tree(G: View) -> bool:
    return _surplus_nodes(G) == 1 and weak_partition(G).size == 1


@served(multigraphs=True)
def is_branching(G: View) -> bool:
    return is_forest(G) and _has_single_parents(G)


@served(multigraphs=True)
def is_arborescence(G: View) -> bool:
    return is_tree(G) and _has_single_parents(G)
