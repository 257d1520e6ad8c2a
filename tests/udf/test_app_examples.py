"""The spec's apps, and those in examples/."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cases
import graphscope
import oracles
from graphscope.engine.fragments.partitioners import PARTITIONERS
from spec_examples import example, spec_app


def in_mode(app, compiled):
    return type(
        app.__name__,
        (app,),
        {"_definition": dataclasses.replace(app._definition, compile=compiled)},
    )()


def p2p_graph(session, p2p):
    graph = session.g(directed=False).add_vertices(p2p / "p2p-31_property_v_0", "person")
    return graph.add_edges(p2p / "p2p-31_property_e_0", "knows")


def assert_spec_distances(context, p2p):
    expected = np.loadtxt(p2p / "expected" / "sssp")
    expected = expected[expected[:, 0].argsort(), 1]
    assert (
        context.to_numpy("r:person").tolist()
        == np.where(np.isinf(expected), 1e9, expected).tolist()
    )


@pytest.mark.parametrize("page", ["002", "004"])
@pytest.mark.parametrize("name", ["SSSP_PIE", "SSSP_Pregel"])
def test_the_spec_s_sssp(sess, shared, p2p, page, name):
    app, graph = spec_app(shared / "spec", page, name)(), p2p_graph(sess, p2p)
    for src in (6, "6", b"6"):
        context = app(graph, src=src)
        assert_spec_distances(context, p2p)
    assert context.context_type == "labeled_vertex_data"


@pytest.mark.parametrize(("name", "workers"), [("SSSP_PIE", 2), ("SSSP_Pregel", 1)])
def test_the_spec_s_sssp_interpreted(sessions, shared, name, workers):
    case = cases.skewed_graph(True, vertices=400, edges=1500)
    sources, targets, weights = zip(*case.edges, strict=True)
    edges = {"src": sources, "dst": targets, "a": weights, "b": weights, "dist": weights}
    graph = sessions(num_workers=workers).g().add_vertices({"id": case.vertices}).add_edges(edges)
    answer = in_mode(spec_app(shared / "spec", "004", name), False)(
        graph, src=sources[0]
    ).to_numpy()
    assert answer.tolist() == [
        min(d, 1e9) for _, d in sorted(oracles.sssp(case, sources[0]).items())
    ]


def test_the_spec_s_skeleton_and_empty_graph(sess, shared):
    graph = sess.load_from({"src": [1], "dst": [2]})
    assert spec_app(shared / "spec", "004", "YourAlgorithm")()(graph).to_numpy().tolist() == [0, 0]
    for name in ("SSSP_PIE", "SSSP_Pregel"):
        assert len(spec_app(shared / "spec", "004", name)()(sess.g(), src="0").to_numpy()) == 0


EXAMPLES = {
    "sssp": [example("pie_dijkstra", "Dijkstra")],
    "wcc": [example("pie_components", "Components")],
    "pagerank": [example("pregel_pagerank", "PageRank"), example("gas_pagerank", "PageRank")],
}


def check_examples(session, case, compiled, partitioner):
    graph = cases.load(session, case, partitioner=partitioner)
    for name, apps in EXAMPLES.items():
        if name == "wcc" and isinstance(case.vertices[0], str):
            continue
        parameters = (
            {"src": case.edges[0][0] if case.edges else case.vertices[0]} if name == "sssp" else {}
        )
        expected = [
            value for _, value in sorted(getattr(oracles, name)(case, **parameters).items())
        ]
        for app in apps:
            context = in_mode(app, compiled)(graph, **parameters)
            cases.assert_close(context.to_numpy(), expected, 1e-9, app)
            assert context.result == (len(set(expected)) if name == "wcc" else None)


@settings(max_examples=40)
@given(
    case=cases.small_graphs(),
    workers=st.integers(1, 4),
    partitioner=st.sampled_from(list(PARTITIONERS)),
)
def test_examples_on_small_graphs(sessions, compiled, case, workers, partitioner):
    check_examples(sessions(num_workers=workers), case, compiled, partitioner)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("options", "partitioner"),
    [
        ({"threads_per_worker": 3}, "hash"),
        ({"num_workers": 3}, "vertex_cut"),
        ({"num_workers": 2}, "range"),
    ],
    ids=str,
)
def test_examples_on_larger_graphs(sessions, directed, options, partitioner):
    check_examples(sessions(**options), cases.skewed_graph(directed), True, partitioner)


def test_a_vertex_cut_holds_each_edge_once_and_copies_less(sessions):
    case, session = cases.skewed_graph(True), sessions(num_workers=4)
    cut = cases.load(session, case, partitioner="vertex_cut").partition_stats
    assert sum(fragment.vertices for fragment in cut.fragments) == len(case.vertices)
    assert sum(fragment.edges for fragment in cut.fragments) == 2 * len(case.edges)
    assert cut.crossing_edges == 0
    assert cut.edge_balance < 1.3
    assert 1 < cut.replication_factor < cases.load(session, case).partition_stats.replication_factor


def test_an_app_s_result_feeds_another(sess):
    graph = sess.load_from({"src": [1, 2], "dst": [2, 3], "w": [4, 5]})
    ranked = graph.add_column(EXAMPLES["pagerank"][0]()(graph), {"rank": "r:_"})
    np.testing.assert_allclose(ranked.to_numpy("v.rank"), graphscope.pagerank(graph).to_numpy())
