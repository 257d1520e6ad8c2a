"""Imports run one way."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHON_LAYERS = ["support", "io", "engine", "cluster", "api", "algorithms", "udf", "jvm", "cli"]
NATIVE_LAYERS = ["support", "text", "graph", "runtime", "apps", "programs", "bindings"]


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


def test_native_layers():
    assert (
        upward_imports(ROOT / "native", NATIVE_LAYERS, [".h", ".cpp"], r'^#include "(\w+)/') == []
    )


def test_the_core_knows_nothing_of_its_hosts():
    pattern = r"^#include <(pybind11|Python|jni|arrow|mpi)"
    sources = [path for layer in NATIVE_LAYERS[:-1] for path in (ROOT / "native" / layer).iterdir()]
    assert [path for path in sources if re.search(pattern, path.read_text(), re.MULTILINE)] == []
