"""Built-ins that only GraphScope has, or that it calls by name."""

import networkx as nx
import numpy as np
import pytest

import cases
import graphscope
from graphscope import custom_analytical_algorithm as by_name


@pytest.mark.parametrize("rounds", [1, 3, 6])
def test_lpa_u2i(sess, rounds):
    random = np.random.default_rng(rounds)
    weights = random.random((12, 5)) * (random.random((12, 5)) < 0.4)
    scores = random.choice([0, 1, 0.3, 0.6, 0.8], (12, 2))
    users, items = weights.nonzero()
    graph = sess.g().add_vertices({"id": range(12), "a": scores[:, 0], "b": scores[:, 1]}, "user")
    edges = {"src": users, "dst": items, "w": weights[users, items]}
    graph = graph.add_edges(edges, "bought", src_label="user", dst_label="item")
    result = graphscope.lpa_u2i(graph, rounds)

    links = 1 * (weights > 0)
    degrees = links.sum(axis=1, keepdims=True)
    others = links @ links.sum(axis=0)[:, None] - degrees
    for _ in range((rounds - 1) // 2):
        moved = (weights @ (weights.T @ scores) - degrees * scores) / np.maximum(others, 1)
        scores = np.where(np.isin(scores, [0, 1]) | (others == 0), scores, moved)
    found = [result.to_numpy(f"r:user.label_{at}") for at in range(2)]
    np.testing.assert_allclose(np.transpose(found), scores, atol=1e-12)


def test_lpa_u2i_says_what_shape_it_needs(sess):
    with pytest.raises(graphscope.InvalidArgumentError, match="the users, has two properties"):
        graphscope.lpa_u2i(sess.load_from({"src": [1], "dst": [2]}))


def test_a_tensor_ignores_its_selector(sess):
    result = graphscope.avg_clustering(sess.load_from({"src": [1, 2, 3], "dst": [2, 3, 1]}))
    assert (result.context_type, *result.schema) == ("tensor", "axis")
    assert result.to_numpy("r", axis=0).tolist() == result.to_numpy("x", axis=0).tolist() == [0.5]


def test_native_apps_by_name(sess):
    case = cases.mesh_graph(False, side=6)
    graph = cases.load(sess, case)
    assert by_name(graph, "transitivity").to_numpy("r") == pytest.approx(
        [nx.transitivity(case.simple(False))]
    )
    shell = graphscope.k_shell(graph, 3).to_numpy().tolist()
    assert by_name(graph, "kshell", 3).to_numpy().tolist() == shell
    assert graphscope.AppAssets("kshell", "vertex_data")(graph, k=3).to_numpy().tolist() == shell
    pair = sess.load_from({"src": [1], "dst": [2]})
    found = [by_name(pair, "sssp_has_path", *ends).to_numpy("r")[0] for ends in ((1, 2), (2, 1))]
    assert found == [True, False]


@pytest.mark.parametrize(
    ("words", "error", "message"),
    [
        (("wcc", 1), graphscope.errors.AnalyticalEngineInternalError, "up to 0 arguments"),
        (("pagerenk",), graphscope.InvalidArgumentError, "pagerank"),
        (("all_simple_paths",), graphscope.UnsupportedError, "networkx"),
    ],
)
def test_calls_by_name_that_fail(sessions, words, error, message):
    with pytest.raises(error, match=message):
        by_name(sessions().load_from({"src": [1], "dst": [2]}), *words)
