"""The shape of a graph as a whole."""

from __future__ import annotations

from typing import TYPE_CHECKING

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.api.results.fetching import held_by
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import EdgeOrder, VertexOrder
from graphscope.errors import CycleError, InvalidArgumentError
from graphscope.support.wording import shown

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
    was loaded first. If the graph has several labels, it runs over all of them together.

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


@builtin(Meaning.GROUPS, direction="Followed", repeats="No effect")
def scc(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """Strongly connected components: the groups in which each vertex has a path to each other.

    Without direction they are those of `wcc`. Ignores weights, loops and parallel edges. If the
    graph has several labels, it runs over all of them together.

    Returns:
        The least id in each vertex's component. With several vertex labels, ``r.label`` is the
        label of that vertex.

    >>> graph = graphscope.load_from({"src": [1, 2, 2], "dst": [2, 1, 3]})
    >>> graphscope.scc(graph).to_numpy().tolist()
    [1, 1, 3]
    """
    kernel = "scc" if held_graph(graph).summary.settings.directed else "wcc"
    return run(graph, kernel, ordinals=VertexOrder()).context


@builtin(Meaning.DISTANCES, direction="Followed", repeats="A loop is a cycle")
def topological_generations(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """Each vertex's place in an order in which all edges run forwards.

    Generation 0 has the vertices without incoming edges, and each next one those whose incoming
    edges all come from earlier ones. If the graph has several labels, it runs over all of them
    together.

    Returns:
        int64 generations.

    Raises:
        CycleError: There is no such order. Its `cycle` has the ids around one cycle.

    >>> graph = graphscope.load_from({"src": [1, 2, 1], "dst": [2, 3, 3]})
    >>> graphscope.topological_generations(graph).to_numpy().tolist()
    [0, 1, 2]
    """
    if not held_graph(graph).summary.settings.directed:
        raise InvalidArgumentError(
            "topological_generations needs a directed graph; load it with directed=True"
        )
    context = run(graph, "topological_generations", ordinals=VertexOrder()).context
    if held_by(context).scope.rows == "vertex":
        return context
    backwards = arguments.listed_vertices(context)
    cycle = backwards[backwards.index(backwards[-1]) :][::-1]
    named = (
        [*map(shown, cycle)]
        if len(cycle) <= 12
        else [*map(shown, cycle[:10]), "...", shown(cycle[-1])]
    )
    error = CycleError(
        f"the graph has the cycle {' -> '.join(named)}, so it has no topological order; remove an "
        "edge of it, or find all cycles' vertices with scc"
    )
    error.cycle = cycle[:-1]
    raise error
