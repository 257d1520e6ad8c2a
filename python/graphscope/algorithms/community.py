"""Groups of vertices, each named after one of its members.

With several vertex labels, that member's label is in the extra column ``r.label``. Vertices
compare by id, and then by their labels' order.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import Groups, VertexOrder
from graphscope.errors import InvalidArgumentError

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(
    Meaning.GROUPS,
    direction="Ignored",
    repeats="No effect",
    aliases=["wcc_auto", "wcc_opt", "wcc_projected"],
)
def wcc(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """Weakly connected components.

    Ignores direction, weights, loops and parallel edges, and has no ties to break. If the graph has
    several labels, it runs over all of them together.

    Returns:
        The least id in each vertex's component. Strings compare by their code points. With several
        vertex labels, ``r.label`` is the label of that least vertex.

    >>> graph = graphscope.load_from({"src": [2, 3, 9], "dst": [1, 2, 8]})
    >>> graphscope.wcc(graph).to_numpy().tolist()
    [1, 1, 1, 8, 8]
    """
    return run(graph, "wcc", ordinals=VertexOrder()).context


wcc_auto = wcc_opt = wcc_projected = wcc


@builtin(Meaning.GROUPS, direction="Ignored", repeats="Each votes")
def cdlp(graph: Graph, max_round: int = 10, **_: Unpack[Resumable]) -> Context:
    """Communities by label propagation, as LDBC Graphalytics defines it.

    Each vertex starts with its own id. In each round, all at once take the commonest value among
    their neighbours, and the least on a tie; one without neighbours keeps its own. Direction and
    weights are ignored, and every edge votes at both its ends: so parallel and reciprocal edges
    each count, and a loop counts twice. If the graph has several labels, it runs over all of them
    together.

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

    A directed graph gets Leicht and Newman's form. Loops and parallel edges each count. If the
    graph has several labels, it runs over all of them together.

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
    groups = arguments.vertex_values(Groups, graph, "context", context)
    resolution = checks.number("resolution", resolution)
    shares = run(
        graph, "modularity", groups=groups, **arguments.both_weights(graph, weight)
    ).scalars
    return float(shares["within"] - resolution * shares["by_chance"])


@builtin(Meaning.GROUPS, direction="Followed", repeats="Each counts")
def leiden(
    graph: Graph,
    weight: str | None = None,
    resolution: float = 1,
    seed: int | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """Connected communities of high `modularity`, by the Leiden method.

    A seed gives the same result on any number of threads. On another number of workers, a large
    graph gets other communities of about the same modularity. Loops and parallel edges each count.
    If the graph has several labels, it runs over all of them together.

    Args:
        weight: An edge property. By default every edge weighs 1.
        resolution: Higher values give smaller communities.
        seed: Any integer. By default it is 0.

    Returns:
        The least id in each vertex's community. With several vertex labels, ``r.label`` is the
        label of that vertex.

    >>> edges = {"src": [1, 2, 3, 3, 4, 5, 6], "dst": [2, 3, 1, 4, 5, 6, 4]}
    >>> graphscope.leiden(graphscope.load_from(edges, directed=False)).to_numpy().tolist()
    [1, 1, 1, 4, 4, 4]
    """
    return _by_modularity(graph, weight, resolution, seed, refines=True)


@builtin(Meaning.GROUPS, direction="Followed", repeats="Each counts")
def louvain(
    graph: Graph,
    min_progress: int = 1000,
    progress_tries: int = 1,
    weight: str | None = None,
    resolution: float = 1,
    seed: int | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """Communities of high `modularity`, by the Louvain method.

    It works as `leiden` does, except that a community need not be connected.

    Args:
        min_progress: GraphScope's, and ignored: a level ends when its sweeps gain little.
        progress_tries: Also GraphScope's, and ignored.
        weight: An edge property. By default every edge weighs 1.
        resolution: Higher values give smaller communities.
        seed: Any integer. By default it is 0.

    Returns:
        The least id in each vertex's community.

    >>> edges = {"src": [1, 2, 3, 3, 4, 5, 6], "dst": [2, 3, 1, 4, 5, 6, 4]}
    >>> graphscope.louvain(graphscope.load_from(edges, directed=False)).to_numpy().tolist()
    [1, 1, 1, 4, 4, 4]
    """
    if isinstance(min_progress, str):
        raise InvalidArgumentError(
            f"louvain takes its weight as a keyword: weight={min_progress!r}"
        )
    checks.integer("min_progress", min_progress)
    checks.integer("progress_tries", progress_tries)
    return _by_modularity(graph, weight, resolution, seed, refines=False)


def _by_modularity(graph: Graph, weight: Any, resolution: Any, seed: Any, refines: bool) -> Context:
    return run(
        graph,
        "louvain",
        ordinals=VertexOrder(),
        **arguments.both_weights(graph, weight),
        resolution=checks.number("resolution", resolution, 0),
        seed=arguments.seed(seed),
        refines=refines,
        start=None,
    ).context


@builtin(Meaning.GROUPS, direction="Ignored", repeats="Each votes, but for loops")
def label_propagation(
    graph: Graph, weight: str | None = None, seed: int | None = None, **_: Unpack[Resumable]
) -> Context:
    """Communities in which no vertex has more edges to another than to its own.

    Vertices take the commonest label among their neighbours, in random turns, until none changes.
    Ignores direction and loops, and each parallel edge votes. If the graph has several labels, it
    runs over all of them together.

    Args:
        weight: An edge property that weighs the votes.
        seed: Any integer. By default it is 0.

    Returns:
        The least id in each vertex's community.

    >>> graph = graphscope.load_from({"src": [1, 8], "dst": [2, 9]})
    >>> graphscope.label_propagation(graph).to_numpy().tolist()
    [1, 1, 8, 8]
    """
    weights = arguments.both_weights(graph, weight)
    return run(
        graph, "label_propagation", ordinals=VertexOrder(), **weights, seed=arguments.seed(seed)
    ).context
