"""Clustering, communities, components and spanning trees, against NetworkX's own answers."""

import random
from collections import Counter
from functools import partial

import networkx as nx
import pytest
from hypothesis import example, given, settings

import graphscope
from backend_cases import agrees, assert_alike, graphs, outcome

pytestmark = pytest.mark.filterwarnings("ignore:(?s).*cached graph")
seeded = settings(max_examples=50, derandomize=True, deadline=None, database=None)

EXACT = [
    nx.triangles,
    nx.clustering,
    nx.average_clustering,
    partial(nx.average_clustering, count_zeros=False),
    nx.transitivity,
    nx.connected_components,
    nx.number_connected_components,
    nx.is_connected,
    partial(nx.node_connected_component, n=0),
    nx.weakly_connected_components,
    nx.number_weakly_connected_components,
    nx.is_weakly_connected,
    nx.number_strongly_connected_components,
    nx.is_strongly_connected,
    nx.is_semiconnected,
    nx.number_attracting_components,
    nx.is_attracting_component,
    nx.is_directed_acyclic_graph,
    nx.is_forest,
    nx.is_tree,
    nx.is_branching,
    nx.is_arborescence,
    nx.minimum_spanning_edges,
    nx.maximum_spanning_edges,
    partial(nx.minimum_spanning_edges, keys=False, weight=None),
    partial(nx.maximum_spanning_edges, data=False),
    nx.minimum_spanning_tree,
    nx.maximum_spanning_tree,
]
STRONG = [nx.strongly_connected_components, nx.kosaraju_strongly_connected_components]
BY_MODULARITY = [nx.community.louvain_communities, nx.community.leiden_communities]
BY_VOTES = [nx.community.asyn_lpa_communities, nx.community.fast_label_propagation_communities]


def with_string_ids(graph):
    """One of our graphs, and its equal in NetworkX."""
    sources, targets, weights = map(list, zip(*graph.edges(data="weight"), strict=True))
    edges = {"src": sources, "dst": targets, "weight": weights}
    ours = graphscope.load_from(edges, directed=graph.is_directed())
    return ours, ours.to_networkx()


def characters(directed):
    """Les Misérables with a second component, and with no ties between weights."""
    graph, rng = nx.DiGraph() if directed else nx.Graph(), random.Random(1)
    for pair in [*nx.les_miserables_graph().edges, ("x", "y")]:
        graph.add_edge(*rng.sample(pair, 2), weight=rng.random())
    return graph


def test_answers_are_those_of_networkx():
    answered = set()

    @seeded
    @given(graphs())
    @example(nx.Graph())
    @example(nx.DiGraph())
    @example(nx.karate_club_graph())
    @example(nx.gn_graph(9, seed=1).reverse())
    @example(characters(directed=True))
    def compare(graph):
        for function in EXACT:
            if agrees(function, graph) and not isinstance(outcome(function, graph), Exception):
                answered.add(function)

    compare()
    assert answered == set(EXACT)


@seeded
@given(graphs([nx.DiGraph, nx.MultiDiGraph]))
def test_strong_components_come_after_those_that_they_reach(graph):
    for function in [*STRONG, nx.attracting_components]:
        ours = list(function(graph, backend="grapeshot"))
        assert Counter(map(frozenset, ours)) == Counter(map(frozenset, function(graph)))
        if function in STRONG:
            place = {node: number for number, own in enumerate(ours) for node in own}
            assert all(place[u] >= place[v] for u, v in graph.edges())


@seeded
@given(graphs())
def test_modularity(graph):
    nodes, function = list(graph), nx.community.modularity
    thirds = [set(nodes[start::3]) for start in range(3)]
    for communities in (thirds, thirds[1:], [*thirds, {"absent"}], [*thirds, nodes[:1]]):
        assert agrees(function, graph, communities, resolution=0.5) == (graph.size() > 0)


def test_communities_are_partitions_that_a_seed_repeats():
    answered = set()

    @seeded
    @given(graphs())
    def check(graph):
        for function in BY_MODULARITY + BY_VOTES:
            run = partial(function, graph, weight="weight", seed=3, backend="grapeshot")
            try:
                communities = list(run())
            except (NotImplementedError, nx.NetworkXNotImplemented):
                continue
            assert nx.community.is_partition(graph, communities)
            assert list(run()) == communities
            answered.add(function)

    check()
    assert answered == {*BY_MODULARITY, *BY_VOTES}


@pytest.mark.parametrize("function", BY_MODULARITY)
def test_modularity_is_as_high_as_networkx_gets_it(function):
    graph = nx.les_miserables_graph()
    least = nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=1)) - 0.01
    ours, _ = with_string_ids(graph)
    for communities in (function(graph, seed=1, backend="grapeshot"), function(ours, seed=1)):
        assert nx.community.modularity(graph, communities) > least
        assert nx.community.modularity(ours, iter(communities)) > least


@pytest.mark.parametrize("function", BY_VOTES)
def test_no_node_is_outvoted(function):
    ours, graph = with_string_ids(nx.les_miserables_graph())
    communities = function(ours, weight="weight", seed=1)
    label = {node: number for number, own in enumerate(communities) for node in own}
    for node in graph:
        votes = Counter()
        for _, other, weight in graph.edges(node, data="weight"):
            votes[label[other]] += weight
        assert votes[label[node]] == max(votes.values())


@pytest.mark.parametrize("directed", [False, True])
def test_our_own_graph_with_string_ids(directed):
    ours, graph = with_string_ids(characters(directed))
    some = [
        partial(function, nodes=nodes)
        for function in (nx.triangles, nx.clustering, nx.average_clustering)
        for nodes in ("Valjean", ["Myriel", "absent", "x", "Cosette"], 7)
    ]
    for function in [*EXACT, *some, partial(nx.node_connected_component, n="y")]:
        if directed and function is nx.transitivity:
            continue
        mine, theirs = outcome(function, ours), outcome(function, graph)
        if not directed and getattr(function, "func", function).__name__.endswith("_edges"):
            if getattr(function, "keywords", {}).get("weight", "weight") is None:
                assert len(mine[1]) == len(theirs[1])  # all weights tie
                continue
            mine, theirs = ([({u, v}, *rest) for u, v, *rest in own[1]] for own in (mine, theirs))
        assert_alike(mine, theirs, ordered=False)
    for function in [*STRONG, nx.attracting_components] if directed else []:
        assert set(map(frozenset, function(ours))) == set(map(frozenset, function(graph)))


@pytest.mark.parametrize(
    ("function", "keywords"),
    [
        (nx.triangles, {"nodes": ["Valjean"]}),
        (nx.clustering, {"weight": "weight"}),
        (nx.community.louvain_communities, {"max_level": 1}),
        (nx.community.louvain_communities, {"threshold": 0.1}),
        (nx.community.louvain_communities, {"resolution": -1}),
        (nx.minimum_spanning_tree, {"algorithm": "prim"}),
    ],
)
def test_declined_arguments(function, keywords):
    assert not agrees(function, nx.les_miserables_graph(), **keywords)
