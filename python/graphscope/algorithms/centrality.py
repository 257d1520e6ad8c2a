"""Scores of how central each vertex is."""

from __future__ import annotations

from graphscope.algorithms.inputs import run, weight_property
from graphscope.api import checks
from graphscope.api.context import Context
from graphscope.api.controls import resumable
from graphscope.api.graph import Graph


@resumable
def degree_centrality(graph: Graph, centrality_type: str = "both") -> Context:
    """Each vertex's degree over n - 1, or 1 if it is the only vertex.

    Each parallel edge counts, and a loop counts as one edge in and one out. An undirected edge has
    both directions, so "both" gives twice the degree there. Weights are ignored, and there are no
    ties to break. Takes a property graph, whose labels count as one graph.

    Args:
        centrality_type: "in", "out", or "both" for their sum.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 1], "dst": [2, 3]})
    >>> graphscope.degree_centrality(graph, "out").to_numpy().tolist()
    [1.0, 0.0, 0.0]
    """
    kind = checks.one_of("centrality_type", centrality_type, ["in", "out", "both"])
    return run(graph, "degree_centrality", kind != "out", kind != "in")


@resumable
def pagerank(graph: Graph, delta: float = 0.85, max_round: int = 10) -> Context:
    """PageRank after a fixed number of rounds, as LDBC Graphalytics defines it.

    Rank starts at 1/n and flows in the direction of the edges, or both ways if the graph is
    undirected. The rank of a vertex without outgoing edges is spread over all vertices. Loops and
    parallel edges each carry a share; an undirected loop carries two. Weights are ignored, and
    there are no ties to break. Takes a property graph, whose labels count as one graph.

    Args:
        delta: The damping factor, from 0 to 1.
        max_round: The exact number of rounds.

    Returns:
        float64 ranks that sum to 1.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [3, 3, 1]})
    >>> graphscope.pagerank(graph, max_round=50).to_numpy().round(2).tolist()
    [0.46, 0.05, 0.49]
    """
    damping = checks.number("delta", delta, 0, 1)
    return run(graph, "pagerank", damping, checks.integer("max_round", max_round))


@resumable
def eigenvector_centrality(
    graph: Graph, tolerance: float = 1e-6, max_round: int = 100, weight: str | None = None
) -> Context:
    """The dominant eigenvector of the adjacency matrix, by power iteration.

    From 1/n, each step adds to a vertex the weighted scores of its in-neighbours (all neighbours,
    without direction), and scales the vector to length 1. Loops and parallel edges each count; an
    undirected loop counts twice. There are no ties to break. Takes a property graph, whose labels
    count as one graph.

    Args:
        tolerance: Stops once the scores change by less than this on average.
        max_round: Stops with a `ConvergenceWarning` after this many steps beyond the first.
        weight: An edge property. By default it is the edges' only property if that is a number,
            and otherwise every edge weighs 1. Project it away for an unweighted result.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]}, directed=False)
    >>> graphscope.eigenvector_centrality(graph).to_numpy().round(2).tolist()
    [0.5, 0.71, 0.5]
    """
    return run(
        graph,
        "eigenvector_centrality",
        weight_property(graph, weight, numbers_only=True),
        checks.number("tolerance", tolerance, 0),
        checks.integer("max_round", max_round) + 1,
    )


@resumable
def katz_centrality(
    graph: Graph,
    alpha: float = 0.1,
    beta: float = 1.0,
    tolerance: float = 1e-6,
    max_round: int = 100,
    normalized: bool = True,
    degree_threshold: float = 1e9,
    weight: str | None = None,
) -> Context:
    """Katz centrality: the walks that end at each vertex, with longer ones counting less.

    From 0, each step sets a score to beta plus alpha times the weighted scores of the vertex's
    in-neighbours (all neighbours, without direction). Loops and parallel edges each count; an
    undirected loop counts twice. There are no ties to break. Takes a property graph, whose labels
    count as one graph.

    Args:
        alpha: It converges only if this is below 1 / the matrix's largest eigenvalue.
        beta: The score that each vertex gets for free.
        tolerance: Stops once the scores change by less than this on average.
        max_round: Stops with a `ConvergenceWarning` after this many steps.
        normalized: Scales the result to length 1.
        degree_threshold: A vertex with more edges than this stays at 0.
        weight: An edge property. By default it is the edges' only property if that is a number,
            and otherwise every edge weighs 1. Project it away for an unweighted result.

    Returns:
        float64 scores.

    Raises:
        InvalidArgumentError: The scores overflow, because alpha is far too large.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]})
    >>> graphscope.katz_centrality(graph, normalized=False).to_numpy().round(2).tolist()
    [1.0, 1.1, 1.11]
    """
    name = weight_property(graph, weight, numbers_only=True)
    threshold = checks.number("degree_threshold", degree_threshold, 0, finite=False)
    return run(
        graph,
        "katz_centrality",
        name,
        checks.number("tolerance", tolerance, 0),
        checks.integer("max_round", max_round),
        checks.number("alpha", alpha),
        checks.number("beta", beta),
        checks.flag("normalized", normalized),
        threshold if threshold < 2 * graph.num_edges else None,
    )


@resumable
def hits(
    graph: Graph, tolerance: float = 0.01, max_round: int = 100, normalized: bool = True
) -> Context:
    """Kleinberg's hubs and authorities.

    From hub scores of 1/n, each step sums them along the direction of the edges into authority
    scores, sums those against it into hub scores, and scales each to a maximum of 1. Loops and
    parallel edges each count; an undirected loop counts twice. Weights are ignored, and there are
    no ties to break. Takes a property graph, whose labels count as one graph.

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
        checks.number("tolerance", tolerance, 0),
        checks.integer("max_round", max_round),
        checks.flag("normalized", normalized),
        context_type="vertex_property",
    )
