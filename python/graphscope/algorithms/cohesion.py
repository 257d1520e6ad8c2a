"""How tightly knit the neighbourhood of each vertex is."""

from __future__ import annotations

from typing import TYPE_CHECKING

from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.SCORES, direction="Ignored", repeats="Ignored")
def triangles(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """The number of triangles through each vertex.

    Ignores direction, weights, loops and parallel edges, and has no ties to break. If the graph has
    several labels, it runs over all of them together.

    Returns:
        int32 counts, or int64 if any is too large for that.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]})
    >>> graphscope.triangles(graph).to_numpy().tolist()
    [1, 1, 1, 0]
    """
    return run(graph, "triangles").context


@builtin(Meaning.SCORES, direction="Followed", repeats="Ignored")
def lcc(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """The local clustering coefficient, as LDBC Graphalytics defines it.

    For a vertex with d distinct neighbours in either direction, it is the number of edges among
    them over d(d - 1), where an undirected edge counts as two; and 0 if d < 2. Ignores weights,
    loops and parallel edges, and has no ties to break. If the graph has several labels, it runs
    over all of them together.

    Returns:
        float64 coefficients from 0 to 1.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]})
    >>> graphscope.lcc(graph).to_numpy().round(2).tolist()
    [0.5, 0.5, 0.17, 0.0]
    """
    return run(graph, "lcc").context


@builtin(Meaning.SCORES, direction="Followed", repeats="Ignored")
def clustering(graph: Graph, degree_threshold: float = 10**9, **_: Unpack[Resumable]) -> Context:
    """The clustering coefficient, as NetworkX defines it.

    Undirected, it is 2T / (d(d - 1)) for T triangles and d neighbours. With direction it is
    Fagiolo's T / (d(d - 1) - 2b): d is in- plus out-degree, b the number of reciprocal neighbours,
    and T counts a triangle once for each choice of its three edges. It is 0 without triangles.
    Ignores weights, loops and parallel edges, and has no ties to break. If the graph has several
    labels, it runs over all of them together.

    Args:
        degree_threshold: Triangles are skipped if d is above this at any corner.

    Returns:
        float64 coefficients from 0 to 1.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]}, directed=False)
    >>> graphscope.clustering(graph).to_numpy().round(2).tolist()
    [1.0, 1.0, 0.33, 0.0]
    """
    threshold = checks.number("degree_threshold", degree_threshold, 0, finite=False)
    return run(graph, "clustering", degree_threshold=threshold).context


@builtin(Meaning.SCORES, direction="Ignored", repeats="Ignored", aliases=["kcore"])
def k_core(graph: Graph, k: int, **_: Unpack[Resumable]) -> Context:
    """Marks the k-core: what is left after removing vertices with under k neighbours, repeatedly.

    Ignores direction, weights, loops and parallel edges, and has no ties to break. If the graph has
    several labels, it runs over all of them together. Also spelled `kcore`.

    Args:
        k: The least number of neighbours within the core.

    Returns:
        int32: 1 for members and 0 for the rest.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]})
    >>> graphscope.k_core(graph, k=2).to_numpy().tolist()
    [1, 1, 1, 0]
    """
    return run(graph, "k_core", k=checks.integer("k", k)).context


kcore = k_core


@builtin(Meaning.SCORES, direction="Each way counts", repeats="Ignored")
def core_number(graph: Graph, **_: Unpack[Resumable]) -> Context:
    """The highest k for which each vertex is in the k-core, as NetworkX defines it.

    In a directed graph a degree is in plus out, so two vertices with an edge each way are
    neighbours twice; `k_core` counts them once, as this does on `graph.to_undirected()`. Ignores
    weights, loops and parallel edges. If the graph has several labels, it runs over all of them
    together.

    Returns:
        int32 core numbers.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]})
    >>> graphscope.core_number(graph).to_numpy().tolist()
    [2, 2, 2, 1]
    """
    return run(graph, "core_number", counts_both_ways=True, shell=None).context


@builtin(
    Meaning.OTHER,
    direction="Ignored",
    repeats="Ignored, and marked alike",
    context_type="edge_data",
)
def k_truss(graph: Graph, k: int, **_: Unpack[Resumable]) -> Context:
    """Marks the k-truss: what is left after removing edges in under k - 2 triangles, repeatedly.

    Ignores direction and weights. Parallel edges count as one and get the same mark, and a loop is
    never in it. If the graph has several labels, it runs over all of them together.

    Args:
        k: The size of the smallest clique that would be kept.

    Returns:
        A boolean for each edge.

    >>> graph = graphscope.load_from({"src": [1, 2, 3, 3], "dst": [2, 3, 1, 4]})
    >>> graphscope.k_truss(graph, k=3).to_numpy().tolist()
    [True, True, True, False]
    """
    return run(graph, "k_truss", k=checks.integer("k", k)).context
