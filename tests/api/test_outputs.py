"""Files and terminals that results go to."""

import os
import pty
import subprocess
import sys

import pandas as pd
import pyarrow as pa
import pytest

import graphscope

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(1)", " =A1", "-A1", "-2+3+cmd|x!A0"]
HARMLESS = ["@handle", "-5", "+44 20 7946", "-1.5e+10", "-", "a=b", "-ish", "@a.b/c"]


def grapeshot(*words, **options):
    command = [sys.executable, "-m", "graphscope", *map(str, words)]
    return subprocess.run(command, **(options or {"capture_output": True, "text": True}))


def test_a_file_keeps_its_permissions(sess, tmp_path):
    graph = sess.load_from({"src": [1], "dst": [2]})
    for name in ("a.csv", "b_0", "saved"):
        (tmp_path / name).touch(0o600)
    graphscope.wcc(graph).output_to_client(tmp_path / "a.csv")
    graphscope.wcc(graph).output(tmp_path / "b")
    graph.save_to(tmp_path / "saved")
    assert [(tmp_path / name).stat().st_mode & 0o777 for name in ("a.csv", "b_0", "saved")] == [
        0o600
    ] * 3


@pytest.mark.parametrize(("suffix", "codec"), [("gz", "gzip"), ("bz2", "bz2"), ("zst", "zstd")])
def test_compression(sess, tmp_path, suffix, codec):
    def text_of(path):
        return pa.input_stream(str(path), codec).read()

    graph = sess.load_from({"src": [1], "dst": [2]})
    graphscope.wcc(graph).output_to_client(tmp_path / f"a.csv.{suffix}")
    assert text_of(tmp_path / f"a.csv.{suffix}") == b"id,result\n1,1\n2,1\n"
    assert (
        b"".join(map(text_of, graphscope.wcc(graph).output(tmp_path / f"b.{suffix}")))
        == b"1,1\n2,1\n"
    )
    graphscope.wcc(graph).output_to_client(tmp_path / f"a.parquet.{suffix}")
    graph.output(tmp_path / "g.gexf.xz")
    assert sess.load_from(tmp_path / f"a.parquet.{suffix}").num_edges == 2
    assert sess.load_from(tmp_path / "g.gexf.xz").num_edges == 1


def test_standard_output(write):
    assert grapeshot("run", "wcc", write("1,2\n"), "-o", "-").stdout == "id,result\n1,1\n2,1\n"
    assert grapeshot("generate", "road", "--scale", 2, "-o", "-").stdout.startswith(
        "src,dst,weight\n"
    )


def test_an_output_that_is_an_input(sessions, write, tmp_path):
    path = write("1,2\n", "parts/a.csv")
    os.symlink(path, tmp_path / "link.csv")
    for source, output in ((path, tmp_path / "link.csv"), (tmp_path / "parts", path)):
        done = grapeshot("run", "wcc", source, "-o", output)
        assert (done.returncode, "is also an input" in done.stderr) == (1, True)
    graph = sessions().load_from(path).to_undirected()
    assert graph.num_edges == 1
    with pytest.warns(UserWarning, match="is a source of this graph"):
        graphscope.wcc(graph).output_to_client(tmp_path / "link.csv")


@pytest.mark.parametrize("formula", FORMULAS)
def test_formulas(sessions, tmp_path, formula):
    ids, path = sorted([formula, *HARMLESS]), tmp_path / "out.csv"
    context = graphscope.triangles(sessions(num_workers=3).g().add_vertices({"id": ids}))
    for write in (context.output, context.output_to_client):
        with pytest.warns(UserWarning, match="spreadsheet_safe=True") as caught:
            write(path)
        assert [repr(formula) in str(warning.message) for warning in caught] == [True]
    context.output_to_client(tmp_path / "out.parquet")
    for safe in (True, False):
        context.output_to_client(path, spreadsheet_safe=safe)
        assert pd.read_csv(path).id.tolist() == ["'" * (safe and i == formula) + i for i in ids]


def test_control_codes_never_reach_the_terminal(sessions, write):
    path = write("src,dst,\x1b[2Jw\n\x1b]0;a\x07,\u202eb\x9b,x\n", "\x1b[31m.csv")
    for words in (["info", "-v"], ["run", "wcc"], ["run", "wcc", "-o", "-"], ["run", "sssp"]):
        ours, theirs = pty.openpty()
        grapeshot(*words, path, stdout=theirs, stderr=theirs)
        printed = os.read(ours, 1 << 16).decode()
        for end in (ours, theirs):
            os.close(end)
        assert "\\x1b" in printed
        assert not set(printed) & set("\x1b\x07\x9b\u202e"), words
    assert "\x1b" not in repr(sessions().load_from(path))
