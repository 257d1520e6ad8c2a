"""Scores that come from the shortest paths between all pairs of vertices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import Outcome, builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import VertexOrder, Weight
from graphscope.errors import InvalidArgumentError
from graphscope.support.wording import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Edges to visit in all. A few cores take an hour or more for so many.
_LONG_RUN = 10**12


def _sampling(graph: Graph, name: str, k: Any, seed: Any) -> dict[str, Any]:
    count = arguments.vertex_count(graph)
    k = None if k is None else checks.integer("k", k, 1, max(1, count))
    if (k or count) * (count + 2 * graph.num_edges) > _LONG_RUN:
        warn(
            f"{name} searches from each of {k or count:,} vertices, which may take hours or days; "
            f"{name}(graph, k={min(256, (k or count) // 4)}) estimates it from a sample"
        )
    return {"ordinals": VertexOrder(), "k": k, "seed": arguments.seed(seed)}


def _betweenness(
    graph: Graph, name: str, k: Any, seed: Any, weight: Any, sources: Any, **options: bool
) -> Context:
    if sources is not None and k is not None:
        raise InvalidArgumentError("got both k and sources; give one of them")
    chosen = None if sources is None else arguments.vertices(graph, "sources", sources)
    sampling = _sampling(
        graph,
        name,
        k if chosen is None else min(len(chosen.vertices), max(1, graph.num_vertices)),
        seed,
    )
    length = arguments.named_weight(graph, weight)
    return run(
        graph,
        "betweenness",
        **sampling | ({} if chosen is None else {"k": None}),
        sources=chosen,
        out_weights=Weight(length, "out", may_be_zero=False),
        in_weights=Weight(length, "in"),
        **{key: checks.flag(key, value) for key, value in options.items()},
    ).context


@builtin(Meaning.SCORES, direction="Followed", repeats="The lightest counts")
def betweenness_centrality(
    graph: Graph,
    k: int | None = None,
    normalized: bool = True,
    weight: str | None = None,
    endpoints: bool = False,
    seed: int | None = None,
    sources: Any = None,
    **_: Unpack[Resumable],
) -> Context:
    """The share of shortest paths that pass through each vertex, as NetworkX defines it.

    It searches from every vertex, so on a large graph give `k`. Parallel edges count as their
    lightest, and loops make no difference. If the graph has several labels, it runs over all of
    them together.

    Args:
        k: Estimates it from so many sources, which `seed` picks. If k is 1, that source gets 0.
        normalized: Divides by the number of pairs of other vertices.
        weight: An edge property of lengths above 0. By default each edge has the length 1.
        endpoints: Counts a path at its two ends too.
        seed: Any integer. By default it is 0.
        sources: Ids to estimate it from, in place of `k`.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]}, directed=False)
    >>> graphscope.betweenness_centrality(graph).to_numpy().tolist()
    [0.0, 1.0, 0.0]
    """
    options = {"of_edges": False, "endpoints": endpoints, "normalized": normalized}
    return _betweenness(graph, "betweenness_centrality", k, seed, weight, sources, **options)


@builtin(
    Meaning.SCORES,
    direction="Followed",
    repeats="Each of the lightest has a share",
    context_type="edge_data",
)
def edge_betweenness_centrality(
    graph: Graph,
    k: int | None = None,
    normalized: bool = True,
    weight: str | None = None,
    seed: int | None = None,
    sources: Any = None,
    **_: Unpack[Resumable],
) -> Context:
    """The share of shortest paths that run along each edge, as NetworkX defines it.

    Parallel edges count as one edge, and its score is shared among those of the least weight. A
    loop gets 0. If the graph has several labels, it runs over all of them together.

    Args:
        k: Estimates it from so many sources, which `seed` picks.
        normalized: Divides by the number of pairs of vertices.
        weight: An edge property of lengths above 0. By default each edge has the length 1.
        seed: Any integer. By default it is 0.
        sources: Ids to estimate it from, in place of `k`.

    Returns:
        A float64 score for each edge.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [2, 3, 4]}, directed=False)
    >>> graphscope.edge_betweenness_centrality(graph, normalized=False).to_numpy().tolist()
    [3.0, 4.0, 3.0]
    """
    options = {"of_edges": True, "endpoints": False, "normalized": normalized}
    return _betweenness(graph, "edge_betweenness_centrality", k, seed, weight, sources, **options)


@builtin(Meaning.SCORES, direction="Followed", repeats="The lightest counts")
def closeness_centrality(
    graph: Graph,
    weight: str | None = None,
    wf_improved: bool = True,
    k: int | None = None,
    seed: int | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """One over the mean distance to each vertex from those that reach it, as NetworkX defines it.

    A vertex that none reaches gets 0. Of parallel edges the lightest counts. If the graph has
    several labels, it runs over all of them together.

    Args:
        weight: An edge property of lengths. By default each edge has the length 1.
        wf_improved: Multiplies by the share of the other vertices that reach it.
        k: Estimates it from so many sources, which `seed` picks.
        seed: Any integer. By default it is 0.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]}, directed=False)
    >>> graphscope.closeness_centrality(graph).to_numpy().round(2).tolist()
    [0.67, 1.0, 0.67]
    """
    measure = "closeness by reach" if checks.flag("wf_improved", wf_improved) else "closeness"
    return _distance_sums(graph, "closeness_centrality", measure, weight, k, seed).context


@builtin(Meaning.SCORES, direction="Followed", repeats="The lightest counts")
def harmonic_centrality(
    graph: Graph,
    weight: str | None = None,
    k: int | None = None,
    seed: int | None = None,
    **_: Unpack[Resumable],
) -> Context:
    """The sum of one over the distance to each vertex from each other, as NetworkX defines it.

    A distance of 0 adds nothing. Of parallel edges the lightest counts. If the graph has several
    labels, it runs over all of them together.

    Args:
        weight: An edge property of lengths. By default each edge has the length 1.
        k: Estimates it from so many sources, which `seed` picks.
        seed: Any integer. By default it is 0.

    Returns:
        float64 scores.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]})
    >>> graphscope.harmonic_centrality(graph).to_numpy().tolist()
    [0.0, 1.0, 1.5]
    """
    return _distance_sums(graph, "harmonic_centrality", "harmonic", weight, k, seed).context


@builtin(Meaning.OTHER, direction="Followed", repeats="The lightest counts")
def average_shortest_path_length(
    graph: Graph,
    weight: str | None = None,
    k: int | None = None,
    seed: int | None = None,
    **_: Unpack[Resumable],
) -> float:
    """The sum of the distances between all ordered pairs of vertices, over n(n - 1).

    As in GraphScope, a pair without a path adds 0, so for a mean over paths take a connected graph.
    Of parallel edges the lightest counts. If the graph has several labels, it runs over all of them
    together.

    Args:
        weight: An edge property of lengths. By default each edge has the length 1.
        k: Estimates it from so many sources, which `seed` picks.
        seed: Any integer. By default it is 0.

    Returns:
        A float, which is NaN for under two vertices.

    >>> graph = graphscope.load_from({"src": [1, 2, 3], "dst": [2, 3, 1]})
    >>> graphscope.average_shortest_path_length(graph)
    1.5
    """
    return float(
        _distance_sums(graph, "average_shortest_path_length", "mean", weight, k, seed).scalars[
            "mean"
        ]
    )


def _distance_sums(
    graph: Graph, name: str, measure: str, weight: Any, k: Any, seed: Any
) -> Outcome:
    weights = Weight(arguments.named_weight(graph, weight))
    return run(
        graph, "closeness", **_sampling(graph, name, k, seed), weights=weights, measure=measure
    )
