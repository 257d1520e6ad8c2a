import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

import cases
import graphscope
import oracles
from graphscope.engine.fragments import cut
from oracles import Case

LARGER = {
    "skewed": lambda: cases.skewed_graph(False),
    "skewed, directed, string ids": lambda: cases.skewed_graph(True, str),
    "grid": lambda: cases.grid_graph(False),
    "grid, directed": lambda: cases.grid_graph(True),
    "mesh": lambda: cases.mesh_graph(False),
    "mesh, directed": lambda: cases.mesh_graph(True),
}


def test_every_builtin_has_an_oracle():
    assert {name for name, _ in cases.calls(Case([1], [], True))} == set(cases.GENERAL)


@settings(max_examples=120)
@given(cases.small_graphs())
def test_small_graphs(sessions, case):
    alone, threaded = (
        cases.answers(cases.load(sessions(threads_per_worker=n), case), case) for n in (1, 3)
    )
    cases.assert_same(case, alone, cases.expected_answers(case), rtol=1e-10)
    cases.assert_same(case, threaded, alone, rtol=0)


@pytest.mark.parametrize("kind", LARGER)
def test_larger_graphs_on_any_number_of_threads(sessions, kind):
    case = LARGER[kind]()
    alone = cases.answers(cases.load(sessions(threads_per_worker=1), case), case)
    cases.assert_same(case, alone, cases.expected_answers(case), rtol=1e-10)
    for threads in (2, 5):
        graph = cases.load(sessions(threads_per_worker=threads), case)
        cases.assert_same(case, cases.answers(graph, case), alone, rtol=0)


@pytest.mark.parametrize("directed", [False, True])
def test_threads_agree_where_every_kernel_runs_in_parallel(sessions, directed):
    case = cases.skewed_graph(directed, vertices=70_000, edges=400_000)
    alone, threaded = (
        cases.answers(cases.load(sessions(threads_per_worker=n), case), case) for n in (1, 4)
    )
    cases.assert_same(case, threaded, alone, rtol=0)


@pytest.mark.parametrize("kind", LARGER)
def test_labels_after_most_have_settled(sessions, kind):
    case = LARGER[kind]()
    graph, expected = cases.load(sessions(threads_per_worker=3), case), oracles.cdlp(case, 25)
    labels = graphscope.cdlp(graph, max_round=25).to_numpy()
    assert labels.tolist() == [expected[v] for v in sorted(case.vertices)]


@pytest.mark.parametrize("workers", [1, 2])
def test_rare_triangles_among_many_vertices(sessions, workers):
    count, random = 300_000, np.random.default_rng(1)
    a, b, c = random.integers(count, size=(3, 20_000))
    sources, targets = random.integers(count, size=(2, 4 * count))
    ends = np.r_[sources, a, b, c], np.r_[targets, b, c, a]
    half = sparse.coo_array((1.0 * (ends[0] != ends[1]), ends), (count, count)).tocsr()
    matrix = (half + half.T).sign()
    expected = (matrix @ matrix).multiply(matrix).sum(axis=1) / 2
    graph = sessions(num_workers=workers).load_from(
        {"src": ends[0], "dst": ends[1]}, {"id": np.arange(count)}
    )
    np.testing.assert_array_equal(graphscope.triangles(graph).to_numpy(), expected)


def test_64_bit_edge_numbers(sessions, monkeypatch):
    case = cases.grid_graph(True)
    narrow = cases.answers(cases.load(sessions(), case), case)
    monkeypatch.setattr(cut, "NARROW_EDGE_LIMIT", 0)
    cases.assert_same(case, cases.answers(cases.load(sessions(), case), case), narrow, rtol=0)


def test_converged_scores_are_networkx_s(sess):
    reference = nx.gnp_random_graph(60, 0.12, seed=5, directed=True)
    graph = sess.load_from(np.array(reference.edges))
    tight = {"tolerance": 1e-13, "max_round": 5000}
    hubs, authorities = nx.hits(reference, tol=1e-13)
    for ours, theirs in [
        (graphscope.pagerank(graph, max_round=200).to_numpy(), nx.pagerank(reference, tol=1e-14)),
        (
            graphscope.eigenvector_centrality(graph, **tight).to_numpy(),
            nx.eigenvector_centrality_numpy(reference),
        ),
        (
            graphscope.katz_centrality(graph, **tight).to_numpy(),
            nx.katz_centrality_numpy(reference),
        ),
        (graphscope.hits(graph, **tight).to_numpy("r.hub"), hubs),
        (graphscope.hits(graph, **tight).to_numpy("r.auth"), authorities),
    ]:
        np.testing.assert_allclose(ours, [theirs[v] for v in range(60)], rtol=1e-8)
