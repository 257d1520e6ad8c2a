"""Runs that are cut short and resumed, against undisturbed ones."""

import dataclasses
import functools
import itertools
import shutil
import sys
import threading
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cases
import graphscope
import jars
import probes
import stored_runs
import workloads
from graphscope import JavaApp, errors, gas, pregel
from graphscope.engine.runs.arguments import Groups
from graphscope.engine.runs.selection import Item
from oracles import ORACLES, Case
from processes import printed_by, script
from workloads import RING, leave_checkpoint, run_in_fits

pytestmark = pytest.mark.in_turns

EDGES = workloads.random_edges(300, 700)
KITE = {"src": [1, 2, 3, 3, 4, 5, 1], "dst": [2, 3, 1, 4, 5, 6, 3]}
ALWAYS_ITERATIVE = {
    "pagerank": {},
    "cdlp": {"max_round": 6},
    "lpa": {"max_round": 6},
    "hits": {"tolerance": 0.01},
    "eigenvector_centrality": {"tolerance": 1e-3},
    "katz_centrality": {"alpha": 0.001, "tolerance": 1e-4},
}
IN_PHASES = {"louvain", "leiden", "label_propagation", "core_number", "minimum_spanning_forest"}
CASE = Case(
    [*range(300)], [*zip(*(column.tolist() for column in EDGES.values()), strict=True)], True
)


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("name", ORACLES)
def test_built_ins(sess, name, directed, tmp_path):
    case = dataclasses.replace(CASE, directed=directed)
    if name == "topological_generations":
        case = Case(CASE.vertices, [edge for edge in CASE.edges if edge[0] < edge[1]], True)
    keywords = ALWAYS_ITERATIVE[name] if name in ALWAYS_ITERATIVE else cases.first_call(name, case)
    app = functools.partial(cases.run, name, cases.load(sess, case), **keywords)
    resumed, stops = run_in_fits(sess, app, tmp_path)
    cases.assert_close(cases.plain(resumed), cases.plain(app()), 0, name)
    assert stops > 1 or name not in {*ALWAYS_ITERATIVE, *IN_PHASES}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("name", "k"), [("betweenness", 400), ("harmonic", 20_000)])
def test_searches_from_many_sources(sessions, name, k, tmp_path):
    graph = sessions().load_from(workloads.random_edges(21_000, 200_000))
    app = functools.partial(cases.run, f"{name}_centrality", graph, k=k)
    resumed, stops = run_in_fits(sessions(), app, tmp_path)
    assert stops > 0
    assert resumed.to_numpy().tolist() == app().to_numpy().tolist()


@pytest.mark.parametrize("options", [{"threads_per_worker": 3}, {"num_workers": 3}], ids=str)
@pytest.mark.parametrize(
    ("name", "compiled"),
    [
        *itertools.product(["pregel_pagerank", "gas_pagerank", "pie_dijkstra"], [True, False]),
        ("pie_components", False),
    ],
)
def test_python_apps(sessions, options, name, compiled, tmp_path):
    edges = workloads.random_edges(30_000, 90_000) if compiled else EDGES  # enough for threads
    graph = (session := sessions(**options)).load_from(edges)
    app = functools.partial(workloads.example_variant(name, compiled), graph, src=1)
    (resumed, stops), undisturbed = run_in_fits(session, app, tmp_path / "saved"), app()
    assert stops > 0 or ("num_workers" not in options and "pie" in name)
    assert resumed.to_numpy() == pytest.approx(undisturbed.to_numpy(), rel=1e-12)
    assert resumed.result == undisturbed.result


@pytest.mark.parametrize("scale", [1e-4, 1e4])
def test_a_run_resumes_in_its_phase(sess, scale, tmp_path):
    """Such weights make the eigenvector's iteration start a second time."""
    graph = sess.load_from(
        {"src": [0] * 5, "dst": [1, 2, 3, 4, 5], "weight": [scale] * 5}, directed=False
    )
    app = functools.partial(cases.run, "eigenvector_centrality", graph, max_round=12)
    (resumed, stops), undisturbed = run_in_fits(sess, app, tmp_path), app()
    assert resumed.to_arrow() == undisturbed.to_arrow()
    assert stops == undisturbed.stats.rounds - 2 == resumed.stats.rounds - 2


@pytest.mark.parametrize("workers", [1, 2])
def test_a_checkpoint_survives_another_order_of_local_ids(workers, tmp_path):
    apps = {
        "pagerank": functools.partial(graphscope.pagerank, max_round=8),
        "forest": functools.partial(graphscope.minimum_spanning_forest, weight="w"),
        "gas": workloads.example_variant("gas_pagerank", False),
    }
    with graphscope.session(num_workers=workers) as session:
        graph = session.load_from(EDGES)
        for name, app in apps.items():
            leave_checkpoint(session, functools.partial(app, graph), tmp_path / name)
        probes.ask(session, probes.reverse_new_orders, True)
        try:
            again = session.load_from(EDGES)
            assert len({str(probes.ask(session, probes.inner_ids, g)) for g in (graph, again)}) == 2
            for name, app in apps.items():
                resumed = app(again, checkpoint_dir=tmp_path / name)
                assert resumed.to_numpy() == pytest.approx(app(graph).to_numpy(), rel=1e-12)
        finally:
            probes.ask(session, probes.reverse_new_orders, False)
    assert files_in(tmp_path) == []  # so they were found


def test_a_checkpoint_of_a_patched_graph_keeps_its_owners(sessions, tmp_path):
    session = sessions(num_workers=2)
    ring = {"src": list(range(60)), "dst": [*range(1, 60), 0]}
    graph = session.load_from(ring, partitioner="range")
    batches = [{"src": [new, 5], "dst": [7, new]} for new in (102, 100)]
    at_once = graph.add_edges(batches[0]).add_edges(batches[1])
    half = graph.add_edges(batches[0])
    graphscope.degree(half)  # so that 102 gets its local id before 100 does
    in_turn, app = half.add_edges(batches[1]), functools.partial(graphscope.pagerank, max_round=8)
    leave_checkpoint(session, functools.partial(app, at_once), tmp_path)
    assert len({str(probes.ask(session, probes.inner_ids, g)) for g in (at_once, in_turn)}) == 2
    resumed = app(in_turn, checkpoint_dir=tmp_path).to_numpy()
    assert resumed == pytest.approx(app(at_once).to_numpy(), rel=1e-12)
    assert files_in(tmp_path) == []


def test_a_column_of_values_is_part_of_the_key(sessions):
    def identity(worker, graph):
        return Groups("", {"_": [Item("property", "team")]}, graph).identity(graph)

    graphs = [
        sessions().load_from(RING, {"id": RING["src"], "team": [1] * 5 + [last]})
        for last in (1, 1, 2)
    ]
    first, same, other = (probes.ask(sessions(), identity, graph) for graph in graphs)
    assert first == same != other


def test_signals_that_gas_has_scattered(sess, tmp_path):
    @gas("int64", gather="in", scatter="out", compile=False)
    class Least:
        @staticmethod
        def Init(v, context):
            v.set_value(int(v.id()))

        @staticmethod
        def Gather(v, e, context):
            return e.vertex().value()

        @staticmethod
        def Sum(a, b):
            return min(a, b)

        @staticmethod
        def Apply(v, total, context):
            v.set_value(min(v.value(), total))

        @staticmethod
        def Scatter(v, e, context):
            return v.value() < e.vertex().value()

    resumed, stops = run_in_fits(sess, functools.partial(Least(), sess.load_from(RING)), tmp_path)
    assert stops >= 3
    assert resumed.to_numpy().tolist() == [1] * 6


def test_text_values_and_messages_without_a_combiner(sess, compiled, tmp_path):
    @pregel("str", "str", compile=compiled)
    class Gossip:
        @staticmethod
        def Init(v, context):
            v.set_value(b"\xff")

        @staticmethod
        def Compute(messages, v, context):
            for message in messages:
                v.set_value(v.value() + message)
            if context.superstep() < 5:
                for e in v.outgoing_edges(0):
                    v.send(e.vertex(), v.id() + b",")
            v.vote_to_halt()

    resumed, stops = run_in_fits(sess, functools.partial(Gossip(), sess.load_from(RING)), tmp_path)
    assert stops >= 4
    assert resumed.to_numpy().tolist() == [b"\xff" + b"%d," % v * 5 for v in (6, 1, 2, 3, 4, 5)]


def test_a_lost_worker_costs_only_the_rounds_since_the_checkpoint(tmp_path):
    with graphscope.session(num_workers=2) as session:
        app = functools.partial(
            workloads.Fatal(),
            session.load_from(RING),
            checkpoint_dir=tmp_path / "saved",
            checkpoint_interval=2,
        )
        assert app(diary=str(tmp_path / "once"), deaths=1).to_numpy().tolist() == [8] * 6
        assert (tmp_path / "once").read_text() == "012345" + "4567"
        with pytest.raises(errors.WorkerLostError):
            app(diary=str(tmp_path / "always"), deaths=99)
        assert (tmp_path / "always").read_text() == "012345" + "45" * 3


def test_a_lost_caller(tmp_path):
    code = """
        import workloads
        graph, (folder, diary) = graphscope.load_from(workloads.RING), sys.argv[1:]
        run = workloads.Fatal()(
            graph, diary=diary, deaths=1, checkpoint_dir=folder, checkpoint_interval=2
        )
        print(run.to_numpy().tolist())
    """
    with script(code, tmp_path / "saved", tmp_path / "diary") as first:
        assert first.wait() < 0
    assert printed_by(code, tmp_path / "saved", tmp_path / "diary") == [str([8] * 6)]
    assert (tmp_path / "diary").read_text() == "012345" + "4567"


def test_another_runs_checkpoint_is_never_used(sessions, tmp_path):
    session, katz = sessions(), graphscope.katz_centrality
    first = functools.partial(katz, session.load_from(EDGES), alpha=0.001, weight="w")
    leave_checkpoint(session, first, tmp_path)
    saved = files_in(tmp_path)

    def changed(column):
        return session.load_from(EDGES | {column: np.r_[EDGES[column][:-1], EDGES[column][0]]})

    others = [
        functools.partial(first, alpha=0.0011),
        functools.partial(graphscope.pagerank, *first.args),
        *(
            functools.partial(katz, graph, **first.keywords)
            for graph in (
                changed("dst"),
                changed("w"),
                session.load_from(EDGES, directed=False),
                sessions(num_workers=3).load_from(EDGES),
            )
        ),
    ]
    for other in others:
        assert other(checkpoint_dir=tmp_path).to_arrow() == other().to_arrow()
        assert files_in(tmp_path) == saved
    first(checkpoint_dir=tmp_path)
    assert files_in(tmp_path) == []


def test_a_changed_app_starts_afresh(sessions, tmp_path):
    graph, first = sessions().load_from(EDGES), workloads.example_variant("gas_pagerank", False)
    leave_checkpoint(sessions(), functools.partial(first, graph), tmp_path / "saved")
    second = workloads.example_variant("gas_pagerank", False, DAMPING=0.5)
    assert second(graph, checkpoint_dir=tmp_path / "saved").to_arrow() == second(graph).to_arrow()
    assert len(files_in(tmp_path / "saved")) == 1


@pytest.fixture(scope="module")
def stored(sessions, tmp_path_factory):
    app = functools.partial(graphscope.pagerank, sessions().load_from(RING | {"dst": [2] * 6}))
    leave_checkpoint(sessions(), app, folder := tmp_path_factory.mktemp("saved"))
    (path,) = files_in(folder)
    return app, folder, path, path.read_bytes()


@settings(max_examples=150)
@given(start=st.integers(0, 10**4), length=st.integers(0, 600), noise=st.binary(max_size=9))
def test_a_damaged_checkpoint_is_passed_over(stored, start, length, noise):
    app, folder, path, content = stored
    start %= len(content)
    damaged = content[:start] + noise + content[start + (length if length % 2 else len(noise)) :]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(damaged)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert app(checkpoint_dir=folder).to_arrow() == app().to_arrow()
    warned = ["passed over" in str(each.message) for each in caught]
    assert warned == [True] or (not warned and len(damaged) == len(content))  # padding isn't read


def test_a_checkpoint_that_one_worker_lacks_is_not_whole(sessions, tmp_path):
    session = sessions(num_workers=3)
    app = functools.partial(graphscope.pagerank, session.load_from(EDGES))
    for _ in range(2):
        leave_checkpoint(session, functools.partial(app, checkpoint_interval=3), tmp_path)
    assert [path.name for path in files_in(tmp_path)] == ["2", "3"] * 3
    files_in(tmp_path)[3].unlink()
    assert app(checkpoint_dir=tmp_path).to_arrow() == app().to_arrow()


@pytest.mark.parametrize("name", ALWAYS_ITERATIVE)
def test_version_1_resumes(sessions, name, tmp_path):
    app = functools.partial(
        getattr(graphscope, name), sessions().load_from(KITE), **ALWAYS_ITERATIVE[name]
    )
    assert_resumes_from_stored(app, name, tmp_path)


@pytest.mark.parametrize(
    "name", ["pagerank_with_hubs", "pregel_compiled", "pregel_interpreted", "pie_interpreted"]
)
def test_version_1_resumes_on_a_skewed_graph(sessions, name, tmp_path):
    if "hubs" not in name and sys.version_info[:2] != (3, 11):
        pytest.skip("an app's key has its bytecode, and these were stored by Python 3.11")
    graph = sessions(threads_per_worker=1).load_from(stored_runs.HUBS)
    assert_resumes_from_stored(functools.partial(stored_runs.app(name), graph), name, tmp_path)


@pytest.mark.parametrize("name", stored_runs.ON_TWO_WORKERS)
def test_version_1_resumes_on_two_workers(sessions, name, tmp_path):
    graph = sessions(num_workers=2).load_from(stored_runs.TAILED, directed=False)
    function, keywords = stored_runs.ON_TWO_WORKERS[name]
    app = functools.partial(getattr(graphscope, function), graph, **keywords)
    assert_resumes_from_stored(app, name, tmp_path)


def assert_resumes_from_stored(app, name, tmp_path):
    shutil.copytree(jars.ROOT / "tests/formats/checkpoint_1" / name, tmp_path / "saved")
    assert files_in(tmp_path)
    assert app(checkpoint_dir=tmp_path / "saved").to_numpy() == pytest.approx(app().to_numpy())
    assert files_in(tmp_path) == []  # so it was found, and with no warning it was read


COUNT = 0


def test_state_that_can_t_be_saved(sessions, probe_jar, tmp_path):
    @pregel("int64", compile=False)
    class Counting:
        @staticmethod
        def Init(v, context):
            global COUNT
            COUNT += 1

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    @pregel("int64", compile=False)
    class Locking:
        @staticmethod
        def Init(v, context):
            context.lock = threading.Lock()

        @staticmethod
        def Compute(messages, v, context):
            pass

    graph = sessions().load_from(RING)
    for app, reason in [
        (Counting(), "assigns 'COUNT'"),
        (Locking(), "can't be pickled"),
        (
            workloads.example_variant("pie_components", True),
            "attribute '(least|parents)'.*compile=False",
        ),
        (JavaApp(probe_jar, "probe.Mischief"), "Giraph"),
    ]:
        with pytest.raises(errors.InvalidArgumentError, match=reason):
            app(graph, checkpoint_dir=tmp_path, checkpoint_interval=10**9)
    assert COUNT == 0


def test_bad_options(sessions, write, tmp_path):
    graph = sessions().load_from(RING)
    for options, message in [
        ({"checkpoint_interval": 5}, "pass checkpoint_dir"),
        ({"checkpoint_dir": tmp_path, "checkpoint_interval": 0}, "checkpoint_interval"),
        ({"checkpoint_dir": tmp_path, "checkpoint_interval": 2**70}, "checkpoint_interval"),
        ({"checkpoint_dir": 7}, "7"),
        ({"checkpoint_dir": "s3://bucket/folder"}, "s3://"),
        ({"checkpoint_dir": write("a file")}, "edges.csv"),
    ]:
        with pytest.raises(errors.GSError, match=message):
            graphscope.pagerank(graph, **options)
