"""What scripts written for GraphScope 0.29 import and call."""

import importlib
import json
import subprocess
import sys

import pyarrow as pa
import pytest

import graphscope
from graphscope import Graph, InvalidArgumentError, MissingFileError, UnsupportedError, dataset
from graphscope.algorithms.declaration import BUILTINS
from graphscope.config import Config
from graphscope.framework.errors import check_argument
from graphscope.framework.graph_schema import GraphSchema

EDGES = {"src": [1, 2], "dst": [2, 3], "a": [1.0, 2.0], "b": [3.0, None]}
VERTICES = {"id": [1, 2, 3], "x": [1, 2, 3], "y": [4, 5, 6], "name": ["p", "q", "r"]}
MAG = {
    "paper": "id,feat_0,year\n0,0.5,2015\n1,0.25,2019\n2,0.75,2010\n",
    "author": "id\n0\n1\n",
    "institution": "id\n0\n",
    "field_of_study": "id\n0\n",
    "author_affiliated_with_institution": "src_id,dst_id\n1,0\n",
    "paper_has_topic_field_of_study": "src_id,dst_id\n2,0\n",
    "paper_cites_paper": "src_id,dst_id\n0,1\n1,2\n2,0\n",
    "author_writes_paper": "src_id,dst_id\n0,2\n1,2\n",
}


@pytest.fixture(scope="module")
def one(sessions):
    return sessions(num_workers=1)


@pytest.fixture(scope="module", params=[1, 2])
def graph(request, sessions):
    return sessions(num_workers=request.param).load_from({"e": (EDGES,)}, {"v": (VERTICES,)})


def ids(properties):
    return {item.name: item.id for item in properties}


def test_importing_loads_none_of_the_shell():
    code = """if True:
        import sys, graphscope
        shell = ["analytical", "client", "config", "dataset", "framework"]
        print([name for name in shell if f"graphscope.{name}" in sys.modules])
        print(graphscope.dataset.load_ldbc.__name__)
        from graphscope.analytical.app.sssp import sssp
        from graphscope.analytical.app import sssp as same
        print(sssp is same is graphscope.sssp)
    """
    lines = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert lines == ["[]", "load_ldbc", "True"]


def test_module_paths():
    def found(module, name):
        return getattr(importlib.import_module(f"graphscope.{module}"), name)

    for name in BUILTINS:
        assert found(f"analytical.app.{name}", name) is getattr(graphscope, name)
    for name in dataset.__all__:
        assert found(f"dataset.{name.removeprefix('load_')}", name) is getattr(dataset, name)
    for module, name in [
        ("framework.graph_builder", "load_from"),
        ("analytical.udf.types", "MessageStrategy"),
        ("analytical.app.java_app", "JavaApp"),
        ("version", "__version__"),
    ]:
        assert found(module, name) is getattr(graphscope, name)


def test_ogbn_mag(one, write, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    with pytest.raises(InvalidArgumentError, match="not downloaded"):
        dataset.load_ogbn_mag(one)
    folder = tmp_path / ".graphscope/datasets/ogbn_mag_small"
    folder.mkdir(parents=True)
    for name, text in MAG.items():
        write(text, folder / f"{name}.csv")
    mag = dataset.load_ogbn_mag(one, folder, generate_eid=True)
    assert mag.v_labels == ["paper", "author", "institution", "field_of_study"]
    assert mag.e_labels == ["affiliated", "hasTopic", "cites", "writes"]
    assert mag.schema.get_relationships("writes") == [("author", "paper")]
    assert mag.schema.get_edge_property_id("cites", "eid") == 0
    papers = mag.project(vertices={"paper": []}, edges={"cites": []})
    added = mag.add_column(graphscope.triangles(papers), {"tc": "r"})
    assert added.to_numpy("v:paper.tc").tolist() == [1, 1, 1]

    (folder / "author_writes_paper.csv").rename(folder / "writes.csv")
    assert dataset.load_ogbn_mag(one).num_edges == 7
    write("1,2\n", folder / "author_edits_paper.csv")
    with pytest.raises(InvalidArgumentError, match="keep one"):
        dataset.load_ogbn_mag(one)
    (folder / "author.csv").unlink()
    with pytest.raises(MissingFileError, match=r"no author\.csv"):
        dataset.load_ogbn_mag(one)


def test_the_modern_graph_honours_its_prefix(one, write, tmp_path):
    with pytest.warns(UserWarning, match="the built-in graph is used"):
        assert dataset.load_modern_graph(one, tmp_path / "absent").num_vertices == 6
    write("id|name|age\n1|ann|30\n2|bo|40\n", "person.csv")
    with pytest.raises(MissingFileError, match=r"software\.csv"):
        dataset.load_modern_graph(one, tmp_path)
    write("id|name|lang\n3|x|c\n", "software.csv")
    write("src_id|dst_id|weight\n1|2|0.5\n", "knows.csv")
    write("src_id|dst_id|weight\n1|3|0.25\n", "created.csv")
    modern = dataset.load_modern_graph(one, tmp_path, True, True)
    assert modern.to_arrow("v:person.age").columns[0] == pa.chunked_array([[30, 40]], pa.int32())
    assert ids(modern.schema.get_edge_properties("knows")) == {"eid": 0, "weight": 1}


def test_p2p_numbers_its_edges(one, write, tmp_path):
    write("id,weight\n1,0\n2,0\n", "p2p-31_property_v_0")
    write("src_id,dst_id,dist\n1,2,8\n", "p2p-31_property_e_0")
    loaded = dataset.load_p2p_network(one, tmp_path, False, True)
    assert ids(loaded.schema.get_edge_properties("connect")) == {"eid": 0, "dist": 1}


def test_the_order_of_ldbc_labels(one, write, tmp_path):
    for name in ("club", "forum", "person"):
        write("id|n\n1|a\n", f"{name}_0_0.csv")
    for name in ("forum_hasMember_person", "person_knows_person"):
        write("a.id|b.id\n1|1\n", f"{name}_0_0.csv")
    plain = dataset.load_ldbc(one, tmp_path)
    assert plain.v_labels + plain.e_labels == ["club", "forum", "person", "hasMember", "knows"]
    theirs = dataset.load_ldbc(one, tmp_path, generate_eid=True, label_order="graphscope")
    assert theirs.v_labels + theirs.e_labels == ["person", "forum", "club", "knows", "hasMember"]
    assert theirs.schema.edge_property_exists("knows", "eid")


def test_load_from_by_position(one):
    with graphscope.default_session(one):
        given = (False, "string", "uint32", True, False, None, None, "local", True, True)
        loaded = graphscope.load_from(EDGES, VERTICES, *given)
    assert not loaded.is_directed()
    assert (loaded.oid_type, loaded.vid_type) == ("std::string", "uint32_t")
    assert loaded.schema.edge_property_exists("_", "eid")
    assert not loaded.schema.vertex_property_exists("_", "id")
    with pytest.warns(UserWarning, match="vid_type=True is ignored"):
        one.load_from(EDGES, None, True, "int64", True)


def test_options_without_a_meaning_are_listed(caplog):
    given = {"enabled_engines": "gae", "k8s_engine_cpu": 2, "preemptive": False, "addr": "a:1"}
    with graphscope.session(None, object(), **given) as session:
        assert {*given, "api_client"} <= {*session.info["ignored_options"]}
        assert "addr='a:1' is ignored" in caplog.text
        assert session.connected() and session.eager()
        assert session.info["session_id"] == session.session_id == session.g().session_id
    assert session.closed and session.disconnected


def test_nested_configurations(write):
    pytest.importorskip("yaml")
    text = (
        "launcher_type: k8s\nthreads_per_worker: 3\nvineyard: {rpc_port: 9600, socket: null}\n"
        "session: {num_workers: 1, execution_mode: lazy, instance_id: x}\n"
        "kubernetes_launcher: {namespace: n, image: {tag: t}}\n"
    )
    config = Config.loads_yaml(text)
    assert (
        config == Config.loads_json(config.dumps_json()) == Config.loads_yaml(config.dumps_yaml())
    )
    with pytest.raises(UnsupportedError, match="cluster_type='hosts'"):
        graphscope.session(config)
    for given in (config, write(text, "c.yaml"), write(config.dumps_json(), "c"), config.to_dict()):
        with graphscope.session(given, cluster_type="hosts") as session:
            assert (session.eager(), session.info["threads_per_worker"]) == (False, 3)
            assert {"k8s_namespace", "vineyard.rpc_port"} <= {*session.info["ignored_options"]}
    with graphscope.session(session.get_config()) as again:
        assert again.get_config() == session.get_config()


def test_building_a_configuration(write):
    config = Config()
    assert (config.session.timeout_seconds, config.to_dict()) == (600, {})
    config.kubernetes_launcher.image.tag = "t"
    config.set_option("mode", "lazy")
    assert Config.load(write(config.dumps_json(), "c.json")).session.execution_mode == "lazy"
    with pytest.raises(InvalidArgumentError, match="did you mean 'mode'"):
        config.set_option("modes", "lazy")
    config.session.num_worker = 2
    with pytest.raises(InvalidArgumentError, match=r"did you mean 'session\.num_workers'"):
        graphscope.session(config)
    for text, message in [("{", "not JSON"), ("[1]", "a mapping"), ('{"session": 2}', "section")]:
        with pytest.raises(InvalidArgumentError, match=message):
            graphscope.session(write(text, "c.json"))


def test_lazy_mode(one, tmp_path):
    with graphscope.session(mode="lazy") as session:
        node = session.g().add_edges(EDGES)
        assert node.e_labels == ["_e"]
        context = graphscope.bfs(node, 1)
        fetches = (
            node,
            context.to_numpy("r"),
            context.to_dataframe(),
            context.output(tmp_path / "o"),
        )
        loaded, hops, frame, parts = session.run(fetches)
        assert (loaded, hops.tolist(), len(frame), len(parts)) == (node, [0, 1, 2], 3, 1)
        assert session.run(context) is context
        for wrong in ("node", 4, object(), one.g()):
            with pytest.raises(ValueError, match="run"):
                session.run(wrong)
    with pytest.raises(RuntimeError, match="closed"):
        session.run(node)


def test_saving_to_a_folder(graph, one, tmp_path):
    (tmp_path / "other.csv").write_text("1,2\n")
    one.g().save_to(tmp_path)
    uri = graph.save_to(tmp_path)["URI"]
    for path in (tmp_path, f"{tmp_path}/", f"file://{tmp_path}", uri):
        assert Graph.load_from(path, one).to_arrow() == graph.to_arrow()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["graph.snapshot", "other.csv"]
    (tmp_path / "empty").mkdir()
    with pytest.raises(MissingFileError, match=r"graph\.snapshot"):
        Graph.load_from(tmp_path / "empty", one)


def test_a_dropped_property_s_id_is_not_used_again(graph, one, tmp_path):
    part = graph.project({"v": ["x"]}, {"e": []})
    part.save_to(tmp_path)
    more = {"id": [4], "x": [0]}
    for own in (part, Graph.load_from(tmp_path, one), part.ego(1), part.add_vertices(more, "v")):
        for added in (
            own.add_column(graphscope.wcc(own), {"new": "r"}),
            own.add_column({"id": [1], "new": [7]}),
            own.add_vertices({"id": [9], "new": [7]}, "v"),
        ):
            assert ids(added.schema.get_vertex_properties("v")) == {"x": 0, "new": 4}
        longer = own.add_edges({"src": [1], "dst": [2], "new": [7]}, "e")
        for added in (longer, own.simplify(count="new"), own.simplify().simplify(count="new")):
            assert ids(added.schema.get_edge_properties("e")) == {"new": 2}


def test_vid_type_is_saved(one, tmp_path):
    one.g(vid_type="uint32").save_to(tmp_path)
    assert (one.g().vid_type, Graph.load_from(tmp_path, one).vid_type) == ("uint64_t", "uint32_t")


def test_consolidating_columns(graph, one, tmp_path):
    merged = graph.consolidate_columns("v", ["y", "x"], "x").consolidate_columns(
        "e", ("a", "b"), "c"
    )
    merged.save_to(tmp_path)
    for own in (merged, Graph.load_from(tmp_path, one)):
        assert ids(own.schema.get_vertex_properties("v")) == {"name": 2, "id": 3, "x": 4}
        assert own.to_arrow("v.x").columns[0].to_pylist() == [[4, 1], [5, 2], [6, 3]]
        assert own.to_arrow("e.c").columns[0].to_pylist() == [[1, 3], [2, None]]
    nothing = graph.subgraph([]).consolidate_columns("v", ["x"], "z")
    assert nothing.to_arrow("v.z").num_rows == 0
    for given, message in [
        (("v", "x", "z"), "a list"),
        (("v", ["x", "x"], "z"), "distinct"),
        (("v", ["x", "name"], "z"), "one type, got x: int64, name: string"),
        (("v", ["x", "w"], "z"), "no property 'w'"),
        (("v", ["x", "y"], "name"), "already has"),
        (("w", ["x"], "z"), "no label 'w'"),
    ]:
        with pytest.raises(InvalidArgumentError, match=message):
            graph.consolidate_columns(*given)


def test_keys_and_parallel_edges(one):
    first = one.load_from(EDGES)
    things = [first, one.g(first), graphscope.wcc(first), graphscope.wcc(first)]
    assert len({own.key for own in things}) == len({own.signature for own in things}) == 4
    assert first.schema.signature() == things[1].schema.signature() != one.g().schema.signature()
    graphs = (one.g(), first, first.add_edges(EDGES))
    assert [own.is_multigraph() for own in graphs] == [False, False, True]


def test_the_schema(one):
    schema = dataset.load_modern_graph(one).schema
    assert (schema.vertex_properties_num("person"), schema.edge_properties_num("knows")) == (3, 1)
    assert schema.get_vertex_property_id("person", "age") == 1
    assert (schema.oid_type, schema.vid_type, schema.edata_type) == ("int64_t", "uint64_t", None)
    simple = one.load_from(EDGES, VERTICES).project({"_": ["x"]}, {"_": ["a"]}).schema
    assert (simple.vdata_type, simple.edata_type) == (pa.int64(), pa.float64())
    described = json.loads(json.dumps(schema.to_dict()))
    assert described["edge_types"][1] == {
        "type_name": "created",
        "primary_keys": [],
        "description": "",
        "vertex_type_pair_relations": [
            {"source_vertex": "person", "destination_vertex": "software"}
        ],
        "properties": [
            {
                "property_name": "weight",
                "property_id": 0,
                "property_type": {"primitive_type": "DT_DOUBLE"},
                "is_primary_key": False,
                "description": "",
            }
        ],
    }
    assert GraphSchema().from_dict(described).to_dict() == described
    with pytest.raises(InvalidArgumentError, match="to_dict"):
        GraphSchema().from_dict({})


def test_the_members_of_apps(one):
    @graphscope.pregel("int64", "int64")
    class Halt(graphscope.AppAssets):
        @staticmethod
        def Init(v, context):
            v.set_value(7)

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    app, small = Halt(), one.load_from((EDGES, ["a"]))
    assert (app.algo, app.type, app.context_type) == (
        "Halt",
        "cython_pregel",
        "labeled_vertex_data",
    )
    assert graphscope.load_app(app.bytes()).algo == "Halt"
    assert app.signature == Halt().signature != graphscope.AppAssets("wcc").signature
    for name, given in [("hits", ()), ("sssp_path", (1,)), ("transitivity", ()), ("kshell", (1,))]:
        builtin = graphscope.AppAssets(name)
        assert (builtin.algo, builtin.type, builtin.gar) == (name, "cpp_pie", None)
        assert builtin.is_compatible(small)
        assert builtin.context_type == builtin(small, *given).context_type


def test_errors_by_graphscope_s_names(one):
    with pytest.raises(graphscope.NotFoundError):
        one.g().schema.get_relationships("absent")
    with pytest.raises(graphscope.UnimplementedError):
        graphscope.session(cluster_type="k8s")
    check_argument(True)
    with pytest.raises(InvalidArgumentError, match="too few"):
        check_argument([], "too few")


@pytest.mark.parametrize(
    ("code", "nearest"),
    [
        ("import graphscope.nx", "to_networkx"),
        ("from graphscope import nx", "to_networkx"),
        ("from graphscope.flash import bfs", "graphscope.bfs"),
        ("graphscope.flash.bfs(graph)", "graphscope.bfs"),
        ("import graphscope.learning.examples", "random_walks"),
        ("from graphscope.proto import types_pb2", "Arrow"),
        ("from graphscope import gremlin; gremlin(graph)", "subgraph"),
        ("session.graphlearn(graph)", "random_walks"),
        ("session.store_to_pvc([], 'a', 'b')", "save_to"),
        ("graph.vineyard_id", "save_to"),
        ("graphscope.wcc(graph).op", "stats"),
        ("graph.save_to('a/', format='graphar', graphar_file_type='csv')", "serialization"),
        ("graph.load_from('graphar+file:///a/graph.graph.yaml')", "serialization"),
        ("session.g(type('ObjectID', (), {'__module__': 'vineyard._C'})())", "save_to"),
        ("graphscope.dataset.load_cora(session)", "load_from"),
    ],
)
def test_what_is_absent_names_the_nearest_thing(one, code, nearest):
    with pytest.raises(UnsupportedError, match=nearest):
        exec(code, {"graphscope": graphscope, "session": one, "graph": one.load_from(EDGES)})


def test_scripts_can_probe_for_what_is_absent(one):
    assert not any([hasattr(graphscope, "nx"), hasattr(one, "dag"), hasattr(one.g(), "op")])
    with pytest.raises(ImportError):
        importlib.import_module("graphscope.nx")
    with pytest.raises(AttributeError, match="'Graph' object has no attribute 'slip'"):
        one.g().slip()
