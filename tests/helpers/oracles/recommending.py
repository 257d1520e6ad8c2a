import itertools
import math

import networkx as nx
import pytest

from oracles.model import oracle


@oracle(
    {"k": 3},
    {"metric": "cosine", "k": 1, "direction": "in"},
    {"metric": "adamic_adar", "k": 2, "direction": "both"},
    most_edges=6000,
)
def node_similarity(case, metric="jaccard", k=10, direction="out"):
    graph = case.simple(case.directed and direction != "both")
    back = graph.reverse() if graph.is_directed() else graph
    graph, back = (back, graph) if direction == "in" else (graph, back)

    def score(u, v):
        a, b = set(graph[u]), set(graph[v])
        if metric == "adamic_adar":
            return next(nx.adamic_adar_index(graph, [(u, v)]))[2]
        return len(a & b) / (len(a | b) if metric == "jaccard" else math.sqrt(len(a) * len(b)))

    def check(rows):
        assert rows == sorted(rows, key=lambda row: (row[0], -row[2], row[1]))
        assert [s for _, _, s in rows] == pytest.approx([score(u, v) for u, v, _ in rows])
        best = [
            sorted(
                (score(u, v) for v in {v for m in graph[u] for v in back[m]} - {u}), reverse=True
            )
            for u in sorted(graph)
        ]
        assert [s for _, _, s in rows] == pytest.approx([s for own in best for s in own[:k]])

    return check


@oracle({"length": 3}, {"length": 4, "walks_per_vertex": 2, "weight": "w", "p": 3, "q": 0.4})
def random_walks(case, length, walks_per_vertex=1, weight=None, **bias):
    ways = {v: set() for v in case.vertices} | {None: set()}
    for u, v, w in case.arcs():
        if w or not weight:
            ways[u].add(v)

    def check(walks):
        assert [walk[0] for walk in walks] == sorted(case.vertices * walks_per_vertex)
        for walk in walks:
            assert len(walk) == length
            assert all(v in (ways[u] or {None}) for u, v in itertools.pairwise(walk))

    return check
