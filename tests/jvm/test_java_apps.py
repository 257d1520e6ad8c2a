"""Java apps' answers, at each number of workers."""

import random
import re
import textwrap

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import cases
import graphscope
import jars
import oracles
from cases import assert_matches
from commands import invoke
from graphscope import JavaApp
from spec_examples import example

pytestmark = pytest.mark.usefixtures("java")


def shipped(name):
    return JavaApp(full_jar_path=jars.EXAMPLES, java_app_class=f"example/{name}")


def test_the_examples_match_the_published_results(sess, p2p):
    graph = sess.g(directed=False).add_vertices(p2p / "p2p-31.v", label="person")
    graph = graph.add_edges(p2p / "p2p-31.e", label="knows", properties=[("f2", "double")])
    projected = graph.project(vertices={"person": ["f0"]}, edges={"knows": ["f2"]})
    context = shipped("ProjectedSssp")(projected, src=6)
    assert_matches(context, p2p / "expected/sssp")
    labelled = shipped("PropertySssp")(graph, src=6)
    assert labelled.to_numpy("r:label0.dist_0").tolist() == context.to_numpy().tolist()
    assert_matches(shipped("Wcc")(projected), p2p / "expected/wcc")
    assert_matches(shipped("PageRank")(projected), p2p / "expected/pagerank")


@settings(max_examples=30)
@given(case=cases.small_graphs().filter(lambda case: isinstance(case.vertices[0], int)))
def test_the_examples_on_random_graphs(sess, case):
    graph, source = cases.load(sess, case), case.vertices[0]
    for name, expected in [
        ("PageRank", oracles.pagerank(case)),
        ("Wcc", oracles.wcc(case)),
        ("ProjectedSssp", oracles.sssp(case, source)),
    ]:
        if case.edges or name != "ProjectedSssp":  # an empty column has no type
            values = shipped(name)(graph, src=source, threads=2).to_numpy()
            cases.assert_close(values, [expected[v] for v in sorted(case.vertices)], 1e-9, name)


def test_the_specs_app_runs_as_printed(sess, shared, tmp_path):
    (page,) = (shared / "spec").glob("004_*")
    app = re.search(r"    public class PropertyTraverse.*?\n    }\n", page.read_text(), re.DOTALL)
    context = """
    public class PropertyTraverseVertexDataContext extends LabeledVertexDataContext<Long, Double> {
      int step, maxStep;
      public void init(ArrowFragment<Long> f, PropertyMessageManager m, JSONObject parameters) {
        createFFIContext(f, Long.class, Double.class);
        data().get(0).setValue(parameters.getDouble("fill"));
      }
    }"""
    jar = jars.build(tmp_path / "spec.jar", textwrap.dedent(app[0]), context)
    graph = sess.load_from({"src": [1, 2], "dst": [2, 3], "w": [0.5, 1.5]})
    assert (
        JavaApp(jar, "PropertyTraverseVertexData")(graph, fill=2.5).to_numpy().tolist() == [2.5] * 3
    )


@pytest.fixture(scope="module")
def town(sess):
    """Two vertex labels with string ids, and two edge labels with two label pairs each."""
    rng = random.Random(5)
    sizes = {
        label: {f"{label}é{i}": rng.randrange(1000) for i in range(count)}
        for label, count in [("person", 70), ("shop", 25)]
    }
    graph, edges = sess.g(oid_type="string"), []
    for label, own in sizes.items():
        graph = graph.add_vertices(pd.DataFrame(own.items(), columns=["id", "size"]), label)
    for number, name, source, target in [
        (0, "knows", "person", "person"),
        (0, "knows", "shop", "person"),
        (1, "visits", "person", "shop"),
        (1, "visits", "shop", "shop"),
    ]:
        rows = [
            (rng.choice([*sizes[source]]), rng.choice([*sizes[target]]), rng.randrange(99) / 4)
            for _ in range(90)
        ]
        table = pd.DataFrame(rows, columns=["src", "dst", "w"])
        graph = graph.add_edges(table, name, src_label=source, dst_label=target)
        edges += [(number, *row) for row in rows]
    return graph, sizes, edges


@pytest.mark.parametrize("way", ["out", "in", "both"])
@pytest.mark.parametrize("number", [0, 1])
def test_messages_follow_the_edges_of_one_label(town, probe_jar, way, number):
    graph, sizes, edges = town
    context = JavaApp(probe_jar, "probe.Routing")(graph, way=way, label=number)
    size = sizes["person"] | sizes["shop"]
    arcs = [edge[1:] for edge in edges if edge[0] == number]
    heard = [(u, v) for u, v, _ in arcs if way != "in"] + [
        (v, u) for u, v, _ in arcs if way != "out"
    ]
    for label, own in sizes.items():
        selectors = {name: f"r:{label}.{name}" for name in ("degree", "weight", "heard")}
        assert context.to_dataframe(selectors).to_numpy().tolist() == [
            [
                sum(u == v for u, _, _ in arcs),
                sum(w for u, _, w in arcs if u == v),
                sum(size[u] for u, to in heard if to == v),
            ]
            for v in sorted(own)
        ]


def test_text_ids_messages_and_results(town, probe_jar, tmp_path):
    graph, sizes, edges = town
    context = JavaApp(probe_jar, "probe.Greetings")(graph)
    for label, own in sizes.items():
        expected = ["|".join(sorted({e[1] for e in edges if e[2] == v})) for v in sorted(own)]
        assert context.to_numpy(f"r:{label}").tolist() == expected
    parts = context.output(tmp_path / "out", {"id": "v:shop.id", "r": "r:shop"}, header_row=True)
    written = pd.concat(pd.read_csv(part, keep_default_na=False) for part in parts)
    assert written.sort_values("id")["r"].tolist() == expected


def test_results_pass_between_java_and_python(sess, probe_jar):
    @graphscope.pregel(vd_type="double", md_type="double")
    class Negate(graphscope.AppAssets):
        @staticmethod
        def Init(v, context):
            v.set_value(-v.get_double(b"twice"))

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    graph = cases.load(sess, cases.skewed_graph(True, vertices=6000))
    ranks = example("pregel_pagerank", "PageRank")()(graph)
    graph = graph.add_column(ranks, {"rank": "r"}).project({"_": ["rank"]}, {"_": None})
    context = JavaApp(probe_jar, "probe.Doubling")(graph)
    for total in ("r.reduced", "r.posted"):
        np.testing.assert_allclose(context.to_numpy(total), ranks.to_numpy().sum())
    negated = Negate()(graph.add_column(context, {"twice": "r.twice"}))
    assert negated.to_numpy().tolist() == (-2 * ranks.to_numpy()).tolist()


def test_each_jar_has_its_own_classes_and_a_rebuilt_one_is_seen(sess, tmp_path):
    graph = sess.load_from({"src": [1], "dst": [2]})
    first, second = (
        JavaApp(jars.build(tmp_path / f"{value} x.jar", jars.constant(f"{value}L")), "Constant")
        for value in (1, 2)
    )
    assert [app(graph).to_numpy()[0] for app in (first, second, first)] == [1, 2, 1]
    jars.build(tmp_path / "1 x.jar", jars.constant("3L"))
    assert first(graph).to_numpy().tolist() == [3, 3]


def test_add_lib_and_load_app():
    with graphscope.session() as session:
        session.add_lib(jars.EXAMPLES)
        graph = session.load_from({"src": [4, 7], "dst": [5, 6]})
        assert graphscope.load_app("java_pie:example.Wcc")(graph).to_numpy().tolist() == [
            4,
            4,
            6,
            6,
        ]


def test_the_command_line(write):
    rows = invoke(
        "run", f"{jars.EXAMPLES}:example.ProjectedSssp", write("1,2,5\n2,3,1.5\n"), "--src", 1
    )
    assert {vertex: float(distance) for vertex, distance in rows[1:]} == {"1": 0, "2": 5, "3": 6.5}


def test_every_public_type_has_javadoc():
    sources = list((jars.ROOT / "java/grape-jdk/src/main").rglob("*.java"))
    declaration = (
        r"(?m)(\*/\n)?(?:^ *@.*\n)*^ *public (?:\w+ )*(?:class|interface|enum|record) (\w+)"
    )
    found = [match for source in sources for match in re.findall(declaration, source.read_text())]
    assert len(found) > 50
    assert [name for comment, name in found if not comment] == []
