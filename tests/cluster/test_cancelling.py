"""Ctrl-C and `timeout`. But for them, the work here would take minutes or never end."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time

import pytest

import cases
import graphscope
import jars
import probes
import workloads
from graphscope import JavaApp, errors
from processes import assert_all_end, family, script
from workloads import FOREVER, RING

pytestmark = pytest.mark.parametrize("workers", [1, 3])


@contextlib.contextmanager
def stopping(session):
    """The work has to end by itself: workers are not replaced, and no thread stays busy."""
    before = probes.ask(session, probes.pid)
    with pytest.raises(TimeoutError, match=r"stopped at timeout=0\.3 seconds"):
        yield
    assert probes.ask(session, probes.pid) == before
    deadline = time.monotonic() + 20
    while probes.ask(session, probes.commands_running) != [1] * len(before):  # which is the probe
        assert time.monotonic() < deadline


def assert_usable(graph):
    assert graphscope.wcc(graph).to_numpy().tolist() == [1] * 6


def test_a_built_in(sessions, workers):
    graph = (session := sessions(num_workers=workers)).load_from(RING)
    with stopping(session):
        graphscope.pagerank(graph, max_round=FOREVER, timeout=0.3)
    assert_usable(graph)
    assert len(graphscope.pagerank(graph, timeout=100).to_numpy()) == 6


def test_every_kernel_heeds_the_flag(sessions, workers):
    session, case = sessions(num_workers=workers), cases.mesh_graph(True)
    graph = cases.load(session, case)
    probes.ask(session, probes.cancel_as_kernels_start, True)
    try:
        for name, parameters in cases.calls(case, of_any_size=True):
            if name == "is_simple_path":  # which has no loop to stop in, for so few vertices
                continue
            with pytest.raises(probes.Stopped):
                cases.run(name, graph, **parameters)
    finally:
        probes.ask(session, probes.cancel_as_kernels_start, False)
    assert_usable(session.load_from(RING))


def test_a_load(sessions, workers, write):
    session, path = sessions(num_workers=workers), write("1,2\n2,3\n" * 500_000)
    held = probes.ask(session, probes.object_count)
    with stopping(session):
        session.load_from([path] * 300, timeout=0.3)
    assert all(map(int.__le__, probes.ask(session, probes.object_count), held))
    assert_usable(session.load_from(RING))


@pytest.mark.parametrize("make", [workloads.restless, workloads.slow_round, workloads.endless_walk])
def test_a_python_app(sessions, workers, compiled, make):
    session, app = sessions(num_workers=workers), make(compiled)
    app(session.load_from(RING))  # so that compiling is not what gets stopped
    graph = session.load_from(workloads.random_edges(300_000, 300_000))
    with stopping(session):
        app(graph, timeout=0.3)
    assert len(graphscope.wcc(graph).to_numpy()) == graph.num_vertices


@pytest.mark.parametrize("deed", ["walk", "nap"])
def test_a_java_app(sessions, workers, probe_jar, deed):
    graph = (session := sessions(num_workers=workers)).load_from(RING)
    (app := JavaApp(probe_jar, "probe.Mischief"))(graph)
    with stopping(session):
        app(graph, deed=deed, when="PEval", timeout=0.3)
    assert len(app(graph).to_numpy()) == 6


def test_code_that_never_returns(workers):
    with graphscope.session(num_workers=workers) as session:
        graph, before = session.load_from(RING), probes.ask(session, probes.pid)
        processes = family(session) if workers > 1 else []
        with pytest.raises(errors.TimedOutError):
            workloads.Deaf()(graph, seconds=10**6 if workers > 1 else 3, timeout=0.3)
        assert_usable(graph)
        assert (probes.ask(session, probes.pid) == before) == (workers == 1)
        assert_all_end(processes)
    while workers == 1 and probes.commands_running(None):
        time.sleep(0.1)


def test_ctrl_c_in_a_terminal(workers, probe_jar):
    code = """
        import workloads
        graph = graphscope.session(num_workers=int(sys.argv[1])).load_from(workloads.RING)
        java = graphscope.JavaApp(sys.argv[2], "probe.Mischief")
        java(graph)
        for work in (
            lambda: graphscope.pagerank(graph, max_round=workloads.FOREVER),
            lambda: java(graph, deed="walk", when="IncEval"),
            lambda: java(graph, deed="spin", when="IncEval"),
        ):
            try:
                print("started")
                work()
            except KeyboardInterrupt:
                print(graphscope.wcc(graph).to_numpy().sum())
    """
    with script(code, workers, probe_jar, start_new_session=True) as caller:
        watchdog = threading.Timer(100, caller.kill)
        watchdog.start()
        for _ in range(3):
            assert caller.stdout.readline() == "started\n"
            time.sleep(0.3)
            os.killpg(caller.pid, signal.SIGINT)
            assert caller.stdout.readline() == "6\n"
        assert caller.wait() == 0
        watchdog.cancel()


def test_the_command_line(workers, write):
    words = f"run pagerank --max-round {FOREVER} --timeout 0.3 --workers {workers}".split()
    words.insert(2, write("1,2\n"))
    done = subprocess.run(
        [sys.executable, "-m", "graphscope", *words], capture_output=True, text=True, timeout=100
    )
    assert done.returncode != 0
    assert "timeout=0.3" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("timeout", [-1, "1", float("nan"), True])
def test_bad_timeouts(sessions, workers, timeout):
    with pytest.raises(errors.InvalidArgumentError, match="timeout"):
        graphscope.wcc(sessions(num_workers=workers).load_from(RING), timeout=timeout)


def test_a_script_under_mpiexec(workers):
    code = f"""if True:
        import graphscope
        graph = graphscope.load_from({RING})
        try:
            graphscope.pagerank(graph, max_round={FOREVER}, timeout=0.3)
        except TimeoutError:
            print(graphscope.wcc(graph).to_numpy().sum(), end="")
    """
    command = [f"{sys.prefix}/bin/mpiexec", "-n", str(workers), sys.executable, "-c", code]
    assert subprocess.check_output(command, text=True, timeout=100) == "6" * workers


def test_a_giraph_program(sessions, workers, giraph_jars):
    graph = (session := sessions(num_workers=workers)).load_from(RING)
    (app := JavaApp(jars.GIRAPH_EXAMPLES, "example.PageRank"))(graph)
    with stopping(session):
        app(graph, rounds=2**31 - 1, timeout=0.3)
    assert app(graph).to_numpy() == pytest.approx([1 / 6] * 6)
