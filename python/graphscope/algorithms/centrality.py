"""Scores of how central each vertex is."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import VertexOrder, Weight
from graphscope.errors import ConvergenceWarning
from graphscope.support.wording import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

_UNSETTLED_RANK = 0.01


@builtin(Meaning.SCORES, direction="As chosen", repeats="Each counts")
def degree(
    graph: Graph, direction: str = "both", weight: str | None = None, **_: Unpack[Resumable]
) -> Context:
    """The number of edges at each vertex, or the sum of their weights.

    Each parallel edge counts, and a loop counts at both its ends. If the graph has several labels,
    it runs over all of them together.

    Args:
        direction: "in", "out", or "both" for their sum. In an undirected graph they are the same.
        weight: An edge property to add up. By default each edge counts 1.

    Returns:
        int64 degrees, or float64 for a weight that is no integer.

    >>> graph = graphscope.load_from({"src": [1, 1], "dst": [2, 3], "km": [5, 7]})
    >>> graphscope.degree(graph, weight="km").to_numpy().tolist()
    [12, 5, 7]
    """
    name = arguments.named_weight(graph, weight)
    direction = checks.one_of("direction", direction, ["in", "out", "both"])
    counts_in = direction != "out" and graph.is_directed()
    counts_out = direction != "in" or not graph.is_directed()
    return run(
        graph,
        "degree",
        counts_in=counts_in,
        counts_out=counts_out,
        in_weights=Weight(name if counts_in else None, "in", is_wide=True),
        out_weights=Weight(name if counts_out else None, "out", is_wide=True),
    ).context


@builtin(Meaning.SCORES, direction="As chosen", repeats="Each counts")
def degree_centrality(
    graph: Graph, centrality_type: str = "both", **_: Unpack[Resumable]
) -> Context:
    """Each vertex's degree over n - 1, or 1 if it is the only vertex.

    Each parallel edge counts, and a loop counts as one edge in and one out. An undirected edge has
    both directions, so "both" gives twice the degree there. Weights are ignored, and there are no
    ties to break. If the graph has several labels, it runs over all of them together.

    Args:
        centrality_type: "in", "out", or "both" for their sum.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 1], "dst": [2, 3]})
    >>> graphscope.degree_centrality(graph, "out").to_numpy().tolist()
    [1.0, 0.0, 0.0]
    """
    kind = checks.one_of("centrality_type", centrality_type, ["in", "out", "both"])
    return run(graph, "degree_centrality", counts_in=kind != "out", counts_out=kind != "in").context


@builtin(Meaning.SCORES, direction="Followed", repeats="Each counts")
def pagerank(
    graph: Graph,
    delta: float = 0.85,
    max_round: int | None = None,
    tolerance: float | None = None,
    weight: str | None = None,
    personalization: Any = None,
    **_: Unpack[Resumable],
) -> Context:
    """PageRank, by default after ten rounds, as LDBC Graphalytics defines it.

    Rank starts at 1/n and flows in the direction of the edges, or both ways if the graph is
    undirected. The rank of a vertex without outgoing edges is spread over all vertices. Loops and
    parallel edges each carry a share; an undirected loop carries two. If the graph has several
    labels, it runs over all of them together.

    Args:
        delta: The damping factor, from 0 to 1.
        max_round: The exact number of rounds, or with a tolerance the most. If neither is given
            there are ten, and a `ConvergenceWarning` if the last moved over 1% of the rank.
        tolerance: Goes on until a round changes the ranks by no more than this in total.
        weight: An edge property, in proportion to which a vertex shares out its rank.
        personalization: Where the jumps go, and with them the rank of vertices without edges: ids,
            or a mapping from ids to weights. By default, to all vertices alike.

    Returns:
        float64 ranks that sum to 1.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [3, 3, 1]})
    >>> graphscope.pagerank(graph, tolerance=1e-6).to_numpy().round(2).tolist()
    [0.46, 0.05, 0.49]
    """
    damping = checks.number("delta", delta, 0, 1)
    rounds = None if max_round is None else checks.integer("max_round", max_round)
    steps = 10
    if tolerance is not None:
        tolerance, steps = checks.number("tolerance", tolerance, 0), _rounds_to_settle(damping)
    options: dict[str, Any] = {"drops_dangling": False}
    if is_general := (arguments.named_weight(graph, weight) or personalization is not None):
        jumps = (
            None
            if personalization is None
            else arguments.shares(graph, "personalization", personalization)
        )
        options = {**arguments.both_weights(graph, weight), "jumps": jumps}
    context, scalars = run(
        graph,
        "personalized_pagerank" if is_general else "pagerank",
        damping=damping,
        steps=steps if rounds is None else rounds,
        tolerance=tolerance,
        start=None,
        **options,
    )
    if rounds is None and tolerance is None and (moved := scalars["last_change"]) > _UNSETTLED_RANK:
        warn(
            f"after pagerank's default ten rounds, {moved:.1%} of the rank was still "
            "moving; pass tolerance=1e-6 for settled ranks, or max_round=10 if ten are meant",
            ConvergenceWarning,
        )
    return context


def _rounds_to_settle(damping: float) -> int:
    """Each round shrinks the change by the damping factor, until only rounding errors are left."""
    return 10_000 if damping == 1 else 10 + int(math.log(1e-17) / math.log(max(damping, 0.1)))


@builtin(Meaning.SCORES, direction="Followed", repeats="Each counts")
def eigenvector_centrality(
    graph: Graph,
    tolerance: float = 1e-6,
    max_round: int = 100,
    weight: str | bool | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """The dominant eigenvector of the adjacency matrix, by power iteration.

    From 1/n, each step adds to a vertex the weighted scores of its in-neighbours (all neighbours,
    without direction), and scales the vector to length 1. Loops and parallel edges each count; an
    undirected loop counts twice. There are no ties to break. If the graph has several labels, it
    runs over all of them together.

    Weights far below 1 would barely move the scores, and those far above can make them swing. In
    either case the steps are taken again, with the weights scaled to a mean near 1.

    Args:
        tolerance: Stops once the scores change by less than this on average.
        max_round: Stops with a `ConvergenceWarning` after this many steps beyond the first.
        weight: An edge property. By default it is the edges' only property if that is a number,
            and otherwise every edge weighs 1. False weighs every edge 1.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]}, directed=False)
    >>> graphscope.eigenvector_centrality(graph).to_numpy().round(2).tolist()
    [0.5, 0.71, 0.5]
    """
    return run(
        graph,
        "eigenvector_centrality",
        weights=Weight(arguments.guessed_weight(graph, weight), "in", may_be_negative=True),
        tolerance=checks.number("tolerance", tolerance, 0),
        steps=checks.integer("max_round", max_round) + 1,
    ).context


@builtin(Meaning.SCORES, direction="Followed", repeats="Each counts")
def katz_centrality(
    graph: Graph,
    alpha: float = 0.1,
    beta: float = 1.0,
    tolerance: float = 1e-6,
    max_round: int = 100,
    normalized: bool = True,
    degree_threshold: float = 1e9,
    weight: str | bool | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """Katz centrality: the walks that end at each vertex, with longer ones counting less.

    From 0, each step sets a score to beta plus alpha times the weighted scores of the vertex's
    in-neighbours (all neighbours, without direction). Loops and parallel edges each count; an
    undirected loop counts twice. There are no ties to break. If the graph has several labels, it
    runs over all of them together.

    Args:
        alpha: It converges only if this is below 1 / the matrix's largest eigenvalue. If the
            scores are still growing at the end, the `ConvergenceWarning` names a bound.
        beta: The score that each vertex gets for free.
        tolerance: Stops once the scores change by less than this on average.
        max_round: Stops with a `ConvergenceWarning` after this many steps.
        normalized: Scales the result to length 1.
        degree_threshold: A vertex with more edges than this stays at 0. From the default up, only
            the edges that the graph's load strategy keeps with the vertex are counted.
        weight: An edge property. By default it is the edges' only property if that is a number,
            and otherwise every edge weighs 1. False weighs every edge 1.

    Returns:
        float64 scores.

    Raises:
        InvalidArgumentError: The scores overflow, because alpha is far too large.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]})
    >>> graphscope.katz_centrality(graph, normalized=False).to_numpy().round(2).tolist()
    [1.0, 1.1, 1.11]
    """
    name = arguments.guessed_weight(graph, weight)
    threshold = checks.number("degree_threshold", degree_threshold, 0, finite=False)
    context, scalars = run(
        graph,
        "katz_centrality",
        weights=Weight(name, "in", may_be_negative=True),
        tolerance=checks.number("tolerance", tolerance, 0),
        steps=checks.integer("max_round", max_round),
        alpha=(alpha := checks.number("alpha", alpha)),
        beta=checks.number("beta", beta),
        normalized=checks.flag("normalized", normalized),
        degree_threshold=threshold if threshold < 2 * graph.num_edges else None,
    )
    if (growth := scalars["growth"]) >= 1:
        warn(
            f"katz_centrality's scores were still growing at max_round, so alpha={alpha:g} "
            f"is too large for this graph; pass an alpha below {abs(alpha) / growth:.3g}",
            ConvergenceWarning,
        )
    return context


@builtin(
    Meaning.SCORES, direction="Followed", repeats="Each counts", context_type="vertex_property"
)
def hits(
    graph: Graph,
    tolerance: float = 0.01,
    max_round: int = 100,
    normalized: bool = True,
    **_: Unpack[Resumable],
) -> Context:
    """Kleinberg's hubs and authorities.

    From hub scores of 1/n, each step sums them along the direction of the edges into authority
    scores, sums those against it into hub scores, and scales each to a maximum of 1. Loops and
    parallel edges each count; an undirected loop counts twice. Weights are ignored, and there are
    no ties to break. If the graph has several labels, it runs over all of them together.

    Args:
        tolerance: Stops once the hub scores change by no more than this in total.
        max_round: Stops with a `ConvergenceWarning` after this many steps.
        normalized: Scales each column to sum to 1.

    Returns:
        The float64 columns ``r.hub`` and ``r.auth``; all 0 if there are no edges.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [3, 3]})
    >>> graphscope.hits(graph).to_numpy("r.hub").tolist()
    [0.5, 0.5, 0.0]
    """
    return run(
        graph,
        "hits",
        tolerance=checks.number("tolerance", tolerance, 0),
        steps=checks.integer("max_round", max_round),
        normalized=checks.flag("normalized", normalized),
    ).context


@builtin(Meaning.TURNS, direction="Followed", repeats="Each counts")
def voterank(graph: Graph, num_of_nodes: int = 0, **_: Unpack[Resumable]) -> Context:
    """Elects influential vertices that lie far apart, one after another.

    Each vertex starts with a voting power of 1. The winner is the vertex whose out-neighbours have
    the most power in total, and the least id on a tie. The winner loses all its power, and each of
    its out-neighbours loses 1 / the mean out-degree. Loops and parallel edges each count. If the
    graph has several labels, it runs over all of them together.

    Args:
        num_of_nodes: How many to elect at most. With 0 it goes on until none has a vote.

    Returns:
        int32: the turn in which each was elected, from 1, or 0 if it was not.

    >>> graph = graphscope.load_from({"src": [1, 1, 1], "dst": [2, 3, 4]}, directed=False)
    >>> graphscope.voterank(graph).to_numpy().tolist()
    [1, 0, 0, 0]
    """
    most = checks.integer("num_of_nodes", num_of_nodes)
    return run(graph, "voterank", ordinals=VertexOrder(), most=most).context
