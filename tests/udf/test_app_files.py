"""Where apps come from: any kind of source, the cache, .gar files and the command line."""

import io
import json
import os
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from graphscope import InvalidArgumentError, InvalidDataError, load_app, pregel
from spec_examples import EXAMPLES, example

EDGES = {"src": [1, 2], "dst": [2, 3], "w": [4, 5]}
PROGRAM = """\
import sys, graphscope
FACTOR = 2
def scale(n):
    return n * FACTOR

@graphscope.pregel("int64", compile=True)
class Scale:
    @staticmethod
    def Init(v, context):
        v.set_value(scale(int(v.id())))
    @staticmethod
    def Compute(messages, v, context):
        v.vote_to_halt()

graph = graphscope.load_from({"src": [1], "dst": [2]})
print(Scale()(graph).to_numpy(), "graphscope.udf.compiler.building" in sys.modules)
"""


def python(*words, **options):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_any_source_works_and_the_cache_goes_by_content(write, tmp_path, monkeypatch):
    monkeypatch.setenv("GRAPESHOT_CACHE_DIR", str(tmp_path / "cache"))
    assert python("-c", PROGRAM) == "[2 4] True"
    assert python("-i", input=PROGRAM) == "[2 4] False"
    assert python(write("\n\n" + PROGRAM, "moved.py")) == "[2 4] False"
    (cached,) = (tmp_path / "cache").iterdir()
    cached.write_bytes(cached.read_bytes()[:-9])
    assert python("-c", PROGRAM) == "[2 4] True"
    monkeypatch.setenv("GRAPESHOT_CACHE_DIR", str(cached / "not a folder"))
    assert python("-c", PROGRAM.replace("FACTOR = 2", "FACTOR = 3")) == "[3 6] True"


@pytest.mark.parametrize("workers", [1, 2])
def test_redefining_a_helper_or_a_constant(sessions, workers):
    graph, names = sessions(num_workers=workers).load_from(EDGES), {}
    exec(PROGRAM.partition("graph =")[0], names)
    for change, expected in [
        ("", [2, 4, 6]),
        ("FACTOR = 10", [10, 20, 30]),
        ("def scale(n): return -n", [-1, -2, -3]),
    ]:
        exec(change, names)
        assert names["Scale"]()(graph).to_numpy().tolist() == expected


def test_a_changed_array_is_seen(sessions):
    for size in (3, 200_000):
        table = np.zeros(size)

        @pregel(compile=True)
        class Look:
            Init = staticmethod(lambda v, context, table=table: v.set_value(table[1]))
            Compute = staticmethod(lambda messages, v, context: v.vote_to_halt())

        for value in (1, 2):
            table[1] = value
            assert set(Look()(sessions().load_from(EDGES)).to_numpy()) == {value}


@pytest.fixture(scope="module")
def gar(tmp_path_factory):
    path = tmp_path_factory.mktemp("apps") / "dijkstra.gar"
    example("pie_dijkstra", "Dijkstra").to_gar(f"file://{path}")
    return path


def test_the_ways_to_load_a_gar(sessions, gar):
    graph = sessions(num_workers=2).load_from(EDGES)
    example("pie_dijkstra", "Dijkstra").to_gar("memory://apps/dijkstra.gar")
    for app in (
        load_app("Dijkstra", f"file://{gar}"),
        load_app(gar, "Dijkstra"),
        load_app(gar=str(gar)),
        load_app(algo="Dijkstra", gar=gar.read_bytes()),
        load_app("memory://apps/dijkstra.gar"),
        load_app(algo="sssp"),
    ):
        assert app(graph, src=1).to_numpy().tolist() == [0, 4, 9]
    with pytest.raises(InvalidArgumentError, match="no app 'Other'; it holds 'Dijkstra'"):
        load_app("Other", gar)
    with pytest.raises(RuntimeError, match="exists"):
        example("pie_dijkstra", "Dijkstra").to_gar(gar)
    with pytest.raises(FileNotFoundError, match=r"absent\.gar"):
        load_app("absent.gar")


def test_a_gar_holds_helpers_and_constants_as_source(write, tmp_path):
    write(
        "import numpy as np\nTABLE = np.array([1.5, 2.5])\n"
        "def pick(i, less=0.5): return TABLE[i] - less\n",
        "helpers.py",
    )
    script = """
        import helpers, graphscope
        from math import floor
        from graphscope import *
        NAMES = {b"1": 0, b"2": 1}
        def make(offset):
            @pie("double", compile=True)
            class App:
                BONUS = 100
                @staticmethod
                def Init(frag: "Missing", context):
                    graphscope.declare(graphscope.Vertex, v)
                    for name in NAMES.keys():
                        if frag.get_inner_node(0, name, v):
                            value = helpers.pick(NAMES[name]) + floor(offset) + App.BONUS
                            context.set_node_value(v, value)
                    context.partial_result = PIEAggregateType.kMinAggregate.value > 0
                PEval = IncEval = staticmethod(lambda frag, context: None)
                @staticmethod
                def Assemble(parts):
                    return {"all": all(parts)}
            return App
        make(10.5).to_gar("app.gar")
    """
    python("-c", textwrap.dedent(script), cwd=tmp_path)
    os.remove(tmp_path / "helpers.py")
    assert {Path(name).suffix for name in zipfile.ZipFile(tmp_path / "app.gar").namelist()} == {
        ".py",
        ".json",
        ".npy",
    }
    context = load_app(tmp_path / "app.gar")(graphscope.load_from(EDGES))
    assert (context.to_numpy().tolist(), context.result) == ([111, 112, 0], {"all": True})


def stored_app(folder, version):
    stored = Path(__file__).parents[1] / "formats" / f"gar_{version}"
    with zipfile.ZipFile(folder / "old.gar", "w") as archive:
        for path in stored.rglob("*.*"):
            archive.write(path, path.relative_to(stored).as_posix().removesuffix(".txt"))
    return load_app(folder / "old.gar")


def test_a_gar_of_format_1_still_loads(tmp_path):
    distances = stored_app(tmp_path, 1)(graphscope.load_from(EDGES), src=2)
    assert distances.to_numpy().tolist() == [np.inf, 0, 5]


def test_a_gar_of_format_2_still_loads(tmp_path):
    routes = stored_app(tmp_path, 2)(graphscope.load_from({"s": [1], "t": [2], "km": [4]}), src=1)
    assert routes.to_arrow().to_pylist()[1] == {"id": 2, "km": 4, "path": [1, 2]}


def test_what_a_gar_can_t_hold(tmp_path):
    names, handle = {}, object()
    exec(PROGRAM.partition("graph =")[0], names)
    with pytest.raises(InvalidArgumentError, match="define the app in a file"):
        names["Scale"].to_gar(tmp_path / "a.gar")

    @pregel
    class Opaque:
        Init = staticmethod(lambda v, context: handle)
        Compute = staticmethod(lambda messages, v, context: None)

    with pytest.raises(InvalidArgumentError, match="can't hold handle"):
        Opaque.to_gar(tmp_path / "a.gar")
    assert list(tmp_path.iterdir()) == []


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_foreign_and_newer_archives(gar):
    newer = json.dumps({"format": "grapeshot-gar", "version": 3})
    for content, message in [
        (b"plain text", "no .gar file"),
        (gar.read_bytes()[:-30], "damaged"),
        (zipped({"readme": ""}), "manifest.json"),
        (zipped({".gs_conf.yaml": ""}), "written by GraphScope"),
        (zipped({"manifest.json": newer}), "version 3.*upgrade"),
    ]:
        with pytest.raises(InvalidDataError, match=message):
            load_app(content)


@settings(max_examples=200)
@given(st.data())
def test_a_damaged_gar_loads_whole_or_gives_a_typed_error(gar, data):
    content = bytearray(gar.read_bytes())
    content[data.draw(st.integers(0, len(content) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        app = load_app(bytes(content))
    except InvalidDataError:
        return
    assert app.PEval.__code__.co_code == load_app(gar).PEval.__code__.co_code


def test_the_command_line(gar, write):
    edges = write("1,2,4\n2,3,5\n")
    for words in (
        [gar, edges, "--src", "2"],
        [f"{EXAMPLES}/pie_dijkstra.py:Dijkstra", "--src=2", edges, "--workers", "2"],
    ):
        assert python("-m", "graphscope", "run", *map(str, words)).split() == [
            "id",
            "result",
            "1",
            "inf",
            "2",
            "0",
            "3",
            "5",
        ]
    assert python("-m", "graphscope", "run", f"{EXAMPLES}/pie_components.py", edges).endswith(
        "result: 1"
    )
    done = subprocess.run(
        [sys.executable, "-m", "graphscope", "run", f"{EXAMPLES}/pie_dijkstra.py:No", edges],
        capture_output=True,
        text=True,
    )
    assert "no app 'No'" in done.stderr


def test_cached_code_of_another_process_is_kept_apart(tmp_path, monkeypatch):
    monkeypatch.setenv("GRAPESHOT_CACHE_DIR", str(tmp_path))
    script = PROGRAM.partition("graph =")[0] + textwrap.dedent("""
        for FACTOR in map(int, sys.argv[1:]):
            print(Scale()(graphscope.g().add_vertices({"id": [1]})).to_numpy()[0])
    """)
    assert [python("-c", script, factor) for factor in "56"] == ["5", "6"]
    assert python("-c", script, *"56757").split() == list("56757")
