"""The published results for the Gnutella graph."""

import pytest

import cases
import graphscope

# Each algorithm's graph (directed, weighted) and parameters.
RUNS = {
    "bfs": (False, True, {"src": 6}),
    "sssp": (False, True, {"src": 6}),
    "wcc": (False, True, {}),
    "pagerank": (False, True, {}),
    "cdlp": (False, True, {}),
    "lcc": (False, True, {}),
    "triangles": (False, True, {}),
    "k_core": (False, True, {"k": 3}),
    "degree_centrality": (True, True, {}),
    "clustering": (True, True, {}),
    "eigenvector_centrality": (True, True, {}),
    "katz_centrality": (True, False, {}),
    "hits": (True, True, {"tolerance": 0.001}),
}


@pytest.fixture(scope="module")
def graphs(sess, p2p):
    directed = sess.load_from(p2p / "p2p-31.e", p2p / "p2p-31.v")
    return {True: directed, False: directed.to_undirected()}


def test_every_expected_file_is_checked(p2p):
    assert {path.name for path in (p2p / "expected").iterdir()} == set(RUNS)


@pytest.mark.parametrize("name", RUNS)
def test_builtin(graphs, p2p, name):
    directed, weighted, parameters = RUNS[name]
    graph = graphs[directed] if weighted else graphs[directed].project({"_": []}, {"_": []})
    cases.assert_matches(cases.run(name, graph, **parameters), p2p / "expected" / name)


@pytest.mark.parametrize("file", ["p2p-31.e", "p2p-31.e.parquet", "p2p-31.e.orc"])
def test_each_file_format(sess, p2p, file):
    graph = sess.load_from(p2p / file, directed=False)
    cases.assert_matches(graphscope.sssp(graph, 6), p2p / "expected" / "sssp")


@pytest.mark.parametrize("generate_eid", [False, True])
def test_property_files_and_their_projection(sess, p2p, generate_eid):
    graph = sess.g(directed=False, generate_eid=generate_eid)
    graph = graph.add_vertices(p2p / "p2p-31_property_v_0", label="person")
    graph = graph.add_edges(p2p / "p2p-31_property_e_0", label="knows")
    assert graph.schema.get_edge_properties("knows")[2 + generate_eid].name == "dist"
    cases.assert_matches(graphscope.sssp(graph, 6, "dist"), p2p / "expected" / "sssp")
    simple = graph.project(vertices={"person": ["id"]}, edges={"knows": ["dist"]})
    cases.assert_matches(graphscope.sssp(simple, src="6"), p2p / "expected" / "sssp")


def test_string_ids(sess, p2p):
    graph = sess.load_from(p2p / "p2p-31.e", directed=False, oid_type="string")
    frame = graphscope.sssp(graph, 6).to_dataframe()
    assert frame.id.tolist() == sorted(frame.id)
    expected = dict(line.split() for line in (p2p / "expected" / "sssp").read_text().splitlines())
    assert frame.result.tolist() == [float(expected[vertex]) for vertex in frame.id]
