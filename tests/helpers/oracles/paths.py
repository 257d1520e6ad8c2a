import math

import networkx as nx
import pytest

from oracles.model import oracle


def searches(cutoff):
    return (
        lambda case: {"src": case.source},
        lambda case: {"src": [case.source, *case.vertices[-2:]], "cutoff": cutoff},
    )


def distances(case, src, cutoff, weight):
    sources = set(src) if isinstance(src, list) else {src}
    return nx.multi_source_dijkstra_path_length(case.lightest(), sources, cutoff, weight)


@oracle(*searches(2))
def bfs(case, src, cutoff=None):
    hops = distances(case, src, cutoff, lambda *_: 1)
    return {v: hops.get(v, 2**63 - 1) for v in case.vertices}


@oracle(*searches(12))
def sssp(case, src, cutoff=None):
    lengths = distances(case, src, cutoff, "w")
    return {v: float(lengths.get(v, math.inf)) for v in case.vertices}


def ends(case):
    return {"src": case.source, "dst": case.edges[-1][1] if case.edges else case.source}


@oracle(ends, lambda case: ends(case) | {"weight": "w"})
def shortest_path(case, src, dst, weight=None):
    graph = case.lightest()
    if not nx.has_path(graph, src, dst):
        return None
    least = nx.shortest_path_length(graph, src, dst, weight)

    def check(route):
        assert (route[0], route[-1]) == (src, dst)
        assert nx.is_simple_path(graph, route)
        assert (nx.path_weight(graph, route, weight) if weight else len(route) - 1) == (
            pytest.approx(least)
        )

    return check


@oracle(
    lambda case: {"nodes": [*case.edges[0][:2]] if case.edges else []},
    lambda case: {"nodes": case.vertices[:3]},
)
def is_simple_path(case, nodes):
    return nx.is_simple_path(case.multigraph(), nodes)
