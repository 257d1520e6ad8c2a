"""Each built-in's answer from NetworkX, or from its definition in plain serial Python."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass

import networkx as nx


@dataclass(frozen=True)
class Case:
    vertices: list
    edges: list  # of (source, target, weight)
    directed: bool

    def arcs(self):
        return self.edges + ([] if self.directed else [(v, u, w) for u, v, w in self.edges])

    def multigraph(self):
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.vertices)
        graph.add_weighted_edges_from(self.arcs())
        return graph

    def simple(self, directed):
        graph = nx.DiGraph() if directed else nx.Graph()
        graph.add_nodes_from(self.vertices)
        graph.add_edges_from((u, v) for u, v, _ in self.arcs() if u != v)
        return graph

    def pull(self, x, weighted=False, backwards=False):
        sums = dict.fromkeys(self.vertices, 0.0)
        for u, v, w in self.arcs():
            u, v = (v, u) if backwards else (u, v)
            sums[v] += x[u] * (w if weighted else 1)
        return sums


def scaled(x, norm):
    return {v: value / norm for v, value in x.items()} if norm else x


def change(x, y):
    return sum(abs(x[v] - y[v]) for v in x)


def bfs(case, src):
    hops = nx.single_source_shortest_path_length(case.multigraph(), src)
    return {v: hops.get(v, 2**63 - 1) for v in case.vertices}


def sssp(case, src):
    distances = nx.single_source_dijkstra_path_length(case.multigraph(), src)
    return {v: float(distances.get(v, math.inf)) for v in case.vertices}


def wcc(case):
    groups = nx.connected_components(case.simple(False))
    return {v: least for group in groups for least in [min(group)] for v in group}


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


lpa = cdlp


def pagerank(case, delta=0.85, max_round=10):
    n, out = len(case.vertices), Counter(u for u, _, _ in case.arcs())
    x = dict.fromkeys(case.vertices, 1 / n)
    for _ in range(max_round):
        dangling = sum(x[v] for v in x if not out[v])
        sums = case.pull({v: x[v] / (out[v] or 1) for v in x})
        x = {v: (1 - delta) / n + delta * (sums[v] + dangling / n) for v in x}
    return x


def degree_centrality(case, centrality_type="both"):
    functions = {"in": nx.in_degree_centrality, "out": nx.out_degree_centrality}
    scores = functions.get(centrality_type, nx.degree_centrality)(case.multigraph())
    return {v: float(score) for v, score in scores.items()}


def eigenvector_centrality(case, tolerance=1e-6, max_round=100):
    x = dict.fromkeys(case.vertices, 1 / len(case.vertices))
    for _ in range(max_round + 1):
        before, sums = x, case.pull(x, weighted=True)
        x = {v: x[v] + sums[v] for v in x}
        x = scaled(x, math.hypot(*x.values()))
        if change(x, before) < len(x) * tolerance:
            break
    return x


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


def k_core(case, k):
    return {v: int(core >= k) for v, core in nx.core_number(case.simple(False)).items()}


def triangles(case):
    return nx.triangles(case.simple(False))


def lcc(case):
    arcs, result = case.simple(True), {}
    for v, around in case.simple(False).adjacency():
        pairs = list(itertools.permutations(around, 2))
        result[v] = sum(arcs.has_edge(*pair) for pair in pairs) / (len(pairs) or 1)
    return result


def clustering(case, degree_threshold=None):
    graph = case.simple(case.directed)
    if degree_threshold is None:
        return {v: float(value) for v, value in nx.clustering(graph).items()}

    def possible(part, v):
        both = len(part.succ[v].keys() & part.pred[v].keys()) if case.directed else 0
        return part.degree(v) * (part.degree(v) - 1) - 2 * both

    rest = graph.subgraph(v for v in graph if graph.degree(v) <= degree_threshold)
    kept = {
        v: c * possible(rest, v) / possible(graph, v) for v, c in nx.clustering(rest).items() if c
    }
    return {v: kept.get(v, 0.0) for v in graph}
