"""The shape of a graph as a whole."""

from __future__ import annotations

from typing import TYPE_CHECKING

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import EdgeOrder, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(
    Meaning.OTHER, direction="Ignored", repeats="The lightest counts", context_type="edge_data"
)
def minimum_spanning_forest(
    graph: Graph, weight: str | None = None, **_: Unpack[Resumable]
) -> Context:
    """Marks the edges that join each component at the least total weight.

    Ignores direction, and never takes a loop. Of edges with equal weights it prefers the one that
    was loaded first. Takes a property graph, whose labels count as one graph.

    Args:
        weight: An edge property, which may be negative. By default every edge weighs 1.

    Returns:
        A boolean for each edge.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [2, 3, 1], "km": [4, 9, 2]})
    >>> graphscope.minimum_spanning_forest(graph, "km").to_dataframe()
       src  dst  result
    0    1    2    True
    1    2    3   False
    2    3    1    True
    """
    weights = arguments.both_weights(graph, weight, may_be_negative=True)
    return run(graph, "minimum_spanning_forest", **weights, edge_order=EdgeOrder()).context


@builtin(Meaning.OTHER, direction="Followed", repeats="Each counts")
def average_degree_connectivity(
    graph: Graph,
    source: str = "in+out",
    target: str = "in+out",
    weight: str | None = None,
    **_: Unpack[Resumable],
) -> dict[int, float]:
    """For each degree, the mean degree of the neighbours of the vertices that have it.

    As in NetworkX, the neighbours are those with an edge to the vertex if `source` is "in", and
    otherwise those that it has an edge to. Each parallel edge counts, and an undirected loop counts
    twice. Takes a property graph, whose labels count as one graph.

    Args:
        source: The degree that vertices are grouped by: "in", "out" or "in+out". It makes no
            difference in an undirected graph.
        target: The degree that is taken of the neighbours, likewise.
        weight: An edge property to weigh the mean by.

    Returns:
        A dict from degrees to floats.

    >>> graph = graphscope.load_from({"src": [1, 1, 1], "dst": [2, 3, 4]}, directed=False)
    >>> graphscope.average_degree_connectivity(graph)
    {1: 3.0, 3: 1.0}
    """
    name = arguments.named_weight(graph, weight)
    kinds = {
        key: checks.one_of(key, value, ["in", "out", "in+out"])
        for key, value in (("source", source), ("target", target))
    }
    if not graph.is_directed():
        kinds = dict.fromkeys(kinds, "out")
    table = run(
        graph,
        "degree_connectivity",
        **kinds,
        out_weights=Weight(name if kinds["source"] != "in" else None, "out", may_be_negative=True),
        in_weights=Weight(name if kinds["source"] != "out" else None, "in", may_be_negative=True),
    ).context.to_arrow()
    return dict(zip(table["degree"].to_pylist(), table["mean"].to_pylist(), strict=True))
