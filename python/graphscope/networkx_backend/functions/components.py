"""Components of each kind, and what their number says about a graph."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphscope import algorithms
from graphscope.api.results.context import Context
from graphscope.networkx_backend.registry import Arguments, called_by_networkx, served
from graphscope.networkx_backend.view import Edges, View, numbered_graph
from graphscope.support.arrays import Ints

_SINKS_FIRST = (
    "As in NetworkX, a component comes after all those that it has a path to. The order may differ "
    "otherwise, so calls from NetworkX's own algorithms, such as `condensation`, are declined."
)


class Partition(NamedTuple):
    numbers: Ints  # of each node's group; the groups are numbered in the order of their first nodes
    size: int  # the number of groups


def partition_of(G: View, groups: Context) -> Partition:
    """From a result that names each group by its least id, which is that of its first node."""
    firsts = G.positions(groups.to_numpy("r"))
    is_first = firsts == np.arange(len(firsts))
    return Partition((np.cumsum(is_first) - 1)[firsts], int(is_first.sum()))


def node_sets(G: View, partition: Partition, chosen: Ints | None = None) -> Iterator[set[Any]]:
    """Of all groups or of the chosen ones. Each set is made when it is asked for."""
    members = G.nodes_at(np.argsort(partition.numbers, kind="stable"))
    bounds = [0, *np.cumsum(np.bincount(partition.numbers)).tolist()]
    if chosen is None:
        return (set(members[start:end]) for start, end in pairwise(bounds))
    return (set(members[bounds[own] : bounds[own + 1]]) for own in chosen.tolist())


def weak_partition(G: View) -> Partition:
    return G.kept("weak components", lambda: partition_of(G, algorithms.wcc(G.engine().graph)))


def _strong_partition(G: View) -> Partition:
    return G.kept("strong components", lambda: partition_of(G, algorithms.scc(G.engine().graph)))


def _crossings(G: View) -> Edges:
    """The edges between strong components, by the numbers of those."""
    sources, targets = (_strong_partition(G).numbers[ends] for ends in G.edges)
    crosses = sources != targets
    return Edges(sources[crosses], targets[crosses])


def _heights(G: View) -> NDArray[Any]:
    """For each strong component, the most others that a path from it enters."""
    count, (sources, targets) = _strong_partition(G).size, _crossings(G)
    if len(sources) == 0:
        return np.zeros(count, np.int64)
    backwards = numbered_graph(count, Edges(targets, sources), None, directed=True)
    return algorithms.topological_generations(backwards.graph).to_numpy()


def _attracting(G: View) -> Ints:
    exits = np.bincount(_crossings(G).sources, minlength=_strong_partition(G).size)
    return np.flatnonzero(exits == 0)


def _require_nodes(G: View) -> None:
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")


def _has_source(arguments: Arguments) -> str | None:
    return called_by_networkx() if arguments["source"] is None else "a source is given"


@served(multigraphs=True)
def connected_components(G: View) -> Iterator[set[Any]]:
    return node_sets(G, weak_partition(G))


@served(multigraphs=True)
def number_connected_components(G: View) -> int:
    return weak_partition(G).size


@served(multigraphs=True)
def is_connected(G: View) -> bool:
    _require_nodes(G)
    return weak_partition(G).size == 1


@served(multigraphs=True)
def node_connected_component(G: View, n: Any) -> set[Any]:
    position, numbers = G.index[n], weak_partition(G).numbers
    # Sorted once, so that a call for each node doesn't pass over all nodes each time.
    order = G.kept("nodes by component", lambda: np.argsort(numbers, kind="stable"))
    start, end = np.searchsorted(numbers, numbers[position] + np.arange(2), sorter=order)
    return set(G.nodes_at(order[start:end]))


@served(multigraphs=True)
def weakly_connected_components(G: View) -> Iterator[set[Any]]:
    return connected_components(G)


@served(multigraphs=True)
def number_weakly_connected_components(G: View) -> int:
    return number_connected_components(G)


@served(multigraphs=True)
def is_weakly_connected(G: View) -> bool:
    return is_connected(G)


@served(multigraphs=True, declines=called_by_networkx, note=_SINKS_FIRST)
def strongly_connected_components(G: View) -> Iterator[set[Any]]:
    return node_sets(G, _strong_partition(G), np.argsort(_heights(G), kind="stable"))


@served(
    multigraphs=True,
    declines=_has_source,
    note="Declines a `source`. The order is that of `strongly_connected_components`.",
)
def kosaraju_strongly_connected_components(G: View, source: None = None) -> Iterator[set[Any]]:
    return strongly_connected_components(G)


@served(multigraphs=True)
def number_strongly_connected_components(G: View) -> int:
    return _strong_partition(G).size


@served(multigraphs=True)
def is_strongly_connected(G: View) -> bool:
    _require_nodes(G)
    return _strong_partition(G).size == 1


@served(multigraphs=True)
def is_semiconnected(G: View) -> bool:
    _require_nodes(G)
    heights = _heights(G)
    return int(heights.max()) == len(heights) - 1  # one path visits all components


@served(
    multigraphs=True,
    declines=called_by_networkx,
    note="The components come in the order of their first nodes.",
)
def attracting_components(G: View) -> Iterator[set[Any]]:
    return node_sets(G, _strong_partition(G), _attracting(G))


@served(multigraphs=True)
def number_attracting_components(G: View) -> int:
    return len(_attracting(G))


@served(multigraphs=True)
def is_attracting_component(G: View) -> bool:
    return _strong_partition(G).size == 1


@served(multigraphs=True)
def is_directed_acyclic_graph(G: View) -> bool:
    return G.directed and not G.has_loops and _strong_partition(G).size == len(G)
