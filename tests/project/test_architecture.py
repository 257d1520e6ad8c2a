"""Imports run one way."""

import ast
import re
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).resolve().parents[2]
PYTHON_LAYERS = ["support", "io", "engine", "cluster", "api", "algorithms", "udf", "jvm", "cli"]
NATIVE_LAYERS = [
    "support",
    "text",
    "graph",
    "runtime",
    "primitives",
    "algorithms",
    "programs",
    "bindings",
]


def upward_imports(folder, layers, suffixes, pattern):
    return [
        (str(path), used)
        for height, layer in enumerate(layers)
        for path in (folder / layer).rglob("*")
        if path.suffix in suffixes
        for used in re.findall(pattern, path.read_text(), re.MULTILINE)
        if used in layers[height + 1 :]
    ]


def test_python_layers():
    pattern = r"^\s*(?:from|import) graphscope\.(\w+)"
    assert upward_imports(ROOT / "python/graphscope", PYTHON_LAYERS, [".py"], pattern) == []


def imported_at_run_time(node):
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported_at_run_time(child)


def test_no_cycles_within_a_layer():
    paths = {
        ".".join(path.relative_to(ROOT / "python").with_suffix("").parts): path
        for path in (ROOT / "python").rglob("*.py")
    }
    imports = nx.DiGraph(
        (module, name if name in paths else name.rpartition(".")[0])
        for module, path in paths.items()
        for name in imported_at_run_time(ast.parse(path.read_text()))
    )
    imports.remove_edge(
        "graphscope.api.graph.graph", "graphscope.api.session.default_session"
    )  # Graph.load_from
    assert list(nx.simple_cycles(imports)) == []


def test_native_layers():
    assert (
        upward_imports(ROOT / "native", NATIVE_LAYERS, [".h", ".cpp"], r'^#include "(\w+)/') == []
    )


def test_the_core_knows_nothing_of_its_hosts():
    pattern = r"^#include <(pybind11|Python|jni|arrow|mpi)"
    sources = [
        path for layer in NATIVE_LAYERS[:-1] for path in (ROOT / "native" / layer).rglob("*.*")
    ]
    assert [path for path in sources if re.search(pattern, path.read_text(), re.MULTILINE)] == []
