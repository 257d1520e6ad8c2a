import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cases
import graphscope
from commands import invoke
from oracles import Case

COMMAND = str(Path(sys.executable).with_name("grapeshot"))
EDGES = "src,dst,km\n1,2,5\n2,3,1\n1,3,9\n"


def test_run_prints_the_top_rows(write):
    edges, vertices = write(EDGES), write("1\n2\n3\n4\n", "v.txt")
    assert invoke("run", "sssp", edges, "--src", 3, "--undirected") == [
        ["id", "result"],
        ["3", "0"],
        ["2", "1"],
        ["1", "6"],
    ]
    assert invoke("run", "bfs", edges, "--src", 1, "--vertices", vertices)[-1] == ["4", "inf"]
    top = invoke("run", "pagerank", edges, "--top", 1, "--max-round", 30)
    assert top[1][0] == "3"
    assert top[2][:3] == ["(1", "of", "3"]


@pytest.mark.parametrize("name", cases.GENERAL)
def test_every_builtin_runs_and_writes(sessions, write, tmp_path, name):
    case = Case([1, 2, 3], [(1, 2, 5), (2, 3, 1), (1, 3, 9)], True)
    keywords = cases.first_call(name, case)
    flags = [
        f"--{key.replace('_', '-')}={value}"
        for key, values in keywords.items()
        for value in np.ravel(values)
    ]
    vertices = write("id,team\n" + "".join(f"{v},{t}\n" for v, t in case.teams.items()), "v.csv")
    words = ["run", name, write(EDGES.replace("km", "w")), "--vertices", vertices, *flags]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", graphscope.ConvergenceWarning)
        assert invoke(*words)
        assert invoke(*words, "--output", tmp_path / "out.csv") == []
    written = pd.read_csv(tmp_path / "out.csv").iloc[:, -1].fillna(-1).tolist()
    answer = cases.run(name, cases.load(sessions(), case), **keywords)
    if isinstance(answer, graphscope.Context):
        answer = answer.to_dataframe().iloc[:, -1].fillna(-1).tolist()
    assert written == pytest.approx(
        np.ravel([*answer.values()] if isinstance(answer, dict) else answer).tolist()
    )


def test_info(write):
    lines = [" ".join(line) for line in invoke("info", write(EDGES))]
    assert {"vertices: 3", "edges: 3", "header: yes", "edge properties: km (int64)"} <= set(lines)


@pytest.mark.parametrize("kind", ["kron", "road", "uniform"])
def test_generate(tmp_path, kind):
    for name in ("a.csv", "b.csv"):
        invoke("generate", kind, "--scale", 10, "--output", tmp_path / name)
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()
    edges = pd.read_csv(tmp_path / "a.csv")
    assert (edges.src < edges.dst).all()
    assert not edges.duplicated(["src", "dst"]).any()
    assert (edges.weight.min(), edges.weight.max()) == (1, 255)
    degrees = np.bincount(edges[["src", "dst"]].values.ravel())
    if kind == "road":
        assert set(edges.dst - edges.src) == {1, 32}
        assert len(edges) == pytest.approx(0.8 * 2 * 32 * 31, rel=0.05)
    elif kind == "kron":
        assert degrees.max() > 15 * degrees.mean()
    else:
        assert 30 < degrees.mean() < degrees.max() < 2 * degrees.mean()


def test_errors_are_one_line(write):
    for words, message in [
        (["run", "wcc", "absent.csv"], "absent.csv does not exist"),
        (["run", "bfs", write(EDGES), "--src", "9"], "source vertex 9"),
    ]:
        done = subprocess.run([COMMAND, *words], capture_output=True, text=True)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
        assert message in done.stderr


def test_progress_shows_in_a_terminal_and_not_in_a_pipe(write):
    script = (
        "import sys, graphscope.api.progress as p, graphscope.cli.main as m;"
        "p.QUIET_SECONDS = 0; m.main()"
    )
    words = [
        sys.executable,
        "-c",
        script,
        "run",
        "pagerank",
        write(EDGES),
        "--max-round",
        "3000000",
    ]
    assert subprocess.run(words, capture_output=True, check=True).stderr == b""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    subprocess.run(words, stdout=subprocess.PIPE, stderr=theirs, check=True)
    os.write(theirs, b"end")
    assert b"running pagerank" in os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
