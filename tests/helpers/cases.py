"""Random graphs, and the comparison of a built-in's answer with its oracle."""

import random
import warnings

import numpy as np
import pyarrow as pa
from hypothesis import strategies as st

import graphscope
import oracles
from oracles import Case

ID_KINDS = [
    st.integers(0, 24),
    st.integers(-(2**63), 2**63 - 1),
    st.text("ab7 é字,", max_size=3),
]
WEIGHT_KINDS = [
    st.integers(0, 9),
    st.integers(0, 70_000),
    st.floats(0, 50).map(lambda w: round(w, 3)),
    st.sampled_from([0.0, 1e-9, 0.5, 1e6, 1e18]),
]


@st.composite
def small_graphs(draw):
    vertices = draw(st.lists(draw(st.sampled_from(ID_KINDS)), min_size=1, max_size=14, unique=True))
    end = st.sampled_from(vertices)
    edge = st.tuples(end, end, draw(st.sampled_from(WEIGHT_KINDS)))
    count = draw(st.integers(0, 4 * len(vertices)))
    return Case(vertices, draw(st.lists(edge, min_size=count, max_size=count)), draw(st.booleans()))


def skewed_graph(directed, name=int, vertices=1500, edges=24_000):
    """Large enough for the threaded paths, with hubs, loops, parallel edges and stragglers."""
    rng = random.Random(7)
    ids = [name(i * 1_000_003 - 50) for i in rng.sample(range(vertices), vertices)]

    def end():
        return ids[int(rng.random() ** 4 * (vertices - 200))]

    pairs = [(end(), end()) for _ in range(edges)]
    pairs += [(rng.choice(ids[-220:]), rng.choice(ids[-220:])) for _ in range(150)]
    return Case(ids, [(u, v, rng.randint(1, 300)) for u, v in pairs], directed)


def grid_graph(directed, side=60):
    rng = random.Random(3)
    links = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    links += [(v, v + side) for v in range(side * side - side)]
    edges = [(u, v, rng.uniform(0, 9)) for u, v in links if rng.random() < 0.8]
    return Case(list(range(side * side)), edges, directed)


def mesh_graph(directed, side=20):
    """Low degrees and many triangles, with loops, and parallel and reciprocal edges."""
    rng, count = random.Random(5), side * side
    links = [(v, (v + step) % count) for v in range(count) for step in (1, side, side + 1)]
    pairs = [link[:: rng.choice([1, -1])] for link in links if rng.random() < 0.75]
    pairs += [link[:: rng.choice([1, -1])] for link in rng.sample(pairs, count // 2)]
    pairs += [(v, v) for v in range(0, count, 9)]
    ids = rng.sample(range(count), count)
    return Case(ids, [(ids[u], ids[v], 1) for u, v in pairs], directed)


def load(session, case, **options):
    ids = pa.array(case.vertices)
    columns = [[edge[at] for edge in case.edges] for at in range(3)]
    edges = pa.table(
        [pa.array(columns[0], ids.type), pa.array(columns[1], ids.type), columns[2]],
        ["src", "dst", "w"],
    )
    return session.load_from(edges, pa.table({"id": ids}), case.directed, **options)


def calls(case):
    """Each built-in with parameters that suit the case."""
    source = case.edges[0][0] if case.edges else case.vertices[0]
    heaviest = max((w for _, _, w in case.edges), default=1) or 1
    alpha = 0.4 / heaviest / (len(case.edges) + 1)
    steps = {"tolerance": 0, "max_round": 6}
    return [
        ("bfs", {"src": source}),
        ("sssp", {"src": source}),
        ("wcc", {}),
        ("cdlp", {"max_round": 5}),
        ("lpa", {"max_round": 1}),
        ("pagerank", {"delta": 0.7, "max_round": 6}),
        ("degree_centrality", {}),
        ("degree_centrality", {"centrality_type": "in"}),
        ("degree_centrality", {"centrality_type": "out"}),
        ("eigenvector_centrality", steps),
        ("katz_centrality", {"alpha": alpha}),
        (
            "katz_centrality",
            {"alpha": alpha, "beta": 2, "normalized": False, "degree_threshold": 4, **steps},
        ),
        ("hits", steps),
        ("hits", {"normalized": False, "tolerance": 0.0137}),
        ("k_core", {"k": 2}),
        ("k_core", {"k": 4}),
        ("k_core", {"k": 11}),
        ("triangles", {}),
        ("lcc", {}),
        ("clustering", {}),
        ("clustering", {"degree_threshold": 5}),
    ]


def run(name, graph, **parameters):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", graphscope.ConvergenceWarning)
        warnings.simplefilter("ignore", graphscope.WeightWarning)
        return getattr(graphscope, name)(graph, **parameters)


def expected_answers(case):
    answers = (getattr(oracles, name)(case, **parameters) for name, parameters in calls(case))
    return [[answer[v] for v in sorted(case.vertices)] for answer in answers]


def answers(graph, case):
    return [run(name, graph, **parameters).to_numpy() for name, parameters in calls(case)]


def assert_close(got, wanted, rtol, call):
    if got.dtype.kind == "f":
        np.testing.assert_allclose(got, wanted, rtol=rtol, err_msg=str(call))
    else:
        assert got.tolist() == list(wanted), call


def assert_same(case, actual, expected, rtol):
    for call, got, wanted in zip(calls(case), actual, expected, strict=True):
        assert_close(got, wanted, rtol, call)
