import networkx as nx

from oracles.model import named_by_least, oracle


@oracle({}, {"weight": "w"})
def minimum_spanning_forest(case, weight=None):
    trees, kept = nx.utils.UnionFind(), [False] * len(case.edges)
    for row, (u, v, _) in sorted(
        enumerate(case.edges), key=lambda item: (weight and item[1][2]) or 0
    ):
        kept[row] = trees[u] != trees[v]
        trees.union(u, v)
    return kept


@oracle()
def scc(case):
    return named_by_least(nx.strongly_connected_components(case.multigraph()))


@oracle(lambda case: {} if case.directed else None)
def topological_generations(case):
    graph = case.multigraph()
    if nx.is_directed_acyclic_graph(graph):
        return {v: at for at, layer in enumerate(nx.topological_generations(graph)) for v in layer}

    def check(cycle):
        assert len(set(cycle)) == len(cycle)
        assert nx.is_path(graph, cycle + cycle[:1])

    return check
