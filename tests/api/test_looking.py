"""Look-ups in graphs and results, against pandas and NetworkX, and the pictures of both."""

import itertools
import math
import random
import sys
from collections import Counter
from collections.abc import Iterable
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure

import graphscope
from commands import invoke
from graphscope import InvalidArgumentError, UnsupportedError
from graphscope.engine.runs import selection
from graphscope.errors import UnknownNameError

pytestmark = pytest.mark.filterwarnings("ignore:different groups are named")

EDGES = {"src": [1, 2, 2, 8], "dst": [2, 3, 4, 9], "w": [0.5, 1.5, 2.0, 1.0]}


def random_graph(session, seed):
    """With one or two labels that share ids, and its twin, whose nodes are (label, id)."""
    draw = random.Random(seed)
    labels, name = ["b", "a"][: draw.randint(1, 2)], draw.choice([int, "v{}".format])
    directed = draw.random() < 0.6
    graph, twin = session.g(directed=directed), (nx.MultiDiGraph if directed else nx.MultiGraph)()
    ids = {own: [*map(name, draw.sample(range(-3, 15), draw.randint(1, 12)))] for own in labels}
    for label in labels:
        graph = graph.add_vertices({"id": ids[label]}, label)
        twin.add_nodes_from((label, id) for id in ids[label])
    for a, b in itertools.product(labels, labels):
        count = draw.randint(1, 9)
        columns = [draw.choices(own, k=count) for own in (ids[a], ids[b], range(1, 4))]
        table = dict(zip(["src", "dst", "weight"], columns, strict=True))
        graph = graph.add_edges(table, "e", None, a, b)
        twin.add_weighted_edges_from(((a, s), (b, t), w) for s, t, w in zip(*columns, strict=True))
    nodes = sorted(twin, key=lambda node: (node[1], labels.index(node[0])))
    return graph, twin, nodes, draw


def seeded(test):
    return settings(max_examples=8)(given(seed=st.integers(0, 10**6))(test))


def new_axes():
    return Figure().subplots()


def discs(axes):
    (found,) = (own for own in axes.collections if isinstance(own, EllipseCollection))
    return found


def texts(axes):
    return [text.get_text() for text in axes.texts]


@seeded
def test_values_and_best_rows(sess, seed):
    graph, twin, nodes, draw = random_graph(sess, seed)
    source, k = draw.choice(nodes), draw.randint(0, len(nodes) + 1)
    distances = graphscope.sssp(graph, source, "weight").unreached_as_null()
    expected = nx.single_source_dijkstra_path_length(twin, source)
    assert [distances[node] for node in nodes] == [expected.get(node) for node in nodes]
    for context, ascending in [
        (distances, True),
        (graphscope.bfs(graph, source), True),
        (graphscope.degree(graph), False),
    ]:
        best = context.to_dataframe().sort_values("result", ascending=ascending, kind="stable")
        pd.testing.assert_frame_equal(context.top(k), best[:k].reset_index(drop=True))


@seeded
def test_group_sizes(sess, seed):
    graph, twin, nodes, _ = random_graph(sess, seed)
    groups = [
        (min(own, key=nodes.index), len(own)) for own in nx.connected_components(nx.Graph(twin))
    ]
    expected = sorted((-size, id, label) for (label, id), size in groups)
    context = graphscope.wcc(graph)
    sizes = context.group_sizes()
    labels = sizes.get("label", ["b"] * len(sizes))
    assert list(zip(-sizes["size"], sizes["group"], labels, strict=True)) == expected
    pd.testing.assert_frame_equal(context.group_sizes(2), sizes[:2])


@seeded
def test_neighbors(sess, seed):
    graph, twin, nodes, draw = random_graph(sess, seed)
    backwards = twin.reverse() if twin.is_directed() else twin
    for direction, view in {"out": twin, "in": backwards, "both": nx.Graph(twin)}.items():
        node, hops = draw.choice(nodes), draw.randint(0, 4)
        near = nx.single_source_shortest_path_length(view, node, hops)
        expected = [own for own in nodes if near.get(own)]
        if graph.schema.vertex_label_num == 1:
            expected = [id for _, id in expected]
        assert graph.neighbors(node, hops, direction) == expected


def test_neighbors_far_away(sess):
    mesh = nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15))
    near = nx.single_source_shortest_path_length(mesh, 3, 17)
    graph = sess.load_from(mesh)
    assert graph.neighbors(3, 17) == sorted(near.keys() - {3})
    assert len(graph.neighbors(3, 10**12)) == 224


@seeded
def test_describe(sess, seed):
    graph, twin, _, _ = random_graph(sess, seed)
    facts = graph.describe()
    simple = (nx.DiGraph if twin.is_directed() else nx.Graph)(twin)
    assert (facts.vertices, facts.edges) == (len(twin), twin.size())
    assert facts.loops == nx.number_of_selfloops(twin)
    assert facts.parallel_edges == twin.size() - simple.size()
    assert facts.isolated_vertices == nx.number_of_isolates(twin)
    for row in facts.degrees.index:
        degrees = pd.Series(dict(getattr(twin, f"{row}_degree".removeprefix("both_"))))
        assert facts.degrees.loc[row].tolist() == degrees.agg(list(facts.degrees)).tolist()
    weights = pd.Series([weight for *_, weight in twin.edges(data="weight")])
    assert facts.properties.iloc[0, -3:].tolist() == weights.agg(["min", "mean", "max"]).tolist()


@seeded
def test_exports_with_several_labels(sess, seed):
    graph, twin, nodes, _ = random_graph(sess, seed)
    expected = nx.to_numpy_array(twin, nodes)
    assert (graph.to_scipy_sparse().toarray() == expected).all()
    if graph.schema.vertex_label_num > 1:
        assert graph.to_dataframe()[["label", "id"]].values.tolist() == [*map(list, nodes)]
        exported = graph.to_networkx()
        assert dict(exported.nodes(data="label")) == {node: node[0] for node in nodes}
        assert (nx.to_numpy_array(exported, nodes) == expected).all()


def test_unreached_vertices_as_nulls(sess, tmp_path):
    graph = sess.load_from(EDGES)
    plain = graphscope.bfs(graph, 1, predecessors=True)
    hops = plain.unreached_as_null()
    assert hops.to_dataframe().result.mean() == 1.25
    assert (hops[9], plain[9]) == (None, 2**63 - 1)
    expected = [0, 1, 2, 2, None, None]
    assert graph.add_column(hops, {"d": "r"}).to_arrow()["d"].to_pylist() == expected
    parts = hops.output(tmp_path / "hops.parquet")
    assert pd.concat(map(pd.read_parquet, parts)).result.isna().sum() == 2
    assert (
        hops.update(graph.add_edges({"src": [4], "dst": [9], "w": [1.0]})).top().result.max() == 3
    )


def test_awkward_columns(sess):
    columns = {
        "id": range(7),
        "x": [0.0, math.nan, None, -0.0, math.inf, 2.5, 2.5],
        "big": [1e300, 0.1, -1e300, 0.2, 0.3, 0.1, 0.0],
        "text": pa.array(["b", None, "a", "b", "", "a", "b"]).dictionary_encode(),
        "vector": [[1.0]] * 7,
    }
    graph = sess.g().add_vertices(pa.table(columns))
    context = graphscope.degree(graph)
    assert context.top(7, "v.x").id.tolist() == [4, 5, 6, 0, 3, 1, 2]
    assert context.top(3, "v.text", ascending=True).id.tolist() == [4, 2, 5]
    assert context.group_sizes(selector="v.x").values.tolist() == [[0, 2], [2.5, 2], [math.inf, 1]]
    assert context.group_sizes(selector="v.text").values.tolist() == [["b", 3], ["a", 2], ["", 1]]
    ranges = graph.describe().properties.set_index("property")
    assert ranges.loc["x", "missing":].tolist() == [2, 0, math.inf, math.inf]
    assert ranges.loc["big", "mean"] == pytest.approx(0.1)
    assert ranges.loc["text", "missing":].tolist() == [1, "", None, "b"]
    for name in ("x", "big", "text"):
        context.plot(f"v.{name}", new_axes())
        for limit in (0, 10):
            graph.draw(color=name, size="x", max_vertices=limit, ax=new_axes())
    for call in (context.top, context.group_sizes, context.plot):
        with pytest.raises(InvalidArgumentError, match="select one of numbers or text"):
            call(selector="v.vector")


def test_results_of_other_shapes(sess):
    graph = sess.load_from(nx.karate_club_graph())
    hits = graphscope.hits(graph)
    assert hits[5] == hits.to_dataframe().set_index("id").loc[5].to_dict()
    on_edges = graphscope.edge_betweenness_centrality(graph)
    assert on_edges.top(1).values[0, :2].tolist() == [0, 31]
    forest = graphscope.minimum_spanning_forest(graph)
    assert forest.group_sizes().values.tolist() == [[False, 45], [True, 33]]
    assert forest.plot(ax=new_axes()).get_ylabel() == "edges"
    with pytest.raises(InvalidArgumentError, match="for each edge"):
        on_edges[0]
    table = graphscope.random_walks(graph)
    last = table.to_dataframe().iloc[:, -1]
    assert table.top(3).iloc[:, -1].tolist() == last.nlargest(3).tolist()


def test_an_empty_graph(sess):
    graph = sess.g()
    context = graphscope.wcc(graph)
    assert (len(context.top()), len(context.group_sizes()), 1 in context) == (0, 0, False)
    assert "0 vertices" in repr(graph.describe())
    graphscope.degree(graph).plot(ax=new_axes())
    context.plot(ax=new_axes())
    graph.draw(color=context, ax=new_axes())


def test_a_context_is_no_sequence():
    context = graphscope.wcc(graphscope.load_from({"src": [0], "dst": [1]}))
    assert not isinstance(context, Iterable)
    assert not pd.api.types.is_list_like(context)
    assert np.asarray(context).shape == ()
    assert pa.table(context).num_rows == 2
    assert (1 in context, 2 in context, "x" in context) == (True, False, False)
    with pytest.raises(TypeError, match="not iterable"):
        list(context)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g, c: c[2**70], UnknownNameError, "is not in the graph"),
        (lambda g, c: c[1], InvalidArgumentError, r"say which, as in \('a', 1\)"),
        (lambda g, c: c["b", 2], UnknownNameError, "2 is not in the label 'b'"),
        (lambda g, c: c[1:3], InvalidArgumentError, "must be a vertex id"),
        (lambda g, c: c.top(-1), InvalidArgumentError, "k must be an integer"),
        (lambda g, c: g.neighbors("x"), UnknownNameError, "'x' is not in the graph"),
        (lambda g, c: g.neighbors(2, direction="up"), InvalidArgumentError, "choose from 'out'"),
        (lambda g, c: g.draw("a.doc"), InvalidArgumentError, "choose from 'png'"),
        (lambda g, c: g.draw(color="red"), UnknownNameError, "no vertex property 'red'"),
        (lambda g, c: g.draw(size="label"), InvalidArgumentError, "size must be numbers"),
        (lambda g, c: g.draw(ax=3), InvalidArgumentError, "ax must be"),
        (lambda g, c: graphscope.g().draw(color=c), InvalidArgumentError, "unrelated graph"),
    ],
)
def test_mistakes(call, error, message):
    graph = graphscope.g().add_edges({"src": [1, 2], "dst": [1, 1]}, "e", None, "a", "b")
    with pytest.raises(error, match=message):
        call(graph, graphscope.degree(graph))


@pytest.mark.parametrize("module", ["matplotlib.pyplot", "networkx", "scipy.sparse.csgraph"])
def test_drawing_names_a_missing_package(monkeypatch, module):
    graph = graphscope.load_from(EDGES)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(UnsupportedError, match=f"`pip install {module[:5]}"):
        graph.draw()


def test_nothing_fetches_the_whole_result(monkeypatch, write):
    graph = graphscope.load_from(nx.barabasi_albert_graph(2000, 2, seed=1))
    ranks, groups = graphscope.pagerank(graph), graphscope.leiden(graph)
    monkeypatch.delattr(selection, "assemble")
    assert ranks.top(1).result[0] == ranks[ranks.top(1).id[0]]
    assert groups.group_sizes()["size"].sum() == graph.describe().vertices
    for context in (ranks, groups):
        context.plot(ax=new_axes())
        graph.draw(color=context, size=ranks, ax=new_axes())
    path = write("src,dst\n1,2\n2,3\n8,9\n")
    assert invoke("run", "degree", path, "--top", 1)[1] == ["2", "2"]
    assert invoke("run", "wcc", path)[:3] == [["group", "size"], ["1", "3"], ["8", "2"]]
    assert invoke("run", "wcc", path, "--top", 1)[-1][:4] == ["(1", "of", "2", "groups;"]


def test_plots(sess):
    def plotted(context):
        axes = context.plot(ax=new_axes())
        return axes, [bar.get_height() for bar in axes.patches]

    graph = sess.load_from(EDGES)
    axes, heights = plotted(graphscope.bfs(graph, 1))
    assert (heights, axes.get_title()) == ([1, 1, 2], "bfs (2 unreached or without a value)")
    assert [bar.get_width() for bar in plotted(graphscope.wcc(graph))[0].patches] == [4, 2]

    skewed = nx.powerlaw_cluster_graph(1000, 2, 0.3, seed=1)
    graph = sess.load_from(skewed)
    axes, heights = plotted(graphscope.pagerank(graph))
    assert (axes.get_xscale(), axes.get_yscale(), sum(heights)) == ("log", "log", 1000)
    axes, heights = plotted(graphscope.triangles(graph))
    by_bits = Counter(count.bit_length() for count in nx.triangles(skewed).values())
    assert (axes.get_xscale(), heights) == ("symlog", [by_bits[n] for n in range(len(heights))])
    for even in (nx.path_graph(1000), nx.cycle_graph(7)):
        graph = sess.load_from(even)
        for context in (graphscope.bfs(graph, 0), graphscope.pagerank(graph)):
            axes, heights = plotted(context)
            assert (axes.get_xscale(), sum(heights)) == ("linear", len(even))


def test_drawing_a_small_graph(sess):
    club = nx.karate_club_graph()
    graph = sess.load_from(club)
    axes = graph.draw(color="club", size=graphscope.degree(graph), ax=new_axes(), names=True)
    assert sorted(map(int, texts(axes))) == list(club)
    colors = map(tuple, discs(axes).get_facecolors())
    assert len(set(zip(colors, nx.get_node_attributes(club, "club").values(), strict=True))) == 2
    places = discs(axes).get_offsets()
    lengths = {pair: math.dist(*places[list(pair)]) for pair in itertools.combinations(club, 2)}
    assert np.mean([lengths[edge] for edge in club.edges]) < 0.7 * np.mean([*lengths.values()])


def test_drawing_a_summary(sess):
    graph = sess.load_from(nx.ring_of_cliques(8, 20))
    axes = graph.draw(color=graphscope.degree(graph), max_vertices=100, ax=new_axes())
    assert "8 communities" in axes.get_title()
    assert sorted(texts(axes)) == sorted(f"{20 * n}\n(20)" for n in range(8))
    assert len(axes.collections[0].get_segments()) == 8
    assert axes.figure.axes[-1].get_ylabel() == "mean degree"


def test_text_stays_text(tmp_path):
    names = ["$\\frac$", "_hidden", "<b>&", "bell\a"]
    graph = graphscope.g().add_vertices({"id": names, "$x^$": names})
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        graph.draw(tmp_path / "graph.svg", color="$x^$")
        graphscope.wcc(graph).plot(path=tmp_path / "sizes.svg")
    drawn, plotted = (
        {text.strip() for text in ElementTree.parse(tmp_path / name).getroot().itertext()}
        for name in ("graph.svg", "sizes.svg")
    )
    assert {*names[:3], "bell\\x07"} <= drawn & plotted
    assert {"$x^$", "_hidden (1)"} <= drawn
    assert (
        "&lt;b&gt;"
        in graph.add_vertices({"id": ["x"]}, "<b>")
        .add_vertices({"id": ["y"]}, "c")
        .describe()
        ._repr_html_()
    )


def test_voterank_lists_its_winners_in_order(sess):
    graph = sess.load_from({"src": [5, 5, 5, 9, 9], "dst": [1, 2, 3, 7, 8]}, directed=False)
    assert graphscope.voterank(graph).top(3).values.tolist() == [[5, 1], [9, 2], [1, 0]]
