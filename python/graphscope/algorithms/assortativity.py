"""Whether edges join vertices that are alike."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import Groups, Numbers, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.OTHER, direction="Followed", repeats="Each counts")
def degree_assortativity_coefficient(
    graph: Graph, x: str = "out", y: str = "in", weight: str | None = None, **_: Unpack[Resumable]
) -> float:
    """Pearson's correlation between the degrees at the two ends of the edges.

    An undirected edge is seen from both ends. Loops and parallel edges each count. If the graph has
    several labels, it runs over all of them together.

    Args:
        x: The degree of an edge's source: "in" or "out". It makes no difference without direction.
        y: That of its target.
        weight: An edge property, whose sums are then the degrees. Each edge still counts once.

    Returns:
        A float from -1 to 1, or NaN if either degree is the same on all edges.

    >>> graph = graphscope.load_from({"src": [1, 1, 1], "dst": [2, 3, 4]}, directed=False)
    >>> graphscope.degree_assortativity_coefficient(graph)
    -1.0
    """
    outcome = run(
        graph,
        "degree_assortativity",
        source=checks.one_of("x", x, ["in", "out"]),
        target=checks.one_of("y", y, ["in", "out"]),
        **arguments.both_weights(graph, weight, may_be_negative=True),
    )
    return float(outcome.scalars["correlation"])


@builtin(Meaning.OTHER, direction="Followed", repeats="Each counts")
def attribute_assortativity_coefficient(
    graph: Graph, attribute: Context | str, **_: Unpack[Resumable]
) -> float:
    """How much more often than by chance an edge joins vertices of one kind.

    It is the modularity of the kinds, divided by the highest value that it could have. An
    undirected edge is seen from both ends. Loops and parallel edges each count. If the graph has
    several labels, it runs over all of them together.

    Args:
        attribute: The kinds: the name of a vertex property, or a result such as that of `leiden`.

    Returns:
        A float of at most 1, or NaN if all edges join one kind.

    >>> people = {"id": [1, 2, 3, 4], "town": ["Ely", "Ely", "Rye", "Rye"]}
    >>> graph = graphscope.load_from({"src": [1, 3], "dst": [2, 4]}, people)
    >>> graphscope.attribute_assortativity_coefficient(graph, "town")
    1.0
    """
    groups = arguments.vertex_values(Groups, graph, "attribute", attribute)
    shares = run(graph, "modularity", groups=groups, out_weights=None, in_weights=None).scalars
    if shares["by_chance"] == 1 or graph.num_edges == 0:
        return math.nan
    return float((shares["within"] - shares["by_chance"]) / (1 - shares["by_chance"]))


@builtin(Meaning.OTHER, direction="Followed", repeats="Each counts")
def numeric_assortativity_coefficient(
    graph: Graph, attribute: Context | str, **_: Unpack[Resumable]
) -> float:
    """Pearson's correlation between a number at the two ends of the edges.

    An undirected edge is seen from both ends. Loops and parallel edges each count. If the graph has
    several labels, it runs over all of them together.

    Args:
        attribute: The numbers: the name of a vertex property, or a result such as `pagerank`'s.

    Returns:
        A float from -1 to 1, or NaN if the number is the same at either end of all edges.

    >>> people = {"id": [1, 2, 3, 4], "age": [20, 22, 60, 62]}
    >>> graph = graphscope.load_from({"src": [1, 3], "dst": [2, 4]}, people)
    >>> graphscope.numeric_assortativity_coefficient(graph, "age")
    1.0
    """
    values = arguments.vertex_values(Numbers, graph, "attribute", attribute)
    return float(run(graph, "numeric_assortativity", values=values).scalars["correlation"])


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
    twice. If the graph has several labels, it runs over all of them together.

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
