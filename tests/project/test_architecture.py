"""Imports run one way, classes keep their private members, and folders stay small."""

import ast
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "python/graphscope"
PYTHON_LAYERS = [
    "support",
    "io",
    "engine",
    "cluster",
    "api",
    "algorithms",
    "udf",
    "jvm",
    "cpp",
    "networkx_backend",
    "cli",
]
NATIVE_LAYERS = [
    *("support", "text", "graph", "runtime", "primitives"),
    *("algorithms", "programs", "bindings"),
]
MOST_MODULES = 20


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
    assert upward_imports(PACKAGE, PYTHON_LAYERS, [".py"], pattern) == []


def modules(package):
    trees = {}
    for path in package.rglob("*.py"):
        parts = path.relative_to(package.parent).with_suffix("").parts
        trees[".".join(parts).removesuffix(".__init__")] = ast.parse(path.read_text())
    return trees


def circles(trees):
    """Imports within functions, and those for types alone, count too."""
    imports = nx.DiGraph()
    for module, tree in trees.items():
        for node in ast.walk(tree):
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                name = (
                    f"{node.module}.{alias.name}"
                    if isinstance(node, ast.ImportFrom)
                    else alias.name
                )
                if name != "graphscope._core":
                    imports.add_edge(
                        module, name if name in trees else name.rpartition(".")[0] or name
                    )
    return [group for group in nx.strongly_connected_components(imports) if len(group) > 1]


@pytest.mark.parametrize("package", [PACKAGE, ROOT / "benchmarks"], ids=lambda path: path.name)
def test_no_import_circles(package):
    assert circles(modules(package)) == []


def trespasses(trees):
    """Uses of a private member of one of our classes, outside its module and its subclasses."""

    def is_own(node):
        return isinstance(node, ast.Name) and node.id in ("self", "cls")

    def members(tree):
        for body in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
            for node in body.body:
                for named in (node, getattr(node, "target", None), *getattr(node, "targets", ())):
                    yield getattr(named, "name", getattr(named, "id", None))
            for node in ast.walk(body):
                if isinstance(node, ast.Attribute) and is_own(node.value):
                    yield node.attr

    own = {module: set(members(tree)) for module, tree in trees.items()}
    private = {name for names in own.values() for name in names if re.match("_[a-z]", name or "")}
    return sorted(
        (module, ast.unparse(node))
        for module, tree in trees.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute)
        and node.attr in private - own[module]
        and ast.unparse(node.value) != "super()"
    )


def test_no_module_reaches_into_another_s_classes():
    trees = modules(PACKAGE)
    # The SDK's handles hide their fields from users' programs, not from the SDK or its compiler.
    sdk = [
        name for name in trees if name.startswith(("graphscope.udf.sdk", "graphscope.udf.compiler"))
    ]
    trees["the SDK"] = ast.Module([node for name in sdk for node in trees.pop(name).body], [])
    assert trespasses(trees) == []


def test_the_checks_find_what_they_look_for():
    trees = {
        "a": ast.parse("if TYPE_CHECKING:\n from b import f\nclass A:\n _held: int"),
        "b": ast.parse("def f(x):\n import a\n return x._held, x._unknown"),
    }
    assert circles(trees) == [{"a", "b"}]
    assert trespasses(trees) == [("b", "x._held")]


def test_folders_stay_small():
    sources = {
        path.with_suffix("")
        for folder in ("python", "native", "java", "tests", "benchmarks")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".h", ".cpp", ".java") and path.stem != "__init__"
    }
    sizes = Counter(path.parent for path in sources if "target" not in path.relative_to(ROOT).parts)
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}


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
