"""The weight that a run takes, and what it says when it has not settled."""

import networkx as nx
import numpy as np
import pytest

import graphscope
from graphscope import ConvergenceWarning, WeightWarning

PATH = {"src": np.arange(30), "dst": np.arange(30) + 1}


@pytest.mark.parametrize(
    ("name", "values", "meaning"),
    [
        ("f2", 1_600_000_000 + 7 * np.arange(30), "a Unix time"),
        ("at", 1.6e12 + np.arange(30) ** 2, "a Unix time"),
        ("on", 20240101 + np.arange(30) % 9, "a date"),
        ("year", 2000 + np.arange(30) % 9, "a time"),
        ("edge_id", np.arange(30) % 9, "an id"),
        ("n", np.arange(30), "an id"),
    ],
)
def test_a_weight_that_looks_like_something_else(sess, name, values, meaning):
    graph = sess.load_from({**PATH, name: values})
    with pytest.warns(WeightWarning, match=f"{name!r}.*like {meaning}; pass weight=False"):
        unasked = graphscope.sssp(graph, 0).to_numpy()
    assert unasked[-1] == values.sum() == graphscope.sssp(graph, 0, weight=name).to_numpy()[-1]
    assert graphscope.sssp(graph, 0, weight=False).to_numpy().tolist() == list(range(31))


@pytest.mark.parametrize(("name", "values"), [("time", 5), ("amount", 1_600_000_000), ("km", 2020)])
def test_ordinary_weights(sessions, name, values):
    graph = sessions().load_from({**PATH, name: np.full(30, values)})
    assert graphscope.sssp(graph, 0).to_numpy()[-1] == 30 * values


@pytest.mark.parametrize(
    "algorithm", [graphscope.eigenvector_centrality, graphscope.katz_centrality]
)
def test_a_weight_that_is_passed_over(sessions, algorithm):
    edges = {"src": [0, 1, 2], "dst": [1, 2, 0], "Weight": [3, 1, 1], "kind": list("xyz")}
    graph = sessions().load_from(edges, directed=False)
    with pytest.warns(WeightWarning, match="'Weight' is not used.*weight='Weight'"):
        unasked = algorithm(graph).to_numpy().tolist()
    assert unasked == algorithm(graph, weight=False).to_numpy().tolist()
    assert unasked != algorithm(graph, weight="Weight").to_numpy().tolist()


@pytest.mark.parametrize("scale", [1e-300, 1e-7, 1e-2, 1, 30, 1e6, 1e200])
def test_eigenvector_centrality_at_any_scale(sess, scale):
    reference = nx.complete_bipartite_graph(3, 5)
    nx.set_edge_attributes(reference, {(u, v): 1 + u * v % 3 for u, v in reference.edges}, "w")
    expected = nx.eigenvector_centrality_numpy(reference, weight="w")
    src, dst, weights = zip(*reference.edges(data="w"), strict=True)
    edges = {"src": list(src), "dst": list(dst), "weight": np.array(weights) * float(scale)}
    scores = graphscope.eigenvector_centrality(sess.load_from(edges, directed=False)).to_numpy()
    np.testing.assert_allclose(scores, [expected[v] for v in range(8)], atol=2e-5)


def test_katz_names_the_bound_on_alpha(sess):
    star = sess.load_from({"src": [0] * 400, "dst": range(1, 401)}, directed=False)
    with pytest.warns(ConvergenceWarning, match=r"alpha=0.1 is too large.*below 0\.05$") as caught:
        graphscope.katz_centrality(star)
    assert len(caught) == 1
    with pytest.warns(ConvergenceWarning, match="raise it"):
        graphscope.katz_centrality(star, alpha=0.0499)


def test_default_katz_needs_no_outgoing_edges(sessions, monkeypatch):
    graph = sessions().load_from(PATH, load_strategy="only_in")
    expected = graphscope.katz_centrality(graph).to_numpy().tolist()
    monkeypatch.setattr(graphscope.Graph, "num_edges", 10**10)
    assert graphscope.katz_centrality(graph).to_numpy().tolist() == expected


def test_distances_beyond_2_to_the_53(sess):
    graph = sess.load_from({"src": [0, 1, 2], "dst": [1, 2, 3], "weight": [2**53 - 1, 1, 1]})
    with pytest.warns(WeightWarning, match=r"reach 2\^53"):
        graphscope.sssp(graph, 0)
    assert graphscope.sssp(graph, 1).to_numpy().tolist() == [np.inf, 0, 1, 2]


@pytest.mark.parametrize("strategy", ["both_out_in", "only_in"])
def test_pagerank_with_a_tolerance(sess, strategy):
    reference = nx.DiGraph([(1, 3), (2, 3), (3, 1), (2, 4)])
    graph = sess.load_from(np.array(reference.edges), load_strategy=strategy)
    expected = nx.pagerank(reference, tol=1e-15, max_iter=1000)
    with pytest.warns(ConvergenceWarning, match="still moving; pass tolerance="):
        unsettled = graphscope.pagerank(graph).to_numpy().tolist()
    assert unsettled == graphscope.pagerank(graph, max_round=10).to_numpy().tolist()
    ranks = graphscope.pagerank(graph, tolerance=1e-12).to_numpy()
    np.testing.assert_allclose(ranks, [expected[v] for v in range(1, 5)], atol=1e-11)
    with pytest.warns(ConvergenceWarning, match="max_round"):
        graphscope.pagerank(graph, tolerance=1e-12, max_round=5)

    fixed = [graphscope.pagerank(graph, max_round=n).to_numpy() for n in range(40)]
    first = next(n for n in range(1, 40) if abs(fixed[n] - fixed[n - 1]).sum() <= 0.003)
    np.testing.assert_allclose(
        graphscope.pagerank(graph, tolerance=0.003).to_numpy(), fixed[first], rtol=1e-14
    )


def test_a_heavy_edge_leaves_other_degrees_means_alone(sess):
    graph = sess.load_from(
        {"src": [1, 3, 3], "dst": [2, 4, 5], "w": [1e18, 1e-12, 1e-12]}, directed=False
    )
    assert graphscope.average_degree_connectivity(graph, weight="w") == pytest.approx({1: 1, 2: 1})
