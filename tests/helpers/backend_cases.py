"""Random NetworkX graphs, and the comparison of the backend's answers with NetworkX's own."""

import warnings
from collections.abc import Iterator

import networkx as nx
import pytest
from hypothesis import strategies as st

NODES = [
    st.integers(0, 15),
    st.one_of(st.integers(-3, 3), st.text("ab", max_size=2), st.tuples(st.booleans())),
]
WEIGHTS = [st.integers(1, 5), st.floats(0.125, 8), st.sampled_from([None, 2, 3])]
CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


@st.composite
def graphs(draw, classes=CLASSES, weights=WEIGHTS):
    """With any nodes in any order, loops, lone nodes and missing weights. It may be empty."""
    graph = draw(st.sampled_from(classes))()
    graph.add_nodes_from(draw(st.lists(draw(st.sampled_from(NODES)), max_size=12)))
    if graph:
        end, has_loops = st.sampled_from(list(graph)), draw(st.booleans())
        edge = st.tuples(end, end, draw(st.sampled_from(weights)))
        for u, v, weight in draw(st.lists(edge, max_size=40)):
            if has_loops or u != v:
                graph.add_edge(u, v, **{} if weight is None else {"weight": weight})
    return graph


def outcome(function, *arguments, **keywords):
    """The result, with an iterator run to its end, or else the exception."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).*cached graph")
        try:
            result = function(*arguments, **keywords)
            return ("iterator", list(result)) if isinstance(result, Iterator) else result
        except Exception as error:
            return error


def assert_alike(ours, theirs, ordered=True):
    """In types too, and in the order of dicts if `ordered`."""
    if isinstance(theirs, float):
        assert isinstance(ours, float)
        assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-12, nan_ok=True)
        return
    assert type(ours) is type(theirs), (ours, theirs)
    if isinstance(theirs, dict):
        assert list(ours) == list(theirs) if ordered else ours.keys() == theirs.keys()
        for key, value in theirs.items():
            assert_alike(ours[key], value, ordered)
    elif isinstance(theirs, list | tuple):
        for mine, own in zip(ours, theirs, strict=True):
            assert_alike(mine, own, ordered)
    elif isinstance(theirs, nx.Graph):
        assert nx.utils.graphs_equal(ours, theirs)
    elif not isinstance(theirs, Exception):
        assert ours == theirs


def agrees(function, graph, *arguments, ordered=True, **keywords):
    """Compares the two, unless the backend declines. Says whether it answered."""
    ours = outcome(function, graph, *arguments, backend="grapeshot", **keywords)
    if isinstance(ours, NotImplementedError):
        return False
    theirs = outcome(function, graph, *arguments, backend="networkx", **keywords)
    assert_alike(ours, theirs, ordered)
    return True
