"""Centralities: by degree, by power iteration and by shortest paths."""

from __future__ import annotations

import contextlib
import math
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphscope import algorithms
from graphscope.networkx_backend.from_networkx import Converted
from graphscope.networkx_backend.functions.link_analysis import (
    as_matrix,
    converging,
    is_finite,
    odd_iteration,
)
from graphscope.networkx_backend.registry import HEAVY, ONCE_CONVERTED, Arguments, served
from graphscope.networkx_backend.view import Engine, View
from graphscope.support.wording import intercepting

# Under this mean the kernel may iterate with another shift than NetworkX's, and stop elsewhere.
_SMALL_WEIGHT = 0.2
_SAMPLED = "With `k`, the sources are those that NetworkX draws from the same seed. "


def _degree_shares(G: View, direction: str) -> dict[Any, float]:
    if len(G) <= 1:
        return dict.fromkeys(G.nodes, 1)
    degrees = algorithms.degree(G.engine().graph, direction).to_numpy()
    return G.by_node(degrees * (1 / (len(G) - 1)))


@served(multigraphs=True, least_edges=ONCE_CONVERTED)
def degree_centrality(G: View) -> dict[Any, float]:
    return _degree_shares(G, "both")


@served(multigraphs=True, least_edges=ONCE_CONVERTED)
def in_degree_centrality(G: View) -> dict[Any, float]:
    return _degree_shares(G, "in")


@served(multigraphs=True, least_edges=ONCE_CONVERTED)
def out_degree_centrality(G: View) -> dict[Any, float]:
    return _degree_shares(G, "out")


@served(
    declines=odd_iteration,
    note=f"Declines `nstart`, and weights whose mean size is under {_SMALL_WEIGHT}.",
)
def eigenvector_centrality(
    G: View, max_iter: int = 100, tol: float = 1e-6, nstart: None = None, weight: Any = None
) -> dict[Any, float]:
    if not len(G):
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    weight = weight or None
    weights = G.weights(weight)
    if weights and len(weights.values) and np.abs(weights.values).mean() < _SMALL_WEIGHT:
        raise NotImplementedError(f"{weight!r} is far below 1 on average")
    graph, name = as_matrix(G, weight, may_be_negative=True)
    failure = nx.PowerIterationFailedConvergence(max_iter)
    with converging(failure):
        scores = algorithms.eigenvector_centrality(graph, tol, max_iter - 1, name or False)
    if scores.stats.rounds > max_iter:  # it settled only on a second try, with scaled weights
        raise failure
    return G.by_node(scores)


def _odd_katz(given: Arguments) -> str | None:
    if not is_finite(given["alpha"]) or not is_finite(given["beta"]):
        return "alpha or beta is not one finite number"
    return odd_iteration(given)


@served(
    declines=_odd_katz,
    note="Declines `nstart`, a `beta` for each node, and an `alpha` with which scores overflow.",
)
def katz_centrality(
    G: View,
    alpha: float = 0.1,
    beta: float = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-6,
    nstart: None = None,
    normalized: bool = True,
    weight: Any = None,
) -> dict[Any, float]:
    if not len(G):
        return {}
    graph, name = as_matrix(G, weight, may_be_negative=True)
    with converging(nx.PowerIterationFailedConvergence(max_iter)):
        scores = algorithms.katz_centrality(
            graph, alpha, beta, tol, max_iter, bool(normalized), weight=name or False
        )
    return G.by_node(scores)


def however_long() -> contextlib.AbstractContextManager[None]:
    """The built-ins' advice to sample names parameters that NetworkX's functions may lack."""
    return intercepting(lambda message, _: " searches from each of " in message)


def _odd_sample(given: Arguments) -> str | None:
    k = given["k"]
    return None if k is None or (isinstance(k, int) and k > 0) else "k is no positive int"


def _with_lengths(G: View, weight: Any) -> Engine:
    if (weights := G.weights(weight)) and (weights.values <= 0).any():
        raise NotImplementedError(f"{weight!r} is not above 0 on every edge")
    return G.engine(weight)


def _drawn(G: View, k: int | None, seed: Any) -> list[Any] | None:
    """NetworkX's sample. Nothing may decline after this, as the seed's stream has moved on."""
    if k is None:
        return None
    return [G.nodes[at] for at in nx.utils.create_py_random_state(seed).sample(range(len(G)), k)]


def _normalized(G: View, counts: NDArray[Any], ends: int) -> NDArray[Any]:
    """Rounds as NetworkX does, whose functions for subsets are expected to give equal scores."""
    if ends < 2:
        return counts
    shares: NDArray[Any] = counts * ((1 if G.directed else 2) / (ends * (ends - 1)))
    return shares


@served(
    multigraphs=True,
    declines=_odd_sample,
    least_edges=HEAVY,
    note=_SAMPLED + "Declines weights that are not above 0.",
)
def betweenness_centrality(
    G: View,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    graph, name = _with_lengths(G, weight)
    drawn = _drawn(G, None if k == len(G) else k, seed)
    if len(G) < 2:
        return dict.fromkeys(G.nodes, 0.0)
    sources = drawn and [*map(G.id_of, drawn)]
    with however_long():
        counts = algorithms.betweenness_centrality(
            graph, None, False, name, bool(endpoints), sources=sources
        ).to_numpy()
    scores = G.by_node(_normalized(G, counts, len(G) - (not endpoints)) if normalized else counts)
    if drawn and k == 1 and not endpoints and len(G) > 2:
        scores[drawn[0]] = math.nan  # a mean over no other source
    return scores


def _edge_names(G: View) -> list[tuple[Any, ...]]:
    if G.is_multigraph:
        if not isinstance(G, Converted):
            raise NotImplementedError("the parallel edges of a Grapeshot graph have no keys")
        return list(G.networkx().edges(keys=True))
    sources, targets = G.edges
    if not G.directed:  # NetworkX names an edge from its earlier node
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    return list(zip(G.nodes_at(sources), G.nodes_at(targets), strict=True))


@served(
    multigraphs=True,
    declines=_odd_sample,
    least_edges=HEAVY,
    note=_SAMPLED
    + "Declines weights that are not above 0, and a Grapeshot graph with parallel edges.",
)
def edge_betweenness_centrality(
    G: View, k: int | None = None, normalized: bool = True, weight: Any = None, seed: Any = None
) -> dict[Any, float]:
    (graph, name), edges = _with_lengths(G, weight), _edge_names(G)
    drawn = _drawn(G, k, seed)
    if len(G) < 2 or not edges:
        return dict.fromkeys(edges, 0.0)
    sources = drawn and [*map(G.id_of, drawn)]
    with however_long():
        counts = algorithms.edge_betweenness_centrality(
            graph, None, False, name, sources=sources
        ).to_numpy()
    scores = _normalized(G, counts, len(G)) if normalized else counts
    return dict(zip(edges, scores.tolist(), strict=True))


@served(
    multigraphs=True,
    declines=lambda given: None if given["u"] is None else "only one node is asked for",
    least_edges=HEAVY,
    note="Declines `u` and negative distances.",
)
def closeness_centrality(
    G: View, u: None = None, distance: Any = None, wf_improved: bool = True
) -> dict[Any, float]:
    if not len(G):
        return {}
    graph, name = G.engine(distance)
    with however_long():
        return G.by_node(algorithms.closeness_centrality(graph, name, bool(wf_improved)))


def _has_subsets(given: Arguments) -> str | None:
    is_whole = given["nbunch"] is None and given["sources"] is None
    return None if is_whole else "only some nodes are asked for"


@served(
    multigraphs=True,
    declines=_has_subsets,
    least_edges=HEAVY,
    note="Declines `nbunch`, `sources` and negative distances.",
)
def harmonic_centrality(
    G: View, nbunch: None = None, distance: Any = None, sources: None = None
) -> dict[Any, float]:
    if not len(G):
        return {}
    graph, name = G.engine(distance)
    with however_long():
        scores = G.by_node(algorithms.harmonic_centrality(graph, name))
    # NetworkX's keys are in the order of a set, and its sum of nothing is an int.
    return {node: scores[node] or 0 for node in set(G.nodes)}
