"""Random graphs, and the comparison of a built-in's answer with its oracle."""

import random
import warnings

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import strategies as st

import graphscope
import oracles
from graphscope.algorithms.declaration import BUILTINS
from oracles import Case

# lpa_u2i takes graphs of one shape alone, and has a test of its own.
GENERAL = [name for name, declared in BUILTINS.items() if name == declared.name != "lpa_u2i"]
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
    vertices = pa.table({"id": ids, "team": pa.array(case.teams.values(), pa.int64())})
    return session.load_from(edges, vertices, case.directed, **options)


def calls(case, of_any_size=False):
    """Each built-in with parameters that suit the case."""
    return [
        (name, keywords)
        for name, oracle in oracles.ORACLES.items()
        for call in oracle.calls
        if (of_any_size or len(case.edges) <= 5 * oracle.most_edges)
        and (keywords := call(case) if callable(call) else call) is not None
    ]


def first_call(name, case):
    return next(keywords for own, keywords in calls(case, True) if own == BUILTINS[name].name)


def run(name, graph, **parameters):
    """Where there is no path it returns None, and where there is no order, the cycle."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", graphscope.ConvergenceWarning)
        warnings.simplefilter("ignore", graphscope.WeightWarning)
        try:
            return getattr(graphscope, name)(graph, **parameters)
        except graphscope.NoPathError:
            return None
        except graphscope.CycleError as error:
            return error.cycle


def expected_answers(case):
    def expected(oracle, parameters):
        if len(case.edges) > oracle.most_edges:
            return lambda answer: None
        answer = oracle(case, **parameters)
        return [answer[v] for v in sorted(case.vertices)] if isinstance(answer, dict) else answer

    return [expected(oracles.ORACLES[name], parameters) for name, parameters in calls(case)]


def plain(result):
    """An array for vertices or edges, a list of rows for a table, and anything else as it is."""
    if not isinstance(result, graphscope.Context):
        return result
    if result.context_type == "table":
        return list(zip(*result.to_arrow().to_pydict().values(), strict=True))
    return result.to_numpy("r") if result.context_type == "tensor" else result.to_numpy()


def answers(graph, case):
    return [plain(run(name, graph, **parameters)) for name, parameters in calls(case)]


def assert_close(got, wanted, rtol, call):
    if callable(wanted):
        wanted(got)
    elif isinstance(got, float | dict) and type(wanted) is type(got) and rtol:
        assert got == pytest.approx(wanted, rel=rtol, abs=1e-12, nan_ok=True), call
    elif not isinstance(got, np.ndarray):
        assert got == wanted or repr(got) == repr(wanted), call
    elif got.dtype.kind == "f":
        np.testing.assert_allclose(got, wanted, rtol=rtol, err_msg=str(call))
    else:
        assert got.tolist() == list(wanted), call


def assert_same(case, actual, expected, rtol):
    """`expected` is from the oracles or another run, which with rtol=0 had as many workers."""
    for call, got, wanted in zip(calls(case), actual, expected, strict=True):
        if rtol == 0 or callable(wanted) or not oracles.ORACLES[call[0]].varies:
            assert_close(got, wanted, rtol, call)


def assert_matches(context, path):
    """Compares with a file of published results."""
    ids, values = context.to_numpy("v.id"), context.to_numpy()
    expected = np.loadtxt(path, dtype=values.dtype, ndmin=2)
    expected = expected[expected[:, 0].argsort()]
    if path.name == "k_core":
        assert ids[values == 1].tolist() == expected[:, 0].tolist()
        return
    assert ids.tolist() == expected[:, 0].tolist()
    if values.dtype.kind == "f":
        np.testing.assert_allclose(values, expected[:, 1:].squeeze(), rtol=1e-5, atol=1e-8)
    else:
        assert values.tolist() == expected[:, 1].tolist()
