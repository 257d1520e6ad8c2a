"""A graph for oracles to work on, and their register."""

import math
from dataclasses import dataclass

import networkx as nx

ORACLES = {}


@dataclass(frozen=True)
class Case:
    vertices: list
    edges: list  # of (source, target, weight)
    directed: bool

    @property
    def source(self):
        return self.edges[0][0] if self.edges else self.vertices[0]

    @property
    def teams(self):
        """The vertex property "team"."""
        return {v: at * at % 5 for at, v in enumerate(self.vertices)}

    def arcs(self):
        return self.edges + ([] if self.directed else [(v, u, w) for u, v, w in self.edges])

    def multigraph(self):
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.vertices)
        graph.add_weighted_edges_from(self.arcs())
        return graph

    def as_given(self):
        """Each edge has its row as its key, and its weight as "w"."""
        graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        graph.add_nodes_from(self.vertices)
        graph.add_edges_from((u, v, row, {"w": w}) for row, (u, v, w) in enumerate(self.edges))
        return graph

    def lightest(self):
        """Without loops, and with the least weight of parallel edges as "w"."""
        graph = self.simple(self.directed)
        for u, v, w in sorted(self.edges, key=lambda edge: -edge[2]):
            if u != v:
                graph[u][v]["w"] = w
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


def named_by_least(groups):
    return {v: least for group in groups for least in [min(group)] for v in group}


def groups_in(case, names):
    """The groups of an answer, each of which must be named by its least id."""
    named = dict(zip(sorted(case.vertices), names.tolist(), strict=True))
    groups = [*nx.utils.groups(named).values()]
    assert named == named_by_least(groups)
    return groups


def scaled(x, norm):
    return {v: value / norm for v, value in x.items()} if norm else x


def change(x, y):
    return sum(abs(x[v] - y[v]) for v in x)


def oracle(*calls, most_edges=math.inf, varies=False):
    """Registers the function as the oracle of the built-in of its name.

    Each call is that one's keywords, or a function from the case to them, or to None for no call.
    The oracle returns a dict by vertex, a list by edge, a plain value, or a function that checks an
    answer. It is too slow above `most_edges`, and the built-in at five times that. An answer that
    `varies` may differ between numbers of workers.
    """

    def register(function):
        function.calls, function.most_edges, function.varies = calls or [{}], most_edges, varies
        ORACLES[function.__name__] = function
        return function

    return register
