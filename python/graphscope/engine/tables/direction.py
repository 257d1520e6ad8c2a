"""Settles a graph's direction when a source of edges says what its own is."""

from __future__ import annotations

from dataclasses import replace

from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.io.source import Direction, FileSource, Source


def requested_direction(graph: PropertyGraph) -> bool | None:
    """None while the graph's first edges may still decide."""
    settings = graph.settings
    return None if settings.directed_by == "default" and not graph.edges else settings.directed


def with_direction(
    graph: PropertyGraph, stated: Direction | None, source: Source
) -> tuple[PropertyGraph, str | None]:
    """The graph that the source's edges join, and a warning if the two disagree."""
    settings = graph.settings
    if stated and requested_direction(graph) is None:
        settings = replace(settings, directed=stated.directed, directed_by="source")
        return replace(graph, settings=settings), None
    if settings.directed and stated and not stated.directed:
        result = "both ways" if stated.lists_each_once else "one way, as it is listed"
        return graph, (
            f"{source.name} is undirected, as its {stated.evidence} says, and joins a directed "
            f"graph, so each edge was added {result}; make the graph with directed=False, or if "
            "this is right use load_from(..., directed=True)"
        )
    is_other = stated.directed if stated else isinstance(source, FileSource)
    if not settings.directed and settings.directed_by == "source" and is_other:
        return graph, (
            f"{source.name} doesn't call itself undirected, and joins a graph that is so because "
            "its first file said so; make the graph with directed=True or directed=False"
        )
    return graph, None
