import math
from collections import Counter

import networkx as nx

from oracles.model import change, oracle, scaled

STEPS = {"tolerance": 0, "max_round": 6}


def small_alpha(case):
    heaviest = max((w for _, _, w in case.edges), default=1) or 1
    return {"alpha": 0.4 / heaviest / (len(case.edges) + 1)}


@oracle({}, {"direction": "in"}, {"direction": "out", "weight": "w"}, {"weight": "w"})
def degree(case, direction="both", weight=None):
    graph = case.as_given()
    view = "degree" if direction == "both" or not case.directed else f"{direction}_degree"
    return dict(getattr(graph, view)(weight=weight))


@oracle(
    {"delta": 0.7, "max_round": 6},
    {"weight": "w", "max_round": 5},
    lambda case: {"personalization": {case.vertices[-1]: 3, case.source: 0.5}, "max_round": 4},
)
def pagerank(case, delta=0.85, max_round=10, weight=None, personalization=None):
    out = Counter()
    for u, _, w in case.arcs():
        out[u] += w if weight else 1
    x = dict.fromkeys(case.vertices, 1 / len(case.vertices))
    jumps = scaled(personalization, sum(personalization.values())) if personalization else x
    for _ in range(max_round):
        dangling = sum(x[v] for v in x if not out[v])
        sums = case.pull({v: x[v] / (out[v] or 1) for v in x}, weighted=bool(weight))
        x = {v: delta * sums[v] + (1 - delta + delta * dangling) * jumps.get(v, 0) for v in x}
    return x


@oracle({"max_round": 3})
def pagerank_push(case, max_round):
    return pagerank(case, max_round=max_round)


@oracle({"alpha": 0.6, "tol": 1.37e-5}, most_edges=6000)
def pagerank_nx(case, alpha, tol):
    return nx.pagerank(case.multigraph(), alpha, tol=tol, weight=None)


@oracle({"num_of_nodes": 5}, lambda case: {"num_of_nodes": 12 * (len(case.edges) > 99)})
def voterank(case, num_of_nodes):
    """A full voting power is the number of arcs, which keeps powers whole and ties exact."""
    turns = dict.fromkeys(sorted(case.vertices), 0)
    graph, full = case.multigraph(), len(case.arcs())
    power = dict.fromkeys(case.vertices, full)
    for turn in range(1, 1 + (num_of_nodes or len(turns))):
        votes = {v: sum(power[u] for _, u in graph.out_edges(v)) for v in turns if not turns[v]}
        if not any(votes.values()):
            break
        turns[winner := max(votes, key=votes.get)], power[winner] = turn, 0
        for _, u in graph.out_edges(winner):
            power[u] = max(0, power[u] - len(turns))
    return turns


@oracle({}, {"centrality_type": "in"}, {"centrality_type": "out"})
def degree_centrality(case, centrality_type="both"):
    functions = {"in": nx.in_degree_centrality, "out": nx.out_degree_centrality}
    scores = functions.get(centrality_type, nx.degree_centrality)(case.multigraph())
    return {v: float(score) for v, score in scores.items()}


@oracle(STEPS)
def eigenvector_centrality(case, tolerance=1e-6, max_round=100):
    x = dict.fromkeys(case.vertices, 1 / len(case.vertices))
    for _ in range(max_round + 1):
        before, sums = x, case.pull(x, weighted=True)
        x = {v: x[v] + sums[v] for v in x}
        x = scaled(x, math.hypot(*x.values()))
        if change(x, before) < len(x) * tolerance:
            break
    return x


@oracle(
    small_alpha,
    lambda case: (
        small_alpha(case) | {"beta": 2, "normalized": False, "degree_threshold": 4, **STEPS}
    ),
)
def katz_centrality(
    case, alpha, beta=1.0, tolerance=1e-6, max_round=100, normalized=True, degree_threshold=1e9
):
    degree = Counter(end for u, v, _ in case.edges for end in (u, v))
    x = dict.fromkeys(case.vertices, 0.0)
    for _ in range(max_round):
        before, sums = x, case.pull(x, weighted=True)
        x = {v: alpha * sums[v] + beta if degree[v] <= degree_threshold else 0.0 for v in x}
        if change(x, before) < len(x) * tolerance:
            break
    return scaled(x, math.hypot(*x.values())) if normalized else x


@oracle(STEPS, {"normalized": False, "tolerance": 0.0137})
def hits(case, tolerance=0.01, max_round=100, normalized=True):
    hubs = dict.fromkeys(case.vertices, 1 / len(case.vertices))
    for _ in range(max_round):
        before, authorities = hubs, case.pull(hubs)
        hubs = case.pull(authorities, backwards=True)
        hubs, authorities = (scaled(x, max(x.values())) for x in (hubs, authorities))
        if change(hubs, before) <= tolerance:
            break
    if normalized:
        hubs, authorities = (scaled(x, sum(x.values())) for x in (hubs, authorities))
    return {v: [hubs[v], authorities[v]] for v in hubs}
