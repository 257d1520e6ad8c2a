"""Installs the wheel as users do, and uses it from outside the checkout, with no compiler."""

import ast
import os
import shutil
import site
import subprocess
import sys
import textwrap
import venv
import zipfile
from pathlib import Path

import pytest

import jars
from graphscope import __version__, _core

ROOT = Path(__file__).resolve().parents[2]
MAKE_WHEEL = [sys.executable, ROOT / "tools/make_wheel.py", "--outdir"]
BUILD_TOOLS = ("cc", "c++", "g++", "clang++", "javac", "mvn")
START = """
import sys, graphscope as gs
assert gs.__file__.startswith(sys.prefix) and gs._core.__file__.startswith(sys.prefix)
graph = gs.load_from({"src": [2], "dst": [1]})
reach = gs.__path__[0] + "/cli/templates/cpp/reach.h"

def mapped(word, pid="self"):
    with open(f"/proc/{pid}/maps") as maps:
        return {line.split()[-1] for line in maps if word in line}
"""
# Large enough for a kernel to use its threads.
RING = """
import numpy as np
ids = np.arange(200_000)
ring = gs.session(threads_per_worker=2).load_from({"src": ids, "dst": np.roll(ids, 1)})
"""

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="auditwheel works only on Linux")


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(java, tmp_path_factory):
    """What `make wheel` makes. It is built from the sdist, so it shows that the sdist is whole."""
    folder = tmp_path_factory.mktemp("dist")
    run(*MAKE_WHEEL, folder, "-Ccmake.build-type=None")  # not optimising builds fastest
    (made,) = folder.iterdir()
    return made


@on_linux
def test_the_wheel_has_types_the_licence_the_jars_and_openmp(wheel):
    names = {Path(name).name for name in zipfile.ZipFile(wheel).namelist()}
    assert {"py.typed", "_core.pyi", "LICENSE"} <= names
    assert {"grape-jdk.jar", "grape-giraph.jar", "grape-graphx.jar"} <= names
    assert any(name.startswith("libgomp-") for name in names)
    assert wheel.name.startswith(f"grapeshot-{__version__}-") and "-manylinux_" in wheel.name


@on_linux
def test_without_maven_no_wheel_is_made(tmp_path):
    command = [*MAKE_WHEEL, tmp_path, "-Ccmake.define.GRAPESHOT_MAVEN=OFF"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode and "The jars need Maven and a JDK" in done.stdout, done.stdout
    assert list(tmp_path.iterdir()) == []


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """Runs a script in an environment that has the wheel, and only `java` on its PATH."""
    folder = tmp_path_factory.mktemp("user")
    home, programs = folder / "venv", folder / "programs"
    programs.mkdir()
    (programs / "java").symlink_to(shutil.which("java"))
    bare = {"PATH": str(programs), "GRAPESHOT_CACHE_DIR": str(folder / "cache")}
    venv.create(home, symlinks=True)
    python = home / "bin/python"
    options = ["--no-deps", "--no-index"]
    run(sys.executable, "-m", "pip", "--python", python, "install", *options, wheel, env=bare)
    # This lends it the dependencies, but not the checkout's editable install, which is a .pth too.
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "lent.pth").write_text("\n".join(site.getsitepackages()))
    for pattern in ("bin/mpiexec*", "bin/hydra*", "lib/libmpi*", "lib/mpich"):  # the extra 'mpi'
        for path in Path(sys.prefix).glob(pattern):
            (home / path.relative_to(sys.prefix)).symlink_to(path)

    def printed_by(*parts, **variables):
        code = "\n".join(map(textwrap.dedent, [START, *parts]))
        return run(python, "-c", code, env={**bare, **variables}, cwd=folder)

    return printed_by


@on_linux
def test_the_wheel_runs_built_ins_python_and_java_without_build_tools(installed):
    code = f"""
        import shutil
        assert not any(map(shutil.which, {BUILD_TOOLS}))

        @gs.pregel("int64", compile=True)
        class Seven:
            @staticmethod
            def Init(v, context):
                v.set_value(7)

            @staticmethod
            def Compute(messages, v, context):
                v.vote_to_halt()

        java = gs.JavaApp({str(jars.EXAMPLES)!r}, "example.Wcc")
        print(gs.wcc(graph).to_numpy(), Seven()(graph).to_numpy())
        print(java(graph).to_numpy())
    """
    assert installed(code) == "[1 1] [7 7]\n[1 1]\n"


@on_linux
def test_the_wheel_starts_several_workers(installed):
    code = """
        import psutil
        with gs.session(num_workers=2) as session:
            print(gs.wcc(session.load_from({"src": [2, 3], "dst": [1, 4]})).to_numpy())
            children = psutil.Process().children(recursive=True)
            cores = [path for child in children for path in mapped("graphscope/_core", child.pid)]
            assert cores == [gs._core.__file__] * 2, cores
    """
    assert installed(code) == "[1 1 3 3]\n"


@on_linux
def test_without_a_compiler_a_cpp_app_says_what_it_needs(installed):
    code = """
        try:
            gs.CppApp(reach)(graph, 1)
        except gs.errors.CompilationError as error:
            print(error)
    """
    assert "needs a C++17 compiler, and none was found; install g++" in installed(code)


@on_linux
def test_the_wheel_s_openmp_works_beside_numba_s(installed):
    code = """
        import numba

        @numba.njit(parallel=True)
        def total(values):
            return values.sum()

        for _ in range(2):
            print(total(gs.wcc(ring).to_numpy() + 1))
        print(len(mapped("libgomp")))
    """
    assert installed(RING, code, NUMBA_THREADING_LAYER="omp") == "200000\n200000\n2\n"


@on_linux
def test_the_wheel_runs_cpp_apps_even_with_an_openmp_of_their_own(installed, write):
    header = write(
        """
        #include "reach.h"
        static const int threads = [] {
          int count = 0;
        #pragma omp parallel num_threads(2) reduction(+ : count)
          count += 1;
          if (count != 2) __builtin_trap();
          return count;
        }();
        """,
        "parallel_reach.h",
    )
    code = f"""
        flags = ["-fopenmp", "-I", reach.removesuffix("reach.h")]
        print(gs.CppApp({header!r}, "Reach", flags=flags)(ring, 1).to_numpy().sum())
        print(gs.wcc(ring).to_numpy().max(), len(mapped("libgomp")))
    """
    assert installed(RING, code, PATH=os.environ["PATH"]) == "200000\n0 2\n"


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
