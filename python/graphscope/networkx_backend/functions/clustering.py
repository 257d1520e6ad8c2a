"""Triangles, and the coefficients that are made of them."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphscope import algorithms
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import View

_SOME_NODES = "Declines `nodes` on a NetworkX graph, where NetworkX looks only around those."
_COEFFICIENTS = f"Declines a `weight`. {_SOME_NODES}"


def _is_local_or_weighted(arguments: Arguments) -> str | None:
    if arguments.get("weight") is not None:
        return "the triangles are weighted"
    if arguments["nodes"] is not None and isinstance(arguments["G"], nx.Graph):
        return "only some nodes are asked for"
    return None


def _is_directed(arguments: Arguments) -> str | None:
    return "the graph is directed" if arguments["G"].is_directed() else None


def _triangles(G: View) -> NDArray[Any]:
    return algorithms.triangles(G.engine().graph).to_numpy()


def _chosen(G: View, values: NDArray[Any], nodes: Any) -> Any:
    """One node's value, or a dict for those of several that are in the graph."""
    if nodes is None:
        return G.by_node(values)
    if nodes in G:
        return values.item(G.index[nodes])
    try:
        return {node: values.item(G.index[node]) for node in nodes if node in G.index}
    except TypeError as error:
        raise nx.NetworkXError(f"{nodes!r} is neither a node nor a sequence of nodes") from error


@served(multigraphs=True, declines=_is_local_or_weighted, note=_SOME_NODES)
def triangles(G: View, nodes: Any = None) -> Any:
    if nodes is not None and G.is_multigraph:
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    return _chosen(G, _triangles(G), nodes)


@served(declines=_is_local_or_weighted, note=_COEFFICIENTS)
def clustering(G: View, nodes: Any = None, weight: None = None) -> Any:
    coefficients = algorithms.clustering(G.engine().graph).to_numpy()
    values = coefficients.astype(object)
    values[coefficients == 0] = 0  # NetworkX's zeros are ints
    return _chosen(G, values, nodes)


@served(declines=_is_local_or_weighted, note=_COEFFICIENTS)
def average_clustering(
    G: View, nodes: Any = None, weight: None = None, count_zeros: bool = True
) -> float:
    coefficients = algorithms.clustering(G.engine().graph).to_numpy()
    if nodes is not None:
        coefficients = np.array(list(_chosen(G, coefficients, nodes).values()))
    count = len(coefficients) if count_zeros else int(np.count_nonzero(coefficients))
    return float(coefficients.sum()) / count


@served(declines=_is_directed, note="Declines a directed graph.")
def transitivity(G: View) -> float:
    corners = int(_triangles(G).sum(dtype=np.int64))
    if corners == 0:
        return 0
    is_link = G.edges.sources != G.edges.targets
    outward, inward = (np.bincount(ends[is_link], minlength=len(G)) for ends in G.edges)
    degrees = outward + inward
    return 2 * corners / int((degrees * (degrees - 1)).sum())
