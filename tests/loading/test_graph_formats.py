"""Formats other than tables, against what NetworkX writes and reads."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from graphscope import AmbiguousSourceWarning, InvalidDataError, Loader
from graphscope.dataset import load_modern_graph
from graphscope.io.delimited import blocks
from loaded import edges_of, ends_of

EDGES = [[1, 2, 5], [2, 30, 6], [30, 1, 7]]
PLAIN = b"1,2,5\n2,30,6\n30,1,7\n"


@pytest.fixture(params=[1, 3])
def session(request, sessions):
    return sessions(num_workers=request.param)


@st.composite
def graphs(draw):
    graph = draw(st.sampled_from([nx.MultiGraph, nx.MultiDiGraph]))()
    count = draw(st.integers(1, 7))
    for vertex in range(count):
        graph.add_node(vertex, note=draw(st.text('a é<&"', min_size=1, max_size=4)) + "x")
    end = st.integers(0, count - 1)
    graph.add_weighted_edges_from(
        draw(st.lists(st.tuples(end, end, st.integers(1, 9)), max_size=9))
    )
    return graph


def essence(graph, name=int, attribute=None):
    order = tuple if graph.is_directed() else sorted
    edges = [(*order((name(u), name(v))), w) for u, v, w in graph.edges(data="weight")]
    return (
        graph.is_directed(),
        {name(v): a for v, a in graph.nodes(data=attribute or "")},
        sorted(edges),
    )


def write_json(to_data):
    return lambda graph, path: path.write_text(json.dumps(to_data(graph)))


@pytest.mark.parametrize(
    "writer",
    [
        nx.write_graphml,
        nx.write_gexf,
        nx.write_gml,
        write_json(nx.node_link_data),
        write_json(nx.cytoscape_data),
    ],
)
@settings(max_examples=15)
@given(graph=graphs(), workers=st.sampled_from([1, 3]))
def test_documents_that_networkx_writes(sessions, tmp_path_factory, writer, graph, workers):
    path = tmp_path_factory.getbasetemp() / "document"
    writer(graph, path)
    loaded = sessions(num_workers=workers).load_from(path).to_networkx()
    assert essence(loaded, attribute="note") == essence(graph, attribute="note")


@pytest.mark.parametrize(
    ("name", "reader"), [("g.graphml", nx.read_graphml), ("g.gexf", nx.read_gexf)]
)
@settings(max_examples=15)
@given(graph=graphs())
def test_documents_that_networkx_reads(sessions, tmp_path_factory, name, reader, graph):
    path = tmp_path_factory.getbasetemp() / name
    sessions(num_workers=3).load_from(graph).output(path)
    assert essence(reader(path), attribute="note") == essence(graph, attribute="note")


def test_writing_several_labels(session, tmp_path):
    load_modern_graph(session).output(tmp_path / "modern.graphml")
    graph = nx.read_graphml(tmp_path / "modern.graphml")
    assert graph.nodes["software:3"] == {"vertex_label": "software", "name": "lop", "lang": "java"}
    assert graph.edges["person:1", "software:3"] == {"edge_label": "created", "weight": 0.4}
    with pytest.raises(InvalidDataError, match="control code"):
        session.load_from({"src": ["a\1"], "dst": ["b"]}).output(tmp_path / "bad.gexf")
    with pytest.raises(graphscope.InvalidArgumentError, match="'graphml', 'gexf'"):
        load_modern_graph(session).output(tmp_path / "modern.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["modern.graphml"]


@settings(max_examples=30)
@given(graph=graphs(), size=st.integers(1, 30))
def test_lines_in_blocks_of_any_size(sessions, tmp_path_factory, graph, size):
    folder, simple = tmp_path_factory.getbasetemp(), nx.DiGraph(graph)
    nx.write_adjlist(simple, folder / "lists.txt")
    nx.write_edgelist(simple, folder / "dicts.txt")
    undirected = nx.Graph(graph)
    lines = [f"{len(undirected)} {undirected.number_of_edges()} 1"]
    lines += [
        " ".join(f"{u + 1} {e['weight']}" for u, e in undirected[v].items()) for v in undirected
    ]
    (folder / "metis.txt").write_text("\n".join(lines))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_BYTES", size)
        lists, dicts = (sessions().load_from(folder / name) for name in ("lists.txt", "dicts.txt"))
        metis = sessions().load_from(Loader(folder / "metis.txt", filetype="metis"))
    assert (lists.to_numpy().tolist(), ends_of(lists)) == (list(simple), list(simple.edges))
    assert edges_of(dicts) == [list(edge) for edge in simple.edges(data="weight")]
    assert essence(metis.to_networkx(), lambda v: v - 1) == essence(undirected)


def start_of(value):
    """A test's name, which leaves out the time in an archive: both processes must find the same."""
    return ascii(value[: 4 if isinstance(value, bytes) else 20])


def archive(kind, files):
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w")
        if kind == "zip"
        else tarfile.open("", f"w:{kind}", content) as own
    ):
        for name, data in files.items():
            if kind == "zip":
                own.writestr(name, data)
            else:
                (item := tarfile.TarInfo(name)).size = len(data)
                own.addfile(item, io.BytesIO(data))
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        lzma.compress(PLAIN),
        archive("zip", {"d/e.csv": PLAIN, "readme.html": b"", "__MACOSX/d/._e.csv": b"x"}),
        archive("zip", {"e.csv.gz": gzip.compress(PLAIN)}),
        archive("bz2", {"x/README.x": b"", "x/meta.x": b"", "x/out.x": PLAIN}),
        archive("", {"e": PLAIN}),
        *(PLAIN.replace(b",", mark) for mark in (b"::", b"||", b" -> ")),
        '"1"::"2"::5\n2::30::6\n30::1::7\n',
        "(1,2,5)\n(2,30,6)\n(30,1,7)\n",
        "((1,2),5)\r\n((2,30),6)\r\n((30,1),7)\r\n",
        "(1\t2\t5)\n(2\t30\t6)\n(30\t1\t7)\n",
        "Edge(1,2,5)\nEdge(2,30,6)\nEdge(30,1,7)\n",
        "[1, 2, 5]\n[2, 30, 6]\n[30, 1, 7]\n",
        "[[1, 2, 5], [2, 30, 6], [30, 1, 7]]",
        "(1, 2, {'w': 5})\n(2, 30, {'w': 6})\n(30, 1, {'w': np.int64(7)})\n",
        "1,2,{'w': 5}\n2,30,{'w': 6}\n30,1,{'w': 7}\n",
        '"a" "b" "w"\n"7" 1 2 5\n"9" 2 30 6\n"12" 30 1 7\n',
        bz2.compress(b"\n".join(b'{"w":%d,"from":%d,"to":%d}' % (w, u, v) for u, v, w in EDGES)),
        json.dumps([{"w": w, "source": u, "target": v} for u, v, w in EDGES], indent=1),
        "%MatrixMarket matrix coordinate unsigned-integer general\n%30 30 3\n"
        "1 2 5\n2 30 6\n30 1 7\n",
        "p max 30 3\nn 1 s\nn 30 t\na 1 2 5\na 2 30 6\na 30 1 7\n",
        "A title\r*Vertices 30\r*Arcs\r1 2 5 c Red\r2 30 6\r30 1 7\n",
        b"R\xe9seau routier\n\na,b,w\n" + PLAIN,
    ],
    ids=start_of,
)
def test_forms_of_one_graph(session, write, content):
    assert edges_of(session.load_from(write(content, "graph"))) == EDGES


def test_long_delimiters(session, write):
    path = write('a¦¦b¦¦note\n1¦¦2¦¦"x¦¦y"\n')
    assert edges_of(session.load_from(Loader(path, "¦¦"))) == [[1, 2, "x¦¦y"]]
    assert ends_of(session.load_from(write("a::x b::y\nb::y c::z\n")))[0] == ("a::x", "b::y")


def test_sif_and_lists_by_name(session, write):
    graph = session.load_from(write("a b\tbinds\tc\td\nlone\n", "x.sif"))
    assert edges_of(graph) == [["a b", "c", "binds"], ["a b", "d", "binds"]]
    assert graph.num_vertices == 4
    assert ends_of(session.load_from(write("1: 2, 3\n2: 3\n3:\n"))) == [(1, 2), (1, 3), (2, 3)]
    path = write("1 2 3\n2 3 4\n", "x.adjlist")
    assert session.load_from(path).num_edges == 4
    assert session.g().add_edges(path, src_field=0, dst_field=1).num_edges == 2
    assert session.load_from(Loader(path, filetype="csv")).num_edges == 2
    assert ends_of(session.load_from(write("1 2\n2 3\n", "plain.graph"))) == [(1, 2), (2, 3)]


def test_metis_with_weights_and_a_lone_vertex(session, write):
    path = write("% note\n4 2 11\n7 2 5\n8 1 5 3 6\n9 2 6\n1\n", "g.graph")
    graph = session.load_from(path)
    assert (graph.is_directed(), edges_of(graph)) == (False, [[1, 2, 5], [2, 3, 6]])
    assert graph.to_numpy("v.weight").tolist() == [7, 8, 9, 1]
    assert session.load_from(path, directed=True).num_edges == 4
    with pytest.warns(AmbiguousSourceWarning, match="added both ways"):
        assert session.g(directed=True).add_edges(path).num_edges == 4


def test_graphml_as_editors_write_it(session, write):
    path = write(
        """<graphml><key id="c" for="node" attr.name="size" attr.type="int">
        <default>3</default></key>
        <graph edgedefault="undirected"><node id="a"><data key="c">5</data>
          <graph><node id="a::b"/></graph></node>
          <edge source="a" target="a::b"/><edge source="a" target="c" directed="true"/>
        </graph></graphml>"""
    )
    graph = session.load_from(path)
    assert ends_of(graph) == [("a", "a::b"), ("a::b", "a"), ("a", "c")]
    assert graph.to_arrow("v.size")[0].to_pylist() == [5, 3, None]
    assert session.load_from(path, directed=False).num_edges == 2
    assert session.g().add_vertices(path, properties=[]).to_numpy().tolist() == ["a", "a::b", "c"]


def test_pajek_sections(session, write):
    graph = session.load_from(
        write(
            '*Vertices 4\n1 "a b"\n2 "a b"\n*Arcslist\n1 2 3\n*Edges\n3 4 2.5\n*Matrix\n0 0 0 7\n'
        )
    )
    assert edges_of(graph) == [[1, 2, 1], [1, 3, 1], [3, 4, 2.5], [4, 3, 2.5], [1, 4, 7]]
    assert graph.to_numpy("v.label").tolist() == ["a b", "a b", None, None]


def test_d3_links_by_position_and_json_of_mixed_types(session, write):
    d3 = {"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0}]}
    graph = session.load_from(write(json.dumps(d3)))
    assert (ends_of(graph), graph.to_numpy("v.name").tolist()) == ([(1, 0)], ["x", "y"])
    lines = '{"src":1,"dst":2,"v":9007199254740993}\n{"src":2,"dst":"x","v":0.5,"more":true}\n'
    assert edges_of(session.load_from(write(lines))) == [
        ["1", "2", "9007199254740993", None],
        ["2", "x", "0.5", True],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("/* c */ strict digraph { a -> b }", "Graphviz DOT.*convert"),
        ("dl n=3 format=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("<http://a> <http://b> <http://c> .\n", "RDF.*rdflib"),
        ("@prefix a: <http://a> .\n", "RDF"),
        ('<?xml version="1.0"?><rdf:RDF></rdf:RDF>', "RDF"),
        ("<!DOCTYPE html><html>", "web page"),
        (archive("zip", {"xl/workbook.xml": b"", "a.xml": b""}), "xlsx.*CSV"),
        (archive("zip", {"a.csv": PLAIN, "b.csv": PLAIN}), "zip archive of 2.*'a.csv'.*unzip"),
        (archive("gz", {"a.csv": PLAIN, "b.csv": PLAIN}), "tar archive of 2.*tar -xf"),
        (archive("zip", {"a.csv": PLAIN})[:-30], "damaged zip"),
        (lzma.compress(PLAIN * 99)[:-30], "can't be read"),
        ('<!DOCTYPE g [<!ENTITY e "x">]><graphml><graph id="&e;"/></graphml>', "never expanded"),
        ('<!DOCTYPE g SYSTEM "other.dtd"><gexf><graph>&e;</graph></gexf>', "never expanded"),
        ("<graphml><graph><node id='1'/><node id='1'/></graph></graphml>", "'1' is given twice"),
        ("<graphml><graph><edge source='1'/></graph></graphml>", "None where an id belongs"),
        ("<graphml><graph/><graph/></graphml>", "2 graphs"),
        ("<graphml><graph>", "GraphML: no element found"),
        ("graph [ node [ id 1 ] edge [ source 1 target 9 ] ]", "GML.*undefined target 9"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3.*3 is not among the vertices"),
        ('// note\n{"nodes": [], "links": []}', "as JSON"),
        ('{"a": [1]}', "'nodes' and 'links'"),
        ('{"src":1,"dst":2}\n{"src":1,\n{"src":1,"dst":2}\n', "line 2.*not a JSON object"),
        ("1 2 {'a': 1}\n1 2 {'a': open('x')}\n", "line 2"),
    ],
    ids=start_of,
)
def test_refusals(session, write, content, message):
    with pytest.raises(InvalidDataError, match=message):
        session.load_from(write(content, "graph"))


SAMPLES = [
    '<graphml><key id="k" attr.type="int"/><graph><node id="1"><data key="k">2</data></node>'
    '<edge source="1" target="2"/></graph></graphml>',
    '<gexf><graph><node id="1"/><edge source="1" target="2" weight="2"/></graph></gexf>',
    'graph [ node [ id 1 a "x" ] node [ id 2 ] edge [ source 1 target 2 w 1e3 ] ]',
    '*Vertices 2\n1 "a" 0.5\n*Edges\n1 2 3\n*Matrix\n0 1\n',
    '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "w": [1]}]}',
    '{"src": 1, "dst": 2, "a": {"b": 1}}\n{"src": 2, "dst": 3, "a": [1]}\n',
    "3 2 1\n2 5\n1 5 3 6\n2 6\n",
    "1 2 {'w': 1}\n2 3 {}\n",
    "('a', 'b', 1)\n('b', 'c', 2)\n",
    "a pp b c\nb pd c\n",
    '"a" "b"\n"1" 0 1\n"2" 1 0\n',
    "%MatrixMarket matrix coordinate pattern symmetric\n%3 3 1\n2 1\n",
    "# src,dst,day\n1,2,15/01/2024\n2,3,1/2/2024\n",
]


@settings(max_examples=600)
@given(st.sampled_from(SAMPLES), st.data())
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damage_gives_a_graph_or_a_typed_error(sessions, tmp_path_factory, text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at, length = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 4))
        text = text[:at] + data.draw(st.text('01 \n"[]{}(),:-a', max_size=2)) + text[at + length :]
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_text(text)
    try:
        graph = sessions().load_from(path)
    except graphscope.InvalidArgumentError as error:
        assert "damaged" in str(error) or "column" in str(error)
    else:
        assert len(graph.to_arrow("e.src")) == graph.num_edges
