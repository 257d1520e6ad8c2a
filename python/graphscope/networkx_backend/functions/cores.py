"""Cores and trusses."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphscope import algorithms
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import View

_GIVEN_CORES = "Declines a `core_number` of the caller's."


def _has_own_cores(arguments: Arguments) -> str | None:
    return None if arguments["core_number"] is None else "the core numbers are given"


def _cores(G: View) -> NDArray[Any]:
    return algorithms.core_number(G.engine().graph).to_numpy()


def _part(G: View, is_kept: NDArray[np.bool_]) -> Any:
    return G.networkx().subgraph(G.nodes_at(np.flatnonzero(is_kept))).copy()


@served(loops=False)
def core_number(G: View) -> dict[Any, int]:
    return G.by_node(_cores(G))


@served(loops=False, declines=_has_own_cores, note=_GIVEN_CORES)
def k_core(G: View, k: int | None = None, core_number: None = None) -> Any:
    cores = _cores(G)
    return _part(G, cores >= (max(cores.tolist()) if k is None else k))


@served(loops=False, declines=_has_own_cores, note=_GIVEN_CORES)
def k_shell(G: View, k: int | None = None, core_number: None = None) -> Any:
    cores = _cores(G)
    return _part(G, cores == (max(cores.tolist()) if k is None else k))


@served(loops=False, declines=_has_own_cores, note=_GIVEN_CORES)
def k_crust(G: View, k: int | None = None, core_number: None = None) -> Any:
    cores = _cores(G)
    return _part(G, cores <= (max(cores.tolist()) - 1 if k is None else k))


@served(loops=False, declines=_has_own_cores, note=_GIVEN_CORES)
def k_corona(G: View, k: int, core_number: None = None) -> Any:
    cores, (sources, targets) = _cores(G), G.edges
    k = max(cores.tolist()) if k is None else k
    within = np.bincount(sources[cores[targets] >= k], minlength=len(G))
    if not G.directed:
        within += np.bincount(targets[cores[sources] >= k], minlength=len(G))
    return _part(G, (cores == k) & (within == k))


@served(loops=False, declines=lambda given: None if isinstance(given["k"], int) else "k is no int")
def k_truss(G: View, k: int) -> Any:
    is_kept = algorithms.k_truss(G.engine().graph, max(k, 0)).to_numpy()
    truss = G.networkx().copy()
    truss.remove_edges_from(zip(*(G.nodes_at(ends[~is_kept]) for ends in G.edges), strict=True))
    truss.remove_nodes_from(list(nx.isolates(truss)))
    return truss
