"""PageRank and HITS, and what they share with the other power iterations."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from graphscope import algorithms
from graphscope.errors import ConvergenceWarning, InvalidArgumentError
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import Engine, View, numbered_graph
from graphscope.support.wording import intercepting

# With more, ARPACK would be the quicker.
_HITS_ROUNDS = 500


def is_finite(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def odd_iteration(given: Arguments) -> str | None:
    """Why a kernel can't start or stop as asked."""
    if given["nstart"] is not None:
        return "nstart is given"
    if type(given["max_iter"]) is not int or not 0 < given["max_iter"] < 2**31:
        return "max_iter is no positive int"
    return None if is_finite(given["tol"]) and given["tol"] > 0 else "tol is not above 0"


def has_doubled_loops(G: View) -> bool:
    """The kernels meet an undirected loop at both its ends, and NetworkX meets it once."""
    return not G.directed and G.has_loops


def as_matrix(G: View, weight: Any, may_be_negative: bool = False) -> Engine:
    """With NetworkX's adjacency matrix. If `has_doubled_loops`, its ids are positions."""
    if not has_doubled_loops(G):
        return G.engine(weight, may_be_negative)
    weights = G.weights(weight)
    if weights and not may_be_negative and weights.values.min() < 0:
        raise NotImplementedError(f"{weight!r} is negative on an edge")

    def halved() -> Engine:
        shares = np.where(G.edges.sources == G.edges.targets, 0.5, 1)
        return numbered_graph(
            len(G), G.edges, shares * weights.values if weights else shares, False
        )

    return G.kept(("halved loops", weight if weights else None), halved)


@contextlib.contextmanager
def converging(failure: Exception) -> Iterator[None]:
    """Raises `failure` where a built-in would warn that it has not converged."""

    def fail(message: str, category: type[Warning]) -> bool:
        if category is ConvergenceWarning:
            raise failure
        return False

    try:
        with intercepting(fail):
            yield
    except InvalidArgumentError as error:
        raise NotImplementedError(str(error)) from None


def _odd_pagerank(given: Arguments) -> str | None:
    if given["dangling"] is not None:
        return "dangling is given"
    if not is_finite(given["alpha"]) or not 0 <= given["alpha"] <= 1:
        return "alpha is not from 0 to 1"
    if not isinstance(given["personalization"], Mapping | None):
        return "the personalization is no mapping"
    return odd_iteration(given)


def _jumps(G: View, personalization: Mapping[Any, Any]) -> dict[Any, float]:
    shares = {node: share for node, share in personalization.items() if node in G}
    if not all(is_finite(share) and share >= 0 for share in shares.values()):
        raise NotImplementedError("the personalization has a value that is no number from 0 up")
    id_of = G.index.__getitem__ if has_doubled_loops(G) else G.id_of
    if not (jumps := {id_of(node): float(share) for node, share in shares.items() if share}):
        raise ZeroDivisionError
    return jumps


@served(
    multigraphs=True,
    declines=_odd_pagerank,
    note="Declines `nstart`, `dangling`, and negative weights or personalization.",
)
def pagerank(
    G: View,
    alpha: float = 0.85,
    personalization: Mapping[Any, Any] | None = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: None = None,
    weight: Any = "weight",
    dangling: None = None,
) -> dict[Any, float]:
    if not len(G):
        return {}
    graph, name = as_matrix(G, weight)
    jumps = None if personalization is None else _jumps(G, personalization)
    limit = math.nextafter(len(G) * tol, 0)  # NetworkX goes on if the change equals it
    with converging(nx.PowerIterationFailedConvergence(max_iter)):
        return G.by_node(algorithms.pagerank(graph, alpha, max_iter, limit, name, jumps))


def _odd_hits(given: Arguments) -> str | None:
    if not given["normalized"]:
        return "without normalizing, the signs are ARPACK's"
    return odd_iteration(given) or ("max_iter is under 100" if given["max_iter"] < 100 else None)


@served(
    multigraphs=True,
    declines=_odd_hits,
    note="Declines `nstart`, `normalized=False`, a `max_iter` under 100, weights other than 1, "
    f"undirected loops, and graphs on which {_HITS_ROUNDS} rounds don't settle the scores. Where "
    "the largest singular value is repeated, NetworkX returns a random one of the valid answers, "
    "and this returns the one that equal hub scores lead to.",
)
def hits(
    G: View, max_iter: int = 100, tol: float = 1e-8, nstart: None = None, normalized: bool = True
) -> tuple[dict[Any, float], dict[Any, float]]:
    if not len(G):
        return {}, {}
    if (weights := G.weights("weight")) and (weights.values != 1).any():
        raise NotImplementedError("the edges have weights")
    if has_doubled_loops(G) or not len(G.edges.sources):
        raise NotImplementedError("the graph has undirected loops, or no edges")
    # ARPACK's answer is exact to nearly the last digit, whatever `tol` is.
    limit = max(1e-13, len(G) * 1e-15)
    with converging(NotImplementedError("the two largest singular values are too close")):
        scores = algorithms.hits(G.engine().graph, limit, _HITS_ROUNDS)
    return G.by_node(scores.to_numpy("r.hub")), G.by_node(scores.to_numpy("r.auth"))
