"""Runs the examples in the docstrings, the docs and examples/."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import graphscope
import jars
from graphscope.algorithms.declaration import BUILTINS

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_examples(text, name, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    results = doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False)
    names.update(test.globs)
    assert results.attempted
    assert not results.failed


@pytest.mark.parametrize("name", BUILTINS)
def test_docstring(name):
    run_examples(BUILTINS[name].function.__doc__, name, {"graphscope": graphscope})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch, request):
    """Runs `python`, `pycon` and `console` blocks in order, and checks links."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    text, names = page.read_text(), {"__name__": "__main__"}
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    for jar in (jars.EXAMPLES, jars.GIRAPH_EXAMPLES, jars.GRAPHX_EXAMPLES):
        if jar.name in text:
            request.getfixturevalue("java")
            shutil.copy(jar, tmp_path)
    for at, (kind, code) in enumerate(
        re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    ):
        if kind == "pycon":
            run_examples(code, page.name, names)
        elif kind == "python":
            script = tmp_path / f"block_{at}.py"
            script.write_text(code)
            exec(compile(code, str(script), "exec"), names)
        elif kind == "console":
            for command in re.findall(r"^\$ (.*)", code, re.MULTILINE):
                subprocess.run(command, shell=True, check=True, capture_output=True)
    for target in re.findall(r"\]\((?!http)([^)#]+)", re.sub(r"(?s)```.*?```", "", text)):
        assert (page.parent / target).exists(), target


def test_the_reference_table_is_current():
    tool = runpy.run_path(str(ROOT / "tools/reference_table.py"))
    text = tool["PAGE"].read_text()
    assert tool["with_table"](text) == text, "run `make format`"
    assert [name for name in BUILTINS if f"`{name}" not in text] == []


def test_the_table_of_networkx_functions_is_current():
    tool = runpy.run_path(str(ROOT / "tools/networkx_table.py"))
    text = tool["PAGE"].read_text()
    assert tool["with_table"](text) == text and "`pagerank`" in text, "run `make format`"
    assert tool["NAMES"].read_text().split() == sorted(tool["SERVED"]), "run `make format`"


def test_the_worked_example_quotes_the_source():
    page = (ROOT / "docs/adding-an-algorithm.md").read_text()
    quotes = re.findall(r"`(\S+)`:\n\n```\w+\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert len(quotes) == 4
    for path, code in quotes:
        lines = [line for line in code.splitlines() if line.strip() != "..."]
        assert set(lines) <= set((ROOT / path).read_text().splitlines()), path


def test_the_tutorial_agrees_with_networkx(tmp_path, monkeypatch):
    """`test_page` checks that the page shows what these variables hold."""
    monkeypatch.chdir(tmp_path)
    tool = runpy.run_path(str(ROOT / "tools/run_tutorial.py"))
    made, novel = tool["play"](tool["PAGE"]), nx.les_miserables_graph()
    ranks = nx.pagerank(novel, tol=1e-12, max_iter=1000, backend="networkx")
    assert dict(made["ranks"].to_dataframe().to_numpy()) == pytest.approx(ranks, abs=1e-7)
    circles = made["cast"].groupby("circle")["id"].agg(set).to_dict()
    for name, members in circles.items():  # By rank, not by name: two characters can tie.
        assert name in members and ranks[name] == pytest.approx(max(map(ranks.get, members)))
    assert round(nx.community.modularity(novel, circles.values()), 2) == 0.57
    assert [made["route"]] == list(nx.all_shortest_paths(novel, "Napoleon", "Gavroche"))
    named = {text.get_text() for text in made["axes"].texts}
    assert named >= {*sorted(ranks, key=ranks.get)[-10:], *circles}


def test_make_run_says_where_the_picture_is(tmp_path):
    command = [sys.executable, ROOT / "tools/run_tutorial.py", tmp_path / "new"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "['Napoleon', 'Myriel', 'Valjean', 'Gavroche']" in printed
    picture = Path(printed.splitlines()[-1].removeprefix("The picture is in "))
    assert picture.parent == tmp_path / "new" and picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("path", ["PAGE", "README"])
def test_the_summaries_of_speed_are_current(path):
    tool = runpy.run_path(str(ROOT / "benchmarks/summary.py"))
    text = tool[path].read_text()
    assert tool["with_summary"](tool[path]) == text, "run `python -m benchmarks.chart`"
    assert "| Times as fast |" in text
