"""Local ids get locality where the ids have none, and no answer depends on that."""

import functools

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import graphscope
import probes

COUNT = 300 * 300


@functools.cache
def edges(kind):
    random = np.random.default_rng(4)
    if kind in ("grid", "shuffled grid"):
        cells = np.arange(COUNT).reshape(300, 300)
        ends = np.c_[
            [cells[:-1].ravel(), cells[1:].ravel()], [cells[:, :-1].ravel(), cells[:, 1:].ravel()]
        ]
    else:
        sources = np.repeat(np.arange(COUNT), 6)
        is_far = random.random(len(sources)) < (0.15 if kind == "communities" else 1)
        near = sources // 200 * 200 + random.integers(200, size=len(sources))
        ends = np.array(
            [sources, np.where(is_far, random.integers(COUNT, size=len(sources)), near)]
        )
    if kind != "grid":
        ends = random.permutation(COUNT)[random.permutation(ends, axis=1)]
    return {"src": ends[0], "dst": ends[1], "w": random.integers(1, 100_000, ends.shape[1])}


def local_ids(session, kind):
    ids = probes.ask(session, probes.inner_ids, session.load_from(edges(kind), directed=False))
    return [np.array(own) for own in ids]


@pytest.mark.parametrize("kind", ["shuffled grid", "communities"])
def test_neighbours_come_near_each_other(sessions, kind):
    (ids,) = local_ids(sessions(threads_per_worker=3), kind)
    places = np.argsort(ids)
    assert np.median(abs(places[edges(kind)["src"]] - places[edges(kind)["dst"]])) < 500
    assert (local_ids(sessions(threads_per_worker=1), kind)[0] == ids).all()
    for rank, own in enumerate(local_ids(sessions(num_workers=3), kind)):
        assert (own == ids[ids % 3 == rank]).all()


@pytest.mark.parametrize("kind", ["grid", "random"])
def test_the_order_of_ids_stays_where_nothing_is_to_gain(sessions, kind):
    assert (local_ids(sessions(), kind)[0] == np.arange(COUNT)).all()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", ["shuffled grid", "communities"])
def test_answers_are_scipy_s(sess, kind, directed):
    graph, (sources, targets, weights) = (
        sess.load_from(edges(kind), directed=directed),
        edges(kind).values(),
    )
    lightest = np.lexsort([weights, targets, sources])
    lightest = lightest[np.diff(sources[lightest] * COUNT + targets[lightest], prepend=-1) != 0]
    matrix = sparse.csr_array(
        (weights[lightest], (sources[lightest], targets[lightest])), (COUNT, COUNT)
    )
    expected = csgraph.dijkstra(matrix, directed, 7)
    np.testing.assert_array_equal(graphscope.sssp(graph, 7).to_numpy(), expected)
    hops = graphscope.bfs(graph, 7).to_numpy()
    expected = csgraph.dijkstra(matrix, directed, 7, unweighted=True)
    np.testing.assert_array_equal(np.where(hops < COUNT, hops, np.inf), expected)
    groups = csgraph.connected_components(matrix, directed=False)[1]
    least = np.unique(groups, return_index=True)[1]
    np.testing.assert_array_equal(graphscope.wcc(graph).to_numpy(), least[groups])


@pytest.mark.parametrize("heavy", [2**31 - 1, 2**31, 2**32 - 1])
def test_distances_beyond_32_bits(sess, heavy):
    graph = sess.load_from({"src": [0, 1, 2, 3], "dst": [1, 2, 3, 4], "w": [heavy] * 4})
    assert graphscope.sssp(graph, 0, "w").to_numpy().tolist() == [heavy * hops for hops in range(5)]


def test_narrow_storage_does_not_show(sess, tmp_path):
    count = 30_000
    columns = {"src": np.arange(count), "dst": np.arange(count)[::-1], "w": np.arange(count) % 200}
    graph = sess.load_from(columns).add_edges({"src": [0], "dst": [1], "w": [-(2**40)]})
    sess.load_from(columns, directed=False).to_directed().save_to(tmp_path / "both ways")
    for own, expected in (
        (graph, [*columns["w"], -(2**40)]),
        (graphscope.Graph.load_from(tmp_path / "both ways", sess), [*columns["w"]] * 2),
    ):
        assert (
            str(own.schema.get_edge_properties("_")[0].type) == own.to_numpy("e.w").dtype == "int64"
        )
        assert own.to_numpy("e.w").tolist() == expected
