"""Built-ins under GraphScope's own names and signatures, as thin layers on the others."""

from __future__ import annotations

from typing import TYPE_CHECKING

from graphscope.algorithms import arguments
from graphscope.algorithms.centrality import pagerank
from graphscope.algorithms.cohesion import clustering
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import Numbers
from graphscope.engine.runs.selection import Item
from graphscope.errors import InvalidArgumentError

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.SCORES, direction="Followed", repeats="Each counts")
def pagerank_nx(
    graph: Graph,
    alpha: float = 0.85,
    max_iter: int = 100,
    tol: float = 1e-6,
    **_: Unpack[Resumable],
) -> Context:
    """`pagerank` without weights, until it settles by NetworkX's rule.

    That rule loosens as the graph grows, so `pagerank` with a tolerance is the better choice.

    Args:
        alpha: The damping factor, from 0 to 1.
        max_iter: Stops with a `ConvergenceWarning` after this many steps beyond the first.
        tol: Stops once the ranks change by less than this on average.

    Returns:
        float64 ranks that sum to 1.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [3, 3, 1]})
    >>> graphscope.pagerank_nx(graph).to_numpy().round(2).tolist()
    [0.46, 0.05, 0.49]
    """
    return run(
        graph,
        "pagerank",
        damping=checks.number("alpha", alpha, 0, 1),
        steps=checks.integer("max_iter", max_iter) + 1,
        tolerance=checks.number("tol", tol, 0) * arguments.vertex_count(graph),
        drops_dangling=False,
        start=None,
    ).context


@builtin(Meaning.SCORES, direction="Followed", repeats="Each counts", aliases=["pagerank_push_opt"])
def pagerank_push(
    graph: Graph, delta: float = 0.85, max_round: int = 10, **_: Unpack[Resumable]
) -> Context:
    """`pagerank` for a number of rounds.

    Args:
        delta: The damping factor, from 0 to 1.
        max_round: The number of rounds.

    Returns:
        float64 ranks that sum to 1.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 1]})
    >>> graphscope.pagerank_push(graph).to_numpy().tolist()
    [0.5, 0.5]
    """
    return pagerank(graph, delta, checks.integer("max_round", max_round))


pagerank_push_opt = pagerank_push


@builtin(Meaning.SCORES, direction="Ignored", repeats="Ignored")
def k_shell(graph: Graph, k: int, **_: Unpack[Resumable]) -> Context:
    """Marks the vertices that are in the k-core and not in the next.

    Direction, loops and parallel edges are as in `k_core`.

    Args:
        k: The core.

    Returns:
        int32: 1 for members and 0 for the rest.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]})
    >>> graphscope.k_shell(graph, k=1).to_numpy().tolist()
    [0, 0, 0, 1]
    """
    return run(graph, "core_number", counts_both_ways=False, shell=checks.integer("k", k)).context


@builtin(Meaning.OTHER, direction="Followed", repeats="Ignored", context_type="tensor")
def avg_clustering(
    graph: Graph, degree_threshold: float = 10**9, **_: Unpack[Resumable]
) -> Context:
    """The mean of `clustering` over all vertices.

    Args:
        degree_threshold: As in `clustering`.

    Returns:
        A tensor with one float64.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]}, directed=False)
    >>> graphscope.avg_clustering(graph).to_numpy("r", axis=0).round(2).tolist()
    [0.58]
    """
    values = arguments.vertex_values(
        Numbers, graph, "clustering", clustering(graph, degree_threshold)
    )
    return run(graph, "mean", values=values).context


@builtin(
    Meaning.OTHER,
    direction="Followed",
    repeats="Each counts",
    context_type="labeled_vertex_property",
)
def lpa_u2i(graph: Graph, max_round: int = 10, **_: Unpack[Resumable]) -> Context:
    """Spreads two scores from users to their items, and back.

    The first vertex label holds the users, whose first two properties are the scores. The first
    edge label runs from users to items, and its first property is the weight w. An item's score is
    the sum of w x over its users. A user with d edges then takes (the sum of w y over its items,
    less d x) / (the sum of its items' numbers of users, less d). A score of exactly 0 or 1 stays.

    Args:
        max_round: The first round only starts, and each two after it are one step.

    Returns:
        The float64 columns ``r.label_0`` and ``r.label_1``. Items have their sums there.

    >>> users = {"id": [1, 2], "a": [1.0, 0.5], "b": [0.0, 0.5]}
    >>> bought = {"src": [1, 2], "dst": [7, 7], "w": [1.0, 1.0]}
    >>> graph = graphscope.g().add_vertices(users, "user")
    >>> graph = graph.add_edges(bought, "bought", src_label="user", dst_label="item")
    >>> graphscope.lpa_u2i(graph).to_numpy("r:user.label_0").tolist()
    [1.0, 1.0]
    """
    summary, steps = (
        held_graph(graph).summary,
        max(0, checks.integer("max_round", max_round) - 1) // 2,
    )
    labels, edges = [*summary.vertices.values()][:2], [*summary.edges.values()][:1]
    if not (
        len(labels) == 2
        and graph.is_directed()
        and len(labels[0].data_properties()) >= 2
        and edges
        and edges[0].relations == ((labels[0].name, labels[1].name),)
        and edges[0].data_properties()
    ):
        raise InvalidArgumentError(
            "lpa_u2i needs a directed graph whose first vertex label, the users, has two "
            "properties, and whose first edge label runs from those to the second vertex label "
            f"and has a weight; got {graph!r}"
        )
    part = graph.project({label.name: None for label in labels}, {edges[0].name: None})
    first, second = (
        Numbers(
            f"the property {own.name!r}",
            {labels[0].name: [Item("property", own.name)], labels[1].name: [Item("zero")]},
            held_graph(part).remote,
        )
        for own in labels[0].data_properties()[:2]
    )
    weights = arguments.both_weights(part, edges[0].data_properties()[0].name, may_be_negative=True)
    return run(part, "lpa_u2i", first=first, second=second, **weights, steps=steps).context
