"""Groups of vertices, each named after one of its members.

With several vertex labels, that member's label is in the extra column ``r.label``. Vertices
compare by id, and then by their labels' order.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import Groups, VertexOrder

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.GROUPS, direction="Ignored", repeats="No effect")
def wcc(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """Weakly connected components.

    Ignores direction, weights, loops and parallel edges, and has no ties to break. Takes a
    property graph, whose labels count as one graph.

    Returns:
        The least id in each vertex's component. Strings compare by their code points. With several
        vertex labels, ``r.label`` is the label of that least vertex.

    >>> graph = graphscope.load_from({"src": [2, 3, 9], "dst": [1, 2, 8]})
    >>> graphscope.wcc(graph).to_numpy().tolist()
    [1, 1, 1, 8, 8]
    """
    return run(graph, "wcc", ordinals=VertexOrder()).context


@builtin(Meaning.GROUPS, direction="Ignored", repeats="Each votes")
def cdlp(graph: Graph, max_round: int = 10, **_: Unpack[Resumable]) -> Context:
    """Communities by label propagation, as LDBC Graphalytics defines it.

    Each vertex starts with its own id. In each round, all at once take the commonest value among
    their neighbours, and the least on a tie; one without neighbours keeps its own. Direction and
    weights are ignored, and every edge votes at both its ends: so parallel and reciprocal edges
    each count, and a loop counts twice. Takes a property graph, whose labels count as one graph.

    Args:
        max_round: The number of rounds.

    Returns:
        The id that names each vertex's community. With several vertex labels, ``r.label`` is the
        label of the vertex with that id.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 7, 8, 9], "dst": [2, 3, 1, 8, 9, 7]})
    >>> graphscope.cdlp(graph).to_numpy().tolist()
    [1, 1, 1, 7, 7, 7]
    """
    steps = checks.integer("max_round", max_round)
    return run(graph, "cdlp", ordinals=VertexOrder(), steps=steps).context


@builtin(
    Meaning.GROUPS, direction="Ignored", repeats="Each votes", context_type="labeled_vertex_data"
)
def lpa(graph: Graph, max_round: int = 10, **_: Unpack[Resumable]) -> Context:
    """`cdlp` over all labels of a property graph, to be read with selectors such as "r:person".

    Direction, weights, ties, loops and parallel edges are as in `cdlp`.

    Args:
        max_round: The number of rounds.

    Returns:
        The id that names each vertex's community.

    >>> edges = {"src": [1, 2], "dst": [7, 7]}
    >>> graph = graphscope.g().add_edges(edges, "bought", src_label="user", dst_label="item")
    >>> graphscope.lpa(graph, max_round=1).to_numpy("r:user").tolist()
    [7, 7]
    """
    steps = checks.integer("max_round", max_round)
    return run(graph, "cdlp", ordinals=VertexOrder(), steps=steps).context


@builtin(Meaning.OTHER, direction="Followed", repeats="Each counts")
def modularity(
    graph: Graph,
    context: Context | str,
    weight: str | None = None,
    resolution: float = 1,
    **_: Unpack[Resumable],
) -> float:
    """How much more weight lies within groups than chance would put there, as NetworkX defines it.

    A directed graph gets Leicht and Newman's form. Loops and parallel edges each count. Takes a
    property graph, whose labels count as one graph.

    Args:
        context: The groups: a result such as that of `wcc`, or the name of a vertex property.
        weight: An edge property. By default every edge weighs 1.
        resolution: Multiplies what chance would give, so higher values favour smaller groups.

    Returns:
        A float of at most 1. It is 0 for a graph without edges.

    >>> graph = graphscope.load_from({"src": [1, 3], "dst": [2, 4]}, directed=False)
    >>> graphscope.modularity(graph, graphscope.wcc(graph))
    0.5
    """
    outcome = run(
        graph,
        "modularity",
        groups=arguments.vertex_values(Groups, graph, "context", context),
        **arguments.both_weights(graph, weight),
        resolution=checks.number("resolution", resolution),
    )
    return float(outcome.scalars["modularity"])
