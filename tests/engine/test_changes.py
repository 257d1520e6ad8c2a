"""Graphs that gain and lose rows: their patched fragments, and results that follow them."""

import random
import weakref

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest

import cases
import graphscope
import probes
from graphscope.analytical.udf.decorators import pregel
from graphscope.api.graph.graph import held_graph
from graphscope.engine.fragments.topology import topology_of
from oracles import Case

pytestmark = pytest.mark.in_turns

WEIGHTS = {
    "small": lambda rng: rng.randint(0, 3),
    "growing": lambda rng: rng.choice([1, 2, 200, 70_000, 2**40] if rng.random() < 0.02 else [1]),
    "floats": lambda rng: rng.choice([0.0, 1e-18, rng.random(), rng.random()]),
}


def drift(graph):
    """How many changes were patched into the graph's fragment."""
    return held_graph(graph).call(probes.fragment_drift)[0]


def built_afresh(graph):
    return graphscope.Graph(held_graph(graph).derive(probes.without_fragment))


def table(edges, kind):
    columns = [[edge[at] for edge in edges] for at in range(3)]
    return pa.table([pa.array(c, kind) for c in columns[:2]] + columns[2:], ["src", "dst", "w"])


class History:
    """A graph that changes at random, beside plain lists of what it should hold."""

    def __init__(self, session, seed, directed, name=int, weights="small", size=300, degree=1.5):
        self.rng, self.session, self.directed = random.Random(seed), session, directed
        self.pool = [name(i) for i in self.rng.sample(range(-size * directed, 9 * size), size)]
        self.kind, self.weight = pa.array(self.pool).type, WEIGHTS[weights]
        self.edges = self.random_edges(int(degree * size), self.pool[: size - 30])
        self.source = self.edges[0][0]
        self.vertices = {end for edge in self.edges for end in edge[:2]}
        self.graph = session.g(directed=directed).add_edges(table(self.edges, self.kind))

    def random_edges(self, count, pool):
        def end():
            return pool[int(self.rng.random() ** 2 * len(pool))]

        return [(end(), end(), self.weight(self.rng)) for _ in range(count)]

    def change(self):
        for _ in range(self.rng.choice([1, 1, 2, 3])):
            self.rng.choice([self.add, self.add, self.remove, self.remove_vertices])()

    def add(self):
        batch = self.random_edges(self.rng.randint(1, 8), self.pool)
        self.graph = self.graph.add_edges(table(batch, self.kind))
        self.edges += batch
        self.vertices |= {end for edge in batch for end in edge[:2]}

    def remove(self):
        pairs = {edge[:2] for edge in self.rng.sample(self.edges, self.rng.randint(1, 6))}
        self.graph = self.graph.remove_edges(sorted(pairs))
        pairs |= set() if self.directed else {pair[::-1] for pair in pairs}
        self.edges = [edge for edge in self.edges if edge[:2] not in pairs]

    def remove_vertices(self):
        gone = set(self.rng.sample(sorted(self.vertices - {self.source}), 2))
        self.graph = self.graph.remove_vertices(sorted(gone))
        self.vertices -= gone
        self.edges = [edge for edge in self.edges if not gone & set(edge[:2])]

    def fresh(self):
        graph = self.session.g(directed=self.directed)
        graph = graph.add_vertices({"id": sorted(self.vertices)})
        return graph.add_edges(table(self.edges, self.kind))

    def networkx(self):
        graph = (nx.MultiDiGraph if self.directed else nx.MultiGraph)()
        graph.add_nodes_from(self.vertices)
        graph.add_weighted_edges_from(self.edges)
        return graph


def exact_results(graph, source):
    return [
        graphscope.sssp(graph, source, "w"),
        graphscope.sssp(graph, source, "w", cutoff=4, predecessors=True),
        graphscope.bfs(graph, source, predecessors=True),
        graphscope.bfs(graph, source, cutoff=2),
        graphscope.wcc(graph),
        graphscope.triangles(graph),
    ]


@pytest.mark.filterwarnings("ignore::graphscope.WeightWarning")
@pytest.mark.parametrize(
    "directed, name, weights, degree",
    [
        (False, int, "small", 1.1),
        (True, int, "floats", 4),
        (False, str, "growing", 5),
        (True, str, "small", 1.6),
    ],
)
def test_updates_equal_fresh_runs(sess, directed, name, weights, degree):
    history = History(sess, int(degree * 10), directed, name, weights, degree=degree)
    results, patched = exact_results(history.graph, history.source), 0
    for _ in range(10):
        history.change()
        results = [result.update(history.graph) for result in results]
        assert all(result.stats.incremental for result in results)
        for ours, fresh in zip(
            results, exact_results(history.fresh(), history.source), strict=True
        ):
            assert ours.to_arrow().equals(fresh.to_arrow()), ours
        patched += drift(history.graph) > 0
    assert patched >= 7
    lengths = nx.single_source_dijkstra_path_length(history.networkx(), history.source)
    assert results[0].to_numpy().tolist() == [
        lengths.get(v, np.inf) for v in sorted(history.vertices)
    ]


@pytest.mark.parametrize("options", [{}, {"weight": "w"}])
def test_pagerank_settles_sooner_from_the_old_ranks(sess, options):
    history = History(sess, 1, True, weights="floats", size=3000, degree=4)
    ranks = graphscope.pagerank(history.graph, tolerance=1e-7, **options)
    for _ in range(3):
        history.change()
        ranks = ranks.update(history.graph)
        fresh = graphscope.pagerank(history.fresh(), tolerance=1e-7, **options)
        assert ranks.stats.incremental and ranks.stats.rounds <= fresh.stats.rounds
        np.testing.assert_allclose(ranks.to_numpy(), fresh.to_numpy(), rtol=0, atol=1e-7)
    assert ranks.update(history.graph).stats.rounds <= 3


@pytest.mark.parametrize("size", [600, 20_000])
def test_leiden_keeps_its_modularity_and_its_communities_connected(sess, size):
    history = History(sess, 2, False, size=size, degree=2)
    groups = graphscope.leiden(history.graph)
    for _ in range(4):
        history.change()
        groups = groups.update(history.graph)
    assert groups.stats.incremental
    fresh = graphscope.modularity(history.graph, graphscope.leiden(history.graph))
    assert graphscope.modularity(history.graph, groups) > 0.99 * fresh
    graph = history.networkx()
    for least, members in groups.to_dataframe().groupby("result")["id"]:
        assert least == members.min() and nx.is_connected(graph.subgraph(members))


@pytest.mark.parametrize("directed", [False, True])
def test_every_builtin_answers_alike_on_a_patched_fragment(sess, directed):
    rng = random.Random(4)
    ids = rng.sample(range(500), 60)
    edges = [(rng.choice(ids), rng.choice(ids), rng.randint(1, 9)) for _ in range(150)]
    graph = cases.load(sess, Case(ids, edges[:-5], directed))
    graph = graph.add_edges(table(edges[-5:], pa.int64())).remove_edges([edges[7][:2]])
    gone = {edges[7][:2], edges[7][:2] if directed else edges[7][1::-1]}
    case = Case(ids, [edge for edge in edges if edge[:2] not in gone], directed)
    assert drift(graph) >= 6
    cases.assert_same(case, cases.answers(graph, case), cases.expected_answers(case), 1e-6)


@pregel(vd_type="int64", md_type="int64", compile=False)
class ListsEdgesInOrder(graphscope.AppAssets):
    @staticmethod
    def Init(v, context):
        digest = 0
        for label in range(context.edge_label_num()):
            for edge in v.outgoing_edges(label):
                digest = (digest * 31 + int(edge.vertex().id()) + 7 * edge.get_int(0)) % 1_000_003
        v.set_value(digest)

    @staticmethod
    def Compute(messages, v, context):
        v.vote_to_halt()


@pytest.mark.parametrize("directed", [False, True])
def test_changes_to_any_of_several_labels(sess, directed):
    rng = random.Random(6)
    relations = {"knows": ("a", "a"), "buys": ("a", "b"), "sells": ("a", "b"), "new": ("c", "b")}

    def add(graph, label, count, ids):
        edges = [(rng.randrange(ids), rng.randrange(ids), rng.randint(1, 9)) for _ in range(count)]
        ends = dict(zip(["src_label", "dst_label"], relations[label], strict=True))
        return graph.add_edges(table(edges, pa.int64()), label, **ends)

    def some_pairs(graph, label):
        rows = graph.to_arrow({"src": f"e:{label}.src", "dst": f"e:{label}.dst"})
        return rows.take([rng.randrange(len(rows)) for _ in range(3)])

    graph = sess.g(directed=directed)
    for label in ("knows", "buys", "sells"):
        graph = add(graph, label, 250, 40)
    results = exact_results(graph, ("a", 1))
    for step, label in enumerate(["knows", "sells", "buys", "new", "knows", "buys"]):
        graph = add(graph, label, 6, 44)
        graph = graph.remove_edges(some_pairs(graph, "buys"), "buys", src_label="a", dst_label="b")
        graph = graph.remove_vertices([("b", 20 + step)]) if step % 2 else graph
        results = [result.update(graph) for result in results]
        rebuilt = built_afresh(graph)
        assert drift(graph) and not drift(rebuilt) and all(r.stats.incremental for r in results)
        for ours, fresh in zip(results, exact_results(rebuilt, ("a", 1)), strict=True):
            assert ours.to_arrow().equals(fresh.to_arrow()), ours
    app = ListsEdgesInOrder()
    assert app(graph).to_arrow().equals(app(rebuilt).to_arrow())


def test_other_results_are_computed_again(sess):
    history = History(sess, 3, True, degree=3)
    sources, app = [history.source], ListsEdgesInOrder()
    calls = [
        graphscope.core_number,
        graphscope.louvain,
        lambda graph: graphscope.pagerank(graph, max_round=3),
        lambda graph: graphscope.k_truss(graph=graph, k=3),
        app,
    ]
    before = [call(history.graph) for call in calls]
    hops, old = graphscope.bfs(history.graph, sources), history.graph
    sources.clear()
    history.change()
    for call, result in zip(calls, before, strict=True):
        updated = result.update(history.graph)
        assert not updated.stats.incremental
        assert updated.to_arrow().equals(call(history.graph).to_arrow())
        assert result.to_arrow().equals(call(old).to_arrow())
    for other in (history.graph.reverse(), history.graph.to_undirected(), history.fresh()):
        assert (
            hops.update(other).to_arrow().equals(graphscope.bfs(other, history.source).to_arrow())
        )
    assert not hops.update(history.fresh()).stats.incremental


def test_an_update_may_go_back_or_follow_a_filter(sess):
    import pyarrow.compute as pc

    history = History(sess, 5, False, degree=4)
    whole, light = history.graph, history.graph.subgraph(edges=pc.field("w") > 0)
    for first, second in [(whole, light), (light, whole), (whole, whole.simplify())]:
        for ours, fresh in zip(
            exact_results(first, history.source),
            exact_results(built_afresh(second), history.source),
            strict=True,
        ):
            assert ours.update(second).to_arrow().equals(fresh.to_arrow())


def test_a_property_of_the_same_name_is_not_taken_for_the_old_one(sess):
    graph = sess.g().add_edges({"src": [1, 2], "dst": [2, 3], "w": [5, 7]})
    distances = graphscope.sssp(graph, 1, "w")
    counts = graphscope.edge_betweenness_centrality(graph, normalized=False)
    other = graph.project({"_": None}, {"_": []}).add_column(counts, {"w": "r"})
    assert graphscope.sssp(other, 1, "w").to_numpy().tolist() == [0, 2, 4]
    assert distances.update(other).to_numpy().tolist() == [0, 2, 4]


@pytest.mark.parametrize("strategy", ["only_out", "only_in"])
def test_one_sided_fragments(sess, strategy):
    edges = {"src": list(range(40)), "dst": list(range(1, 41))}
    graph = sess.g(load_strategy=strategy).add_edges(edges)
    changed = graph.remove_edges([(3, 4)]).add_edges({"src": [0], "dst": [39]})
    assert graphscope.wcc(graph).update(changed).to_numpy().tolist() == [0] * 41
    if strategy == "only_out":
        hops = graphscope.bfs(graph, 0).update(changed).to_numpy().tolist()
        assert hops == [0, 1, 2, 3] + [2**63 - 1] * 35 + [1, 2]


def test_bad_changes_get_the_errors_of_a_fresh_run(sess):
    graph = sess.g().add_edges(table([(v, v + 1, 1) for v in range(40)], pa.int64()))
    distances = graphscope.sssp(graph, 0, "w")
    with pytest.raises(graphscope.errors.InvalidDataError, match="3 -> 9 has 'w' = -1"):
        distances.update(graph.add_edges(table([(3, 9, -1)], pa.int64())))
    with pytest.raises(graphscope.errors.InvalidDataError, match="3 -> 9 has no 'w'"):
        distances.update(graph.add_edges({"src": [3], "dst": [9]}))
    with pytest.raises(graphscope.errors.UnknownNameError, match="vertex 0 is not in"):
        distances.update(graph.remove_vertices([0]))
    with pytest.raises(graphscope.errors.InvalidArgumentError, match="a Graph"):
        distances.update([(1, 2)])
    assert distances.update(graph).to_numpy().tolist() == list(range(41))


def test_a_patched_graph_can_be_saved(sess, tmp_path):
    history = History(sess, 8, True)
    history.change()
    assert drift(history.graph)
    history.graph.save_to(tmp_path / "graph")
    opened = graphscope.Graph.load_from(tmp_path / "graph", sess)
    for ours, fresh in zip(
        *(exact_results(g, history.source) for g in (opened, history.fresh())), strict=True
    ):
        assert ours.to_arrow().equals(fresh.to_arrow())


@pytest.mark.parametrize("directed, weights", [(True, "growing"), (False, "floats")])
def test_searches_follow_added_edges_without_a_new_fragment(sess, directed, weights):
    history = History(sess, 9, directed, weights=weights, degree=1.2)

    def searches(graph):
        return graphscope.sssp(graph, history.source, "w"), graphscope.bfs(graph, history.source)

    results = searches(history.graph)
    for step in range(12):
        history.add()
        results = [result.update(history.graph) for result in results]
        for ours, fresh in zip(results, searches(history.fresh()), strict=True):
            assert ours.stats.incremental and ours.to_arrow().equals(fresh.to_arrow())
        if step == 0:
            assert not any(held_graph(history.graph).call(probes.has_fragment))


def test_a_search_starts_over_if_most_distances_are_lost(sess):
    graph = sess.g().add_edges({"src": np.arange(99_999) // 50, "dst": np.arange(1, 100_000)})
    changed = graph.remove_edges([(0, v) for v in range(1, 40)])
    hops = graphscope.bfs(graph, 0).update(changed)
    assert not hops.stats.incremental
    assert hops.to_arrow().equals(graphscope.bfs(changed, 0).to_arrow())


@pytest.mark.parametrize("directed, more", [(True, {}), (False, {}), (False, {"year": 1})])
def test_a_large_subgraph_has_the_fragment_that_its_tables_give(sess, directed, more):
    import pyarrow.compute as pc

    case = cases.skewed_graph(directed)
    edges = table(case.edges, pa.int64())
    for name in more:
        edges = edges.append_column(name, pa.array(np.arange(len(edges)) % 7))
    graph, weight = sess.g(directed=directed).add_edges(edges), pc.field("w")
    graphscope.sssp(graph, case.source, "w")
    some = [case.source, *graph.to_numpy()[::3].tolist(), *case.vertices[:40]]
    for choice in [
        {"edges": weight > 100},
        {"edges": (weight < 100) | (weight > 200)},
        {"vertices": some},
        {"vertices": some, "edges": (weight > 20) & (weight < 250)},
    ]:
        part = graph.subgraph(**choice)
        for own in (part, part.subgraph(edges=weight > 150)):
            pairs = (exact_results(g, case.source) for g in (own, built_afresh(own)))
            for ours, fresh in zip(*pairs, strict=True):
                assert ours.to_arrow().equals(fresh.to_arrow())
        graphscope.k_truss(part, 3)  # numbering the edges compares the lists with a fresh build


def test_a_chain_of_batches_keeps_no_earlier_fragment(sessions):
    graph, fragments = History(sessions(num_workers=1), 1, True).graph, []
    for step in range(12):
        graph = graph.add_vertices({"id": [9000 + step]})
        fragments += held_graph(graph).call(
            lambda worker, own: weakref.ref(topology_of(worker, own).own_cut.fragment)
        )
    assert drift(graph) >= 12
    assert sum(fragment() is not None for fragment in fragments) == 1
