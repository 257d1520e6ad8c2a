"""Communities, and their modularity."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import chain, repeat
from numbers import Real
from random import Random
from typing import Any

import networkx as nx
import numpy as np
import pyarrow as pa

from graphscope import algorithms
from graphscope.api.results.context import Context
from graphscope.networkx_backend.functions.components import node_sets, partition_of
from graphscope.networkx_backend.registry import HEAVY, RANDOM_STREAM_TESTS, Arguments, served
from graphscope.networkx_backend.view import WEIGHT, View, own_session
from graphscope.support import arrays
from graphscope.support.arrays import Ints

_THRESHOLD = 1e-07  # NetworkX's default
_OWN_STREAM = (
    "A seed gives the same communities each time, but not those that it gives in NetworkX. They "
    "come in the order of their last nodes."
)
_VOTES = f"{_OWN_STREAM} Declines weights that are not positive."

_KARATE = "It expects the partition of the karate club that NetworkX's shuffle gives for one seed."
RANDOM_STREAM_TESTS.update(
    {
        "test_louvain.py::test_karate_club_partition": _KARATE,
        "test_louvain.py::test_undirected_selfloops": _KARATE,
        "test_louvain.py::test_none_weight_param": _KARATE,
    }
)


def _has_odd_resolution(arguments: Arguments) -> str | None:
    resolution = arguments["resolution"]
    if isinstance(resolution, Real) and 0 <= float(resolution) < math.inf:
        return None
    return "the resolution is negative or no finite number"


def _stops_early(arguments: Arguments) -> str | None:
    if arguments["max_level"] is not None:
        return "the number of levels is limited"
    if arguments.get("threshold", _THRESHOLD) != _THRESHOLD:
        return "a threshold is given"
    return _has_odd_resolution(arguments)


def _has_other_voters(arguments: Arguments) -> str | None:
    if arguments["G"].is_directed():
        return "the graph is directed"
    if arguments["weight"] is None and arguments["G"].is_multigraph():
        return "the graph is a multigraph, and no weight is named"
    return None


def _drawn(seed: Random | None) -> int | None:
    """NetworkX has made a generator of the caller's seed."""
    return None if seed is None else int(seed.random() * 2**53)


def _require_weight(G: View, weight: Hashable | None) -> None:
    weights = G.weights(weight)
    if len(G.edges.sources) == 0 or (weights and not weights.values.any()):
        raise NotImplementedError("the edges weigh nothing, so there is no modularity")


def _communities(G: View, groups: Context) -> Iterator[set[Any]]:
    """NetworkX defines no order, but its tests of Louvain expect one that this agrees with."""
    partition = partition_of(G, groups)
    lasts = np.zeros(partition.size, np.int64)
    np.maximum.at(lasts, partition.numbers, np.arange(len(G)))
    return node_sets(G, partition, np.argsort(lasts))


def _by_modularity(
    method: Callable[..., Context],
    G: View,
    weight: Hashable | None,
    resolution: float,
    seed: Random | None,
) -> list[set[Any]]:
    if len(G.edges.sources) == 0:
        return [{node} for node in G.nodes]
    _require_weight(G, weight)
    graph, name = G.engine(weight)
    groups = method(graph, weight=name, resolution=float(resolution), seed=_drawn(seed))
    return list(_communities(G, groups))


@served(
    multigraphs=True,
    declines=_stops_early,
    least_edges=HEAVY,
    note=f"{_OWN_STREAM} Declines `max_level`, a `threshold` other than the default, negative "
    "weights and a negative `resolution`.",
)
def louvain_communities(
    G: View,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    threshold: float = _THRESHOLD,
    max_level: None = None,
    seed: Random | None = None,
) -> list[set[Any]]:
    return _by_modularity(algorithms.louvain, G, weight, resolution, seed)


@served(
    multigraphs=True,
    declines=_stops_early,
    least_edges=0,
    note="NetworkX has no version of its own, so graphs of any size are taken. Declines "
    "`max_level`, negative weights and a negative `resolution`.",
)
def leiden_communities(
    G: View,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    max_level: None = None,
    seed: Random | None = None,
) -> list[set[Any]]:
    return _by_modularity(algorithms.leiden, G, weight, resolution, seed)


def _by_votes(G: View, weight: Hashable | None, seed: Random | None) -> Iterator[set[Any]]:
    weights = G.weights(weight)
    if weights and not weights.values.all():  # in NetworkX, a vote of no weight can still win
        raise NotImplementedError(f"{weight!r} is 0 on an edge")
    graph, name = G.engine(weight)
    return _communities(G, algorithms.label_propagation(graph, name, _drawn(seed)))


@served(
    multigraphs=True,
    loops=False,
    declines=_has_other_voters,
    least_edges=HEAVY,
    note=f"{_VOTES} Also declines a directed graph, and a multigraph without a `weight`.",
)
def asyn_lpa_communities(
    G: View, weight: Hashable | None = None, seed: Random | None = None
) -> Iterator[set[Any]]:
    return _by_votes(G, weight, seed)


@served(multigraphs=True, loops=False, least_edges=HEAVY, note=_VOTES)
def fast_label_propagation_communities(
    G: View, *, weight: Hashable | None = None, seed: Random | None = None
) -> Iterator[set[Any]]:
    return _by_votes(G, weight, seed)


def _community_numbers(G: View, communities: list[Any]) -> Ints:
    sizes = np.fromiter(map(len, communities), np.int64)
    members = np.fromiter(map(G.index.get, chain.from_iterable(communities), repeat(-1)), np.int64)
    if not np.array_equal(np.sort(members), np.arange(len(G))):
        raise nx.community.quality.NotAPartition(G.networkx(), communities)
    numbers = np.empty(len(G), np.int64)
    numbers[members] = np.repeat(np.arange(len(communities)), sizes)
    return numbers


@served(
    multigraphs=True,
    declines=_has_odd_resolution,
    note="Declines negative weights, a negative `resolution` and a graph whose edges weigh "
    "nothing.",
)
def modularity(
    G: View, communities: Iterable[Any], weight: Hashable | None = "weight", resolution: float = 1
) -> float:
    # Whatever declines comes first, since NetworkX would get an iterator that is used up.
    _require_weight(G, weight)
    weights = G.weights(weight)
    if weights and weights.values.min() < 0:
        raise NotImplementedError(f"{weight!r} is negative on an edge")
    vertices = {"id": np.arange(len(G)), "community": _community_numbers(G, list(communities))}
    edges: dict[str, Any] = {"src": G.edges.sources, "dst": G.edges.targets}
    edges |= {WEIGHT: weights.values} if weights else {}
    vertex_table, edge_table = (
        pa.table({name: arrays.to_arrow(own) for name, own in columns.items()})
        for columns in (vertices, edges)
    )
    # The built-in reads the groups from a property, which the graph of `G.engine` lacks.
    graph = own_session().g(directed=G.directed, oid_type="int64", retain_oid=False)
    graph = graph.add_vertices(vertex_table).add_edges(edge_table, src_field="src", dst_field="dst")
    return algorithms.modularity(graph, "community", weights and WEIGHT, float(resolution))
