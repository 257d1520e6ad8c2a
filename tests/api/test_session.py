import importlib
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import graphscope
from graphscope import InvalidArgumentError, SessionClosedError
from graphscope.api import options

EDGES = {"src": [1], "dst": [2]}


@pytest.fixture(autouse=True)
def restored_options():
    before = dict(options._defaults)
    yield
    graphscope.set_option(**before)


def test_a_new_session_is_not_the_default_until_with():
    session = graphscope.session()
    assert not graphscope.has_default_session()
    with session:
        assert graphscope.get_default_session() is session
        graph = graphscope.load_from(EDGES)
    assert not graphscope.has_default_session()
    assert session.info["status"] == "closed"
    assert not graph.loaded()
    session.close()
    with pytest.raises(SessionClosedError, match="closed"):
        graphscope.wcc(graph)


def test_module_level_calls_start_a_default():
    assert graphscope.g().num_vertices == 0
    first = graphscope.get_default_session()
    assert first.info["num_workers"] == 1
    other = graphscope.session()
    with pytest.raises(ValueError, match="already the default"):
        other.as_default()
    with graphscope.default_session(other):
        assert graphscope.get_default_session() is other
    assert graphscope.get_default_session() is first
    first.close()
    other.as_default()
    assert graphscope.get_default_session() is other


def test_where_options_come_from(write):
    graphscope.set_option(threads_per_worker=3, k8s_namespace="ignored", vineyard_shared_mem="1G")
    config = write('{"threads_per_worker": 4}', "config.json")
    sessions = [
        graphscope.session(),
        graphscope.session(config),
        graphscope.session(config, threads_per_worker=5),
    ]
    assert [session.info["threads_per_worker"] for session in sessions] == [3, 4, 5]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"num_worker": 2}, "did you mean 'num_workers'"),
        ({"num_workers": 0}, "got 0"),
        ({"mode": "idle"}, "'eager', 'lazy'"),
        ({"cluster_type": "k8"}, "did you mean 'k8s'"),
        ({"log_level": "loud"}, "'loud'"),
    ],
)
def test_bad_options(given, message):
    for function in (graphscope.session, graphscope.set_option):
        with pytest.raises(InvalidArgumentError, match=message):
            function(**given)


def test_bad_graph_options(sess):
    for given in (
        {"oid_type": "float"},
        {"directed": "no"},
        {"direct": True},
        {"incoming_data": "x"},
    ):
        with pytest.raises(InvalidArgumentError):
            sess.g(**given)


def test_the_log_shows_what_was_detected(write, caplog):
    graphscope.load_from(write("1;2\n"))
    assert caplog.text == ""
    graphscope.set_option(show_log=True)
    graphscope.load_from(write("1;2\n"))
    assert "delimiter: ';', header: no" in caplog.text


def test_threads_can_share_a_session(sess):
    def work(n):
        return graphscope.wcc(sess.load_from({"src": [n], "dst": [n + 1]})).to_numpy().tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == [[n, n] for n in range(12)]


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("framework.loader", ["Loader"]),
        ("framework.graph", ["Graph"]),
        ("framework.errors", ["InvalidArgumentError", "AnalyticalEngineInternalError"]),
        ("client.session", ["default_session", "Session", "get_default_session"]),
    ],
)
def test_graphscope_s_import_paths(module, names):
    for name in names:
        assert getattr(importlib.import_module(f"graphscope.{module}"), name) is getattr(
            graphscope, name
        )


def test_error_classes():
    assert issubclass(InvalidArgumentError, ValueError)
    assert issubclass(InvalidArgumentError, AssertionError)
    for name in graphscope.errors.__all__:
        assert (
            str(pickle.loads(pickle.dumps(getattr(graphscope, name)("plain words"))))
            == "plain words"
        )


def test_a_session_that_is_not_the_default_is_pointed_out():
    edges = {"src": [1], "dst": [2]}
    graphscope.session(num_workers=2)
    with pytest.warns(UserWarning, match=r"not on the one .* num_workers=2; call .* as_default"):
        graphscope.load_from(edges)
    graphscope.load_from(edges)
    graphscope.get_default_session().close()
    graphscope.session(num_workers=2).as_default()
    assert graphscope.load_from(edges).num_edges == 1
