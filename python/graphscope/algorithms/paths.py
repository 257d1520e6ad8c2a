"""Distances from a source."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pyarrow as pa

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import Weight
from graphscope.errors import InvalidArgumentError, WeightWarning
from graphscope.support.wording import listed, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.DISTANCES, direction="Followed", repeats="No effect")
def bfs(graph: Graph, src: Any = 0, **_: Unpack[Resumable]) -> Context:
    """The fewest hops from a source to each vertex.

    Follows edges in their direction, or either way if the graph is undirected. Weights, loops and
    parallel edges make no difference, and there are no ties to break. Takes a property graph,
    whose labels count as one graph.

    Args:
        src: The source's id, or ``(label, id)`` if several labels have that id.

    Returns:
        int64 hops; 2**63 - 1 where there is no path.

    Raises:
        UnknownNameError: The source is not in the graph.

    >>> graph = graphscope.load_from({"src": [1, 2, 1], "dst": [2, 3, 4]})
    >>> graphscope.bfs(graph, src=1).to_numpy().tolist()
    [0, 1, 2, 1]
    """
    return run(graph, "bfs", sources=arguments.source(graph, src)).context


@builtin(Meaning.DISTANCES, direction="Followed", repeats="The lightest counts")
def sssp(
    graph: Graph, src: Any = 0, weight: str | bool | None = None, **_: Unpack[Resumable]
) -> Context:
    """The least sum of weights from a source to each vertex.

    Follows edges in their direction, or either way if the graph is undirected. Of parallel edges
    the lightest counts; loops and ties make no difference. Takes a property graph, whose labels
    count as one graph.

    Args:
        src: The source's id, or ``(label, id)`` if several labels have that id.
        weight: An edge property that every edge label has. It may be left out if there is one
            edge label with one property. False weighs every edge 1.

    Returns:
        float64 distances; inf where there is no path. Sums of integers are exact up to 2**53, and
        a `WeightWarning` tells if they pass it.

    Raises:
        UnknownNameError: The source is not in the graph.
        InvalidDataError: A weight is missing, negative, infinite or no number.

    >>> graph = graphscope.load_from({"src": [1, 2, 1], "dst": [2, 3, 3], "km": [1, 2, 9]})
    >>> graphscope.sssp(graph, src=1).to_numpy().tolist()
    [0.0, 1.0, 3.0]
    """
    name = arguments.guessed_weight(graph, weight, is_needed=True)
    labels = held_graph(graph).summary.edges.values()
    if name is None and weight is not False and graph.num_edges > 0:
        names = [{item.name: None for item in label.data_properties()} for label in labels]
        shared = [key for key in names[0] if all(key in others for others in names)]
        raise InvalidArgumentError(
            f"sssp needs to know the weight: pass weight= with one of {listed(shared)}"
            if shared
            else "sssp needs a weight, and there is no property that all edges have; load one, "
            "or pass weight=False or use bfs to count hops"
        )
    context, scalars = run(
        graph, "sssp", sources=arguments.source(graph, src), weights=Weight(name)
    )
    types = (label.property(name).type for label in labels if name)
    if scalars["is_rounded"] and any(map(pa.types.is_integer, types)):
        warn(
            f"sums of {name!r} reach 2^53, beyond which float64 distances are rounded; use a "
            "larger unit for the weights",
            WeightWarning,
        )
    return context
