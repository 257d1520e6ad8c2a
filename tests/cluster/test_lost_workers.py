"""Workers that die or fall silent, and the graphs that the session then rebuilds."""

import os
import signal
import threading

import pyarrow as pa
import pytest

import graphscope
import probes
import workloads
from graphscope import Graph, JavaApp, WorkerLostError
from processes import assert_all_end, family
from workloads import FOREVER, RING


@pytest.fixture
def session():
    with graphscope.session(num_workers=2, worker_timeout_seconds=2) as session:
        yield session


def lose_a_worker(session, how=signal.SIGKILL, message="worker 1 on .* has stopped"):
    graph, processes = session.load_from(RING), family(session)
    probes.ask(session, probes.say, "last words of")
    threading.Timer(0.2, os.kill, [probes.ask(session, probes.pid)[1], how]).start()
    with pytest.raises(WorkerLostError, match=f"(?s){message}.*last words of 1"):
        graphscope.pagerank(graph, max_round=FOREVER)
    assert_all_end(processes)


def test_graphs_and_results_are_rebuilt(session, write, tmp_path):
    people = write("id,age\n1,30\n2,40\n3,50\n", "people.csv")
    base = session.g().add_vertices(people).add_edges(write("a,b,w\n1,2,5\n2,3,6\n"))
    distances = graphscope.sssp(base, 1)
    derived = base.add_column(distances, {"far": "r"}).project({"_": ["far"]}, {"_": []})
    in_memory = session.load_from(RING, partitioner="range")
    in_memory.save_to(tmp_path / "ring")
    reopened = Graph.load_from(tmp_path / "ring", session)
    del base
    held = probes.ask(session, probes.object_count)

    lose_a_worker(session)
    assert derived.to_dataframe().far.tolist() == distances.to_numpy().tolist() == [0, 5, 11]
    for graph in (in_memory, reopened):
        assert graphscope.bfs(graph, 1).to_numpy().tolist() == [*range(6)]
    assert all(map(int.__le__, probes.ask(session, probes.object_count), held))
    assert session.info["status"] == "active"


def test_a_changed_source_is_refused_unless_there_is_a_snapshot(session, write, tmp_path):
    saved, unsaved, orphan = (session.load_from(write("1,2\n", name)) for name in "aab")
    saved.save_to(tmp_path / "snapshot")
    write("1,3\n", "a")
    os.remove(tmp_path / "b")
    lose_a_worker(session)
    for graph, name in [(unsaved, "a"), (orphan, "b")]:
        with pytest.raises(WorkerLostError, match=f"/{name} has changed or gone"):
            graphscope.wcc(graph)
    assert saved.to_dataframe().id.tolist() == [1, 2]


def test_a_table_that_was_changed_in_memory_is_refused(session):
    edges = workloads.random_edges(50, 100)
    graph = session.load_from(pa.table(edges))  # which shares the arrays' memory
    edges["dst"][:] = 7
    lose_a_worker(session)
    with pytest.raises(WorkerLostError, match="has changed"):
        graphscope.pagerank(graph)


def test_an_apps_result_is_not_made_again_unasked(session):
    result = workloads.restless(False)(session.load_from(RING))
    lose_a_worker(session)
    with pytest.raises(WorkerLostError, match="run that again"):
        result.to_numpy()


def test_a_silent_worker(session):
    lose_a_worker(session, signal.SIGSTOP, "worker 1 .* silent for worker_timeout_seconds=2")
    assert session.load_from(RING).num_edges == 6


def test_a_worker_that_died_while_idle(session):
    graph, processes = session.load_from(RING), family(session)
    os.kill(probes.ask(session, probes.pid)[0], signal.SIGKILL)
    assert_all_end(processes)
    with pytest.raises(WorkerLostError, match=r"worker 0 on .* has stopped"):
        graphscope.wcc(graph)
    assert graphscope.wcc(graph).to_numpy().tolist() == [1] * 6


def test_system_exit_and_a_crashed_jvm(session, probe_jar, tmp_path, monkeypatch):
    graph, app = session.load_from(RING), JavaApp(probe_jar, "probe.Mischief")
    with pytest.raises(WorkerLostError, match=r"(?s)worker 1 .*leaving now"):
        app(graph, deed="exit", when="IncEval")
    monkeypatch.chdir(tmp_path)
    assert len(app(graph).to_numpy()) == 6
    threading.Timer(0.2, os.kill, [probes.ask(session, probes.pid)[1], signal.SIGSEGV]).start()
    with pytest.raises(WorkerLostError, match="worker 1"):
        app(graph, deed="nap", when="IncEval")
    assert len(app(graph).to_numpy()) == 6


def test_a_busy_worker_is_not_taken_for_a_silent_one(session):
    assert len(workloads.Deaf()(session.load_from({"a": [1], "b": [1]}), seconds=3).to_numpy()) == 1
