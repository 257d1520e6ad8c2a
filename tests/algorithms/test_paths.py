"""Routes, predecessors, cycles and the scores that come from all shortest paths."""

import math
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import cases
import graphscope
import oracles
from oracles import Case

MEASURES = ["betweenness", "edge_betweenness", "closeness", "harmonic"]


@settings(max_examples=40)
@given(case=cases.small_graphs())
def test_predecessors_lead_back_along_shortest_paths(sess, case):
    graph, lightest = cases.load(sess, case), case.lightest()
    for search, weight in (
        (graphscope.bfs, lambda *_: 1),
        (partial(graphscope.sssp, weight="w"), lambda u, v, e: e["w"]),
    ):
        table = search(graph, case.source, predecessors=True).to_arrow().to_pydict()
        before = dict(zip(table["id"], table["predecessor"], strict=True))
        lengths = nx.single_source_dijkstra_path_length(lightest, case.source, weight=weight)
        tree = nx.DiGraph((u, v) for v, u in before.items() if u is not None)
        assert {v for _, v in tree.edges} == lengths.keys() - {case.source}
        assert nx.is_directed_acyclic_graph(tree)
        for u, v in tree.edges:
            assert float(lengths[u]) + weight(u, v, lightest[u][v]) == pytest.approx(lengths[v])


def test_no_route_is_an_error_that_names_both_ends(sess):
    graph = sess.load_from({"src": ["a"], "dst": ["b"]})
    with pytest.raises(graphscope.NoPathError, match=r"from 'b' to 'a'.*to_undirected"):
        graphscope.shortest_path(graph, "b", "a")


def test_a_route_over_several_labels(sess):
    graph = sess.g().add_edges(
        {"src": [1, 2], "dst": [1, 1]}, "bought", src_label="user", dst_label="item"
    )
    route = graphscope.shortest_path(graph.to_undirected(), ("user", 1), 2)
    assert route == [("user", 1), ("item", 1), ("user", 2)]


def test_a_near_target_ends_the_search(sessions):
    """A whole search of this chain would cross between the workers thousands of times."""
    chain = np.arange(20_000)
    graph = sessions(num_workers=3).load_from({"src": chain, "dst": chain + 1, "w": chain * 0 + 1})
    assert graphscope.shortest_path(graph, 0, 3, "w") == [0, 1, 2, 3]
    assert graphscope.sssp(graph, 0, cutoff=3).stats.rounds < 100


def test_generations_and_the_cycle_that_prevents_them(sess):
    case = cases.grid_graph(True, side=15)
    expected = oracles.topological_generations(case)
    found = graphscope.topological_generations(cases.load(sess, case)).to_numpy()
    assert found.tolist() == [expected[v] for v in case.vertices]
    looped = sess.load_from({"src": [0, 1, 2, 3, 3], "dst": [1, 2, 3, 1, 4]})
    with pytest.raises(graphscope.CycleError, match=r"cycle (\d) -> \d -> \d -> \1,") as caught:
        graphscope.topological_generations(looped)
    assert sorted(caught.value.cycle) == [1, 2, 3]


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("measure", MEASURES)
def test_samples_are_the_same_on_any_threads_and_workers(sessions, measure, weight):
    case, name = cases.skewed_graph(True), f"{measure}_centrality"
    first, *others = (
        cases.run(
            name, cases.load(sessions(**options), case), k=5, seed=3, weight=weight
        ).to_numpy()
        for options in ({"threads_per_worker": 1}, {"threads_per_worker": 3}, {"num_workers": 3})
    )
    assert first.any()
    for other in others:
        np.testing.assert_array_equal(other, first)


@pytest.mark.parametrize("measure", ["betweenness", "closeness", "harmonic"])
def test_more_sources_than_one_traversal_takes(sessions, measure):
    case, name = cases.mesh_graph(True), f"{measure}_centrality"
    expected = oracles.ORACLES[name](case)
    found = cases.run(name, cases.load(sessions(threads_per_worker=3), case)).to_numpy()
    np.testing.assert_allclose(found, [expected[v] for v in sorted(case.vertices)], rtol=1e-10)


def test_sampled_betweenness_is_scaled_as_networkx_s(sess):
    reference = nx.karate_club_graph()
    sources = nx.utils.create_py_random_state(4).sample(list(reference), 6)
    expected = nx.betweenness_centrality(reference, k=6, seed=4)
    graph = sess.load_from(np.array(reference.edges), directed=False)
    found = graphscope.betweenness_centrality(graph, sources=sources).to_numpy()
    np.testing.assert_allclose(found, [expected[v] for v in sorted(reference)])


def test_more_paths_than_a_double_can_count(sessions):
    """A chain of n diamonds has 2**n shortest paths from end to end."""
    count = 1100
    steps = ((0, 1), (0, 2), (1, 3), (2, 3))
    edges = [(3 * at + u, 3 * at + v, 1) for at in range(count) for u, v in steps]
    graph = cases.load(sessions(), Case([*range(3 * count + 1)], edges, True))
    scores = graphscope.betweenness_centrality(graph, normalized=False, sources=[0]).to_numpy()
    assert scores[1] / scores[3] == pytest.approx((3 * count - 2) / 2 / (3 * count - 3))
    assert not math.isnan(scores.sum())


def test_a_call_that_would_take_days_warns_and_can_be_stopped(sessions):
    ring = np.arange(1_000_000)
    graph = sessions().load_from({"src": ring, "dst": np.roll(ring, 1)})
    advice = pytest.warns(UserWarning, match=r"betweenness_centrality\(graph, k=256\)")
    with advice, pytest.raises(TimeoutError):
        graphscope.betweenness_centrality(graph, timeout=0.2)
    assert graphscope.scc(graph).to_numpy().max() == 0
