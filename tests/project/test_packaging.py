"""Installs the package as users do, and uses it from outside the checkout."""

import ast
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import jars
from graphscope import __version__, _core

ROOT = Path(__file__).resolve().parents[2]


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the sdist, so it shows that the sdist is whole too."""
    folder = tmp_path_factory.mktemp("dist")
    run(
        sys.executable,
        "-m",
        "build",
        "--no-isolation",
        "-Ccmake.build-type=None",  # no optimising and no symbols, which builds fastest
        "--outdir",
        folder,
        ROOT,
    )
    return next(folder.glob("*.whl"))


def test_the_wheel_has_types_and_the_licence(wheel):
    names = {Path(name).name for name in zipfile.ZipFile(wheel).namelist()}
    assert {"py.typed", "_core.pyi", "LICENSE"} <= names
    assert wheel.name.startswith(f"grapeshot-{__version__}-")


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """Runs a script with the wheel, outside the checkout."""
    folder = tmp_path_factory.mktemp("user")
    options = ["--no-deps", "--no-index", "--target", folder / "site"]
    run(sys.executable, "-m", "pip", "install", *options, wheel)
    # Without site, the checkout's editable install is not seen, but its dependencies are.
    environment = {"PYTHONPATH": ":".join([str(folder / "site"), *site.getsitepackages()])}
    start = (
        f"import graphscope as gs; assert gs._core.__file__.startswith({str(folder)!r});"
        "graph = gs.load_from({'src': [2], 'dst': [1]});"
    )
    return lambda code: run(sys.executable, "-S", "-c", start + code, env=environment, cwd=folder)


def test_the_wheel_works_outside_the_checkout(installed):
    assert installed("print(gs.wcc(graph).to_numpy())") == "[1 1]\n"


def test_the_wheel_runs_cpp_apps(installed):
    app = "gs.CppApp(gs.__path__[0] + '/cli/templates/cpp/reach.h')"
    assert installed(f"print({app}(graph, 1).to_numpy())") == "[ True False]\n"


def test_the_wheel_runs_java_apps(java, installed):
    app = f"gs.JavaApp({str(jars.EXAMPLES)!r}, 'example.Wcc')"
    assert installed(f"print({app}(graph).to_numpy())") == "[1 1]\n"


def test_the_stubs_name_what_the_native_module_has():
    def declared(body):
        nodes = [n for n in body if isinstance(n, ast.FunctionDef | ast.ClassDef)]
        return {node.name: node for node in nodes if not node.name.startswith("_")}

    stubs = declared(ast.parse((ROOT / "python/graphscope/_core.pyi").read_text()).body)
    if not jars.SDK.exists():
        del stubs["JavaApp"]
    assert {*stubs, "THREAD_STATE_BYTES"} == {
        name for name in dir(_core) if not name.startswith("_")
    }
    for name, node in stubs.items():
        if isinstance(node, ast.ClassDef):
            assert set(declared(node.body)) <= set(dir(getattr(_core, name)))
