"""NetworkX, SciPy, the Arrow stream interface and notebooks."""

import sys
from xml.etree import ElementTree

import duckdb
import networkx as nx
import numpy as np
import polars
import pyarrow as pa
import pytest
import scipy.sparse
from scipy.sparse import csgraph

import graphscope
from graphscope import InvalidArgumentError, InvalidDataError, UnsupportedError

EDGES = {"src": [1, 2, 2], "dst": [2, 3, 4], "w": [0.5, 1.5, 2.0]}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", [int, "n{}".format])
def test_networkx_there_and_back(sess, kind, name):
    original = kind()
    original.add_node(name(9), id="nine", size=3)
    for a, b, data in [(1, 2, {"weight": 1.5}), (2, 1, {"src": "x"}), (1, 2, {}), (3, 3, {})]:
        original.add_edge(name(a), name(b), **data)
    graph = sess.load_from(original)
    assert graph.is_directed() == original.is_directed()
    back = graph.to_networkx()
    assert type(back) is kind
    assert nx.utils.graphs_equal(back, original)


def test_networkx_gives_its_own_answers(sess):
    club = nx.karate_club_graph()
    expected = nx.single_source_dijkstra_path_length(club, 0)
    for graph in (sess.g(club), sess.load_from(club, directed=True)):
        assert graphscope.sssp(graph, 0).to_numpy().tolist() == [expected[v] for v in range(34)]
    assert sess.load_from(nx.Graph()).to_networkx().number_of_nodes() == 0


@pytest.mark.parametrize("edges", [[(1, "1")], [((0, 0), (0, 1))], [(0.5, 1)], [(True, 2)]])
def test_nodes_that_are_no_ids(edges):
    with pytest.raises(InvalidDataError, match="convert_node_labels_to_integers"):
        graphscope.load_from(nx.Graph(edges))


@pytest.mark.parametrize("layout", ["csr_array", "csc_matrix", "coo_array", "lil_array"])
@pytest.mark.parametrize("directed", [True, False])
def test_scipy_there_and_back(sess, layout, directed):
    random = np.random.default_rng(5)
    dense = random.random((25, 25)) * (random.random((25, 25)) < 0.08)
    dense = dense if directed else dense + dense.T
    graph = sess.load_from(getattr(scipy.sparse, layout)(dense), directed=directed)
    assert (graph.to_scipy_sparse().toarray() == dense).all()
    assert (graph.to_scipy_sparse(weight=False).toarray() == (dense > 0)).all()
    assert graphscope.sssp(graph, 3).to_numpy() == pytest.approx(csgraph.dijkstra(dense, indices=3))


def test_what_a_matrix_cannot_hold():
    with pytest.raises(InvalidDataError, match=r"shape \(2, 3\)"):
        graphscope.load_from(scipy.sparse.csr_array((2, 3)))
    graph = graphscope.load_from(
        {"src": ["b", "b"], "dst": ["a", "a"], "w": [1, 2], "x": [1, None]}
    )
    assert graph.to_scipy_sparse("w").toarray().tolist() == [[0, 0], [3, 0]]
    with pytest.raises(InvalidArgumentError, match="pass one as weight="):
        graph.to_scipy_sparse()
    with pytest.raises(InvalidDataError, match="'x' has nulls"):
        graph.to_scipy_sparse("x")
    with pytest.raises(InvalidArgumentError, match="parallel edges"):
        graph.to_networkx(multigraph=False)


def test_arrow_streams_in_and_out(sess):
    edges = pa.table(EDGES)
    with duckdb.connect() as database:
        for source in (polars.DataFrame(EDGES), database.from_arrow(edges), edges.to_reader(2)):
            context = graphscope.sssp(sess.load_from(source), 1)
            assert polars.DataFrame(context).rows() == [(1, 0), (2, 0.5), (3, 2), (4, 2.5)]
        assert database.sql("select sum(result) from context").fetchall() == [(5.0,)]
    named = polars.DataFrame({"src": ["a"], "dst": ["b"]}).cast({"dst": polars.Categorical})
    assert sess.load_from(named).to_numpy().tolist() == ["a", "b"]


@pytest.mark.parametrize("writer", [pa.ipc.new_file, pa.ipc.new_stream])
def test_arrow_files_whatever_their_names(sess, tmp_path, writer):
    table = pa.table(EDGES)
    with writer(tmp_path / "part-0", table.schema) as file:
        file.write_table(table, 2)
    graph = sess.load_from(tmp_path)
    assert graph.to_arrow({name: f"e.{name}" for name in EDGES}) == table
    (tmp_path / "part-0").write_bytes((tmp_path / "part-0").read_bytes()[:-30])
    with pytest.raises(InvalidDataError, match="can't be read as arrow"):
        sess.load_from(tmp_path)


def test_html_is_small_and_escaped(sess):
    hostile = "<script>alert(1)</script>&"
    graph = sess.load_from(
        {hostile: {"src": [f"{hostile}{n:02}" for n in range(50)], "dst": ["z"] * 50}}
    )
    page = ElementTree.fromstring(graph._repr_html_())
    assert hostile in [cell.text for cell in page.iter("td")]
    page = ElementTree.fromstring(graphscope.wcc(graph)._repr_html_())
    assert [row[0].text for row in page.find("tbody")] == [f"{hostile}{n:02}" for n in range(10)]
    assert "51 vertices" in page.find("caption").text


@pytest.mark.parametrize(
    ("module", "call"),
    [
        ("matplotlib.pyplot", lambda context: context.plot()),
        ("vineyard", lambda context: context.to_vineyard_numpy()),
        ("s3fs", lambda context: context.output("s3://bucket/x")),
        ("hdfs_native.fsspec", lambda context: context.output("hdfs://127.0.0.1:1/x")),
    ],
)
def test_a_missing_package_names_its_command(monkeypatch, module, call):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(UnsupportedError, match=f"`pip install {module[:4]}"):
        call(graphscope.wcc(graphscope.load_from(EDGES)))
