"""Measures of the distances between all nodes."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx

from graphscope import algorithms
from graphscope.networkx_backend.functions.centrality import however_long
from graphscope.networkx_backend.functions.paths import WEIGHTS, Search, refusal
from graphscope.networkx_backend.registry import HEAVY, Arguments, served
from graphscope.networkx_backend.view import Engine, View

_EXTREMES = f"It declines `e` and `usebounds`. {WEIGHTS}"
# Each node's search is a run of its own, which on a smaller graph costs more than NetworkX's.
_RUN_FOR_EACH_NODE = 10_000


def _is_connected(G: View, engine: Engine) -> bool:
    groups = (algorithms.scc if G.directed else algorithms.wcc)(engine.graph).to_numpy()
    return bool((groups == groups[0]).all())


def _over_all_pairs(measure: Callable[..., Any], engine: Engine) -> Any:
    with however_long():
        return measure(engine.graph, engine.weight)


def _eccentricities(G: View, nodes: list[Any], weight: Hashable | None) -> dict[Any, Any]:
    search, result = Search(G, weight), {}
    for node in nodes:
        found, lengths = search.reached([node])
        if len(found) < len(G):
            what = "digraph is not strongly" if G.directed else "graph is not"
            raise nx.NetworkXError(f"Found infinite path length because the {what} connected")
        result[node] = lengths.max().item() or 0  # a node's distance to itself is an int
    return result


def _of_all(G: View, weight: Hashable | None) -> dict[Any, Any]:
    """Kept, as scripts tend to ask for several of the measures that follow from it."""
    return G.kept(("eccentricities", weight), lambda: _eccentricities(G, G.nodes, weight))


def _has_lengths(given: Arguments) -> str | None:
    return None if given["sp"] is None else "the lengths are given"


def _declines_eccentricity(given: Arguments) -> str | None:
    graph, chosen = given["G"], given["v"]
    if chosen is None or given["sp"] is not None:
        return _has_lengths(given)
    return refusal(graph, chosen if isinstance(chosen, list | set) else [chosen])


def _declines_extremes(given: Arguments) -> str | None:
    if given["e"] is not None:
        return "the eccentricities are given"
    return "NetworkX's bounds need fewer searches" if given["usebounds"] else None


@served(
    multigraphs=True,
    declines=_declines_eccentricity,
    least_edges=_RUN_FOR_EACH_NODE,
    note="It declines `sp`. It declines a `v` that is no node, list or set, that comes with a "
    f"large view or a short search, or that one of NetworkX's own algorithms passes. {WEIGHTS}",
)
def eccentricity(G: View, v: Any = None, sp: None = None, weight: Hashable | None = None) -> Any:
    if v is None:
        return dict(_of_all(G, weight))
    if v in G:
        return _eccentricities(G, [v], weight)[v]
    if not isinstance(v, list | set) or not all(isinstance(node, Hashable) for node in v):
        raise NotImplementedError("v is no node, and no list or set of them")
    return _eccentricities(G, [node for node in v if node in G], weight)


_extreme = served(
    multigraphs=True, declines=_declines_extremes, least_edges=_RUN_FOR_EACH_NODE, note=_EXTREMES
)


@_extreme
def diameter(
    G: View, e: None = None, usebounds: bool = False, weight: Hashable | None = None
) -> Any:
    return max(_of_all(G, weight).values())


@_extreme
def radius(G: View, e: None = None, usebounds: bool = False, weight: Hashable | None = None) -> Any:
    return min(_of_all(G, weight).values())


@_extreme
def periphery(
    G: View, e: None = None, usebounds: bool = False, weight: Hashable | None = None
) -> list[Any]:
    most = diameter(G, weight=weight)
    return [node for node, own in _of_all(G, weight).items() if own == most]


@served(
    multigraphs=True,
    declines=_declines_extremes,
    least_edges=_RUN_FOR_EACH_NODE,
    note=f"{_EXTREMES} It declines an unweighted tree, for which NetworkX has a faster way.",
)
def center(
    G: View, e: None = None, usebounds: bool = False, weight: Hashable | None = None
) -> list[Any]:
    if weight is None and not G.directed:
        if not len(G):
            raise nx.NetworkXPointlessConcept("G has no nodes.")
        if len(G.edges.sources) == len(G) - 1:
            raise NotImplementedError("the graph may be a tree")
    least = radius(G, weight=weight)
    return [node for node, own in _of_all(G, weight).items() if own == least]


def _declines_method(given: Arguments) -> str | None:
    is_known = given["method"] in (None, "unweighted", "dijkstra", "bellman-ford")
    return None if is_known else "the method is not one that searches from each node"


@served(
    multigraphs=True,
    declines=_declines_method,
    least_edges=HEAVY,
    note="It declines negative weights and the Floyd-Warshall methods.",
)
def average_shortest_path_length(
    G: View, weight: Hashable | None = None, method: str | None = None
) -> float:
    if not len(G):
        raise nx.NetworkXPointlessConcept("the null graph has no paths to take the average of")
    if len(G) == 1:
        return 0
    engine = G.engine(None if method == "unweighted" else weight)
    if not _is_connected(G, engine):
        raise nx.NetworkXError(f"Graph is not {'strongly ' * G.directed}connected.")
    return float(_over_all_pairs(algorithms.average_shortest_path_length, engine))


@served(
    multigraphs=True,
    least_edges=HEAVY,
    note=f"{WEIGHTS} It declines a sum of ints of 2^50 or more, which might be rounded.",
)
def wiener_index(G: View, weight: Hashable | None = None) -> float:
    if not len(G):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    search, pairs = Search(G, weight), len(G) * (len(G) - 1)
    if not _is_connected(G, search.engine):
        return math.inf
    total: float = 0
    if pairs:
        total = pairs * _over_all_pairs(algorithms.average_shortest_path_length, search.engine)
    if not search.has_floats:
        if total >= 2**50:
            raise NotImplementedError("the sum is too large to be exact")
        total = round(total)
    return total if G.directed else total / 2


@served(
    multigraphs=True,
    declines=_has_lengths,
    least_edges=HEAVY,
    note="It declines `sp` and negative weights.",
)
def harmonic_diameter(G: View, sp: None = None, *, weight: Hashable | None = None) -> float:
    if len(G) < 2:
        return math.nan
    total = float(
        _over_all_pairs(algorithms.harmonic_centrality, G.engine(weight)).to_numpy().sum()
    )
    return len(G) * (len(G) - 1) / total if total else math.inf
