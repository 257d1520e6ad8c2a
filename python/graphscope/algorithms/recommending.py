"""Which vertices are alike, or near each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import VertexOrder, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.OTHER, direction="As chosen", repeats="Ignored", context_type="table")
def node_similarity(
    graph: Graph,
    metric: str = "jaccard",
    k: int = 10,
    direction: str = "out",
    **_: Unpack[Resumable],
) -> Context:
    """For each vertex, the k others whose neighbours are most like its own.

    Only vertices with a neighbour in common are compared, so in a bipartite graph each is compared
    with its own side. Ties go to the lesser id. Ignores weights, loops and parallel edges. If the
    graph has several labels, it runs over all of them together. The work is the sum of the squared
    degrees.

    Args:
        metric: For sets of neighbours A and B, "jaccard" is the size of their intersection over
            that of their union, "cosine" is that size over sqrt(|A| |B|), and "adamic_adar" adds
            1 / ln(n) for each common neighbour, where n vertices have it as a neighbour.
        k: How many to keep for each vertex.
        direction: Which edges make neighbours in a directed graph. With edges from users to items,
            "out" compares users and "in" compares items; "both" ignores direction.

    Returns:
        A table of ``src``, ``dst`` and the float64 ``similarity``. It is ordered by ``src``, best
        first. With several vertex labels it also has ``src_label`` and ``dst_label``.

    >>> bought = {"src": ["ann", "ann", "bob"], "dst": ["jam", "tea", "tea"]}
    >>> graphscope.node_similarity(graphscope.load_from(bought)).to_dataframe()
       src  dst  similarity
    0  ann  bob         0.5
    1  bob  ann         0.5
    """
    return run(
        graph,
        "node_similarity",
        ordinals=VertexOrder(),
        direction=checks.one_of("direction", direction, ["out", "in", "both"]),
        metric=checks.one_of("metric", metric, ["jaccard", "cosine", "adamic_adar"]),
        k=checks.integer("k", k, 1),
    ).context


@builtin(Meaning.OTHER, direction="Followed", repeats="Each counts", context_type="table")
def random_walks(
    graph: Graph,
    length: int = 10,
    walks_per_vertex: int = 1,
    src: Any = None,
    weight: str | None = None,
    p: float = 1,
    q: float = 1,
    seed: int | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """Random walks along the edges, as DeepWalk and node2vec take them.

    A step picks one of the outgoing edges, in proportion to its weight. That is divided by p for an
    edge back to the vertex before, and by q for an edge to a vertex that the one before has no edge
    to. If the graph has several labels, it runs over all of them together.

    Args:
        length: The number of vertices on a walk, with its first.
        walks_per_vertex: How many start at each.
        src: The ids to start at. By default, all.
        weight: An edge property. By default every edge weighs 1.
        p: Above 1, a walk is less likely to turn back.
        q: Above 1 it stays near, and below 1 it heads away.
        seed: Any integer. By default it is 0.

    Returns:
        A table with a row for each walk, and the ids in the columns ``step_0``, ``step_1`` and so
        on. Rows are in the order of their first ids. A walk has nulls after a dead end.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [2, 3, 1]})
    >>> graphscope.random_walks(graph, length=4, src=[1, 2]).to_numpy().tolist()
    [[1, 2, 3, 1], [2, 3, 1, 2]]
    """
    return run(
        graph,
        "random_walks",
        ordinals=VertexOrder(),
        starts=None if src is None else arguments.vertices(graph, "src", src),
        length=checks.integer("length", length, 1, 100_000),
        repeats=checks.integer("walks_per_vertex", walks_per_vertex, 1, 2**30),
        weights=Weight(arguments.named_weight(graph, weight)),
        p=checks.number("p", p, 1e-9, 1e9),
        q=checks.number("q", q, 1e-9, 1e9),
        seed=arguments.seed(seed),
    ).context
