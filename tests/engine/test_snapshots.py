import datetime
import json
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
import xxhash
from hypothesis import example, given, settings
from hypothesis import strategies as st

import graphscope
from graphscope import Graph, InvalidDataError
from graphscope.io import container
from graphscope.io.generators import GENERATORS

VERSION_1 = Path(__file__).parents[1] / "formats/snapshot_1"


def rich_graph(session):
    """With labels, gaps in their ids, several blocks, many types and an added column."""
    people = {
        "id": ["ann", "bob", "é", "007"],
        "born": [datetime.date(1990, 1, 2), None, datetime.date(2001, 3, 4), None],
        "tags": [["a"], [], None, ["b", "c"]],
        "kind": pa.array(["x", "y", "x", None]).dictionary_encode(),
    }
    graph = session.g(generate_eid=True).add_vertices({"id": ["gone"]}, "dropped")
    graph = graph.add_vertices(people, "person")
    for name, ends, edges in [
        ("knows", "person", {"src": ["ann", "bob"], "dst": ["bob", "bob"], "w": [1.5, 2.0]}),
        ("knows", "city", {"src": ["é"], "dst": ["ann"], "w": [4.0]}),
        ("left", "city", {"src": ["007", "ann"], "dst": ["Oslo", "Rome"], "why": ["", None]}),
    ]:
        graph = graph.add_edges(edges, name, src_label="person", dst_label=ends)
    graph = graph.project(dict.fromkeys(["person", "city"]), dict.fromkeys(["knows", "left"]))
    return graph.add_column(graphscope.wcc(graph), {"part": "r"})


def everything_in(graph):
    schema = graph.schema
    vertices = [
        graph.to_arrow([f"v:{n}.{p.name}" for p in schema.get_vertex_properties(n)]).to_pydict()
        for n in schema.vertex_labels
    ]
    edges = [
        graph.to_arrow(
            [f"e:{n}.{p}" for p in ["src", "dst", *(p.name for p in schema.get_edge_properties(n))]]
        ).to_pydict()
        for n in schema.edge_labels
    ]
    degrees = graphscope.degree_centrality(graph).to_arrow().to_pydict()
    return repr(graph), schema.to_dict(), vertices, edges, degrees


@pytest.mark.parametrize("workers", [1, 3])
def test_all_is_kept(sess, sessions, tmp_path, workers):
    graph = rich_graph(sess)
    saved = graph.save_to(tmp_path / "g")
    assert saved == {"type": "serialization", "URI": str(tmp_path / "g")}
    opened = Graph.load_from(saved["URI"], sessions(num_workers=workers))
    assert everything_in(opened) == everything_in(graph)
    more = {"src": ["bob"], "dst": ["Bern"], "why": ["work"]}
    grown = (g.add_edges(more, "left", None, "person", "city") for g in (opened, graph))
    assert everything_in(next(grown)) == everything_in(next(grown))


def test_version_1_opens(sess):
    assert everything_in(Graph.load_from(VERSION_1, sess)) == everything_in(rich_graph(sess))


@pytest.mark.parametrize(
    "options", [{"directed": False}, {"oid_type": "int32"}, {"load_strategy": "only_out"}]
)
@pytest.mark.parametrize("mapped", [True, False])
def test_a_graph_of_many_pieces(sess, tmp_path, monkeypatch, options, mapped):
    monkeypatch.setattr(container, "PIECE_BYTES", 4096)
    monkeypatch.setattr(container, "MAPPED_BYTES", 0 if mapped else 2**40)
    edges = GENERATORS["kron"](10, 1)
    graph, source = graphscope.load_from(edges, **options), edges["src"][9].as_py()
    graph.save_to(tmp_path / "g")
    opened = Graph.load_from(tmp_path / "g", sess)
    opened.save_to(tmp_path / "g")
    for copy in (opened, Graph.load_from(tmp_path / "g")):
        assert graphscope.sssp(copy, source).to_arrow() == graphscope.sssp(graph, source).to_arrow()
        assert copy.to_arrow(["e.src", "e.dst", "e.data"]).columns[2] == edges.columns[2]


def test_empty_graphs(sess, tmp_path):
    for graph in (sess.g(), sess.g().add_vertices({"id": [4]})):
        graph.save_to(tmp_path / "g")
        assert repr(Graph.load_from(tmp_path / "g", sess)) == repr(graph)


@pytest.mark.parametrize("workers", [1, 3])
def test_any_change_is_refused(sessions, tmp_path, workers):
    content, path = VERSION_1.read_bytes(), tmp_path / "changed"
    places = [*range(18), *range(18, len(content), 61), *range(len(content) - 26, len(content))]
    for at in places[::workers]:
        flipped = content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :]
        for changed in (flipped, content[:at], content[:at] + content[at + 1 :]):
            path.write_bytes(changed)
            with pytest.raises(InvalidDataError, match=r"changed is (damaged|no snapshot|a snap)"):
                Graph.load_from(path, sessions(num_workers=workers))


def test_errors_say_what_the_file_is(tmp_path):
    content = VERSION_1.read_bytes()
    (tmp_path / "new").write_bytes(content[:8] + b"\2" + content[9:])
    with pytest.raises(InvalidDataError, match=r"format version 2.*upgrade Grapeshot"):
        Graph.load_from(tmp_path / "new")
    with pytest.raises(graphscope.MissingFileError):
        Graph.load_from(tmp_path / "absent")
    with pytest.raises(graphscope.InvalidArgumentError, match=r"open it with Graph\.load_from"):
        graphscope.load_from(VERSION_1)


def leaves(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from leaves(node[key])


@settings(max_examples=600)
@example(228, 0)
@example(240, 0)
@given(st.integers(0, 10**6), st.sampled_from([0, 1, 3, -1, 2**40, None, "", "<u8", [], True, ...]))
def test_a_forgery_gives_a_graph_or_a_typed_error(sessions, tmp_path_factory, choice, value):
    """Changes a field of the manifest, or with ... a byte of the data, and mends the checksums."""
    content = bytearray(VERSION_1.read_bytes())
    start = len(content) - 24 - struct.unpack("<Q", content[-24:-16])[0]
    manifest = json.loads(content[start:-24])
    if value is ...:
        content[16 + choice % (start - 16)] ^= 1 << choice % 7
        ends = np.cumsum([16, *(length for length, _ in manifest["pieces"])])
        for piece, begin, end in zip(manifest["pieces"], ends, ends[1:], strict=False):
            piece[1] = xxhash.xxh3_64_intdigest(content[begin:end])
    else:
        fields = list(leaves(manifest["content"]))
        holder, key = fields[choice % len(fields)]
        holder[key] = value
    text = json.dumps(manifest).encode()
    footer = struct.pack("<QQ", len(text), xxhash.xxh3_64_intdigest(content[:16] + text))
    path = tmp_path_factory.getbasetemp() / "forged"
    path.write_bytes(content[:start] + text + footer + content[:8])
    try:
        graph = Graph.load_from(path, sessions())
        assert len(graphscope.wcc(graph).to_numpy()) == graph.num_vertices
    except graphscope.InvalidArgumentError as error:
        assert "forged" in str(error) or "load_strategy" in str(error)


def test_a_file_that_changes_under_its_graph(tmp_path, monkeypatch):
    monkeypatch.setattr(container, "MAPPED_BYTES", 0)
    (path := tmp_path / "g").write_bytes(VERSION_1.read_bytes())
    graph, other = Graph.load_from(path), Graph.load_from(VERSION_1)
    path.write_bytes(b"")
    with pytest.raises(InvalidDataError, match="was written to while this graph was reading it"):
        graphscope.wcc(graph)
    assert len(graphscope.wcc(other).to_numpy()) == 7


def test_the_command_line_opens_one():
    command = [sys.executable, "-m", "graphscope", "info", VERSION_1]
    assert "snapshot" in subprocess.check_output(command, text=True)
