"""Which vertices are alike, or near each other."""

from __future__ import annotations

from typing import TYPE_CHECKING

from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import VertexOrder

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
    with its own side. Ties go to the lesser id. Ignores weights, loops and parallel edges. Takes a
    property graph, whose labels count as one graph. The work is the sum of the squared degrees.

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
