"""The lengths of shortest paths, and the search that distances and traversals share."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphscope import algorithms
from graphscope.networkx_backend.registry import Arguments, NoGain, called_by_networkx, served
from graphscope.networkx_backend.view import Edges, View, numbered_graph
from graphscope.support.arrays import Ints

Lengths = dict[Any, Any]

# With fewer nodes, a call is quick on either side, and so is not refused for its speed.
_MANY_NODES = 200

SHORT_SEARCHES = (
    "Unless you name the backend, a view and a search that ends within a small part of the graph "
    "are left to NetworkX. It declines calls from NetworkX's own algorithms."
)
WEIGHTS = "It declines negative weights, and a mix of ints and floats, where a missing one is 1."
_TIES = f"Nodes at the same distance come in the graph's order. {SHORT_SEARCHES}"
_DIJKSTRA = f"{_TIES} {WEIGHTS} A `cutoff` counts as a search of a small part."
_BELLMAN_FORD = f"Nodes come nearest first, and not in the order of discovery. {_TIES} {WEIGHTS}"
_BOTH_ENDS = "An unweighted pair counts as a small search, as NetworkX starts from both ends."


class Search:
    """Declines when it is made, so that a generator which uses it never has to."""

    def __init__(
        self, G: View, weight: Hashable | None = None, cutoff: Any = None, backwards: bool = False
    ) -> None:
        if cutoff is not None and not (isinstance(cutoff, int | float) and cutoff >= 0):
            raise NotImplementedError("the cutoff is negative, or no int or float")
        self._view, self._cutoff = G, None if cutoff is None or cutoff >= 2**62 else cutoff
        weights = G.weights(weight)
        self.has_floats = weights is not None and not weights.are_integers
        if weights is not None:
            if not (weights.are_integers or weights.are_floats):
                raise NotImplementedError(f"{weight!r} is a mix of ints and floats")
            heaviest = G.kept(("heaviest", weight), lambda: float(weights.values.max(initial=0)))
            if heaviest * len(G) >= (1e300 if self.has_floats else 2**53):
                raise NotImplementedError(f"sums of {weight!r} may be too large for a float")
        self._id_of: Callable[[Any], Any] = G.id_of
        if backwards and G.directed:
            if weights and weights.values.min(initial=0) < 0:
                raise NotImplementedError(f"{weight!r} is negative on an edge")
            turned, values = Edges(G.edges.targets, G.edges.sources), weights and weights.values
            self.engine = G.kept(
                ("reversed engine", weights and weight),
                lambda: numbered_graph(len(G), turned, values, directed=True),
            )
            self._id_of = G.index.__getitem__
        else:
            self.engine = G.engine(weight)

    def reached(self, sources: Iterable[Any]) -> tuple[Ints, NDArray[Any]]:
        """The positions of the nodes within reach, ascending, and their distances."""
        (graph, weight), ids = self.engine, list(map(self._id_of, sources))
        if weight is None:
            hops = None if self._cutoff is None else int(self._cutoff)
            lengths = algorithms.bfs(graph, ids, hops).to_numpy()
            found = np.flatnonzero(lengths < np.iinfo(np.int64).max)
        else:
            lengths = algorithms.sssp(graph, ids, weight, self._cutoff).to_numpy()
            found = np.flatnonzero(lengths < np.inf)
        return found, lengths[found].astype(np.float64 if self.has_floats else np.int64, copy=False)

    def lengths(self, sources: Collection[Any]) -> Lengths:
        found, lengths = self.reached(sources)
        order = np.argsort(lengths, kind="stable")
        # The sources lead, and are at the int 0 whatever the weights are.
        result: Lengths = dict.fromkeys(sources, 0)
        result.update(zip(self._view.nodes_at(found[order]), lengths[order].tolist(), strict=True))
        result.update(dict.fromkeys(sources, 0))
        return result

    def length(self, source: Any, target: Any) -> Any:
        """None if there is no path."""
        if source == target:
            return 0
        found, lengths = self.reached([source])
        own = lengths[found == self._view.index.get(target, -1)]
        return own.item() if len(own) else None

    def from_each(self) -> Iterator[tuple[Any, Lengths]]:
        return ((node, self.lengths([node])) for node in self._view.nodes)


def whole_hops(cutoff: Any) -> Any:
    """NetworkX's unweighted search takes another step for any part of one that is left."""
    return math.ceil(cutoff) if isinstance(cutoff, float) and math.isfinite(cutoff) else cutoff


def is_large(graph: Any) -> bool:
    return isinstance(graph, nx.Graph) and len(graph) >= _MANY_NODES


def _ends_soon(graph: Any, sources: Iterable[Any], hops: Any, backwards: bool, target: Any) -> bool:
    """Looks at no more edges than NetworkX follows in the time that a built-in takes to start."""
    adjacency = graph._pred if backwards and graph.is_directed() else graph._adj
    layer = {node for node in sources if node in graph}
    seen, budget, depth = set(layer), 5_000 + len(graph) // 8, 0
    while layer and target not in layer and not (isinstance(hops, int | float) and depth >= hops):
        neighbours = list(map(adjacency.__getitem__, layer))
        budget -= sum(map(len, neighbours))
        if budget < 0:
            return False
        layer = set().union(*neighbours) - seen
        seen |= layer
        depth += 1
    return True


def refusal(
    graph: Any,
    sources: Iterable[Any] | None,
    hops: Any = None,
    backwards: bool = False,
    target: Any = None,
) -> str | None:
    """Why a search is left to NetworkX. Without `sources`, there is one from each node."""
    if not isinstance(graph, nx.Graph):
        return None
    if reason := called_by_networkx():
        return reason
    if not is_large(graph):
        return None
    if hasattr(graph, "_graph"):
        return NoGain("a view would be converted for each search")
    target = target if target in graph else None
    if sources is None:
        sample = islice(graph, 0, None, len(graph) // 8)
        is_short = all(_ends_soon(graph, [node], hops, backwards, None) for node in sample)
    else:
        is_short = _ends_soon(graph, sources, hops, backwards, target)
    return NoGain("the search ends within a small part of the graph") if is_short else None


def _declines(given: Arguments) -> str | None:
    graph, source, target = given["G"], given.get("source"), given.get("target")
    if not isinstance(given.get("sources", ()), list | tuple | set | frozenset | dict | range):
        return "the sources are no plain collection"
    if "weight" in given and given.get("cutoff") is not None and is_large(graph):
        return NoGain("a search with a cutoff may end within a small part of the graph")
    if "sources" in given:
        return refusal(graph, given["sources"])
    if source is None:
        sources = None if target is None else [target]
        return refusal(graph, sources, given.get("cutoff"), backwards=target is not None)
    if target is not None and given.get("weight") is None and is_large(graph):
        return NoGain("NetworkX's search from both ends is faster")
    return refusal(graph, [source], given.get("cutoff"), target=target)


def require(G: View, node: Any, role: str = "Source") -> None:
    if node not in G:
        raise nx.NodeNotFound(f"{role} {node} is not in G")


@served(multigraphs=True, declines=_declines, note=_TIES)
def single_source_shortest_path_length(G: View, source: Any, cutoff: Any = None) -> Lengths:
    require(G, source)
    return Search(G, cutoff=whole_hops(cutoff)).lengths([source])


@served(multigraphs=True, declines=_declines, note=_TIES)
def single_target_shortest_path_length(G: View, target: Any, cutoff: Any = None) -> Lengths:
    require(G, target, "Target")
    return Search(G, cutoff=whole_hops(cutoff), backwards=True).lengths([target])


@served(multigraphs=True, declines=_declines, note=_TIES)
def all_pairs_shortest_path_length(G: View, cutoff: Any = None) -> Iterator[tuple[Any, Lengths]]:
    return Search(G, cutoff=whole_hops(cutoff)).from_each()


@served(multigraphs=True, declines=_declines, note=_DIJKSTRA)
def multi_source_dijkstra_path_length(
    G: View, sources: Collection[Any], cutoff: Any = None, weight: Hashable = "weight"
) -> Lengths:
    if not sources:
        raise ValueError("sources must not be empty")
    for source in sources:
        if source not in G:
            raise nx.NodeNotFound(f"Node {source} not found in graph")
    return Search(G, weight, cutoff).lengths(sources)


@served(multigraphs=True, declines=_declines, note=_DIJKSTRA)
def single_source_dijkstra_path_length(
    G: View, source: Any, cutoff: Any = None, weight: Hashable = "weight"
) -> Lengths:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


@served(multigraphs=True, declines=_declines, note=_DIJKSTRA)
def all_pairs_dijkstra_path_length(
    G: View, cutoff: Any = None, weight: Hashable = "weight"
) -> Iterator[tuple[Any, Lengths]]:
    return Search(G, weight, cutoff).from_each()


@served(multigraphs=True, declines=_declines, note=f"{SHORT_SEARCHES} {WEIGHTS}")
def dijkstra_path_length(G: View, source: Any, target: Any, weight: Hashable = "weight") -> Any:
    require(G, source)
    length = Search(G, weight).length(source, target)
    if length is None:
        raise nx.NetworkXNoPath(f"Node {target} not reachable from {source}")
    return length


@served(multigraphs=True, declines=_declines, note=_BELLMAN_FORD)
def single_source_bellman_ford_path_length(
    G: View, source: Any, weight: Hashable = "weight"
) -> Lengths:
    require(G, source)
    return Search(G, weight).lengths([source])


@served(multigraphs=True, declines=_declines, note=_BELLMAN_FORD)
def all_pairs_bellman_ford_path_length(
    G: View, weight: Hashable = "weight"
) -> Iterator[tuple[Any, Lengths]]:
    return Search(G, weight).from_each()


@served(multigraphs=True, declines=_declines, note=f"{SHORT_SEARCHES} {WEIGHTS}")
def bellman_ford_path_length(G: View, source: Any, target: Any, weight: Hashable = "weight") -> Any:
    return dijkstra_path_length(G, source, target, weight)


@served(
    multigraphs=True,
    declines=_declines,
    note=f"Nodes come nearest first, by either method. {_TIES} {WEIGHTS} {_BOTH_ENDS}",
)
def shortest_path_length(
    G: View,
    source: Any = None,
    target: Any = None,
    weight: Hashable | None = None,
    method: str = "dijkstra",
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    if source is None and target is None:
        return Search(G, weight).from_each()
    if source is None or target is None:
        start = target if source is None else source
        require(G, start)
        return Search(G, weight, backwards=source is None).lengths([start])
    if weight is not None:
        return dijkstra_path_length(G, source, target, weight)
    require(G, source)
    require(G, target, "Target")
    length = Search(G).length(source, target)
    if length is None:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return length


def _declines_pair(given: Arguments) -> str | None:
    is_open = given["source"] is None or given["target"] is None
    return "an end is None" if is_open else _declines(given)


@served(
    multigraphs=True,
    declines=_declines_pair,
    note=f"{_BOTH_ENDS} It declines calls from NetworkX's own algorithms.",
)
def has_path(G: View, source: Any, target: Any) -> bool:
    require(G, source)
    require(G, target, "Target")
    return Search(G).length(source, target) is not None
