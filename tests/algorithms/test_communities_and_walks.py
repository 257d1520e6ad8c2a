"""What the random algorithms promise beyond their oracles."""

from collections import Counter

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import graphscope

COUNT, SIZE = 30_000, 100


@pytest.fixture(scope="module")
def planted():
    """Too large to be gathered. Three in four edges stay within a group."""
    random = np.random.default_rng(2)
    sources = random.integers(COUNT, size=8 * COUNT)
    near = sources // SIZE * SIZE + random.integers(SIZE, size=len(sources))
    far = random.integers(COUNT, size=len(sources))
    targets, ids = np.where(random.random(len(far)) < 0.75, near, far), random.permutation(COUNT)
    teams = {"id": ids, "team": np.arange(COUNT) // SIZE}
    return {"src": ids[sources], "dst": ids[targets]}, teams


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", [graphscope.louvain, graphscope.leiden])
def test_planted_groups_on_one_worker_and_several(sessions, planted, method, directed):
    graphs = [sessions(num_workers=count).load_from(*planted, directed) for count in (1, 3)]
    results = [method(graph, seed=1) for graph in graphs]
    alone, together = map(graphscope.modularity, graphs, results)
    assert together == pytest.approx(alone, rel=0.01)
    assert alone > 0.99 * graphscope.modularity(graphs[0], "team")
    for groups in (own.to_numpy() for own in results if method is graphscope.leiden):
        sources, targets = planted[0].values()
        inside = groups[sources] == groups[targets]
        links = sparse.coo_array((inside[inside], (sources[inside], targets[inside])), (COUNT,) * 2)
        assert csgraph.connected_components(links, directed=False)[0] == len(set(groups))


@pytest.mark.parametrize("method", [graphscope.louvain, graphscope.leiden])
def test_the_same_groups_on_any_number_of_threads(sessions, planted, method):
    graphs = (sessions(threads_per_worker=count).load_from(*planted) for count in (1, 3))
    np.testing.assert_array_equal(*(method(graph, seed=2).to_numpy() for graph in graphs))


def test_a_higher_resolution_gives_more_groups(sessions, planted):
    graph = sessions().load_from(*planted, directed=False)
    few, many = (len(set(graphscope.leiden(graph, resolution=r).to_numpy())) for r in (0.5, 5))
    assert few < many


def test_steps_follow_node2vec_s_odds(sess):
    edges = {"src": [0, 1, 1, 0], "dst": [1, 2, 3, 2], "w": [1, 3, 2, 0]}
    graph = sess.load_from(edges, directed=False)
    walks = graphscope.random_walks(graph, 3, 20_000, src=0, weight="w", p=0.25, q=2).to_numpy()
    assert set(walks[:, 1]) == {1}
    odds = {0: 1 / 0.25, 2: 3, 3: 2 / 2}  # back, beside the vertex before, and away
    shares = {v: count / len(walks) for v, count in Counter(walks[:, 2].tolist()).items()}
    assert shares == pytest.approx({v: own / 8 for v, own in odds.items()}, abs=0.015)


def test_the_seed_picks_the_walks(sessions, planted):
    graph = sessions().load_from(*planted, directed=False)
    first, again, other = (graphscope.random_walks(graph, 4, seed=s).to_arrow() for s in (1, 1, 2))
    assert first == again != other
