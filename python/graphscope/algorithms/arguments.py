"""Checks what users pass for vertices, weights and columns, and makes kernels' arguments of it."""

from __future__ import annotations

from typing import Any, TypeVar

from graphscope.api import checks
from graphscope.api.graph.graph import Graph, held_graph, held_result
from graphscope.api.results.context import Context
from graphscope.engine.runs.arguments import VertexKey, VertexValues, Vertices, Weight
from graphscope.errors import InvalidArgumentError

V = TypeVar("V", bound=VertexValues)


def vertex_key(graph: Graph, name: str, given: Any) -> VertexKey:
    summary, label = held_graph(graph).summary, None
    if isinstance(given, tuple) and len(given) == 2:
        label, given = summary.label("vertex", given[0]).name, given[1]
    return VertexKey(checks.vertex_id(name, given, summary.settings.oid_type), label)


def source(graph: Graph, src: Any) -> Vertices:
    return Vertices((vertex_key(graph, "src", src),))


def guessed_weight(graph: Graph, weight: Any, is_needed: bool = False) -> str | None:
    """The property that `weight` names, or else the edges' only one."""
    return held_graph(graph).weight(weight, is_needed)


def named_weight(graph: Graph, weight: Any) -> str | None:
    """The property that `weight` names, if any."""
    return held_graph(graph).weight(False if weight is None else weight)


def both_weights(graph: Graph, weight: Any, may_be_negative: bool = False) -> dict[str, Weight]:
    """For a kernel that reads each edge at both its ends."""
    name = named_weight(graph, weight)
    return {
        "out_weights": Weight(name, "out", may_be_negative),
        "in_weights": Weight(name, "in", may_be_negative),
    }


def vertex_values(kind: type[V], graph: Graph, name: str, given: Any) -> V:
    """From a context with a value for each vertex, or from the name of a vertex property."""
    held = held_graph(graph)
    if isinstance(given, str):
        items = {
            key: [held.scope.property_item(label, given)]
            for key, label in held.summary.vertices.items()
        }
        return kind(f"the property {given!r}", items, held.remote)
    if not isinstance(given, Context):
        checks.refuse(name, given, "the context that an algorithm returned, or a property's name")
    result = held_result(given, held, name)
    if result.scope.rows != "vertex" or held.summary.vertices.keys() - result.summary.vertices:
        raise InvalidArgumentError(f"{name} must have a value for each vertex, and is {given!r}")
    columns = result.scope.result_selectors()
    selectors = [text for text in ("r", "r.label") if text in columns] or ["r"]
    chosen = result.scope.select(dict(zip(selectors, selectors, strict=True)), None)
    return kind(name, chosen.items, result.remote)
