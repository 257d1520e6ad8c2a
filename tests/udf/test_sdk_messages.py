"""Messages, sync buffers and aggregators, compiled and interpreted."""

import math

import numpy as np
import pytest

import cases
import oracles
from graphscope import (
    MessageStrategy,
    PIEAggregateType,
    PregelAggregatorType,
    gas,
    pie,
    pregel,
    to_string,
)
from sdk_helpers import by_id, ensure

pytestmark = pytest.mark.in_turns


@pytest.fixture(params=[1, 3])
def session(request, sessions):
    return sessions(num_workers=request.param)


FOLDS = {"Min": 2, "Max": 5, "Sum": 10, "Product": 30, "Overwrite": 5}


def test_numeric_sync_buffers(sessions, compiled):
    """Vertex 0 has a mirror on each other fragment. The three copies hold 2, 3 and 5."""

    @pie("double", compile=compiled)
    class Sync:
        @staticmethod
        def Init(frag, context):
            context.init_value(frag.nodes(0), 0, 2, int(context.get_config("fold")))
            context.register_sync_buffer(0, MessageStrategy.kSyncOnOuterVertex)
            context.partial_result = [context.superstep()]

        @staticmethod
        def PEval(frag, context):
            context.partial_result.append(context.superstep())
            context.set_node_value(frag.get_node(0, 0), (2, 3, 5)[frag.fid()])

        @staticmethod
        def IncEval(frag, context):
            context.partial_result.append(
                context.superstep() * 10 + context.is_updated(frag.get_node(0, 0))
            )

        @staticmethod
        def Assemble(partial_results):
            return partial_results[0]

    graph = sessions(num_workers=3).load_from({"src": [1, 2], "dst": [0, 0]})
    for name, value in FOLDS.items():
        context = Sync()(graph, fold=int(PIEAggregateType[f"k{name}Aggregate"]))
        assert context.to_numpy().tolist() == [value, 2, 2]
        assert context.result == ([0, 1, 20] if name == "Min" else [0, 1, 21, 30])


def test_text_sync_buffers_and_explicit_messages(sessions, compiled):
    @pie("string", "int64", compile=compiled)
    class Chat:
        @staticmethod
        def Init(frag, context):
            context.init_value(frag.nodes(0), 0, b"", PIEAggregateType.kTextAppendAggregate)
            context.register_sync_buffer(0, MessageStrategy.kSyncOnOuterVertexAsTarget)
            context.partial_result = {}

        @staticmethod
        def PEval(frag, context):
            target = frag.get_node(0, b"0")
            context.set_node_value(target, b"<" + to_string(frag.fid()))
            context.send(target, 10 + frag.fid())
            context.send_to_fragment((frag.fid() + 1) % frag.fnum(), frag.fid())

        @staticmethod
        def IncEval(frag, context):
            heard = context.partial_result
            for v, message in context.messages():
                heard[frag.get_node_id(v)] = heard.get(frag.get_node_id(v), 0) + message
            for message in context.fragment_messages():
                heard[b"from"] = message
            heard[b"last"] = context.superstep()
            if context.superstep() < 5 and frag.fid() == 2:
                context.force_continue()

        @staticmethod
        def Assemble(partial_results):
            return partial_results

    context = Chat()(sessions(num_workers=3).load_from({"src": [1, 2], "dst": [0, 0]}))
    assert context.to_numpy().tolist() == ["<0<1<2", "", ""]
    assert context.result == [
        {b"0": 33, b"from": 2, b"last": 5},
        {b"from": 0, b"last": 5},
        {b"from": 1, b"last": 5},
    ]


def test_aggregators(session, compiled):
    kinds = PregelAggregatorType

    @pregel("string", compile=compiled)
    class Totals:
        @staticmethod
        def Init(v, context):
            context.register_aggregator("and", kinds.kBoolAndAggregator)
            context.register_aggregator("or", kinds.kBoolOrAggregator)
            context.register_aggregator("bool", kinds.kBoolOverwriteAggregator)
            context.register_aggregator("imin", kinds.kInt64MinAggregator)
            context.register_aggregator("imax", kinds.kInt64MaxAggregator)
            context.register_aggregator("isum", kinds.kInt64SumAggregator)
            context.register_aggregator("iproduct", kinds.kInt64ProductAggregator)
            context.register_aggregator("int", kinds.kInt64OverwriteAggregator)
            context.register_aggregator("min", kinds.kDoubleMinAggregator)
            context.register_aggregator("max", kinds.kDoubleMaxAggregator)
            context.register_aggregator("sum", kinds.kDoubleSumAggregator)
            context.register_aggregator("product", kinds.kDoubleProductAggregator)
            context.register_aggregator("real", kinds.kDoubleOverwriteAggregator)
            context.register_aggregator(b"text", kinds.kTextAppendAggregator)

        @staticmethod
        def Compute(messages, v, context):
            n = int(v.id())
            if context.superstep() == 0:
                for name in (b"and", b"or"):
                    context.aggregate(name, n == 3)
                for name in (
                    b"imin",
                    b"imax",
                    b"isum",
                    b"iproduct",
                    b"min",
                    b"max",
                    b"sum",
                    b"product",
                ):
                    context.aggregate(name, -n)
                for name in (b"bool", b"int", b"real"):
                    context.aggregate(name, 7)
                context.aggregate("text", b"x")
                return
            text = v.value() + context.get_aggregated_value("text") + b" "
            for flag in (
                context.get_aggregated_value("and"),
                context.get_aggregated_value("or"),
                context.get_aggregated_value("bool"),
            ):
                text += b"T " if flag else b"F "
            for whole in (
                context.get_aggregated_value("imin"),
                context.get_aggregated_value("imax"),
                context.get_aggregated_value("isum"),
                context.get_aggregated_value("iproduct"),
                context.get_aggregated_value("int"),
            ):
                text += to_string(whole) + b" "
            for real in (
                context.get_aggregated_value("min"),
                context.get_aggregated_value("max"),
                context.get_aggregated_value("sum"),
                context.get_aggregated_value("product"),
                context.get_aggregated_value("real"),
            ):
                text += to_string(real)[:4] + b" "
            v.set_value(text + b"|")
            if context.superstep() == 2:
                v.vote_to_halt()

    (text,) = set(Totals()(session.g().add_vertices({"id": [2, 3, 4]})).to_numpy())
    assert text.split("|") == [
        "xxx F T T -4 -2 -9 -24 7 -4.0 -2.0 -9.0 -24. 7.00 ",
        f" T F F {2**63 - 1} {-(2**63)} 0 1 0 inf -inf 0.00 1.00 0.00 ",
        "",
    ]


VALUES = {
    "int": (-(2**31), np.int32),
    "int64": (2**63 - 1, np.int64),
    "uint32": (2**32 - 1, np.uint32),
    "uint64": (2**63 - 1, np.uint64),
    "char": (-7, np.int8),
    "bool": (True, np.bool_),
    "float": (0.1, np.float32),
    "double": (0.1, np.float64),
    "string": ("é\0".encode(), object),
}


@pytest.mark.parametrize("kind", VALUES)
def test_value_types_cross_workers(sessions, compiled, kind):
    value, dtype = VALUES[kind]

    @pregel(kind, kind, compile=compiled)
    class Pass:
        @staticmethod
        def Init(v, context):
            for e in v.outgoing_edges(0):
                v.send(e.vertex(), value)

        @staticmethod
        def Compute(messages, v, context):
            if not messages.empty():
                v.set_value(messages[0])
            v.vote_to_halt()

    answer = Pass()(sessions(num_workers=2).load_from({"src": [0], "dst": [1]})).to_numpy()
    assert answer.dtype == dtype
    assert answer.tolist() == (["", value.decode()] if kind == "string" else [0, dtype(value)])


@pytest.mark.parametrize("combines", [False, True])
def test_sending_by_id_and_combining(session, compiled, combines):
    class Report:
        @staticmethod
        def Init(v, context):
            v.heard = 0

        @staticmethod
        def Compute(messages, v, context):
            if context.superstep() == 0 and v.label() == b"a":
                v.send(1, 1)
                v.send(v.id(), 1000)
                v.send("7", int(v.id()), label="b")
            for message in messages:
                v.heard += 1
                v.set_value(v.value() + message)
            ensure(v.heard == len(messages) and (v.heard <= 1 or not combines))
            v.vote_to_halt()

        if combines:

            @staticmethod
            def Combine(messages):
                return sum(messages)

    graph = session.g().add_vertices({"id": range(3000)}, "a").add_vertices({"id": [7]}, "b")
    context = pregel("int64", compile=compiled)(Report)()(graph)
    assert context.to_numpy("r:a").tolist() == [1000, 4000] + [1000] * 2998
    assert context.to_numpy("r:b").tolist() == [sum(range(3000))]
    assert context.stats.rounds == 2
    if combines:
        assert context.stats.messages <= 4


def test_text_messages_are_combined(session, compiled):
    @pregel("string", compile=compiled)
    class LeastId:
        @staticmethod
        def Init(v, context):
            v.set_value(v.id())

        @staticmethod
        def Compute(messages, v, context):
            least = v.value()
            for message in messages:
                least = min(least, message)
            if context.superstep() == 0 or least < v.value():
                v.set_value(least)
                for e in v.outgoing_edges(0):
                    v.send(e.vertex(), least)
            v.vote_to_halt()

        @staticmethod
        def Combine(messages):
            return min(messages[0], messages[1])

    case = cases.skewed_graph(False, str, edges=2500)
    assert by_id(LeastId()(cases.load(session, case))) == oracles.wcc(case)


@pytest.mark.parametrize("partitioner", ["hash", "vertex_cut"])
@pytest.mark.parametrize("directed", [False, True])
def test_gas_activates_by_scatter(session, compiled, partitioner, directed):
    @gas("double", compile=compiled)
    class Distances:
        @staticmethod
        def Init(v, context):
            v.set_value(0 if v.id() == context.get_config("src") else math.inf)

        @staticmethod
        def Gather(v, e, context):
            return e.vertex().value() + e.get_double("w")

        @staticmethod
        def Sum(a, b):
            return min(a, b)

        @staticmethod
        def Apply(v, total, context):
            if total is not None and total < v.value():
                v.set_value(total)

        @staticmethod
        def Scatter(v, e, context):
            return v.value() + e.get_double("w") < e.vertex().value()

    case = cases.skewed_graph(directed, vertices=500, edges=1500)
    source = case.edges[0][0]
    assert by_id(
        Distances()(cases.load(session, case, partitioner=partitioner), src=source)
    ) == oracles.sssp(case, source)
