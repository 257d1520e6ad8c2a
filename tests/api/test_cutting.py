"""Cutting a graph, against pandas and NetworkX."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from graphscope.dataset import load_modern_graph
from graphscope.errors import InvalidArgumentError, InvalidDataError, UnknownNameError

EDGES = {"src": "e.src", "dst": "e.dst", "w": "e.w", "n": "e.n"}


def rows(holder, selector):
    return list(zip(*holder.to_arrow(selector).to_pydict().values(), strict=True))


def column(holder, selector):
    return holder.to_arrow(selector).column(0).to_pylist()


class Case:
    """A graph in several blocks, and the same as lists. The property n numbers the edges."""

    def __init__(self, sess, seed, directed, is_text):
        self.random = random = np.random.default_rng(seed)
        self.directed = directed
        numbers = random.choice(40, random.integers(2, 14), replace=False).tolist()
        self.ids = sorted(f"v{n}" if is_text else n - 5 for n in numbers)
        self.group = {id: int(random.integers(4)) for id in self.ids}
        self.graph = sess.g(directed=directed).add_vertices(
            {"id": self.ids, "group": [*self.group.values()]}
        )
        self.edges = []
        for size in random.integers(1, 12, random.integers(1, 4)):
            block = [
                (*self.some(2), int(random.integers(9)), len(self.edges) + at) for at in range(size)
            ]
            self.edges += block
            self.graph = self.graph.add_edges(pd.DataFrame(block, columns=[*EDGES]))

    def some(self, count):
        return [self.ids[at] for at in self.random.integers(len(self.ids), size=count)]

    def key(self, source, target):
        return (source, target) if self.directed else frozenset((source, target))

    def networkx(self):
        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.ids)
        graph.add_edges_from(edge[:2] for edge in self.edges)
        return graph

    def expect(self, graph, ids=None, wanted=lambda edge: True):
        self.ids = [id for id in self.ids if ids is None or id in ids]
        self.edges = [e for e in self.edges if {*e[:2]} <= {*self.ids} and wanted(e)]
        self.graph = graph
        assert rows(graph, ["v.id", "v.group"]) == [(id, self.group[id]) for id in self.ids]
        assert rows(graph, EDGES) == self.edges
        parts = nx.connected_components(self.networkx().to_undirected())
        least = {id: min(part) for part in parts for id in part}
        assert column(graphscope.wcc(graph), "r") == [least[id] for id in self.ids]

    def cut(self, step):
        graph, some = self.graph, self.some(5)
        if step == "vertices":
            self.expect(graph.remove_vertices(some[:2]), {*self.ids} - {*some[:2]})
        elif step == "list":
            self.expect(graph.subgraph(np.array(some)), some)
        elif step == "pairs":
            pairs = [edge[:2] for edge in self.edges[::4]] + [tuple(some[:2])]
            gone = {self.key(*pair) for pair in pairs}
            self.expect(graph.remove_edges(pairs), None, lambda e: self.key(*e[:2]) not in gone)
        elif step == "expression":
            cut = graph.subgraph(
                (pc.field("group") > 0) | (pc.field("id") == some[0]),
                (pc.field("w") > 2) & (pc.field("dst") != some[1]),
            )
            ids = [id for id in self.ids if self.group[id] or id == some[0]]
            self.expect(cut, ids, lambda e: e[2] > 2 and e[1] != some[1])
        elif step == "component":
            parts = sorted(nx.connected_components(self.networkx().to_undirected()), key=min)
            self.expect(graph.largest_component(), max(parts, key=len))
        elif step == "ego":
            self.expect(graph.ego(some[0], 2), nx.ego_graph(self.networkx(), some[0], 2))
        elif step == "reverse":
            if self.directed:
                self.edges = [(target, source, *rest) for source, target, *rest in self.edges]
            self.expect(graph.reverse())
        else:
            first = {self.key(*edge[:2]): edge for edge in reversed(self.edges)}
            self.expect(graph.simplify(), None, lambda e: e[0] != e[1] and e in first.values())


STEPS = ["vertices", "list", "pairs", "expression", "component", "ego", "reverse", "simplify"]
cases = st.tuples(st.integers(0, 2**32), st.booleans(), st.booleans())


@settings(max_examples=20)
@given(case=cases, steps=st.lists(st.sampled_from(STEPS), min_size=2, max_size=4))
def test_chains_of_cuts_and_the_way_back(sess, case, steps):
    case = Case(sess, *case)
    earlier = []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*named no edge")
        for step in steps:
            if case.ids:
                earlier.append((case.graph, case.ids, case.edges))
                case.cut(step)
    parts, forest = graphscope.wcc(case.graph), graphscope.minimum_spanning_forest(case.graph, "w")
    by_id, by_number = dict(rows(parts, ["v.id", "r"])), dict(rows(forest, ["e.n", "r"]))
    for graph, ids, edges in earlier[:2]:
        back = graph.add_column(parts, {"part": "r"}).add_column(forest, {"tree": "r"})
        assert column(back, "v.part") == [by_id.get(id) for id in ids]
        assert column(back, "e.tree") == [by_number.get(edge[3]) for edge in edges]
        assert rows(graph.subgraph(edges=forest), EDGES) == [
            e for e in edges if by_number.get(e[3])
        ]
    whole = graphscope.minimum_spanning_forest(earlier[0][0], "w")
    by_number = dict(rows(whole, ["e.n", "r"]))
    forward = case.graph.add_column(whole, {"tree": "r"})
    assert column(forward, "e.tree") == [by_number[edge[3]] for edge in case.edges]


@settings(max_examples=12)
@given(case=cases, how=st.sampled_from(["sum", "min", "max", "mean", "last"]), loops=st.booleans())
def test_merging(sess, case, how, loops):
    case = Case(sess, *case)

    def merged(edges):
        frame = pd.DataFrame(edges, columns=[*EDGES])
        frame["key"] = pd.factorize(pd.Series([case.key(*e[:2]) for e in edges], dtype=object))[0]
        by_key = frame.groupby("key").agg({"src": "first", "dst": "first", "w": how, "n": "size"})
        return list(by_key.itertuples(index=False, name=None))

    selectors = ["e.src", "e.dst", "e.w", "e.count"]
    simple = case.graph.simplify({"w": how}, count="count")
    assert rows(simple, selectors) == merged([e for e in case.edges if e[0] != e[1]])

    groups = case.graph.contract("group", how, loops=loops)
    sizes = pd.Series(case.group).value_counts().to_dict()
    assert rows(groups, ["v.id", "v.size"]) == sorted(sizes.items())
    between = [(case.group[s], case.group[t], *rest) for s, t, *rest in case.edges]
    assert rows(groups, selectors) == merged([e for e in between if loops or e[0] != e[1]])

    parts = graphscope.wcc(groups)
    part = dict(rows(parts, ["v.id", "r"]))
    back = case.graph.add_column(parts, {"part": "r", "size": "v.size"})
    expected = [(part[group], sizes[group]) for group in case.group.values()]
    assert rows(back, ["v.part", "v.size"]) == expected


@pytest.fixture
def chain(sess):
    """1 - 2 - 3 - 4 - 5 - 6, in groups whose values are the ids of other groups' members."""
    vertices = {"id": [1, 2, 3, 4, 5, 6], "group": [5, 5, 1, 1, 3, None]}
    edges = {"src": [1, 2, 3, 4, 5], "dst": [2, 3, 4, 5, 6], "w": [1, 2, 3, 4, 5]}
    return sess.g(directed=False).add_vertices(vertices).add_edges(edges)


def test_results_of_graphs_made_from_a_contracted_one(chain):
    groups = chain.contract("group")
    part = graphscope.bfs(groups.remove_vertices([3]), 5)
    assert column(chain.add_column(part, {"x": "r"}), "v.x") == [0, 0, 1, 1, None, None]
    other = chain.remove_vertices([1]).add_vertices({"id": [0]})
    assert column(other.add_column(part, {"x": "r"}), "v.x") == [None, 0, 1, 1, None, None]
    assert column(chain.subgraph(part), "v.id") == [3, 4]

    twice = groups.contract("size", loops=True)
    assert rows(twice, ["e.src", "e.dst", "e.count_sum", "e.w"]) == [(2, 2, 1, 2), (2, 1, 1, 4)]
    back = chain.add_column(graphscope.wcc(twice), {"x": "v.id"})
    assert column(back, "v.x") == [2, 2, 2, 2, 1, None]


def test_results_that_would_be_wrong_after_contracting_are_refused(chain):
    groups = chain.contract("group")
    with pytest.raises(InvalidArgumentError, match="for the members"):
        groups.add_column(graphscope.wcc(chain), {"x": "r"})
    with pytest.raises(InvalidArgumentError, match="unrelated"):
        chain.contract("group").add_column(graphscope.wcc(groups), {"x": "r"})
    with pytest.raises(InvalidArgumentError, match="a value for each group"):
        chain.add_column(graphscope.minimum_spanning_forest(groups), {"x": "r"})
    with pytest.raises(InvalidArgumentError, match="contracted graph"):
        graphscope.modularity(chain, graphscope.wcc(groups))


def test_several_labels(sess):
    graph = load_modern_graph(sess)
    old = graph.subgraph({"person": pc.field("age") > 28}, {"created": pc.field("weight") < 1})
    assert rows(old, ["e.src", "e.dst"]) == [(1, 4), (1, 3), (4, 3), (6, 3)]
    assert old.schema.to_dict() == graph.schema.to_dict()
    people = graph.subgraph(pc.field("age") > 0)
    assert (people.num_vertices, people.schema.to_dict()) == (4, graph.schema.to_dict())
    assert graph.subgraph(pc.field("label") == "software").num_vertices == 2
    assert column(graph.subgraph([("person", 1), ("software", 3)]), "v.id") == [1, 3]
    assert column(graph.ego(3, 1, "in"), "v.id") == [1, 3, 4, 6]
    assert rows(graph.contract(graphscope.wcc(graph)), ["v.id", "v.size"]) == [("person:1", 6)]
    assert graph.reverse().schema.edge_relationships[1] == [("software", "person")]

    ranks = graphscope.pagerank(graph)
    attached = graph.add_column(ranks.to_dataframe()[::-1])
    assert column(attached, "v.result") == column(ranks, "r")


def test_ids_that_several_labels_have(sess):
    edges = {"src": [1, 2], "dst": [2, 1]}
    graph = sess.g().add_edges(edges, "likes", src_label="a", dst_label="a")
    graph = graph.add_edges(edges, "buys", src_label="a", dst_label="b")
    for call in (
        lambda: graph.remove_vertices([1]),
        lambda: graph.remove_edges([(1, 2)]),
        lambda: graph.ego(1),
        lambda: graph.add_column({"id": [1], "x": [7]}),
    ):
        with pytest.raises(InvalidArgumentError, match="say which"):
            call()
    assert graph.remove_vertices({"b": [1]}).num_edges == 3
    assert graph.remove_vertices([("a", 1)]).num_edges == 1
    assert graph.remove_edges([(1, 2)], "buys").num_edges == 3
    left = graph.to_undirected().remove_edges([(1, 2)], src_label="b", dst_label="a")
    assert rows(left, ["e:buys.src", "e:buys.dst"]) == [(1, 2)]
    assert column(graph.add_column({"id": [1], "x": [7]}, label="b"), "v:b.x") == [7, None]
    assert graph.ego(("a", 1)).num_vertices == 3


@pytest.mark.parametrize(
    "pairs",
    [
        {(2, 1), (3, 4)},
        np.array([[2, 1], [3, 4]], np.uint64),
        pd.DataFrame({"a": [2.0, 3.0], "b": ["1", "4"]}),
        pa.table({"w": [0, 0], "dst": [1, 4], "src": [2, 3]}),
        {"src": [2, 3], "dst": [1, 4]},
    ],
    ids=lambda pairs: type(pairs).__name__,
)
def test_forms_of_pairs(chain, pairs):
    assert column(chain.remove_edges(pairs), "e.w") == [2, 4, 5]
    assert column(chain.subgraph(edges=pairs), "e.w") == [1, 3]


def test_what_is_not_there_is_ignored_with_a_warning(chain):
    with pytest.warns(UserWarning, match=r"1 of the 2 pairs .* \(1, 3\)"):
        assert chain.remove_edges([(1, 2), (1, 3)]).num_edges == 4
    with pytest.warns(UserWarning, match="1 of the 2 ids .* 77"):
        assert chain.remove_vertices([77, 1]).num_vertices == 5
    with pytest.warns(UserWarning, match="1 of the table's 3 ids .* 77"):
        graph = chain.add_column(
            pd.Series(["b", "a", "c"], pd.Index([4, 1, 77], name="id"), name="x")
        )
    assert column(graph, "v.x") == ["a", None, None, "b", None, None]


def test_ids_that_became_text(sess):
    graph = sess.g().add_edges({"src": [2, 10, 9], "dst": [10, 9, 100]})
    graph = graph.add_edges({"src": ["x"], "dst": ["2"]}).remove_vertices([100])
    assert rows(graph.remove_edges([(10, 9)]), ["e.src", "e.dst"]) == [("2", "10"), ("x", "2")]


def test_nothing_left(chain):
    empty = chain.subgraph([])
    for graph in (empty.largest_component(), empty.simplify("sum"), empty.contract("group")):
        assert (graph.num_vertices, graph.num_edges) == (0, 0)
        assert column(chain.add_column(graphscope.wcc(graph), {"x": "r"}), "v.x") == [None] * 6
    assert chain.subgraph(pc.scalar(True), pc.scalar(False)).num_edges == 0


def test_narrow_columns_are_widened_for_expressions_and_sums(sess):
    count = 40_000
    edges = pd.DataFrame({"src": np.arange(count) % 7, "dst": 9, "w": np.arange(count) % 251})
    graph = sess.g().add_edges(edges)
    cut = graph.subgraph(edges=pc.field("w") * pc.field("w") > 300)
    assert np.array_equal(cut.to_numpy("e.w"), edges.w[edges.w**2 > 300])
    assert column(graph.simplify("sum"), "e.w") == edges.groupby("src").w.sum().tolist()


@pytest.mark.parametrize("how", ["sum", "min", "max", "mean"])
def test_aggregates_skip_nulls(sess, how):
    edges = pa.table(
        {
            "src": [1, 2, 1, 3, 1, 3, 4],
            "dst": [9] * 7,
            "whole": pa.array([100, None, None, None, 120, -3, None], pa.int8()),
            "real": [None, 0.5, 1.5, None, 2.0, None, 4.0],
            "text": ["b", None, "a", "d", None, "c", "e"],
        }
    )
    named = dict.fromkeys(["whole", "real", *["text"] * (how in ("min", "max"))], how)
    expected = edges.group_by("src", use_threads=False).aggregate([*named.items()]).sort_by("src")
    graph = sess.g().add_edges(edges).simplify(named)
    for name in named:
        assert column(graph, f"e.{name}") == expected[f"{name}_{how}"].to_pylist()


def blocks_of(worker, graph):
    return len(graph.blocks())


def test_a_chain_of_changes_leaves_no_empty_blocks(sessions):
    graph = sessions(num_workers=1).g().add_edges({"src": [1], "dst": [2]})
    for step in range(3, 9):
        graph = graph.add_edges({"src": [1], "dst": [step]}).remove_edges([(1, step)])
    assert graph._held.call(blocks_of) == [1]


def test_snapshots(sess, chain, tmp_path):
    def reopened(graph):
        return graphscope.Graph.load_from(graph.save_to(tmp_path / "cut")["URI"], sess)

    selectors = ["e.src", "e.dst", "e.w"]
    for graph in (chain.subgraph([]), chain.contract("group"), chain.remove_vertices([3])):
        assert rows(reopened(graph), selectors) == rows(graph, selectors)
    # A snapshot's blocks list vertices that have no edge.
    graph = reopened(chain.remove_edges([(1, 2)])).remove_vertices([1])
    assert rows(reopened(graph), selectors) == rows(chain, selectors)[1:]


def test_cores_and_trusses_of_a_real_graph(sess, p2p):
    graph = sess.g(directed=False).add_edges(str(p2p / "p2p-31.e.parquet")).simplify()
    expected = nx.Graph(rows(graph, ["e.src", "e.dst"]))
    core = graph.subgraph(graphscope.k_core(graph, 6))
    degrees = dict(expected.subgraph(column(core, "v.id")).degree)
    assert (min(degrees.values()), sum(degrees.values())) == (6, 2 * core.num_edges)
    truss = graph.subgraph(edges=graphscope.k_truss(graph, 3))
    assert truss.num_edges == sum(bool({*expected[a]} & {*expected[b]}) for a, b in expected.edges)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: g.subgraph(pc.field("grop") > 1), InvalidArgumentError, "grop.*group: int64"),
        (lambda g: g.subgraph(pc.field("group")), InvalidArgumentError, "must give booleans"),
        (lambda g: g.subgraph(edges=pc.field("w") > "a"), InvalidArgumentError, "fails on"),
        (lambda g: g.subgraph(pc.field(0) > 1), InvalidArgumentError, "names its fields"),
        (lambda g: g.subgraph("group > 1"), InvalidArgumentError, "an expression"),
        (lambda g: g.subgraph(np.ones(6, bool)), InvalidArgumentError, "vertex id"),
        (lambda g: g.subgraph({"nope": [1]}), UnknownNameError, "nope"),
        (lambda g: g.subgraph(graphscope.bfs(g, 1)), InvalidArgumentError, "has the value"),
        (lambda g: g.subgraph(graphscope.k_truss(g, 3)), InvalidArgumentError, "each edge"),
        (lambda g: g.remove_vertices(3), InvalidArgumentError, "a list of ids"),
        (lambda g: g.remove_vertices(["x"]), InvalidArgumentError, "'x'"),
        (lambda g: g.remove_edges((1, 2)), InvalidArgumentError, "tuple"),
        (lambda g: g.remove_edges([(1, None)]), InvalidArgumentError, "None"),
        (lambda g: g.remove_edges(np.ones((2, 3), int)), InvalidArgumentError, r"\(n, 2\)"),
        (lambda g: g.remove_edges([], "nope"), UnknownNameError, "nope"),
        (lambda g: g.ego(77), UnknownNameError, "77"),
        (lambda g: g.ego(1, -1), InvalidArgumentError, "hops"),
        (lambda g: g.simplify("total"), InvalidArgumentError, "total"),
        (lambda g: g.simplify({"x": "sum"}), UnknownNameError, "'x'"),
        (lambda g: g.simplify(count="w"), InvalidArgumentError, "already has"),
        (
            lambda g: g.contract(graphscope.pagerank(g, max_round=2)),
            InvalidArgumentError,
            "whole numbers",
        ),
        (lambda g: g.add_column({"key": [1], "x": [1]}), InvalidArgumentError, "include 'id'"),
        (lambda g: g.add_column({"id": [1, 1], "x": [1, 2]}), InvalidDataError, "already given"),
        (lambda g: g.add_column({"id": ["a"], "x": [1]}), InvalidDataError, "'a'"),
        (lambda g: g.add_column({"id": [1], "group": [1]}), InvalidArgumentError, "already has"),
        (
            lambda g: g.add_edges({"src": [1, 1], "dst": [2, 2], "w": [2**62] * 2}).simplify("sum"),
            InvalidArgumentError,
            "doesn't fit",
        ),
    ],
)
def test_bad_input(chain, call, error, message):
    with pytest.raises(error, match=message):
        call(chain)


def test_an_undirected_pair_of_equal_ids_is_not_ambiguous(sess):
    edges = {"src": [1, 1], "dst": [1, 2]}
    graph = sess.g(directed=False).add_edges(edges, src_label="user", dst_label="item")
    assert graph.remove_edges([(1, 1)]).to_arrow(["e.src", "e.dst"]).to_pylist() == [
        {"e.src": 1, "e.dst": 2}
    ]
