"""Link prediction from common neighbours."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np

from graphscope import algorithms
from graphscope.networkx_backend.functions.paths import is_large
from graphscope.networkx_backend.registry import HEAVY, Arguments, served
from graphscope.networkx_backend.view import View
from graphscope.support.arrays import Ints

Pairs = Collection[tuple[Any, Any]]
Scores = Iterator[tuple[Any, Any, float]]

# The built-in scores every two nodes with a common neighbour. Paths of two edges bound their
# number, and so its memory and time.
_MOST_WEDGES = 20_000_000
_WEDGES_PER_PAIR = 10  # that it scores while NetworkX scores one pair
_FEW_WEDGES = 10_000

_NOTE = (
    "It scores all pairs with a common neighbour at once, so it declines a graph with over "
    f"{_MOST_WEDGES:,} paths of two edges, and an `ebunch` with too few pairs to repay that. It "
    "also declines an `ebunch` that is no list, tuple or set, or that pairs a node with itself."
)


def _declines(given: Arguments) -> str | None:
    graph, pairs = given["G"], given["ebunch"]
    if pairs is None:
        return None
    if not isinstance(pairs, list | tuple | set):
        return "ebunch is no list, tuple or set"
    return "ebunch has too few pairs" if is_large(graph) and len(pairs) < len(graph) else None


def _ends(G: View, pairs: Pairs) -> tuple[Ints, Ints]:
    try:
        ends = np.array([G.index[node] for u, v in pairs for node in (u, v)], np.int64)
    except KeyError as error:
        raise nx.NodeNotFound(f"Node {error.args[0]} not in G.") from None
    except TypeError as error:
        raise NotImplementedError("ebunch has something other than pairs of nodes") from error
    if (ends[::2] == ends[1::2]).any():
        raise NotImplementedError("ebunch pairs a node with itself")
    return ends[::2], ends[1::2]


def _table(G: View, metric: str) -> tuple[Ints, Ints, Any]:
    """Ordered by its first column."""
    table = algorithms.node_similarity(G.engine().graph, metric, k=max(len(G), 1))
    sources, targets = (G.positions(table.to_numpy(f"r.{end}")) for end in ("src", "dst"))
    return sources, targets, table.to_numpy("r.similarity")


def _scores(G: View, metric: str, pairs: Pairs | None) -> Scores:
    ends = None if pairs is None else _ends(G, pairs)
    degrees = np.bincount(np.concatenate(G.edges), minlength=len(G))
    wedges = int(degrees @ degrees)
    if wedges > _MOST_WEDGES:
        raise NotImplementedError("too many pairs have a common neighbour")
    if pairs is not None and wedges > max(_FEW_WEDGES, _WEDGES_PER_PAIR * len(pairs)):
        raise NotImplementedError("ebunch has too few pairs")
    sources, targets, scores = _table(G, metric)
    # Without a common neighbour NetworkX gives the int 0, unless it has a union to divide by.
    divides = (degrees > 0) & (metric == "jaccard")

    if pairs is not None and ends is not None:
        keys = np.append(sources.astype(np.int64) * len(G) + targets, len(G) ** 2)
        order, wanted = np.argsort(keys), ends[0] * len(G) + ends[1]
        rows = order[np.searchsorted(keys[order], wanted)]
        is_found = keys[rows] == wanted
        values = np.where(is_found, np.append(scores, 0)[rows], 0.0).astype(object)
        values[~(is_found | divides[ends[0]] | divides[ends[1]])] = 0
        return ((u, v, own) for (u, v), own in zip(pairs, values.tolist(), strict=True))

    starts = np.searchsorted(sources, np.arange(len(G) + 1))
    zeros = dict(zip(G.nodes, (0.0 if own else 0 for own in divides.tolist()), strict=True))
    float_zeros = dict.fromkeys(G.nodes, 0.0)

    @lru_cache(maxsize=1)  # the pairs come grouped by their first node
    def row(node: Any) -> dict[Any, float]:
        position = G.index[node]
        own = slice(starts[position], starts[position + 1])
        found = dict(zip(G.nodes_at(targets[own]), scores[own].tolist(), strict=True))
        return (float_zeros if divides[position] else zeros) | found

    return ((u, v, row(u)[v]) for u, v in nx.non_edges(G.networkx()))


@served(loops=False, declines=_declines, least_edges=HEAVY, note=_NOTE)
def jaccard_coefficient(G: View, ebunch: Pairs | None = None) -> Scores:
    return _scores(G, "jaccard", ebunch)


@served(loops=False, declines=_declines, least_edges=HEAVY, note=_NOTE)
def adamic_adar_index(G: View, ebunch: Pairs | None = None) -> Scores:
    return _scores(G, "adamic_adar", ebunch)
