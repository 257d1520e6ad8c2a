import itertools

import networkx as nx

from oracles.model import oracle


@oracle({"k": 2}, {"k": 4}, {"k": 11})
def k_core(case, k):
    return {v: int(core >= k) for v, core in nx.core_number(case.simple(False)).items()}


@oracle()
def triangles(case):
    return nx.triangles(case.simple(False))


@oracle()
def lcc(case):
    arcs, result = case.simple(True), {}
    for v, around in case.simple(False).adjacency():
        pairs = list(itertools.permutations(around, 2))
        result[v] = sum(arcs.has_edge(*pair) for pair in pairs) / (len(pairs) or 1)
    return result


@oracle({}, {"degree_threshold": 5})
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


@oracle()
def core_number(case):
    return nx.core_number(case.simple(case.directed))


@oracle({"k": 2}, {"k": 0})
def k_shell(case, k):
    return {v: int(core == k) for v, core in nx.core_number(case.simple(False)).items()}


@oracle({"k": 3}, {"k": 4}, most_edges=6000)
def k_truss(case, k):
    truss = nx.k_truss(case.simple(False), k)
    return [truss.has_edge(u, v) for u, v, _ in case.edges]


@oracle(most_edges=6000)
def avg_clustering(case):
    return [nx.average_clustering(case.simple(case.directed))]
