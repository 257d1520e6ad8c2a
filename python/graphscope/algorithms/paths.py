"""Distances and routes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pyarrow as pa

from graphscope.algorithms import arguments
from graphscope.algorithms.declaration import builtin, run
from graphscope.api import checks
from graphscope.api.controls import Resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.engine.runs.arguments import VertexNames, VertexOrder, Weight
from graphscope.errors import InvalidArgumentError, NoPathError, WeightWarning
from graphscope.support.wording import listed, shown, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


@builtin(Meaning.DISTANCES, direction="Followed", repeats="No effect")
def bfs(
    graph: Graph,
    src: Any = 0,
    cutoff: int | None = None,
    predecessors: bool = False,
    **_: Unpack[Resumable],
) -> Context:
    """The fewest hops from a source to each vertex.

    Follows edges in their direction, or either way if the graph is undirected. Weights, loops and
    parallel edges make no difference. If the graph has several labels, it runs over all of them
    together.

    Args:
        src: The source's id, or ``(label, id)`` if several labels have that id. With a list of
            them, each vertex gets its distance from the nearest.
        cutoff: Vertices further than this count as unreached, and the search stops there.
        predecessors: Adds ``r.predecessor``, the id before each vertex on a shortest path with the
            fewest edges; of several, the least. It is null for sources and unreached vertices.

    Returns:
        int64 hops; 2**63 - 1 where there is no path.

    Raises:
        UnknownNameError: The source is not in the graph.

    >>> graph = graphscope.load_from({"src": [1, 2, 1], "dst": [2, 3, 4]})
    >>> graphscope.bfs(graph, src=1).to_numpy().tolist()
    [0, 1, 2, 1]
    """
    return run(graph, "bfs", **_search(graph, src, cutoff, predecessors)).context


@builtin(Meaning.DISTANCES, direction="Followed", repeats="The lightest counts")
def sssp(
    graph: Graph,
    src: Any = 0,
    weight: str | bool | None = None,
    cutoff: float | None = None,
    predecessors: bool = False,
    **_: Unpack[Resumable],
) -> Context:
    """The least sum of weights from a source to each vertex.

    Follows edges in their direction, or either way if the graph is undirected. Of parallel edges
    the lightest counts; loops and ties make no difference. If the graph has several labels, it runs
    over all of them together.

    Args:
        src: The source's id, or ``(label, id)`` if several labels have that id. With a list of
            them, each vertex gets its distance from the nearest.
        weight: An edge property that every edge label has. It may be left out if there is one
            edge label with one property. False weighs every edge 1.
        cutoff: Vertices further than this count as unreached, and the search stops there.
        predecessors: Adds ``r.predecessor``, the id before each vertex on a shortest path with the
            fewest edges; of several, the least. It is null for sources and unreached vertices.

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
        graph, "sssp", **_search(graph, src, cutoff, predecessors), weights=Weight(name)
    )
    types = (label.property(name).type for label in labels if name)
    if scalars["is_rounded"] and any(map(pa.types.is_integer, types)):
        warn(
            f"sums of {name!r} reach 2^53, beyond which float64 distances are rounded; use a "
            "larger unit for the weights",
            WeightWarning,
        )
    return context


def _search(graph: Graph, src: Any, cutoff: Any, predecessors: Any) -> dict[str, Any]:
    return {
        "sources": arguments.vertices(graph, "src", src),
        "cutoff": None if cutoff is None else checks.number("cutoff", cutoff, 0, finite=False),
        "ordinals": VertexOrder() if checks.flag("predecessors", predecessors) else None,
    }


@builtin(Meaning.OTHER, direction="Followed", repeats="The lightest counts")
def shortest_path(
    graph: Graph, src: Any, dst: Any, weight: str | None = None, **_: Unpack[Resumable]
) -> list[Any]:
    """The vertices along a shortest route from one to another.

    The search stops once it has the target. Of several routes it takes one with the fewest edges,
    and the same on any number of workers. If the graph has several labels, it runs over all of them
    together.

    Args:
        src: The first vertex's id, or ``(label, id)`` if several labels have that id.
        dst: The last one's.
        weight: An edge property of lengths. By default each edge has the length 1.

    Returns:
        A list of ids from `src` to `dst`. With several vertex labels each is ``(label, id)``.

    Raises:
        NoPathError: There is no route.

    >>> graph = graphscope.load_from({"src": [1, 2, 1], "dst": [2, 3, 3], "km": [1, 2, 9]})
    >>> graphscope.shortest_path(graph, 1, 3, weight="km")
    [1, 2, 3]
    """
    backwards = run(
        graph,
        "route",
        source=arguments.vertex(graph, "src", src),
        target=arguments.vertex(graph, "dst", dst),
        weights=Weight(arguments.named_weight(graph, weight)),
        ordinals=VertexOrder(),
    ).context
    if not (route := arguments.listed_vertices(backwards)[::-1]) and graph.num_vertices:
        advice = "; edges are followed in their direction, and to_undirected() drops that"
        raise NoPathError(
            f"there is no path from {shown(src)} to {shown(dst)}" + advice * graph.is_directed()
        )
    return route


@builtin(Meaning.OTHER, direction="Followed", repeats="No effect")
def is_simple_path(graph: Graph, nodes: list[Any], **_: Unpack[Resumable]) -> bool:
    """Whether the vertices exist, none repeats, and each has an edge to the next.

    Args:
        nodes: A list of ids, or of ``(label, id)`` where several labels have one.

    Returns:
        A bool, which is False for an empty list.

    >>> graph = graphscope.load_from({"src": [1, 2], "dst": [2, 3]})
    >>> graphscope.is_simple_path(graph, [1, 2, 3]), graphscope.is_simple_path(graph, [1, 3])
    (True, False)
    """
    held_graph(graph)
    if not isinstance(nodes, list):
        checks.refuse("nodes", nodes, "a list of vertex ids")
    keys = tuple(arguments.vertex_key(graph, "nodes", node) for node in nodes)
    return bool(run(graph, "is_simple_path", names=VertexNames(keys, "nodes")).scalars["is_path"])
