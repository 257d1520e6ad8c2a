from collections import Counter

import networkx as nx
import pytest

from oracles.model import groups_in, named_by_least, oracle


@oracle()
def wcc(case):
    return named_by_least(nx.connected_components(case.simple(False)))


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


@oracle({}, {"weight": "w", "resolution": 1.5, "seed": 3}, most_edges=5000, varies=True)
def louvain(case, weight=None, resolution=1, seed=None, is_connected=False):
    graph, plain = case.as_given(), case.simple(False)

    def check(names):
        groups = groups_in(case, names)
        if is_connected:
            assert all(nx.is_connected(plain.subgraph(group)) for group in groups)
        if graph.size(weight):
            ours = nx.community.modularity(graph, groups, weight, resolution)
            # Both are heuristics, and on a handful of vertices either can be unlucky.
            assert ours >= (alone - 1e-9 if len(graph) < 100 else theirs - 0.05 * abs(theirs))

    if graph.size(weight):
        alone = nx.community.modularity(graph, [{v} for v in graph], weight, resolution)
        if len(graph) >= 100:
            found = nx.community.louvain_communities(graph, weight, resolution, seed=1)
            theirs = nx.community.modularity(graph, found, weight, resolution)
    return check


@oracle({"seed": 1}, {"weight": "w", "resolution": 0.5}, most_edges=5000, varies=True)
def leiden(case, **options):
    return louvain(case, **options, is_connected=True)


@oracle({}, {"weight": "w", "seed": 5})
def label_propagation(case, weight=None, seed=None):
    def check(names):
        labels = named_by_least(groups_in(case, names))
        votes = {v: Counter() for v in labels}
        for u, v, w in case.edges:
            if u != v:
                votes[u][labels[v]] += w if weight else 1
                votes[v][labels[u]] += w if weight else 1
        for v, own in votes.items():
            assert own[labels[v]] >= max(own.values(), default=0) * (1 - 1e-9)

    return check
