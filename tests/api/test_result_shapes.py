"""Results on edges, tables, and columns as arguments."""

import pyarrow.csv
import pytest

import graphscope
from graphscope import InvalidArgumentError, InvalidDataError
from graphscope.dataset import load_modern_graph

ROADS = {"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4], "km": [4, 9, 2, 7]}
BOUGHT = {"src": [1, 1, 2, 3], "dst": [1, 2, 2, 2]}


@pytest.fixture(scope="module")
def roads(sess):
    graph = sess.load_from(ROADS)
    return graph, graphscope.minimum_spanning_forest(graph, "km")


def test_edge_selectors(roads):
    _, forest = roads
    assert (
        forest.to_numpy().tolist() == forest.to_numpy("r:_").tolist() == [True, False, True, True]
    )
    chosen = forest.to_arrow({"to": "e.dst", "km": "e.km", "kept": "r"}, {"begin": 3})
    assert chosen.to_pydict() == {"to": [1, 4], "km": [2, 7], "kept": [True, True]}
    assert forest.to_numpy("v.id").tolist() == [1, 2, 3, 4]
    assert "4 edges" in repr(forest)
    assert {"r", "r:_", "e:_.km"} <= set(forest.schema)
    with pytest.raises(InvalidArgumentError, match="mix edges with vertices"):
        forest.to_arrow(["v.id", "r"])


def test_edge_results_are_written(roads, tmp_path):
    parts = roads[1].output(tmp_path / "out", header_row=True)
    rows = [row for part in parts for row in pyarrow.csv.read_csv(part).to_pylist()]
    assert rows == roads[1].to_arrow().to_pylist()


def test_an_edge_result_goes_back_into_the_graph(roads):
    graph, forest = roads
    longer = graph.add_edges({"src": [4], "dst": [1], "km": [1]}).add_column(forest, {"kept": "r"})
    assert longer.to_arrow("e.kept").column(0).to_pylist() == [True, False, True, True, None]
    both_ways = graph.to_undirected().add_column(forest, {"kept": "r"})
    assert both_ways.to_numpy("e.kept").tolist() == forest.to_numpy().tolist()
    with pytest.raises(InvalidArgumentError, match="already has a property 'km'"):
        graph.add_column(forest, {"km": "r"})


def test_an_edge_result_of_other_edges_is_refused(roads):
    one, other = (roads[0].add_edges({"src": [4], "dst": [v], "km": [1]}) for v in (1, 2))
    with pytest.raises(InvalidArgumentError, match="for other edges"):
        one.add_column(graphscope.minimum_spanning_forest(other), {"kept": "r"})


def test_edge_results_by_label(sess):
    graph = load_modern_graph(sess)
    forest = graphscope.minimum_spanning_forest(graph, "weight")
    assert forest.to_numpy("r:knows").tolist() == [True, False]
    assert list(forest.to_dataframe()) == ["src", "dst", "label", "result"]
    created = graph.project({"person": [], "software": []}, {"created": []})
    assert created.add_column(forest, {"kept": "r"}).to_numpy("e.kept").tolist() == [True] * 4


def test_a_table_with_references(sess):
    graph = sess.g().add_edges(BOUGHT, "bought", None, "user", "item")
    table = graphscope.node_similarity(graph, k=1)
    assert table.to_arrow().to_pydict() == {
        "src": [1, 2, 3],
        "src_label": ["user"] * 3,
        "dst": [2, 3, 2],
        "dst_label": ["user"] * 3,
        "similarity": [0.5, 1, 1],
    }
    assert table.to_numpy("r.similarity").tolist() == [0.5, 1, 1]
    assert "<td>user</td>" in table._repr_html_()
    for misuse in (
        lambda: table.to_arrow(["v.id", "r.dst"]),
        lambda: table.to_arrow(vertex_range={"begin": 1}),
        lambda: graph.add_column(table, {"like": "r.dst"}),
        lambda: graphscope.modularity(graph, table),
    ):
        with pytest.raises(InvalidArgumentError):
            misuse()


@pytest.mark.filterwarnings("ignore:different groups")
def test_groups_with_one_id_on_two_labels_stay_apart(sess):
    graph = sess.g().add_edges({"src": [1, 2], "dst": [2, 1]}, "bought", None, "user", "item")
    assert graphscope.modularity(graph, graphscope.wcc(graph)) == 0.5


@pytest.mark.parametrize(
    "teams", [["a", "a", "b", "b"], [0.0, -0.0, 0.5, 0.5], [True, True, False, False]]
)
def test_groups_from_a_property(sess, teams):
    graph = sess.load_from({"src": [1, 3], "dst": [2, 4]}, {"id": [1, 2, 3, 4], "team": teams})
    assert graphscope.modularity(graph, "team") == 0.5


def test_a_vertex_without_a_group_is_named(sess):
    graph = sess.load_from(ROADS)
    with pytest.raises(InvalidDataError, match="context has no value for the vertex 9"):
        graphscope.modularity(graph.add_edges({"src": [9], "dst": [1]}), graphscope.wcc(graph))


def test_degrees_keep_all_digits(sess):
    graph = sess.load_from({"src": [1, 1], "dst": [2, 3], "w": [2**62 + 1, -7], "big": [2**62] * 2})
    assert graphscope.degree(graph, weight="w").to_numpy().tolist() == [2**62 - 6, 2**62 + 1, -7]
    with pytest.raises(InvalidArgumentError, match="overflows int64"):
        graphscope.degree(graph, weight="big")
