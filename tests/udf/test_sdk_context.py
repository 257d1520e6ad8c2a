"""An app's context: its configuration, its state between rounds, and its limit on them."""

import heapq
import math

import numpy as np
import pytest

import cases
import graphscope
import oracles
from graphscope import pie, pregel, to_string
from sdk_helpers import by_id, listing


@pytest.fixture(params=[1, 3])
def session(request, sessions):
    return sessions(num_workers=request.param)


def test_context_math_and_config(session, compiled):
    @pregel("string", compile=compiled)
    class Calculate:
        @staticmethod
        def Init(v, context):
            m = context.math
            numbers = (
                m.sin(m.M_PI_2),
                m.log2(8),
                m.pow(2, 3),
                m.round(2.5),
                m.log(0),
                float(context.get_config("x")),
            )
            text = listing([to_string(number)[:4] for number in numbers])
            v.set_value(
                text + listing([context.get_config(key) for key in ("n", "yes", "many", "absent")])
            )

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    graph = session.g().add_vertices({"id": [1]})
    with pytest.warns(UserWarning, match=r"read the keyword as context\.params\.many"):
        context = Calculate()(graph, x=0.25, n=np.int64(6), yes=True, many=[1])
    assert context.to_numpy().tolist() == ["1.00,3.00,8.00,3.00,-inf,0.25,6,true,,,"]


LIMITS = {b"low": 1.0, b"high": 100.0}
SKIPPED = [b"x", b"y"]
TABLE = np.array([2.0, 4.0])


def scaled(value, factor=TABLE[0]):
    return math.sqrt(value * value) * factor / TABLE[0]


def push(context, distance, v):
    heapq.heappush(context.heap, (distance, v))


def test_ordinary_python_with_state_between_rounds(sessions, compiled):
    """Dijkstra that settles one vertex a round."""

    @pie("double", compile=compiled)
    class Slow:
        step = 1

        @staticmethod
        def Init(frag, context):
            context.heap, context.done, context.best = [], set(), {}
            context.order = np.zeros(frag.get_local_nodes_num(), np.int64)
            context.total = 0

        @staticmethod
        def PEval(frag, context):
            push(context, 0.0, frag.get_node(0, 0))
            context.force_continue()

        @staticmethod
        def IncEval(frag, context):
            distance, u = heapq.heappop(context.heap)
            if u not in context.done and frag.get_node_id(u) not in SKIPPED:
                context.done.add(u)
                context.order[u] += Slow.step
                context.total += distance
                context.set_node_value(u, distance)
                for e in frag.get_outgoing_edges(u, 0):
                    candidate = distance + min(scaled(e.get_double(0)), LIMITS[b"high"])
                    if e.neighbor() not in context.best or candidate < context.best[e.neighbor()]:
                        context.best[e.neighbor()] = candidate
                        push(context, candidate, e.neighbor())
            context.partial_result = (context.total, context.order)
            if context.heap:
                context.force_continue()

        @staticmethod
        def Assemble(partial_results):
            return partial_results[0]

    case = cases.grid_graph(False, 6)
    context, expected = Slow()(cases.load(sessions(), case)), oracles.sssp(case, 0)
    reached = {v: d for v, d in expected.items() if d < math.inf}
    assert len(reached) > 20
    assert {v: d for v, d in by_id(context).items() if v in reached} == pytest.approx(reached)
    assert context.result[0] == pytest.approx(sum(reached.values()))
    assert context.result[1].sum() == len(reached)


@pytest.mark.parametrize("model", ["pie", "pregel", "gas"])
def test_max_round_bounds_an_endless_app(session, model):
    def count(v, context):
        v.set_value(context.superstep())

    class Endless:
        Init = Gather = Scatter = staticmethod(lambda *_: 0)
        PEval = IncEval = staticmethod(
            lambda frag, context: (
                context.force_continue()
                or [context.set_node_value(v, context.superstep() - 1) for v in frag.inner_nodes(0)]
            )
        )
        Compute = staticmethod(lambda messages, v, context: v.send(v, 1) or count(v, context))
        Sum = staticmethod(lambda a, b: a)
        Apply = staticmethod(lambda v, total, context: v.activate() or count(v, context))

    app = getattr(graphscope, model)(compile=False)(Endless)()
    with pytest.warns(graphscope.ConvergenceWarning, match="Endless stopped at max_round"):
        assert app(
            session.load_from({"src": [1], "dst": [2]}), max_round=4
        ).to_numpy().tolist() == [4, 4]
