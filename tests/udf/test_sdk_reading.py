"""What an app reads of a property graph, compiled and interpreted, on one worker and on three."""

import datetime

import pytest

import graphscope
from graphscope import gas, pie, pregel, string, to_string
from sdk_helpers import by_id, ensure, listing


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


def test_an_integer_id_has_one_spelling(sessions):
    ids = [-(2**63), -7, 0, 7, 2**63 - 1]
    others = ["07", "-07", "-0", "00", "+7", " 7", "7 ", "7.0", "", "-", "8", str(2**63)]

    @pie("int64", compile=False)
    class Find:
        Init = IncEval = staticmethod(lambda frag, context: None)

        @staticmethod
        def PEval(frag, context):
            found = (frag.get_node(0, name) for name in [*map(str, ids), *others])
            context.partial_result = [v is not None and int(frag.get_node_id(v)) for v in found]

        @staticmethod
        def Assemble(partial_results):
            return partial_results[0]

    found = Find()(sessions().g().add_vertices({"id": ids})).result
    assert found[: len(ids)] == ids
    assert [item is False for item in found] == [False] * len(ids) + [True] * len(others)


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
