"""How NetworkX reaches the backend: conversion, declining, and our own graphs as input."""

import copy
import logging
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from backend_cases import agrees, graphs
from graphscope import _core
from graphscope.networkx_backend.from_networkx import Converted
from graphscope.networkx_backend.interface import backend

pytestmark = pytest.mark.filterwarnings("ignore:(?s).*cached graph")


@settings(max_examples=60)
@given(graphs(), st.booleans())
def test_conversion_keeps_the_order_of_edges_and_their_weights(graph, as_view):
    graph = graph.subgraph(list(graph)[1:]) if as_view else graph
    view = Converted(graph)
    weights = view.weights("weight")
    values = [1] * len(view.edges.sources) if weights is None else weights.values.tolist()
    rows = zip(*map(view.nodes_at, view.edges), values, strict=True)
    assert view.nodes == list(graph)
    assert list(rows) == list(graph.edges(data="weight", default=1))


def test_nodes_that_are_equal_but_of_other_types():
    graph = nx.Graph([(1, 2), (2.0, True), (np.int64(2), 3), (3, 1.0), (-1, 2**70)])
    assert agrees(nx.core_number, graph)


@pytest.mark.parametrize("weight", ["heavy", None, float("nan"), 2**60, 1j])
def test_a_weight_that_is_no_plain_number_is_left_to_networkx(weight):
    graph = nx.Graph([(1, 2, {"weight": 1}), (2, 3, {"weight": weight})])
    with pytest.raises(NotImplementedError):
        nx.single_source_dijkstra_path_length(graph, 1, backend="grapeshot")


def test_importing_networkx_does_not_import_the_engine():
    code = (
        "import networkx as n, sys; n.pagerank(n.path_graph(3)); print('graphscope' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_graph_is_read_once_until_it_changes(monkeypatch):
    reads, read = [], _core.read_networkx_edges
    monkeypatch.setattr(_core, "read_networkx_edges", lambda *own: reads.append(1) or read(*own))
    graph = nx.karate_club_graph()
    assert (
        agrees(nx.core_number, graph) and agrees(nx.pagerank, graph) and agrees(nx.triangles, graph)
    )
    assert len(reads) == 1
    graph.add_edge(0, 99)
    assert agrees(nx.core_number, graph) and len(reads) == 2
    for twin in (copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert agrees(nx.pagerank, twin)
        twin.remove_node(0)
        assert agrees(nx.core_number, twin)
    assert not graphscope.has_default_session()


def test_a_view_follows_the_graph_behind_it():
    graph = nx.path_graph(5)
    view = graph.subgraph([0, 1, 2])
    assert agrees(nx.core_number, view)
    graph.add_edge(0, 2)
    assert nx.core_number(view, backend="grapeshot") == {0: 2, 1: 2, 2: 2}


def test_what_is_declined_has_its_reason():
    assert backend.can_run("core_number", [nx.Graph([(1, 1)])], {}) == "the graph has loops"
    assert backend.can_run("k_truss", [nx.MultiGraph(), 3], {}) == "the graph is a multigraph"
    assert "function" in backend.can_run("pagerank", [nx.Graph()], {"weight": max})
    assert "NetworkX is as fast" in backend.should_run("pagerank", [nx.path_graph(50)], {})


def test_with_priority_only_large_graphs_come_to_us(caplog):
    def is_ours(graph):
        caplog.clear()
        with (
            caplog.at_level(logging.DEBUG, "networkx"),
            nx.config.backend_priority(algos=["grapeshot"]),
        ):
            assert set(nx.core_number(graph).values()) == {2}
        return "Using backend 'grapeshot'" in caplog.text

    assert is_ours(nx.cycle_graph(25_000)) and not is_ours(nx.cycle_graph(25))


@pytest.mark.parametrize("directed", [False, True])
def test_our_own_graphs(sess, directed):
    frame = nx.to_pandas_edgelist(nx.les_miserables_graph())
    frame["weight"] = frame["weight"].astype("Int64").where(frame.index % 9 > 0)
    ours = sess.load_from(frame, directed=directed)
    theirs = ours.to_networkx()
    assert nx.core_number(ours) == nx.core_number(theirs)
    assert nx.pagerank(ours) == pytest.approx(nx.pagerank(theirs))
    lengths = nx.single_source_dijkstra_path_length
    assert lengths(ours, "Myriel") == lengths(theirs, "Myriel")
    assert not ours.is_multigraph()
    back = frame[:1].rename(columns={"source": "target", "target": "source"})
    assert ours.add_edges(back).is_multigraph() != directed
    with pytest.raises(NotImplementedError):
        nx.pagerank(ours.add_edges(frame, "other"))
    with nx.config(fallback_to_nx=True):
        assert nx.is_bipartite(ours) is False


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(st.integers(-2, 4), st.integers(-2, 4), st.integers(0, 9), st.booleans()),
        min_size=1,
    ),
    st.sampled_from([None, nx.DiGraph]),
    st.sampled_from([None, True, "src", ["id", "src"]]),
    st.booleans(),
)
def test_from_pandas_edgelist(rows, kind, attributes, as_text):
    frame = pd.DataFrame(rows, columns=["a", "b", "src", "id"])
    frame = frame.astype({"a": str, "b": str}) if as_text else frame
    ours, theirs = (
        nx.from_pandas_edgelist(frame, "a", "b", attributes, kind, backend=name)
        for name in ("grapeshot", "networkx")
    )
    assert isinstance(ours, graphscope.Graph)
    assert nx.utils.graphs_equal(ours.to_networkx(), theirs)


def test_a_search_that_gains_nothing_still_runs_if_the_backend_is_named():
    graph = nx.path_graph(25_000)
    assert "both ends" in backend.should_run("has_path", [graph, 0, 9], {})
    assert nx.has_path(graph, 0, 9, backend="grapeshot")
