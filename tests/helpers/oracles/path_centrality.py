import math

import networkx as nx
import pytest

from oracles.model import oracle

SMALL = 100  # edges


def lengths(case):
    """Weighted, unless a length is 0 or vanishes in a sum, where paths cannot be counted."""
    return {"weight": "w"} if all(1e-3 < w < 1e7 for _, _, w in case.edges) else {}


@oracle(
    {}, lambda case: lengths(case) | {"endpoints": True}, {"normalized": False}, most_edges=SMALL
)
def betweenness_centrality(case, **options):
    return nx.betweenness_centrality(case.lightest(), **options)


@oracle({}, lambda case: lengths(case) | {"normalized": False}, most_edges=SMALL)
def edge_betweenness_centrality(case, **options):
    scores = nx.edge_betweenness_centrality(case.as_given(), **options)
    return [score for _, score in sorted((key[2], score) for key, score in scores.items())]


@oracle({}, {"weight": "w", "wf_improved": False}, most_edges=SMALL)
def closeness_centrality(case, weight=None, wf_improved=True):
    return nx.closeness_centrality(case.lightest(), distance=weight, wf_improved=wf_improved)


@oracle({}, {"weight": "w"}, most_edges=SMALL)
def harmonic_centrality(case, weight=None):
    return nx.harmonic_centrality(case.lightest(), distance=weight)


@oracle({}, {"weight": "w"}, most_edges=SMALL)
def average_shortest_path_length(case, weight=None):
    pairs = len(case.vertices) * (len(case.vertices) - 1)
    rows = nx.shortest_path_length(case.lightest(), weight=weight)
    total = sum(sum(row.values()) for _, row in rows)
    return pytest.approx(total / pairs if pairs else math.nan, nan_ok=True)
