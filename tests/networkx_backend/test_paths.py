"""Path lengths, distance measures, traversal and similarity, against NetworkX's own."""

from itertools import permutations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from backend_cases import agrees, assert_alike, graphs, outcome
from graphscope.networkx_backend.interface import backend

pytestmark = pytest.mark.filterwarnings("ignore:(?s).*cached graph")


def calls(nodes, u, v, cutoff, weight):
    """Each function, its arguments after the graph, and its keywords."""
    weighted = {"weight": weight}
    yield nx.single_source_shortest_path_length, (u, cutoff), {}
    yield nx.single_target_shortest_path_length, (u, cutoff), {}
    yield nx.all_pairs_shortest_path_length, (cutoff,), {}
    yield nx.single_source_dijkstra_path_length, (u, cutoff), weighted
    yield nx.multi_source_dijkstra_path_length, ([u, v], cutoff), weighted
    yield nx.all_pairs_dijkstra_path_length, (cutoff,), weighted
    yield nx.dijkstra_path_length, (u, v), weighted
    yield nx.single_source_bellman_ford_path_length, (u,), weighted
    yield nx.all_pairs_bellman_ford_path_length, (), weighted
    yield nx.bellman_ford_path_length, (u, v), weighted
    for ends in ((u, v), (u, None), (None, v), (None, None)):
        yield nx.shortest_path_length, ends, weighted
    yield nx.has_path, (u, v), {}
    yield nx.descendants, (u,), {}
    yield nx.ancestors, (u,), {}
    yield nx.descendants_at_distance, (u, cutoff), {}
    yield nx.ego_graph, (u, cutoff, u == v), {"distance": weight}
    for chosen in (None, u, [u, v]):
        yield nx.eccentricity, (chosen,), weighted
    for measure in (nx.diameter, nx.radius, nx.center, nx.periphery, nx.harmonic_diameter):
        yield measure, (), weighted
    yield nx.wiener_index, (), weighted
    yield nx.average_shortest_path_length, (), weighted
    for pairs in (None, [(u, v)], list(permutations(nodes, 2))):
        yield nx.jaccard_coefficient, (pairs,), {}
        yield nx.adamic_adar_index, (pairs,), {}


def test_answers_are_networkxs():
    answered = {}

    @settings(max_examples=100, derandomize=True, deadline=None, database=None)
    @given(graphs(), st.data())
    def check(graph, data):
        node = st.sampled_from([*graph, *graph, "missing"])
        cutoff, weight = st.sampled_from([None, 0, 1, 2, 2.5]), st.sampled_from(["weight", None])
        drawn = data.draw(st.tuples(node, node, cutoff, weight))
        for function, arguments, keywords in calls(graph, *drawn):
            did = agrees(function, graph, *arguments, ordered=False, **keywords)
            answered[function.__name__] = answered.get(function.__name__) or did

    check()
    assert all(answered.values()), answered


@pytest.mark.parametrize("weight", [None, "weight"])
def test_on_les_miserables(weight):
    graph = nx.les_miserables_graph()
    for function, arguments, keywords in calls(graph, "Myriel", "Cosette", 3, weight):
        assert agrees(function, graph, *arguments, ordered=False, **keywords)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("ids", [list("ebdac"), [70, -3, 500, 9, 11]])
def test_on_a_graph_of_ours(ids, directed):
    edges = {"src": ids, "dst": ids[1:] + ids[:1], "weight": [1.5, 2.0, 0.0, 4.0, 1.0]}
    ours = graphscope.load_from(edges, directed=directed)
    theirs = nx.DiGraph() if directed else nx.Graph()
    theirs.add_nodes_from(sorted(ids))
    theirs.add_weighted_edges_from(zip(*edges.values(), strict=True))
    for function, arguments, keywords in calls(ids, ids[0], ids[3], 2, "weight"):
        if function is nx.ego_graph:
            assert set(function(ours, *arguments)) == set(function(theirs, *arguments))
            continue
        results = (outcome(function, own, *arguments, **keywords) for own in (ours, theirs))
        assert_alike(*results, ordered=False)


def test_lengths_come_nearest_first():
    graph = nx.les_miserables_graph()
    lengths = nx.single_source_dijkstra_path_length(graph, "Cosette", backend="grapeshot")
    assert list(lengths.values()) == sorted(lengths.values())


def test_short_searches_in_a_large_graph_run_only_if_asked_for():
    graph = nx.gnm_random_graph(2_000, 10_000, seed=1)
    graph.add_edge("a", "b")
    assert agrees(nx.single_source_shortest_path_length, graph, 0, ordered=False)
    for function, *arguments in [
        (nx.single_source_shortest_path_length, 0, 2),
        (nx.descendants, "a"),
        (nx.has_path, 0, 1),
    ]:
        assert agrees(function, graph, *arguments, ordered=False)
    graph = nx.disjoint_union(nx.path_graph(2), nx.gnm_random_graph(3_000, 25_000, seed=1))
    assert "small part" in backend.should_run("descendants", [graph, 0], {})
    assert backend.should_run("descendants", [graph, 9], {}) is True


def test_networkxs_own_algorithms_keep_their_ties():
    graph = nx.gnm_random_graph(3_000, 25_000, seed=1)
    theirs = list(nx.utils.cuthill_mckee_ordering(graph))
    with nx.config.backend_priority(algos=["grapeshot"]):
        assert list(nx.utils.cuthill_mckee_ordering(graph)) == theirs
