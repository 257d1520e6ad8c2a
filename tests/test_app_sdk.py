"""Every part of the SDK, compiled and interpreted, on one worker and on three."""

import datetime
import heapq
import math

import numpy as np
import pytest

import cases
import graphscope
import oracles
from graphscope import (
    MessageStrategy,
    PIEAggregateType,
    PregelAggregatorType,
    gas,
    pie,
    pregel,
    string,
    to_string,
)


@pytest.fixture(params=[1, 3])
def session(request, sessions):
    return sessions(num_workers=request.param)


@pytest.fixture
def town(session):
    """ann -knows-> bob -knows-> cy, and ann and cy -visits-> inn. The label "ghost" is dropped."""
    people = {
        "id": ["ann", "bob", "cy"],
        "age": [30, 4000, None],
        "height": [1.5, 2.0, 0.5],
        "nick": ["é", "", "c"],
    }
    places = {"id": ["inn"], "kind": ["pub"], "open": [True], "since": [datetime.date(1970, 1, 9)]}
    graph = session.load_from(
        {
            "haunts": ({"a": ["boo"], "b": ["ann"]}, None, "ghost", "person"),
            "knows": (
                {"a": ["ann", "bob"], "b": ["bob", "cy"], "years": [3, 7], "how": ["work", "gym"]},
                None,
                "person",
                "person",
            ),
            "visits": (
                {"a": ["ann", "cy"], "b": ["inn", "inn"], "spend": [2.5, 4.0]},
                None,
                "person",
                "place",
            ),
        },
        {"ghost": ({"id": ["boo"]},), "person": (people,), "place": (places,)},
    )
    return graph.project({"person": None, "place": None}, {"knows": None, "visits": None})


def by_id(context):
    return dict(zip(context.to_numpy("v.id").tolist(), context.to_numpy().tolist(), strict=True))


def ensure(condition):
    """For use inside apps, where pytest would rewrite an `assert` beyond what compiles."""
    if not condition:
        raise AssertionError


def listing(items):
    text = b""
    for item in items:
        text += item + b","
    return text


def test_the_schema(town, compiled):
    @pregel("string", compile=compiled)
    class Describe:
        @staticmethod
        def Init(v, context):
            text = string(b"")
            text.append(listing(context.vertex_labels()) + listing(context.edge_labels()))
            text.append(context.get_vertex_label_by_id(2) + context.get_edge_label_by_id(1))
            text.append(
                context.get_vertex_property_by_id("person", 1)
                + context.get_edge_property_by_id(2, 0)
            )
            for number in (
                context.vertex_label_num(),
                context.edge_label_num(),
                context.get_vertex_label_id_by_name(b"place"),
                context.get_edge_label_id_by_name("knows"),
                context.get_vertex_property_id_by_name(1, b"nick"),
                context.get_edge_property_id_by_name(b"knows", "how"),
                context.vertex_property_num(v.label()),
                context.edge_property_num(1),
                context.get_total_vertices_num(),
                len(context.vertex_properties(v.label_id())),
            ):
                text.append(to_string(number))
            for item in context.edge_properties("knows"):
                text.append(" ").append(item.first).append(item.second)
            text.append(v.properties()[-1].first)
            v.set_value(text)

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    assert (
        by_id(Describe()(town))["inn"]
        == ",person,place,,knows,visits,placeknowsheightspend3321214244 yearsLONG howSTRINGid"
    )


def test_pregel_reads_properties_and_edges(town, compiled):
    @pregel("str", compile=compiled)
    class Read:
        @staticmethod
        def Init(v, context):
            if v.label() == b"place":
                v.set_value(
                    v.get_str(0) + to_string(v.get_int("open")) + to_string(v.get_int(b"since"))
                )
            elif v.is_null(0):
                v.set_value("?" + v.get_str("nick").decode())
            else:
                v.set_value(v.get_str(2) + to_string(v.get_int(0) + v.get_double(1)))

        @staticmethod
        def Compute(messages, v, context):
            text = v.value()
            for e in v.outgoing_edges("knows"):
                text += b" >" + e.vertex().id() + e.get_str(1) + to_string(e.get_int(0)) + e.label()
            for label in range(context.edge_label_num()):
                for e in v.incoming_edges(label):
                    text += b" <" + e.vertex().get_str("nick") + to_string(e.get_double(0))[:3]
            v.set_value(text)
            v.vote_to_halt()

    assert by_id(Read()(town)) == {
        "ann": "é31.500000 >bobwork3knows",
        "bob": "4002.000000 >cygym7knows <é3.0",
        "cy": "?c <7.0",
        "inn": "pub18 <é2.5 <c4.0",
    }


def test_the_fragment(town, compiled):
    @pie("int64", compile=compiled)
    class Survey:
        @staticmethod
        def Init(frag, context):
            context.partial_result = [
                (b"fragment", frag.fid(), frag.fnum(), frag.get_total_nodes_num())
            ]

        @staticmethod
        def PEval(frag, context):
            graphscope.declare(graphscope.Vertex, found)  # noqa: F821
            for label in range(frag.vertex_label_num()):
                inner, outer = frag.inner_nodes(label), frag.outer_nodes(label)
                ensure(
                    frag.nodes(label).size() == frag.get_nodes_num(label) == len(inner) + len(outer)
                )
                ensure(
                    (frag.get_inner_nodes_num(label), frag.get_outer_nodes_num(label))
                    == (inner.size(), outer.size())
                )
                for v in frag.nodes(label):
                    name = frag.get_node_id(v)
                    ensure(frag.get_node(label, name, found) and found == v)  # noqa: F821
                    ensure(frag.get_inner_node(label, name, found) == frag.is_inner_node(v))  # noqa: F821
                    ensure((frag.get_outer_node(label, name) is not None) == frag.is_outer_node(v))
                    ensure((frag.get_node_fid(v) != frag.fid()) == frag.is_outer_node(v))
                    ensure(frag.get_node_label_id(v) == label)
                    ensure(frag.get_str(v, "id") == name)
                ensure(not frag.get_node(label, "nobody", found))  # noqa: F821
            for v in frag.inner_nodes("person"):
                ensure(frag.has_child(v, 1) == (frag.get_outdegree(v, 1) > 0))
                ensure(frag.has_parent(v, 1) == (frag.get_indegree(v, 1) > 0))
                degrees = (
                    100 * frag.get_outdegree(v, 1)
                    + 10 * frag.get_indegree(v, 1)
                    + frag.get_outdegree(v, 2)
                )
                age = -1 if frag.is_null(v, 0) else frag.get_int(v, 0)
                context.partial_result.append(
                    (frag.get_node_id(v), degrees, age, int(2 * frag.get_double(v, 1)))
                )
                for e in frag.get_incoming_edges(v, "knows"):
                    ensure(e.neighbor() != v and e == e)
                    context.set_node_value(v, e.get_int(0))

        @staticmethod
        def IncEval(frag, context):
            raise AssertionError("no label is registered, so there is no second round")

        @staticmethod
        def Assemble(partial_results):
            return sorted(row for part in partial_results for row in part)

    context, workers = Survey()(town), len(town.partition_stats.fragments)
    assert by_id(context) == {"ann": 0, "bob": 3, "cy": 7, "inn": 0}
    assert context.result == [
        (b"ann", 101, 30, 3),
        (b"bob", 110, 4000, 4),
        (b"cy", 11, -1, 1),
        *((b"fragment", fid, workers, 4) for fid in range(workers)),
    ]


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


def test_gas_edge_values_and_both_directions(town, compiled):
    @gas("string", "int64", gather="both", scatter="out", compile=compiled)
    class Edges:
        @staticmethod
        def Init(v, context):
            pass

        @staticmethod
        def Gather(v, e, context):
            return e.value()

        @staticmethod
        def Sum(a, b):
            return a + b

        @staticmethod
        def Apply(v, total, context):
            v.set_value(to_string(total) + b"/" + to_string(10 * v.in_degree() + v.out_degree()))
            if context.superstep() == 0:
                v.activate()

        @staticmethod
        def Scatter(v, e, context):
            e.set_value(10 ** e.label_id())

    assert by_id(Edges()(town)) == {"ann": "110/2", "bob": "20/11", "cy": "110/11", "inn": "200/20"}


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

    context = Calculate()(
        session.g().add_vertices({"id": [1]}), x=0.25, n=np.int64(6), yes=True, many=[1]
    )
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
