from collections import Counter

import networkx as nx
import pytest

from oracles.centrality import degree
from oracles.model import oracle


@oracle({}, {"weight": "w"})
def minimum_spanning_forest(case, weight=None):
    trees, kept = nx.utils.UnionFind(), [False] * len(case.edges)
    for row, (u, v, _) in sorted(
        enumerate(case.edges), key=lambda item: (weight and item[1][2]) or 0
    ):
        kept[row] = trees[u] != trees[v]
        trees.union(u, v)
    return kept


@oracle({}, {"source": "in", "target": "out", "weight": "w"}, {"source": "out", "target": "in"})
def average_degree_connectivity(case, source="in+out", target="in+out", weight=None):
    def degrees(kind, weight=None):
        return degree(case, kind.replace("in+out", "both"), weight)

    own, theirs, strengths = degrees(source), degrees(target), degrees(source, weight)
    sums, norms = Counter(), Counter()
    for u, v, w in case.arcs():
        u, v = (v, u) if source == "in" else (u, v)
        sums[own[u]] += (w if weight else 1) * theirs[v]
    for v in case.vertices:
        norms[own[v]] += strengths[v]
    return pytest.approx({k: sums[k] / (norms[k] or 1) for k in norms})
