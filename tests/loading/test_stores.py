"""Reading and writing at each kind of location, against real servers."""

import gzip
import io
import logging
import os
import subprocess
import sys
import traceback
import uuid
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import fsspec
import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

import graphscope
import servers
from graphscope import Graph, Loader, errors
from graphscope.io.storage.locations import locate
from servers import SECRET

RANDOM = np.random.default_rng(2)
EDGES = pa.table(dict(zip(["src", "dst", "w"], RANDOM.integers(1, 900, (3, 3000)), strict=True)))
LINES = [",".join(map(str, row.values())) + "\n" for row in EDGES.to_pylist()]


class Place(NamedTuple):
    url: str
    options: dict
    system: object  # an independent client
    path: str

    def names(self):
        return sorted(os.path.basename(name) for name in self.system.find(self.path))


@pytest.fixture(params=["file", "s3", "oss", "hdfs"])
def place(request, tmp_path):
    name = uuid.uuid4().hex
    if request.param == "file":
        system = fsspec.filesystem("file", auto_mkdir=True)
        return Place(f"file://{tmp_path}", {}, system, str(tmp_path))
    if request.param == "hdfs":
        address, system = request.getfixturevalue("hdfs")
        return Place(f"hdfs://{address}/{name}", {}, system, f"/{name}")
    address, options, system = request.getfixturevalue("s3")
    if request.param == "s3":
        return Place(f"s3://graphs/{name}", options, system, f"graphs/{name}")
    return Place(f"oss://tester:{SECRET}@{address}/graphs/{name}", {}, system, f"graphs/{name}")


@pytest.fixture(params=[1, 3])
def session(request, sessions):
    return sessions(num_workers=request.param)


def edges_of(graph):
    return graph.to_arrow({"src": "e.src", "dst": "e.dst", "w": "e.data"})


def test_loading(session, place):
    parquet.write_table(EDGES, buffer := io.BytesIO(), row_group_size=500)
    for name, content in {
        "edges.csv": "".join(LINES).encode(),
        "edges.parquet": buffer.getvalue(),
        "parts/p9.gz": gzip.compress("".join(LINES[:99]).encode()),
        "parts/p10": "".join(LINES[99:]).encode(),
        "parts/_SUCCESS": b"x",
    }.items():
        place.system.pipe_file(f"{place.path}/{name}", content)
    for name in ("edges.csv", "edges.parquet", "parts", "parts/p*"):
        assert edges_of(session.load_from(Loader(f"{place.url}/{name}", **place.options))) == EDGES
    with pytest.raises(errors.MissingFileError, match=f"{place.path}/absent"):
        session.load_from(Loader(f"{place.url}/absent", **place.options))


def test_writing(session, place):
    graph = session.load_from(EDGES)
    context, count = graphscope.bfs(graph, 1), session.info["num_workers"]
    for _ in range(2):
        parts = context.output(f"{place.url}/out", **place.options)
    assert SECRET not in repr(parts)
    text = b"".join(place.system.cat_file(f"{place.path}/out_{at}") for at in range(count))
    assert text.decode() == context.to_dataframe().to_csv(header=False, index=False)

    context.output(f"{place.url}/out.parquet", **place.options)
    contents = (place.system.cat_file(f"{place.path}/out.parquet_{at}") for at in range(count))
    assert pa.concat_tables(parquet.read_table(io.BytesIO(c)) for c in contents) == pa.table(
        context
    )

    assert SECRET not in repr(graph.save_to(f"{place.url}/snapshot", **place.options))
    assert edges_of(Graph.load_from(f"{place.url}/snapshot", session, **place.options)) == EDGES
    assert len(place.names()) == 2 * count + 1


@pytest.mark.parametrize("size", [10, 60 << 20], ids=["one piece", "several"])
def test_an_interrupted_write_changes_nothing(place, size):
    place.system.pipe_file(f"{place.path}/old", b"as it was")
    for name in ("old", "new"):
        location = locate(f"{place.url}/{name}", place.options)
        with pytest.raises(KeyboardInterrupt), location.writing() as file:
            file.write(bytes(size))
            raise KeyboardInterrupt
    del file
    assert place.names() == ["old"]
    assert place.system.cat_file(f"{place.path}/old") == b"as it was"


def test_no_part_is_replaced_if_one_fails(sessions, tmp_path):
    (tmp_path / "out_0").write_text("as it was")
    (tmp_path / "out_2").mkdir()
    with pytest.raises(errors.OutputError, match="out_2 can't be written"):
        graphscope.wcc(sessions(num_workers=3).load_from(EDGES)).output(tmp_path / "out")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out_0", "out_2"]
    assert (tmp_path / "out_0").read_text() == "as it was"


def test_secrets_stay_out_of_errors_logs_and_repr(session, s3, caplog):
    address, options, system = s3
    system.pipe_file("graphs/bad.csv", b"1,2\n3\n")
    oss, context = f"oss://tester:{SECRET}@{address}", graphscope.wcc(session.load_from(EDGES))
    seen = [repr(Loader(f"{oss}/graphs/x")), repr(Loader("s3://graphs/x", **options))]
    for call in [
        lambda: session.load_from(f"{oss}/graphs/bad.csv"),
        lambda: session.load_from(f"{oss}/graphs/absent"),
        lambda: session.load_from(oss),
        lambda: session.load_from((f"{oss}/graphs/x", *"abcdefg")),
        lambda: context.output(f"{oss}/no-such-bucket/x"),
        lambda: context.output("s3://no-such-bucket/x", **options),
        lambda: context.to_dataframe(f"{oss}/graphs/x"),
        lambda: Graph.load_from(f"{oss}/graphs/bad.csv", session),
    ]:
        with pytest.raises(errors.GSError) as caught:
            call()
        seen += traceback.format_exception(caught.value)
    system.pipe_file("graphs/good.csv", b"1,2\n")
    with caplog.at_level(logging.DEBUG, "graphscope"):
        session.load_from(f"{oss}/graphs/good.csv")
    assert "graphs/good.csv" in caplog.text
    assert [text for text in [*seen, caplog.text] if SECRET[-7:] in text] == []


def test_oss_is_addressed_and_signed_as_its_documentation_asks():
    """Signing a URL sends nothing."""
    location = locate("oss://tester:key@oss.example.invalid/graphs/a/b")
    url = urlsplit(location.store.system().url(location.path))
    assert url[:3] == ("https", "graphs.oss.example.invalid", "/a/b")
    assert parse_qs(url.query).keys() == {"AWSAccessKeyId", "Signature", "Expires"}
    with pytest.raises(errors.InvalidArgumentError, match="needs an id, a key and an endpoint"):
        locate("oss://graphs/a")


def test_a_server_that_is_down():
    context, address = (
        graphscope.wcc(graphscope.load_from(EDGES)),
        f"127.0.0.1:{servers.free_port()}",
    )
    for url in (f"oss://tester:{SECRET}@{address}/graphs/x", f"hdfs://{address}/x"):
        with pytest.raises(errors.OutputError, match=f"{address}.* can't be written"):
            context.output(url)


def test_the_default_name_node(hdfs, tmp_path, monkeypatch):
    address, system = hdfs
    monkeypatch.delenv("HADOOP_HOME", raising=False)
    monkeypatch.delenv("HADOOP_CONF_DIR", raising=False)
    with pytest.raises(errors.InvalidArgumentError, match="set HADOOP_CONF_DIR"):
        locate("hdfs://output")
    monkeypatch.setenv("HADOOP_CONF_DIR", servers.hadoop_configuration(tmp_path, address))
    context = graphscope.wcc(graphscope.load_from({"src": [1], "dst": [2]}))
    context.output("hdfs://output")
    context.output("hdfs:///gs_data/output")
    assert system.cat_file("/output_0") == system.cat_file("/gs_data/output_0") == b"1,1\n2,1\n"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of Vineyard's own imports
def test_vineyard(session, vineyardd, monkeypatch):
    context = graphscope.sssp(session.load_from({"src": ["a"], "dst": ["é"], "w": [0.5]}), "a")
    monkeypatch.delenv("VINEYARD_IPC_SOCKET", raising=False)
    with pytest.raises(errors.InvalidArgumentError, match="pass socket="):
        context.to_vineyard_dataframe()
    with pytest.raises(errors.OutputError, match="no vineyardd listens"):
        context.to_vineyard_dataframe(socket=vineyardd + "x")
    ids = [context.to_vineyard_dataframe(socket=vineyardd)]
    monkeypatch.setenv("VINEYARD_IPC_SOCKET", vineyardd)
    ids += [context.to_vineyard_numpy(), context.to_vineyard_tensor("v.id", {"begin": "b"})]
    script = """if True:
        import sys, vineyard
        frame, *arrays = (vineyard.connect().get(vineyard.ObjectID(id)) for id in sys.argv[1:])
        print(frame.to_dict("list"), *(array.tolist() for array in arrays))"""
    read = subprocess.check_output([sys.executable, "-c", script, *ids], text=True)
    assert read == "{'id': ['a', 'é'], 'result': [0.0, 0.5]} [0.0, 0.5] ['é']\n"
