import math

import networkx as nx

from oracles.model import oracle


@oracle(lambda case: {"src": case.source})
def bfs(case, src):
    hops = nx.single_source_shortest_path_length(case.multigraph(), src)
    return {v: hops.get(v, 2**63 - 1) for v in case.vertices}


@oracle(lambda case: {"src": case.source})
def sssp(case, src):
    distances = nx.single_source_dijkstra_path_length(case.multigraph(), src)
    return {v: float(distances.get(v, math.inf)) for v in case.vertices}
