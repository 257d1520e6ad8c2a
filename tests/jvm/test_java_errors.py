"""What goes wrong with Java apps, and how their JVM starts."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import graphscope
import jars
from graphscope import JavaApp, errors

pytestmark = pytest.mark.usefixtures("java")
EDGES = {"src": [1, 2, 3, 4, 5, 6], "dst": [2, 3, 4, 5, 6, 1]}
JDKS = sorted({path.resolve().parents[1] for path in Path("/usr/lib/jvm").glob("*/bin/javac")})


def assert_usable(graph):
    assert JavaApp(jars.EXAMPLES, "example.Wcc")(graph).to_numpy().tolist() == [1] * 6


def run_python(script, **environment):
    """In a process of its own, since a JVM starts only once."""
    start = f"import graphscope as gs\nEDGES = {EDGES}\n"
    command = [sys.executable, "-c", start + script]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | environment, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("when", ["Init", "PEval", "IncEval", "Output"])
def test_an_exception_on_one_worker(sess, probe_jar, when):
    graph = sess.load_from(EDGES)
    with pytest.raises(errors.JavaAppError, match=r"on purpose é\n.*Mischief.java:\d+"):
        JavaApp(probe_jar, "probe.Mischief")(graph, deed="throw", when=when)
    assert_usable(graph)


@pytest.mark.parametrize(
    ("deed", "message"), [("recurse", "StackOverflowError"), ("stray", "there is no local id")]
)
def test_a_wild_app(sess, probe_jar, deed, message):
    graph = sess.load_from(EDGES)
    with pytest.raises(errors.JavaAppError, match=message):
        JavaApp(probe_jar, "probe.Mischief")(graph, deed=deed, when="PEval")
    assert_usable(graph)


def test_the_heap_can_be_set_and_may_run_out(sessions, probe_jar):
    graph = sessions(num_workers=2, jvm_options=("-Xmx96m",)).load_from(EDGES)
    app = JavaApp(probe_jar, "probe.Mischief")
    assert 80 << 20 < app(graph).to_numpy().max() <= 96 << 20
    with pytest.raises(errors.JavaMemoryError, match=r"(?s)worker 1.*OutOfMemoryError.*-Xmx"):
        app(graph, deed="hoard", when="IncEval")
    assert_usable(graph)


@pytest.mark.parametrize("view", ["edges", "list", "id", "search", "send"])
def test_a_view_throws_after_its_run(sessions, probe_jar, view):
    session, app = sessions(num_workers=1), JavaApp(probe_jar, "probe.Mischief")
    app(session.load_from(EDGES), deed="keep", when="PEval")
    with pytest.raises(errors.JavaAppError, match=r"the run is over|IndexOutOfBounds"):
        app(session.load_from(EDGES), deed=view, when="PEval")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("example.Sssp", "no class example.Sssp; its apps are example.PageRank, example.Proj"),
        ("example.Search", "example.Search is no app"),
        ("java.lang.String", "is no app"),
    ],
)
def test_a_wrong_class(sess, name, message):
    graph = sess.load_from(EDGES)
    with pytest.raises(errors.JavaClassError, match=message):
        JavaApp(jars.EXAMPLES, name)(graph)
    assert_usable(graph)


def test_a_bad_jar(probe_jar, write, tmp_path):
    with pytest.raises(errors.MissingFileError, match=r"absent\.jar"):
        JavaApp(tmp_path / "absent.jar", "A")
    whole = probe_jar.read_bytes()
    for content in (b"", b"text", whole[:-99], whole[:200] + b"?" * 50 + whole[250:]):
        with pytest.raises(errors.InvalidJarError, match=r"bad\.jar is damaged"):
            JavaApp(write(content, "bad.jar"), "A")


def test_a_jar_for_a_newer_java(probe_jar, tmp_path):
    with zipfile.ZipFile(probe_jar) as old, zipfile.ZipFile(tmp_path / "new.jar", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name)[:7] + b"\xc8" + old.read(name)[8:])
    with pytest.raises(errors.JavaClassError, match="built for a newer Java"):
        JavaApp(tmp_path / "new.jar", "probe.Mischief")(graphscope.load_from(EDGES))


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ({"src": ["a"], "dst": ["b"]}, "id type Long, and the graph's ids are string"),
        (
            {"src": [1], "dst": [2], "w": ["x"]},
            "data type Double, and the property 'w' is .*string",
        ),
    ],
)
def test_types_that_do_not_fit(sess, edges, message):
    with pytest.raises(errors.InvalidArgumentError, match=message):
        JavaApp(jars.EXAMPLES, "example.ProjectedSssp")(sess.load_from(edges), src=1)


@pytest.mark.parametrize("workers", [1, 2])
def test_no_jvm(workers, tmp_path):
    (tmp_path / "lib/server").mkdir(parents=True)
    (tmp_path / "lib/server/libjvm.so").write_text("no library")
    script = f"""
graph = gs.session(num_workers={workers}).load_from(EDGES)
try:
    gs.JavaApp({str(jars.EXAMPLES)!r}, "example.Wcc")(graph)
except gs.errors.LaunchError as error:
    print(error, gs.wcc(graph).to_numpy())
"""
    output = run_python(script, JAVA_HOME=str(tmp_path)).stdout
    assert "JAVA_HOME" in output
    assert "[1 1 1 1 1 1]" in output


@pytest.mark.parametrize("option", ["-Xmx1", "-Xmxlots", "-Xss1", "--help", "-XX:+UseG1Gc"])
def test_a_bad_jvm_option_leaves_the_process_usable(option):
    script = f"""
app = gs.JavaApp({str(jars.EXAMPLES)!r}, "example.Wcc")
try:
    app(gs.session(jvm_options=[{option!r}]).load_from(EDGES))
except gs.errors.LaunchError as error:
    print(error, app(gs.session().load_from(EDGES)).to_numpy())
"""
    output = run_python(script).stdout
    assert option in output
    assert "[1 1 1 1 1 1]" in output


def test_a_package_without_java_says_so(monkeypatch):
    monkeypatch.delattr(graphscope._core, "JavaApp")
    with pytest.raises(errors.UnsupportedError, match="built without Java; install Maven"):
        JavaApp(jars.EXAMPLES, "example.Wcc")(graphscope.load_from(EDGES))


def test_a_running_jvm_is_joined():
    script = f"""
import jpype
jpype.startJVM("-Dmine=yes")
print(gs.JavaApp({str(jars.EXAMPLES)!r}, "example.Wcc")(gs.load_from(EDGES)).to_numpy())
print(jpype.JClass("java.lang.System").getProperty("mine"))
"""
    assert run_python(script).stdout == "[1 1 1 1 1 1]\nyes\n"


@pytest.mark.parametrize("home", JDKS, ids=lambda home: home.name)
def test_each_jdk_is_quiet_until_show_log(probe_jar, home):
    script = f"""
import sys
for shown in (False, True):
    gs.set_option(show_log=shown)
    gs.JavaApp({str(probe_jar)!r}, "probe.Mischief")(gs.load_from(EDGES), deed="log", when="Init")
    print("done", file=sys.stderr, flush=True)
"""
    if 'JAVA_VERSION="1.' in (release := (home / "release").read_text()) or '="11' in release:
        pytest.skip("too old for Java apps")
    quiet, loud, _ = run_python(script, JAVA_HOME=str(home)).stderr.split("done\n")
    assert quiet == ""
    assert "hello from Java" in loud


def test_a_java_collection_starts_none_in_python(java):
    """One that began while Python was exiting would abort the process."""
    script = """if True:
        import gc, time, jpype
        from graphscope.engine.java import machine
        machine.start([])
        before = gc.get_stats()[2]["collections"]
        for _ in range(3):
            jpype.JClass("java.lang.System").gc()
            time.sleep(0.2)
        print(gc.get_stats()[2]["collections"] - before, gc.callbacks)"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0 []\n"


def test_the_jni_layer_passes_the_jvm_s_checks(probe_jar):
    script = f"""
graph = gs.session(jvm_options=["-Xcheck:jni", "-XX:+AllowUserSignalHandlers"]).load_from(EDGES)
print(gs.JavaApp({str(jars.EXAMPLES)!r}, "example.Wcc")(graph).to_numpy())
for when in ("Init", "PEval", "IncEval", "Output"):
    try:
        gs.JavaApp({str(probe_jar)!r}, "probe.Mischief")(graph, deed="throw", when=when)
    except gs.errors.JavaAppError:
        print("raised")
"""
    done = run_python(script)
    assert done.stdout.splitlines() == ["[1 1 1 1 1 1]", *["raised"] * 4]
