"""Several workers give one worker's answers, however the graph is cut and stored."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cases
import graphscope
import probes
from graphscope import InvalidArgumentError
from oracles import Case

LARGER = {
    "skewed": lambda: cases.skewed_graph(False),
    "skewed, directed, string ids": lambda: cases.skewed_graph(True, str),
    "grid": lambda: cases.grid_graph(False, 30),
    "mesh": lambda: cases.mesh_graph(False),
    "mesh, directed": lambda: cases.mesh_graph(True),
}


@functools.cache
def larger(kind):
    case = LARGER[kind]()
    with graphscope.session() as alone:
        return case, cases.answers(cases.load(alone, case), case)


def answers_on(sessions, cluster, case):
    workers, partitioner = cluster
    graph = cases.load(sessions(num_workers=workers), case, partitioner=partitioner)
    return cases.answers(graph, case)


@settings(max_examples=8)
@given(case=cases.small_graphs())
def test_small_graphs(sessions, cluster, case):
    cases.assert_same(case, answers_on(sessions, cluster, case), cases.expected_answers(case), 1e-9)


@pytest.mark.parametrize("kind", LARGER)
def test_larger_graphs(sessions, cluster, kind):
    case, expected = larger(kind)
    cases.assert_same(case, answers_on(sessions, cluster, case), expected, rtol=1e-9)


def test_empty_fragments(sessions, cluster):
    for case in (Case([12], [], True), Case([0, 12], [(0, 12, 1), (12, 12, 2)], False)):
        expected = cases.expected_answers(case)
        cases.assert_same(case, answers_on(sessions, cluster, case), expected, 1e-9)


@pytest.mark.parametrize("spokes", [6, 40])
def test_an_uncut_graph_with_a_hub_on_one_fragment(sessions, spokes):
    wheel = [(0, v, 1) for v in range(2, 2 * spokes + 2, 2)] + [(2, 4, 1)]
    case = Case(list(range(2 * spokes + 2)), [*wheel, (1, 3, 1), (3, 5, 1), (5, 1, 1)], False)
    graph = cases.load(sessions(num_workers=2), case, partitioner="hash")
    assert not any(fragment.mirrors for fragment in graph.partition_stats.fragments)
    cases.assert_same(case, cases.answers(graph, case), cases.expected_answers(case), rtol=1e-9)


def test_workers_with_several_threads(sessions):
    case, expected = larger("skewed")
    with graphscope.session(num_workers=2, threads_per_worker=2) as session:
        cases.assert_same(case, cases.answers(cases.load(session, case), case), expected, 1e-9)


def test_tiny_chunks_and_batches():
    case, expected = larger("grid")
    with graphscope.session(num_workers=3) as session:
        probes.ask(session, probes.set_constant, "graphscope.cluster.mpi", "CHUNK_BYTES", 61)
        probes.ask(
            session,
            probes.set_constant,
            "graphscope.engine.fragments.edge_shuffle",
            "BATCH_EDGES",
            97,
        )
        cases.assert_same(case, cases.answers(cases.load(session, case), case), expected, 1e-9)


# Fragment 0 owns 0 and 3, fragment 1 owns 1 and 4, and fragment 2 owns 2 and 5.
#
#     0 --> 1 --> 4 <-- 2        and also 3 --> 1
#           |     |
#           v     v
#           5     3
DRAWN = {"src": [0, 1, 2, 1, 4, 3], "dst": [1, 4, 4, 5, 3, 1]}
# For each strategy in order, and each fragment: the vertices that get a message, and from where.
DELIVERIES = {
    "AlongOutgoingEdgeToOuterVertex": [[(4, 1)], [(0, 0), (2, 2), (3, 0)], [(1, 1)]],
    "AlongIncomingEdgeToOuterVertex": [[(1, 1)], [(3, 0), (5, 2)], [(4, 1)]],
    "AlongEdgeToOuterVertex": [
        [(1, 1), (4, 1)],
        [(0, 0), (2, 2), (3, 0), (5, 2)],
        [(1, 1), (4, 1)],
    ],
    "SyncOnOuterVertexAsTarget": [[(3, 1)], [(1, 0), (4, 2)], [(5, 1)]],
    "SyncOnOuterVertexAsSource": [[(0, 1), (3, 1)], [(1, 2), (4, 0)], [(2, 1)]],
    "SyncOnOuterVertex": [[(0, 1), (3, 1)], [(1, 0), (1, 2), (4, 0), (4, 2)], [(2, 1), (5, 1)]],
}


@graphscope.pie("int64", compile=False)
class Deliveries:
    """Every copy of every vertex takes its fragment's bit, and adds up the bits that arrive."""

    @staticmethod
    def Init(frag, context):
        context.init_value(frag.nodes(0), 0, 0, graphscope.PIEAggregateType.kSumAggregate)
        context.register_sync_buffer(
            0, graphscope.MessageStrategy[context.get_config("how").decode()]
        )

    @staticmethod
    def PEval(frag, context):
        for v in frag.nodes(0):
            context.set_node_value(v, 1 << frag.fid())

    @staticmethod
    def IncEval(frag, context):
        if context.superstep() == 2:
            bits = {
                int(frag.get_node_id(v)): context.get_node_value(v) - (1 << frag.fid())
                for v in frag.nodes(0)
            }
            context.partial_result = sorted(
                (v, f) for v in bits for f in range(3) if bits[v] >> f & 1
            )

    @staticmethod
    def Assemble(partial_results):
        return partial_results


def delivered(graph, strategy):
    return Deliveries()(graph, how=f"k{strategy}").result


@pytest.mark.parametrize("strategy", DELIVERIES)
def test_message_strategies(sessions, strategy):
    session = sessions(num_workers=3)
    assert delivered(session.load_from(DRAWN), strategy) == DELIVERIES[strategy]


@pytest.mark.parametrize(
    ("strategy", "mirrors", "edges", "works", "fails"),
    [
        ("BothInOut", [2, 4, 2], [3, 7, 2], "SyncOnOuterVertex", None),
        ("OnlyOut", [1, 2, 1], [2, 3, 1], "SyncOnOuterVertexAsTarget", "SyncOnOuterVertexAsSource"),
        ("OnlyIn", [1, 3, 1], [1, 4, 1], "SyncOnOuterVertexAsSource", "SyncOnOuterVertexAsTarget"),
    ],
)
def test_load_strategies_store_less(sessions, strategy, mirrors, edges, works, fails):
    session = sessions(num_workers=3)
    graph = session.load_from(DRAWN, load_strategy=strategy)
    stats = graph.partition_stats
    assert [fragment.mirrors for fragment in stats.fragments] == mirrors
    assert [fragment.edges for fragment in stats.fragments] == edges
    assert (stats.crossing_edges, stats.vertex_balance) == (5, 1)
    assert stats.replication_factor == pytest.approx(1 + sum(mirrors) / 6)
    assert delivered(graph, works) == DELIVERIES[works]
    if fails:
        with pytest.raises(InvalidArgumentError, match="did not load"):
            delivered(graph, fails)


RUNS_ON = {
    "only_out": {"bfs", "sssp", "wcc"},
    "only_in": {"wcc", "pagerank", "eigenvector_centrality", "katz_centrality"},
}


@settings(max_examples=20)
@given(cases.small_graphs(), st.sampled_from(list(RUNS_ON)), st.sampled_from([1, 3]))
def test_an_app_answers_rightly_or_asks_for_the_missing_edges(sessions, case, strategy, workers):
    graph = cases.load(sessions(num_workers=workers), case, load_strategy=strategy)
    for (name, parameters), expected in zip(
        cases.calls(case), cases.expected_answers(case), strict=True
    ):
        try:
            answer = cases.plain(cases.run(name, graph, **parameters))
        except InvalidArgumentError as error:
            assert "load_strategy='both_out_in'" in str(error)
            assert case.directed
            assert name not in RUNS_ON[strategy] or {
                "degree_threshold",
                "weight",
                "personalization",
            } & {*parameters}
        else:
            cases.assert_close(answer, expected, 1e-9, name)


def test_what_each_partitioner_promises(sessions):
    session, grid = sessions(num_workers=4), cases.grid_graph(False)
    graphs = {
        name: cases.load(session, grid, partitioner=name) for name in ("hash", "range", "metis")
    }
    owned = {name: probes.ask(session, probes.inner_ids, graph) for name, graph in graphs.items()}
    assert [{v % 4 for v in ids} for ids in owned["hash"]] == [{0}, {1}, {2}, {3}]
    assert [v for ids in owned["range"] for v in ids] == grid.vertices
    stats = {name: graph.partition_stats for name, graph in graphs.items()}
    assert stats["metis"].crossing_edges < stats["range"].crossing_edges < 3 * 60
    assert stats["metis"].edge_balance < 1.05
    for name, ids in owned.items():
        owner = {v: at for at, part in enumerate(ids) for v in part}
        assert stats[name].crossing_edges == sum(owner[u] != owner[v] for u, v, _ in grid.edges)

    # Most edges are among the lowest ids, so equal ranges of ids would be far from balanced.
    ends = (np.random.default_rng(1).random((20_000, 2)) ** 3 * 5000).astype(int)
    ranged = session.load_from(ends, partitioner="range").partition_stats
    assert ranged.edge_balance < 1.05 < 2 < ranged.vertex_balance


def test_metis_refuses_what_does_not_fit(sessions):
    session, constant = (
        sessions(num_workers=2),
        ("graphscope.engine.fragments.partitioners", "METIS_MAX_EDGES"),
    )
    before, _ = probes.ask(session, probes.set_constant, *constant, 5)
    with pytest.raises(InvalidArgumentError, match="up to 5 edges"):
        session.load_from(DRAWN, partitioner="metis")
    probes.ask(session, probes.set_constant, *constant, before)


def test_a_thin_cut_takes_few_rounds(sessions):
    graph = cases.load(sessions(num_workers=2), cases.grid_graph(False, 200), partitioner="range")
    hops = graphscope.bfs(graph, 201).to_numpy()
    depth = hops[hops < 2**63 - 1].max()
    assert graphscope.sssp(graph, 201).stats.rounds < depth / 20
    assert graphscope.wcc(graph).stats.rounds < depth / 20


def test_a_search_does_not_run_far_ahead_across_a_thick_cut(sessions):
    case = cases.grid_graph(False, 200)
    graph = cases.load(sessions(num_workers=2), case, partitioner="hash")
    assert graphscope.sssp(graph, 201).stats.messages < 4 * len(case.vertices)


def test_messages_are_combined(sessions):
    """A thousand edges from fragment 0 reach one vertex of fragment 1."""
    middle = np.arange(2, 2002, 2)
    edges = [
        np.r_[0 * middle, middle],
        np.r_[middle, 0 * middle + 1],
        np.r_[0 * middle, 3000 - middle],
    ]
    graph = sessions(num_workers=2).load_from(edges, load_strategy="only_out")
    assert graphscope.sssp(graph, 0).stats.messages == graphscope.bfs(graph, 0).stats.messages == 1


@pytest.mark.parametrize("name", ["p2p-31.e", "p2p-31.e.parquet", "p2p-31.e.orc"])
def test_each_worker_holds_its_share(sessions, p2p, name):
    session = sessions(num_workers=4)
    held = np.array(probes.ask(session, probes.rows_held, session.load_from(p2p / name)))
    assert held.sum(axis=0).tolist() == [62586, 147892]
    assert (held.max(axis=0) < 0.45 * held.sum(axis=0)).all()
