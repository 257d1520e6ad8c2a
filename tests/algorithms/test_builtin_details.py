"""Corners of the built-ins: empty graphs, several labels, weights and bad parameters."""

import inspect
import math
import random
import threading
import time

import numpy as np
import pyarrow as pa
import pytest

import cases
import graphscope
from graphscope import InvalidArgumentError, InvalidDataError, UnknownNameError
from graphscope.algorithms.declaration import BUILTINS
from graphscope.dataset import load_modern_graph
from oracles import Case

NOTHING, PAIR = Case([1], [], True), Case([3, 1], [], True)
TYPES = {
    np.int64: {"bfs", "wcc", "cdlp", "lpa", "degree"},
    np.int32: {"k_core", "kcore", "triangles"},
    np.float64: {
        "sssp",
        "pagerank",
        "hits",
        "lcc",
        "clustering",
        "degree_centrality",
        "eigenvector_centrality",
        "katz_centrality",
    },
}


def needed(name, case):
    parameters = inspect.signature(getattr(graphscope, name)).parameters
    keywords = cases.first_call(name, case)
    return {
        k: v
        for k, v in keywords.items()
        if k == "src" or parameters[k].default is inspect.Parameter.empty
    }


@pytest.fixture(scope="module")
def path(sess):
    """1 -> 2 -> 3"""
    return sess.load_from({"src": [1, 2], "dst": [2, 3], "w": [4, 5]})


@pytest.mark.parametrize("name", cases.GENERAL)
def test_empty_graphs_give_empty_results(sess, write, name):
    for graph in (sess.g(), sess.load_from(write("src,dst,w\n")), sess.load_from(write(""))):
        keywords = needed(name, NOTHING)
        keywords |= {k: graphscope.wcc(graph) for k, v in keywords.items() if v == "team"}
        answer = getattr(graphscope, name)(graph, **keywords)
        if name == "avg_clustering":
            assert math.isnan(answer.to_numpy()[0])
        elif isinstance(answer, graphscope.Context):
            assert len(answer.to_numpy()) == len(answer.to_dataframe()) == 0
        else:
            assert not answer or math.isnan(answer)


@pytest.mark.parametrize("name", cases.GENERAL)
def test_vertices_without_an_edge_label(sess, name):
    graph = sess.g().add_vertices({"id": PAIR.vertices, "team": [*PAIR.teams.values()]})
    bare, usual = (
        cases.plain(cases.run(name, own, **needed(name, PAIR)))
        for own in (graph, cases.load(sess, PAIR))
    )
    cases.assert_close(bare, usual, 0, name)


@pytest.mark.parametrize("name", cases.GENERAL)
def test_the_declaration_is_right_about_direction_loops_and_parallel_edges(sessions, name):
    declared = BUILTINS[name]
    chosen = next(
        (
            key
            for key in ("centrality_type", "direction")
            if key in inspect.signature(declared.function).parameters
        ),
        None,
    )

    def changes(alter, seed):
        rng = random.Random(seed)
        edges = [(*rng.sample(range(8), 2), 1) for _ in range(rng.choice([5, 16]))]
        before, after = (Case([*range(8)], own, True) for own in (edges, alter(rng, edges)))
        keywords = needed(name, before) | ({chosen: "in"} if chosen else {})
        first, second = (
            cases.plain(cases.run(name, cases.load(sessions(), case), **keywords))
            for case in (before, after)
        )
        if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
            second = second[: len(first)]
        return repr(first) != repr(second)

    def turned(rng, edges):
        return [(*rng.sample([u, v], 2), w) for u, v, w in edges]

    def repeated(rng, edges):
        return edges + [rng.choice(edges), (5, 5, 1)] * 3

    def ever(alter):
        return any(changes(alter, seed) for seed in range(12))

    assert ever(turned) == (declared.direction != "Ignored")
    assert ever(repeated) == declared.repeats.startswith(("Each", "A loop"))


@pytest.mark.parametrize(("kind", "names"), TYPES.items())
def test_result_types(path, kind, names):
    assert {cases.run(name, path, **needed(name, NOTHING)).to_numpy().dtype for name in names} == {
        np.dtype(kind)
    }


@pytest.mark.parametrize("src", [1, "1", b"1", 1.0, np.int32(1), ("_", 1)])
def test_spellings_of_the_source(path, src):
    assert graphscope.sssp(path, src).to_numpy().tolist() == [0, 4, 9]


@pytest.mark.parametrize("src", [0, 99, "x", 2**70])
def test_an_absent_source_is_named(path, src):
    with pytest.raises(UnknownNameError, match=f"{src}'? is not in the graph.*such as 1, 2, 3"):
        graphscope.bfs(path, src)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("bfs", {"src": None}, "src must be a vertex id"),
        ("bfs", {"src": ("nobody", 1)}, "no vertex label 'nobody'"),
        ("sssp", {"src": 1, "weight": "km"}, "no property 'km'.*'w'"),
        ("pagerank", {"delta": 1.5}, "delta must be a number from 0 to 1, got 1.5"),
        ("pagerank", {"delta": math.nan}, "got nan"),
        ("pagerank", {"max_round": -1}, "max_round must be an integer of 0 or more, got -1"),
        ("cdlp", {"max_round": "5"}, "got '5'"),
        ("cdlp", {"max_round": 10**30}, "from 0 to"),
        ("k_core", {"k": 2.5}, "k must be an integer"),
        ("hits", {"normalized": "no"}, "True or False, got 'no'"),
        ("degree_centrality", {"centrality_type": "all"}, "'all'; choose from 'in', 'out', 'both'"),
        ("katz_centrality", {"alpha": math.inf}, "finite"),
        ("eigenvector_centrality", {"tolerance": -1}, "0 or more"),
    ],
)
def test_bad_parameters(path, name, parameters, message):
    with pytest.raises(InvalidArgumentError, match=message):
        BUILTINS[name].function(path, **parameters)


@pytest.mark.parametrize("name", cases.GENERAL)
def test_something_that_is_no_graph(name):
    with pytest.raises(InvalidArgumentError, match="graph must be a Graph"):
        BUILTINS[name].function("edges.csv", **needed(name, NOTHING))


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, -2], "the edge 2 -> 3 has 'w' = -2; weights must not be negative"),
        ([1, None], "the edge 2 -> 3 has no 'w'"),
        ([1, math.nan], "the edge 2 -> 3 has 'w' = nan"),
        ([math.inf, 1], "the edge 1 -> 2 has 'w' = inf"),
        (["1", "far"], "weights must be numbers"),
    ],
)
def test_bad_weights_name_the_edge(sess, weights, message):
    graph = sess.load_from({"src": [1, 2], "dst": [2, 3], "w": weights})
    for _ in range(2):
        with pytest.raises(InvalidDataError, match=message):
            graphscope.sssp(graph, 1)
    assert graphscope.bfs(graph, 1).to_numpy().tolist() == [0, 1, 2]


@pytest.mark.parametrize("heavy", [255, 256, 65_536, 2**24 + 1, 2**53, 0.1, 1e300, 5e-324])
@pytest.mark.filterwarnings("ignore:sums of 'w' reach 2")
def test_narrowed_weights_stay_exact(sess, heavy):
    graph = sess.load_from({"src": [1, 1], "dst": [2, 3], "w": [1, heavy]})
    assert graphscope.sssp(graph, 1).to_numpy().tolist() == [0, 1, heavy]


@pytest.mark.parametrize("kind", [pa.int8(), pa.uint64(), pa.float32(), pa.decimal128(25, 2)])
def test_weights_of_any_number_type(sess, kind):
    graph = sess.load_from({"src": [1, 2], "dst": [2, 3], "w": pa.array([4, 5]).cast(kind)})
    assert graphscope.sssp(graph, 1).to_numpy().tolist() == [0, 4, 9]


def test_the_weight_is_never_guessed(sess):
    edges = {"src": [1], "dst": [2], "a": [3], "b": [4]}
    with pytest.raises(InvalidArgumentError, match="weight= with one of 'a', 'b'"):
        graphscope.sssp(sess.load_from(edges), 1)
    with pytest.raises(InvalidArgumentError, match="use bfs"):
        graphscope.sssp(sess.g(generate_eid=True).add_edges(edges, properties=[]), 1)
    with_eid = sess.g(generate_eid=True).add_edges(edges, properties=["b"])
    assert graphscope.sssp(with_eid, 1).to_numpy().tolist() == [0, 4]


def test_stopping_early_warns_at_the_callers_line(path):
    for name in ("eigenvector_centrality", "katz_centrality", "hits"):
        with pytest.warns(graphscope.ConvergenceWarning, match="max_round") as caught:
            BUILTINS[name].function(path, max_round=1, tolerance=1e-12)
        assert caught[0].filename == __file__


def test_diverging_katz_is_an_error_and_large_scores_still_normalise(sess):
    cycle = sess.load_from({"src": [1, 2], "dst": [2, 1]})
    with pytest.raises(InvalidArgumentError, match="smaller alpha"):
        graphscope.katz_centrality(cycle, alpha=1e9)
    scores = cases.run("katz_centrality", cycle, alpha=100).to_numpy()
    np.testing.assert_allclose(scores, [0.5**0.5] * 2)


def test_labels_count_as_one_graph(sess):
    graph = load_modern_graph(sess)
    context = graphscope.sssp(graph, 1, weight="weight")
    assert context.to_numpy().tolist() == [0, 0.5, 0.4, 1, 2, math.inf]
    assert context.to_numpy("r:software").tolist() == [0.4, 2]
    assert graphscope.triangles(graph).to_numpy().tolist() == [1, 0, 1, 1, 0, 0]
    assert graphscope.lpa(graph, 1).to_numpy("r:person").tolist() == [2, 1, 1, 3]


def test_ids_that_overlap_between_labels(sess):
    """user 1 -> item 2, user 2 -> item 1: two components whose least ids are both 1."""
    graph = sess.g().add_edges({"src": [1, 2], "dst": [2, 1]}, "bought", None, "user", "item")
    with pytest.warns(UserWarning, match="r.label"):
        frame = graphscope.wcc(graph).to_dataframe()
    assert frame.values.tolist() == [
        [1, "user", 1, "user"],
        [1, "item", 1, "item"],
        [2, "user", 1, "item"],
        [2, "item", 1, "user"],
    ]
    with pytest.raises(InvalidArgumentError, match=r"src=\('user', 1\)"):
        graphscope.bfs(graph, 1)
    assert graphscope.bfs(graph, ("user", 1)).to_numpy("r:item").tolist() == [2**63 - 1, 1]


def test_other_threads_run_beside_a_kernel(sessions):
    """A thread that holds the GIL for the whole run would let us see no round but the last."""
    session = sessions(threads_per_worker=1)
    graph = cases.load(session, cases.grid_graph(False))
    runner = threading.Thread(target=graphscope.pagerank, args=(graph, 0.85, 20_000))
    runner.start()
    rounds_seen = set()
    while runner.is_alive():
        if status := session._connection.cluster.status():
            rounds_seen.add(status.done)
        time.sleep(0.001)
    assert any(0 < rounds < 20_000 for rounds in rounds_seen)
