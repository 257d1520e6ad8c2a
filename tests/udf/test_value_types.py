"""Tuples, vectors and lists as values and messages, and values on edges."""

import math
from collections import Counter
from typing import Annotated, NamedTuple

import networkx as nx
import numpy as np
import pytest

import graphscope
import workloads
from graphscope import InvalidArgumentError, MessageStrategy, PIEAggregateType, gas, pie, pregel

pytestmark = pytest.mark.in_turns

BIG = 2**60
REFERENCE = nx.gnm_random_graph(40, 110, seed=2, directed=True)
for _at, (_u, _v) in enumerate(REFERENCE.edges):
    REFERENCE[_u][_v]["w"] = 1 + math.sqrt(_at + 2) % 3
EDGES = {name: [edge[at] for edge in REFERENCE.edges(data="w")] for at, name in enumerate("stw")}
LENGTHS, PATHS = nx.single_source_dijkstra(REFERENCE, 0, weight="w")


class Route(NamedTuple):
    length: float
    via: int


class Profile(NamedTuple):
    name: str
    shares: Annotated[np.ndarray, "double[2]"]
    seen: list[int]


def routes(compile):
    @pregel(Route, compile=compile)
    class Routes:
        @staticmethod
        def Init(v, context):
            v.set_value(Route(math.inf, -1))

        @staticmethod
        def Compute(messages, v, context):
            best = min(messages, default=Route(0 if v.id() == context.params.src else math.inf, -1))
            if best.length < v.value().length:
                v.set_value(best)
                for e in v.outgoing_edges(0):  # an edge's value starts as its weight
                    v.send(e.vertex(), (best.length + e.value(), BIG + int(v.id())))
            v.vote_to_halt()

        @staticmethod
        def Combine(messages):
            return min(messages)

    return Routes


def check_routes(context):
    found = {row["id"]: (row["length"], row["via"]) for row in context.to_arrow().to_pylist()}
    expected = {v: (LENGTHS[v], BIG + path[-2] if v else -1) for v, path in PATHS.items()}
    assert found == dict.fromkeys(REFERENCE, (math.inf, -1)) | expected


def test_named_tuples_in_pregel(sess, compiled):
    context = routes(compiled)()(sess.load_from(EDGES), src=0)
    check_routes(context)
    assert context.to_numpy().tolist()[1] == [LENGTHS[1], BIG + PATHS[1][-2]]


def test_named_tuples_in_checkpoints_and_files(sess, compiled, tmp_path):
    routes(compiled).to_gar(tmp_path / "routes.gar")
    app, graph = graphscope.load_app(tmp_path / "routes.gar"), sess.load_from(EDGES)
    context, stops = workloads.run_in_fits(sess, lambda **k: app(graph, src=0, **k), tmp_path / "c")
    check_routes(context)
    assert stops > 2


def test_lists_without_a_combiner(sess, compiled):
    @pregel(("double", "int64[]", "string[]"), compile=compiled)
    class Paths:
        @staticmethod
        def Init(v, context):
            v.set_value((math.inf, [], []))

        @staticmethod
        def Compute(messages, v, context):
            offers = list(messages)
            if context.superstep() == 0 and v.id() == "0":
                offers.append((0.0, v.value()[1], v.value()[2]))
            for length, path, names in sorted(offers, key=lambda offer: offer[0])[:1]:
                if length < v.value()[0]:
                    path.append(int(v.id()))
                    names.append(v.id() + b"-" + v.id() + b"-" + v.id())
                    v.set_value((length, path, names))
                    for e in v.outgoing_edges(0):
                        v.send(e.vertex().id(), (length + e.get_double("w"), path, names))
            v.vote_to_halt()

    table = Paths()(sess.load_from(EDGES)).to_arrow().to_pydict()
    assert table["1"] == [PATHS.get(v, []) for v in table["id"]]
    assert table["2"] == [[f"{v}-{v}-{v}" for v in path] for path in table["1"]]


def test_vectors_in_pregel_and_gas(sess, compiled):
    @pregel("double[3]", compile=compiled)
    class ByMessages:
        @staticmethod
        def Init(v, context):
            v.set_value(np.array([int(v.id()), 1, 0.5]))

        @staticmethod
        def Compute(messages, v, context):
            v.set_value(v.value() + sum(messages))
            if context.superstep() < 2:
                v.send_to_neighbors(v.value())
            else:
                v.vote_to_halt()

    @gas("double[3]", scatter="none", compile=compiled)
    class ByGathering:
        Init = staticmethod(ByMessages.Init)
        Gather = staticmethod(lambda v, e, context: e.vertex().value())
        Sum = staticmethod(lambda a, b: a + b)
        Scatter = staticmethod(lambda v, e, context: False)

        @staticmethod
        def Apply(v, total, context):
            if total is not None:
                v.set_value(v.value() + total)
            if context.superstep() < 1:
                v.activate()

    step = np.eye(40) + nx.to_numpy_array(REFERENCE, range(40)).T
    expected = step @ step @ np.c_[np.arange(40), np.ones(40), np.full(40, 0.5)]
    graph = sess.load_from(EDGES)
    for app in (ByMessages, ByGathering):
        np.testing.assert_array_equal(app()(graph).to_numpy(), expected)


def test_tuples_fold_as_wholes_in_pie(sess, compiled):
    @pie(Route, compile=compiled)
    class Relax:
        @staticmethod
        def Init(frag, context):
            context.init_value(frag.nodes(0), 0, (math.inf, -1), PIEAggregateType.kMinAggregate)
            context.register_sync_buffer(0, MessageStrategy.kSyncOnOuterVertex)

        @staticmethod
        def PEval(frag, context):
            if source := frag.get_inner_node(0, 0):
                context.set_node_value(source, Route(0, -1))

        @staticmethod
        def IncEval(frag, context):
            for v in frag.inner_nodes(0):
                for e in frag.get_outgoing_edges(v, 0):
                    length = context.get_node_value(v).length + e.get_double(0)
                    if length < context.get_node_value(e.neighbor()).length:
                        via = BIG + int(frag.get_node_id(v))
                        context.set_node_value(e.neighbor(), (length, via))

    check_routes(Relax()(sess.load_from(EDGES)))


def test_fields_of_every_kind_in_gas(sess, compiled):
    @gas(Profile, "int64[]", scatter="none", compile=compiled)
    class Collect:
        Init = staticmethod(lambda v, context: None)
        Gather = staticmethod(lambda v, e, context: [int(e.vertex().id())])
        Sum = staticmethod(lambda a, b: a + b)
        Scatter = staticmethod(lambda v, e, context: False)

        @staticmethod
        def Apply(v, total, context):
            seen = sorted(total) if total is not None else []
            v.set_value(Profile(b"v" + v.id(), np.full(2, 0.5), seen))

    context = Collect()(sess.load_from(EDGES))
    assert context.to_numpy("r.name").tolist() == [f"v{v}" for v in range(40)]
    assert context.to_numpy("r.shares").shape == (40, 2)
    assert context.to_arrow()["seen"].to_pylist() == [sorted(REFERENCE.pred[v]) for v in range(40)]


@pytest.mark.parametrize("directed", [True, False])
def test_edge_values_come_back(sess, compiled, directed, tmp_path):
    @pregel("int64", ed_type="double", compile=compiled)
    class Decay:
        Init = staticmethod(lambda v, context: None)

        @staticmethod
        def Compute(messages, v, context):
            for e in v.outgoing_edges(0):
                if int(v.id()) % 3:
                    e.set_value(e.value() / 2 + int(v.id()))
            if context.superstep() == 3:
                v.vote_to_halt()

    def expected(source, target, weight):
        setter = next((v for v in (source, target)[: 2 - directed] if v % 3), None)
        for _ in range(0 if setter is None else 4):
            weight = weight / 2 + setter
        return weight

    graph = sess.load_from(EDGES, directed=directed)
    context, _ = workloads.run_in_fits(sess, lambda **k: Decay()(graph, **k), tmp_path)
    table = context.to_arrow({"s": "e.src", "t": "e.dst", "w": "e.w", "r": "r"}).to_pydict()
    assert table["r"] == list(map(expected, table["s"], table["t"], table["w"]))
    assert len(table["r"]) == 110 and len(context.to_numpy()) == 40


def test_edge_values_of_gas_come_back(sess):
    @gas("int64", gather="none", compile=False)
    class Mark:
        Init = staticmethod(lambda v, context: None)
        Gather = Apply = staticmethod(lambda v, e, context: 0)
        Sum = staticmethod(lambda a, b: 0)
        Scatter = staticmethod(lambda v, e, context: e.set_value(int(e.vertex().id())))

    table = Mark()(sess.load_from(EDGES)).to_arrow({"t": "e.dst", "r": "r"})
    assert table["r"].to_pylist() == table["t"].to_pylist() == EDGES["t"]


def test_an_edge_value_that_nothing_gives(sessions):
    graph = sessions().load_from({"src": [0], "dst": [1], "km": [3], "lanes": [2]})
    with pytest.warns(UserWarning, match=r"reads e\.value\(\) and never sets it"):
        routes(False)()(graph, src=0)


@pytest.mark.parametrize("combines", [True, False])
def test_sending_to_neighbours_is_sending_along_each_edge(sess, compiled, combines, tmp_path):
    class Spread:
        Init = staticmethod(lambda v, context: None)

        @staticmethod
        def Compute(messages, v, context):
            step, own = context.superstep(), int(v.id())
            v.set_value(7 * v.value() + sum(messages))
            # Everyone, most, a few, and then some twice and beside ordinary messages.
            if step < 4 and own % (1, 2, 19, 1)[step] == 0:
                v.send_to_neighbors(own + step)
            if step == 3 and own < 5:
                v.send_to_neighbors(1000, 0)
                v.send(0, 1)
            if step == 4:
                v.vote_to_halt()

    if combines:
        Spread.Combine = staticmethod(lambda messages: sum(messages))
    expected = Counter()
    for step, every in enumerate((1, 2, 19, 1)):
        sent = Counter({0: 5 * (step == 3)})
        for u, v in REFERENCE.edges:
            sent[v] += (u + step) * (u % every == 0) + 1000 * (step == 3 and u < 5)
        expected = Counter({v: 7 * expected[v] + sent[v] for v in REFERENCE})
    app, graph = pregel("int64", compile=compiled)(Spread)(), sess.load_from(EDGES)
    context, _ = workloads.run_in_fits(sess, lambda **k: app(graph, **k), tmp_path)
    assert context.to_numpy().tolist() == [expected[v] for v in range(40)]


def test_a_string_value_has_append(sessions, compiled):
    @pregel("string", compile=compiled)
    class Trail:
        Init = staticmethod(lambda v, context: v.set_value(v.value().append(b"<")))

        @staticmethod
        def Compute(messages, v, context):
            text = v.value()
            text.append(v.id())
            if text.startswith(b"<") and len(text) == 2:
                v.set_value(text + b">")
            v.vote_to_halt()

    assert Trail()(sessions().load_from({"s": [1], "d": [2]})).to_numpy().tolist() == ["<1>", "<2>"]


@pytest.mark.parametrize(
    ("kind", "value", "error"),
    [("double[3]", [1.0, 2.0], "has 3 items, and this has 2"), (Route, (1.0,), "has 2 items")],
)
def test_a_value_of_the_wrong_size(sessions, kind, value, error):
    @pregel(kind, compile=False)
    class Wrong:
        Init = staticmethod(lambda v, context: v.set_value(value))
        Compute = staticmethod(lambda messages, v, context: v.vote_to_halt())

    with pytest.raises(ValueError, match=error):
        Wrong()(sessions().load_from(EDGES))


@pytest.mark.parametrize("kind", ["double[0]", "string[4]", "real[]", (), ("double", "x"), "[3]"])
def test_unknown_types(kind):
    with pytest.raises(InvalidArgumentError, match="vd_type"):
        pregel(kind)
