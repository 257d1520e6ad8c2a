"""Checks what users pass for vertices, weights and columns, and makes kernels' arguments of it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, TypeVar

from graphscope.api import checks
from graphscope.api.graph.graph import Graph, held_graph, held_result
from graphscope.api.results.context import Context
from graphscope.engine.runs.arguments import VertexKey, VertexShares, VertexValues, Vertices, Weight
from graphscope.errors import InvalidArgumentError
from graphscope.support.wording import shown

V = TypeVar("V", bound=VertexValues)


def vertex_key(graph: Graph, name: str, given: Any) -> VertexKey:
    summary, label = held_graph(graph).summary, None
    if isinstance(given, tuple) and len(given) == 2:
        label, given = summary.label("vertex", given[0]).name, given[1]
    return VertexKey(checks.vertex_id(name, given, summary.settings.oid_type), label)


def vertex(graph: Graph, name: str, given: Any) -> Vertices:
    return Vertices((vertex_key(graph, name, given),), name)


def vertices(graph: Graph, name: str, given: Any) -> Vertices:
    """From one vertex or several. A pair that starts with text is one: a label and an id."""
    is_pair = isinstance(given, tuple) and len(given) == 2 and isinstance(given[0], str)
    if is_pair or isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return vertex(graph, name, given)
    items = given.to_pylist() if hasattr(given, "to_pylist") else given
    if not (keys := dict.fromkeys(vertex_key(graph, name, item) for item in items)):
        checks.refuse(name, given, "one or more vertex ids")
    return Vertices(tuple(sorted(keys, key=ascii)), name)


def shares(graph: Graph, name: str, given: Any) -> VertexShares:
    """From vertices that share equally, or from a mapping of vertices to weights."""
    if not hasattr(given, "items"):
        keys = vertices(graph, name, given).vertices
        return VertexShares(keys, name, (1 / len(keys),) * len(keys))
    pairs = [
        (vertex_key(graph, name, key), checks.number(f"{name}[{shown(key)}]", weight, 0))
        for key, weight in given.items()
    ]
    if not (total := math.fsum(weight / len(pairs) for _, weight in pairs)) > 0:
        checks.refuse(name, given, "weights of which one or more are above 0")
    return VertexShares(
        tuple(key for key, _ in pairs),
        name,
        tuple(weight / len(pairs) / total for _, weight in pairs),
    )


def listed_vertices(table: Context) -> list[Any]:
    """Those in a table's column "id", with their labels if the graph has several."""
    columns = table.to_arrow().to_pydict()
    return list(
        zip(columns["id_label"], columns["id"], strict=True)
        if "id_label" in columns
        else columns["id"]
    )


def vertex_count(graph: Graph) -> int:
    return sum(label.count for label in held_graph(graph).summary.vertices.values())


def seed(given: Any) -> int:
    if given is not None and not checks.is_integer(given):
        checks.refuse("seed", given, "an integer or None")
    return int(given or 0) % 2**63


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
