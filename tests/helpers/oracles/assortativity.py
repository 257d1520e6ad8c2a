import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from oracles.centrality import degree
from oracles.model import oracle


def correlation(case, first, second):
    pairs = np.array([(first[u], second[v]) for u, v, _ in case.arcs()], float).reshape(-1, 2)
    if not len(pairs) or not np.ptp(pairs, axis=0).all():
        return pytest.approx(math.nan, nan_ok=True)
    return pytest.approx(np.corrcoef(pairs.T)[0, 1], abs=1e-9)


def whole_weights(case):
    """Sums of fractions differ by rounding, and a correlation of such differences is noise."""
    return {"weight": "w"} if all(isinstance(w, int) for _, _, w in case.edges) else {}


@oracle({}, lambda case: {"x": "in", "y": "out"} | whole_weights(case))
def degree_assortativity_coefficient(case, x="out", y="in", weight=None):
    return correlation(case, degree(case, x, weight), degree(case, y, weight))


@oracle({"attribute": "team"})
def numeric_assortativity_coefficient(case, attribute):
    return correlation(case, case.teams, case.teams)


@oracle({"attribute": "team"})
def attribute_assortativity_coefficient(case, attribute):
    graph, teams = case.multigraph(), case.teams
    if len({teams[end] for edge in case.edges for end in edge[:2]}) < 2:
        return pytest.approx(math.nan, nan_ok=True)
    nx.set_node_attributes(graph, teams, attribute)
    return pytest.approx(nx.attribute_assortativity_coefficient(graph, attribute), abs=1e-9)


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
