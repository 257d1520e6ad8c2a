"""Link analysis, centralities and assortativity, against NetworkX's own."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import graphscope
from backend_cases import agrees, assert_alike, graphs

WEIGHTED = {"weight": "weight"}
CALLS = [
    (nx.pagerank, {}),
    (nx.pagerank, {"weight": None, "alpha": 0.5, "max_iter": 8}),
    (nx.pagerank, {"personalization": {0: 1, 1: 2.5, 2: 0, "a": 1, "Valjean": 3}}),
    (nx.degree_centrality, {}),
    (nx.in_degree_centrality, {}),
    (nx.out_degree_centrality, {}),
    (nx.eigenvector_centrality, {}),
    (nx.eigenvector_centrality, {"max_iter": 20, **WEIGHTED}),
    (nx.katz_centrality, {"alpha": 0.05, "max_iter": 10}),
    (nx.katz_centrality, {"alpha": 0.01, "beta": 2, "normalized": False, **WEIGHTED}),
    (nx.betweenness_centrality, WEIGHTED),
    (nx.betweenness_centrality, {"k": 1, "seed": 1}),
    (nx.betweenness_centrality, {"k": 3, "seed": 2, "normalized": False}),
    (nx.betweenness_centrality, {"k": 2, "seed": 3, "endpoints": True}),
    (nx.edge_betweenness_centrality, WEIGHTED),
    (nx.edge_betweenness_centrality, {"k": 2, "seed": 4, "normalized": False}),
    (nx.closeness_centrality, {"wf_improved": False}),
    (nx.closeness_centrality, {"distance": "weight"}),
    (nx.harmonic_centrality, {}),
    (nx.harmonic_centrality, {"distance": "weight"}),
    (nx.degree_assortativity_coefficient, {"x": "in", "y": "out"}),
    (nx.degree_pearson_correlation_coefficient, WEIGHTED),
    (nx.attribute_assortativity_coefficient, {"attribute": "size"}),
    (nx.numeric_assortativity_coefficient, {"attribute": "size"}),
    (nx.average_degree_connectivity, WEIGHTED),
    (nx.average_degree_connectivity, {"source": "in", "target": "out"}),
]

pytestmark = pytest.mark.filterwarnings("ignore:(?s).*cached graph")


def with_sizes(graph):
    nx.set_node_attributes(graph, {node: at % 3 for at, node in enumerate(graph)}, "size")
    return graph


def test_random_graphs():
    answered = set()

    @settings(max_examples=40, derandomize=True, deadline=None)
    @given(graphs())
    def check(graph):
        with_sizes(graph)
        for at, (function, keywords) in enumerate(CALLS):
            if agrees(function, graph, **keywords):
                answered.add(at)

    check()
    assert answered == set(range(len(CALLS)))


@pytest.mark.parametrize(("function", "keywords"), CALLS)
def test_a_real_graph(function, keywords):
    assert agrees(function, with_sizes(nx.les_miserables_graph()).to_directed(), **keywords)


@pytest.mark.parametrize(("directed", "loops"), [(True, True), (False, False), (False, True)])
def test_a_grapeshot_graph_with_string_ids(directed, loops):
    source = nx.les_miserables_graph()
    source.add_edges_from([("Valjean", "Valjean")] * loops, weight=2)
    edges = list(source.edges(data="weight"))
    graph = graphscope.load_from(
        dict(zip(["src", "dst", "weight"], map(list, zip(*edges, strict=True)), strict=True)),
        {"id": list(source), "size": [len(node) for node in source]},
        directed=directed,
    )
    twin = nx.DiGraph() if directed else nx.Graph()
    twin.add_nodes_from((node, {"size": len(node)}) for node in sorted(source))
    twin.add_weighted_edges_from(edges)
    for function, keywords in CALLS:
        try:
            theirs = function(twin, backend="networkx", **keywords)
        except nx.NetworkXException as error:
            with pytest.raises(type(error)):
                function(graph, backend="grapeshot", **keywords)
            continue
        if directed or not loops or function is not nx.average_degree_connectivity:
            assert_alike(function(graph, backend="grapeshot", **keywords), theirs, ordered=False)


@pytest.mark.parametrize("directed", [False, True])
def test_hits(directed):
    for seed in range(5):
        assert agrees(nx.hits, nx.gnm_random_graph(30, 200, seed, directed))
    assert agrees(nx.hits, nx.DiGraph())
    assert not agrees(nx.hits, nx.les_miserables_graph())


def test_eigenvector_centrality_gives_up_when_networkx_does():
    graph = nx.path_graph(5)
    nx.set_edge_attributes(graph, 4, "weight")
    for max_iter in range(1, 60):
        assert agrees(nx.eigenvector_centrality, graph, max_iter=max_iter, **WEIGHTED)


@pytest.mark.parametrize("stream", [random.Random, np.random.RandomState, np.random.default_rng])
def test_a_sample_moves_the_stream_on_as_networkx_does(stream):
    graph, ours, theirs = nx.karate_club_graph(), stream(5), stream(5)
    assert_alike(
        nx.betweenness_centrality(graph, 4, seed=ours, backend="grapeshot"),
        nx.betweenness_centrality(graph, 4, seed=theirs, backend="networkx"),
    )
    assert ours.random() == theirs.random()
