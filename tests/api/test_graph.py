import gc
import json
import weakref

import networkx as nx
import pandas as pd
import pytest

import graphscope
from graphscope import InvalidArgumentError, InvalidDataError
from graphscope.dataset import load_ldbc, load_modern_graph, load_p2p_network


@pytest.fixture(scope="module")
def modern(sess):
    return load_modern_graph(sess)


def properties(graph, label, kind="vertex"):
    return [(p.id, p.name) for p in getattr(graph.schema, f"get_{kind}_properties")(label)]


def rows(selectable, *selectors):
    return [tuple(row.values()) for row in selectable.to_arrow(list(selectors)).to_pylist()]


def test_schema_and_repr(modern):
    schema = modern.schema
    assert (schema.vertex_labels, schema.edge_labels) == (
        ["person", "software"],
        ["knows", "created"],
    )
    assert schema.edge_relationships == [[("person", "person")], [("person", "software")]]
    assert properties(modern, "person") == [(0, "name"), (1, "age"), (2, "id")]
    assert json.loads(json.dumps(schema.to_dict()))["edges"][1]["properties"][0]["type"] == "double"
    assert (modern.oid_type, modern.is_directed(), modern.loaded()) == ("int64_t", True, True)
    assert "directed, 6 vertices, 6 edges" in repr(modern)
    assert "created: 4 edges, person -> software (weight: double)" in repr(modern)


def test_snb_needs_only_its_labels(sess, shared):
    folder, graph = shared / "data" / "snb", sess.g()
    reference = nx.Graph()
    for label in ("person", "place", "organisation"):
        graph = graph.add_vertices(folder / f"{label}_0_0.csv", label)
        frame = pd.read_csv(
            folder / f"{label}_0_0.csv", sep="|", keep_default_na=False
        ).sort_values("id")
        text = frame.columns[1]
        assert rows(graph, f"v:{label}.id", f"v:{label}.{text}") == list(
            zip(frame.id, frame[text], strict=True)
        )
        reference.add_nodes_from((label, v) for v in frame.id)
    for name in ("person_knows_person", "person_isLocatedIn_place", "person_workAt_organisation"):
        source, label, target = name.split("_")
        graph = graph.add_edges(
            folder / f"{name}_0_0.csv", label, src_label=source, dst_label=target
        )
        ends = pd.read_csv(folder / f"{name}_0_0.csv", sep="|").values[:, :2]
        reference.add_edges_from(((source, u), (target, v)) for u, v in ends)

    types = {p.name: str(p.type) for p in graph.schema.get_vertex_properties("person")}
    assert (types["birthday"], types["creationDate"]) == ("date32[day]", "timestamp[ns, tz=UTC]")
    found = rows(graphscope.triangles(graph), "v.label", "v.id", "r")
    assert {(label, v): count for label, v, count in found} == nx.triangles(reference)
    with pytest.warns(UserWarning, match="same id on different labels"):
        groups = set(rows(graphscope.wcc(graph), "r", "r.label"))
    assert len(groups) == nx.number_connected_components(reference)
    assert load_ldbc(sess, folder).num_edges == graph.num_edges == 9482


def test_the_p2p_data_set(sess, p2p):
    graph = load_p2p_network(sess, p2p)
    assert (graph.num_vertices, graph.num_edges, graph.is_directed()) == (62586, 147892, False)


def test_load_from_specs(sess):
    people = {"name": ["x", "y"], "key": [1, 2], "age": [3, 4]}
    links = {"w": [9], "u": [1], "v": [2]}
    graph = sess.load_from(
        edges={
            "likes": [
                (links, ["w"], ("u", "person"), ("v", "person")),
                (links, [], (1, "person"), (2, "post"), "only_out"),
            ],
            "owns": {"loader": links, "source": (2, "person"), "destination": (1, "post")},
        },
        vertices={"person": (people, ["age"], "key"), "post": {"loader": people, "vid": 1}},
    )
    assert graph.schema.edge_relationships[0] == [("person", "person"), ("person", "post")]
    assert properties(graph, "person") == [(0, "age"), (1, "key")]
    assert rows(graph, "e.label", "e.src", "e.dst", "e.w") == [
        ("likes", 1, 2, 9),
        ("likes", 1, 2, None),
        ("owns", 2, 1, 9),
    ]


def test_generate_eid_and_retain_oid(sess):
    edges = {"src": [1, 2], "dst": [2, 3], "w": [7, 8]}
    graph = sess.g(generate_eid=True, retain_oid=False).add_edges(edges, "a").add_edges(edges, "b")
    assert properties(graph, "a", "edge") == [(0, "eid"), (1, "w")]
    assert properties(graph, "_") == []
    assert graph.to_numpy("e.eid").tolist() == [0, 1, 2, 3]


def test_appending_to_a_label(sess):
    first = sess.g().add_vertices({"id": [5, 1], "x": [50, 10]})
    with pytest.warns(UserWarning, match="their 'y' is null"):
        second = first.add_edges({"src": [5], "dst": [1]}).add_vertices(
            {"id": [3, 5], "x": [0.5, 0], "y": ["c", "e"]}
        )
    assert rows(second, "v.id", "v.x", "v.y") == [(1, 10, None), (3, 0.5, "c"), (5, 50, None)]
    assert graphscope.wcc(second).to_numpy().tolist() == [1, 3, 1]
    assert first.num_vertices == 2
    with pytest.raises(InvalidDataError, match=r"'x' of the label '_' is int64, but .* string"):
        first.add_vertices({"id": [9], "x": ["text"]})


def test_a_label_made_from_edges_grows_and_takes_properties(sess):
    graph = sess.g().add_edges({"src": [1], "dst": [2]}).add_edges({"src": [2], "dst": [0]})
    assert graphscope.bfs(graph, 1).to_numpy().tolist() == [2, 0, 1]
    named = graph.add_vertices({"id": [2, 7], "name": ["two", "seven"]})
    assert rows(named, "v.id", "v.name") == [(0, None), (1, None), (2, "two"), (7, "seven")]


def test_integer_ids_become_strings_when_a_source_needs_it(sess, write):
    graph = (
        sess.g()
        .add_vertices({"id": [2, 10], "x": [1, 2]}, "a")
        .add_edges({"src": [2], "dst": [10]})
    )
    graph = graph.add_edges(write("src,dst\n10,z\n"), "e", None, "a", "b")
    assert graph.oid_type == "std::string"
    assert rows(graph, "v:a.id", "v:a.x") == [("10", 2), ("2", 1)]
    assert graphscope.bfs(graph, 2).to_numpy().tolist() == [1, 0, 2]


def test_int32_ids(sess):
    context = graphscope.wcc(sess.load_from({"src": [2], "dst": [-1]}, oid_type="int32"))
    assert context.to_dataframe().dtypes.tolist() == ["int32", "int32"]


def test_an_unknown_end_or_repeated_id_names_its_line(sess, write):
    graph = sess.g().add_vertices(write("id\n1\n2\n", "v.csv"), "person")
    with pytest.raises(
        InvalidDataError,
        match=r"edges.csv, line 4, column 'b': the edge's target 9 is not among .*'person'",
    ):
        graph.add_edges(write("a,b\n1,2\n\n2,9\n8,1\n"))
    with pytest.raises(
        InvalidDataError,
        match=r"v.csv, line 5: the vertex id 7 was already given at .*v.csv, line 2",
    ):
        sess.g().add_vertices(write("id,x\n7,1\n8,1\n9,1\n7,2\n", "v.csv"))
    assert graph.add_edges({"src": [1], "dst": [2]}).num_edges == 1


def test_end_labels_must_be_clear(modern):
    with pytest.raises(InvalidArgumentError, match="'person', 'software'; say which"):
        modern.add_edges({"src": [1], "dst": [2]})
    with pytest.raises(ValueError, match="both or neither"):
        modern.add_edges({"src": [1], "dst": [2]}, src_label="person")


def test_project(modern):
    part = modern.project({"software": ["lang"], "person": []}, {"created": None})
    assert properties(part, "software") == [(1, "lang")]
    assert part.schema.get_edge_label_id("created") == 1
    assert graphscope.bfs(part, 1).to_numpy("r:label1").tolist() == [1, 2**63 - 1]
    people = modern.project({"person": None}, {"knows": None})
    assert graphscope.sssp(people, 1).to_numpy().tolist() == [0, 0.5, 1, float("inf")]


def test_project_keeps_only_pairs_with_both_ends(sess):
    edge = {"src": [1], "dst": [2], "w": [3]}
    graph = sess.g().add_edges(edge, "e", [], "a", "b").add_edges(edge, "e", None, "a", "a")
    part = graph.project({"a": None}, {"e": None})
    assert part.schema.edge_relationships == [[("a", "a")]]
    assert graphscope.sssp(part, 1).to_numpy().tolist() == [0, 3]


@pytest.mark.parametrize(
    ("vertices", "edges", "error", "message"),
    [
        ({"persn": None}, {}, KeyError, "did you mean 'person'"),
        ({"person": ["height"]}, {}, KeyError, "no property 'height'.*'name', 'age'"),
        ({"person": None}, {"created": None}, ValueError, "keep both ends' labels"),
        ({"person": "age"}, {}, ValueError, "a list of names"),
        (["person"], {}, ValueError, "a dict"),
    ],
)
def test_bad_projections(modern, vertices, edges, error, message):
    with pytest.raises(error, match=message):
        modern.project(vertices, edges)


def test_add_column_from_a_projection(modern):
    result = graphscope.bfs(modern.project({"person": []}, {"knows": []}), 1)
    graph = modern.add_column(result, {"hops": "r"})
    assert rows(graph, "v:person.id", "v:person.hops")[:3] == [(1, 0), (2, 1), (4, 1)]
    assert properties(graph, "person")[-1] == (3, "hops")
    assert properties(graph, "software") == properties(modern, "software")
    grown = modern.add_vertices({"id": [0]}, "person").add_column(result, {"hops": "r:person"})
    assert rows(grown, "v:person.id", "v:person.hops")[:2] == [(0, None), (1, 0)]


def test_bad_columns(sess, modern):
    result = graphscope.wcc(modern)
    with pytest.raises(InvalidArgumentError, match="already has a property 'name'"):
        modern.add_column(result, {"name": "r"})
    with pytest.raises(InvalidArgumentError, match="unrelated graph"):
        load_modern_graph(sess).add_column(result, {"group": "r"})


def test_changing_direction(sess):
    graph = sess.load_from({"src": [1, 2, 3], "dst": [2, 1, 2], "w": [5, 6, 7]})
    undirected = graph.to_undirected()
    assert graph.to_directed() is graph
    assert undirected.to_undirected() is undirected
    assert (undirected.num_edges, undirected.to_directed().num_edges) == (3, 6)
    for same in (undirected, undirected.to_directed(), sess.g(undirected)):
        assert graphscope.sssp(same, 2).to_numpy().tolist() == [5, 0, 7]


def test_the_fragment_is_shared_and_then_freed():
    with graphscope.session() as session:
        graph = session.load_from({"src": [1], "dst": [2], "w": [3]})
        result = graphscope.wcc(graph)
        derived = graph.project({"_": []}, {"_": []}).add_column(result, {"group": "r"})
        held = session._connection.cluster._worker.objects
        topology = weakref.ref(held[graph._held.remote.origin.key].slot.topology)
        assert held[derived._held.remote.origin.key].slot.topology is topology()
        gc.disable()
        del graph, derived
        gc.enable()
        assert topology() is None
        assert result.to_numpy().tolist() == [1, 1]
