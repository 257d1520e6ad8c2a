"""Grapeshot inside programs that use threads, several sessions, or fork."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import graphscope
import jars
import workloads
from graphscope import JavaApp, errors, pregel
from processes import printed_by
from workloads import FOREVER, RING


def test_many_threads_on_several_sessions(sessions, java):
    options = [{}, {"threads_per_worker": 3}, {"num_workers": 3}]
    shared = [sessions(**each).load_from(RING) for each in options]
    python, java_app = workloads.restless(True), JavaApp(jars.EXAMPLES, "example.Wcc")

    def work(n):
        own = sessions(**options[n % 3]).load_from({"a": range(n + 1), "b": range(1, n + 2)})
        return [
            graphscope.bfs(own, 0).to_numpy().tolist(),
            graphscope.bfs(shared[n % 3], n % 6 + 1).to_numpy()[n % 6],
            python(shared[n % 3]).to_numpy().tolist(),
            java_app(own).to_numpy().tolist(),
        ]

    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(work, range(30), timeout=200))
    assert answers == [[[*range(n + 2)], 0, [1] * 6, [0] * (n + 2)] for n in range(30)]


@pytest.mark.parametrize("workers", [1, 2])
def test_waiting_for_and_closing_a_busy_session(workers):
    session = graphscope.session(num_workers=workers)
    graph = session.load_from(RING)
    with ThreadPoolExecutor(1) as pool:
        endless = pool.submit(graphscope.pagerank, graph, max_round=FOREVER)
        try:
            with pytest.raises(errors.TimedOutError):
                while not endless.done():
                    graphscope.wcc(graph, timeout=0.3)
        finally:
            session.close()
        assert isinstance(endless.exception(60), errors.SessionClosedError)


def test_an_app_that_calls_grapeshot(sessions):
    @pregel("int64", compile=False)
    class Nested:
        @staticmethod
        def Init(v, context):
            graphscope.load_from(RING)

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    with pytest.raises(errors.InvalidArgumentError, match="an app can't call Grapeshot"):
        Nested()(sessions().load_from(RING))


def test_fork(java):
    code = """
        import threading, time, warnings, jars, workloads
        warnings.simplefilter("ignore", DeprecationWarning)
        edges = workloads.random_edges(50_000, 200_000)
        embedded, launched = (
            graphscope.session(num_workers=n, threads_per_worker=2).load_from(edges) for n in (1, 2)
        )
        java = graphscope.JavaApp(jars.EXAMPLES, "example.Wcc")
        expected = java(embedded).to_numpy().tolist()

        def attempt(work):
            try:
                print(work().to_numpy().tolist() == expected)
            except graphscope.errors.UnsupportedError as error:
                print("spawn" in str(error) and "refused")

        def in_a_child(work):
            if (child := os.fork()) == 0:
                attempt(work)
                sys.exit()
            assert os.waitpid(child, 0)[1] == 0

        in_a_child(lambda: graphscope.wcc(embedded))
        in_a_child(lambda: graphscope.wcc(graphscope.session(num_workers=2).load_from(edges)))
        in_a_child(lambda: graphscope.wcc(launched))
        in_a_child(lambda: java(embedded))
        attempt(lambda: graphscope.wcc(launched))
        endless = dict(graph=embedded, max_round=workloads.FOREVER)
        threading.excepthook = lambda _: None  # it is stopped at the exit
        threading.Thread(target=graphscope.pagerank, kwargs=endless, daemon=True).start()
        time.sleep(0.2)
        in_a_child(lambda: graphscope.wcc(embedded))
    """
    assert printed_by(code) == ["True", "True", "refused", "refused", "True", "True"]
