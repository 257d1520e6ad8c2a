from collections import Counter

import networkx as nx
import pytest

from oracles.model import oracle


@oracle()
def wcc(case):
    groups = nx.connected_components(case.simple(False))
    return {v: least for group in groups for least in [min(group)] for v in group}


@oracle({"max_round": 5})
def cdlp(case, max_round=10):
    labels = {v: v for v in case.vertices}
    for _ in range(max_round):
        votes = {v: Counter() for v in labels}
        for u, v, _ in case.edges:
            votes[u][labels[v]] += 1
            votes[v][labels[u]] += 1
        labels = {
            v: min(c, key=lambda x, c=c: (-c[x], x), default=labels[v]) for v, c in votes.items()
        }
    return labels


@oracle({"max_round": 1})
def lpa(case, max_round):
    return cdlp(case, max_round)


@oracle({"context": "team"}, {"context": "team", "weight": "w", "resolution": 0.6})
def modularity(case, context, weight=None, resolution=1):
    graph, teams = case.as_given(), nx.utils.groups(case.teams).values()
    if not graph.size(weight):
        return 0.0
    return pytest.approx(nx.community.modularity(graph, teams, weight, resolution), abs=1e-9)
