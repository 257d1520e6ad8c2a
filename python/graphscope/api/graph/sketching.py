"""Turns the arguments of `Graph.draw` into a sketch from the workers, and a style for it."""

from __future__ import annotations

from typing import Any, NamedTuple

import pyarrow as pa

from graphscope.api import checks
from graphscope.api.graph.held_graph import HeldGraph
from graphscope.api.pictures.canvas import caption
from graphscope.api.pictures.drawing import Style
from graphscope.api.results.context import Context
from graphscope.api.results.fetching import held_by
from graphscope.api.results.looking import drawn_columns, subject_of
from graphscope.api.results.meaning import Meaning
from graphscope.cluster.base import Remote
from graphscope.engine.lookups import sketch
from graphscope.engine.runs.arguments import VertexOrder, Weight
from graphscope.engine.runs.kernels import KernelCall, run_kernel
from graphscope.engine.runs.selection import Item
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.wording import counted, unknown

_SHOWN_GROUPS = 50


class _Values(NamedTuple):
    name: str
    items: sketch.Items
    holder: Remote
    are_groups: bool


def sketched(
    graph: HeldGraph, color: Any, size: Any, names: Any, limit: int
) -> tuple[sketch.Sketch, Style]:
    summary = graph.summary
    given = {"color": color, "size": size}
    roles = {role: _values(graph, role, own) for role, own in given.items() if own is not None}
    if isinstance(names, str):
        roles["name"], names = _property(graph, names), None
    vertices = sum(label.count for label in summary.vertices.values())
    edges = sum(label.count for label in summary.edges.values())
    title = f"{counted(vertices, 'vertex', 'vertices')}, {counted(edges, 'edge')}"
    if color is None and len(summary.vertices) > 1 and vertices <= limit:
        labels = {name: [Item("label")] for name in summary.vertices}
        roles["color"] = _Values("label", labels, graph.remote, True)
    color_name, size_name = (roles[r].name if r in roles else None for r in ("color", "size"))
    is_categorical = "color" in roles and roles["color"].are_groups
    names = None if names is None else checks.flag("names", names)

    if vertices <= limit:
        made = _call(graph, roles if vertices else {}, sketch.whole)
    else:
        roles["group"] = roles.pop("color") if is_categorical else _communities(graph)
        made = _call(graph, roles, sketch.grouped, _SHOWN_GROUPS)
        nouns = ("group", "groups") if is_categorical else ("community", "communities")
        groups = counted(made.groups or 0, *nouns) + f" by {color_name}" * is_categorical
        if len(made.dots) < (made.groups or 0):
            share = sum(dot.members for dot in made.dots) / vertices
            groups = f"{len(made.dots)} of {groups}, the largest, with {share:.0%} of the vertices"
        title += f": {groups}"
        color_name = color_name and ("" if is_categorical else "mean ") + color_name
        size_name = f"total {size_name}" if size_name else "vertices"
    has_labels = len(summary.vertices) > 1 and color_name != "label"
    is_directed = summary.settings.directed
    return made, Style(title, is_directed, has_labels, color_name, is_categorical, size_name, names)


def _call(graph: HeldGraph, roles: dict[str, _Values], command: Any, *first: Any) -> sketch.Sketch:
    items = {role: own.items for role, own in roles.items()}
    holders = (own.holder for own in roles.values())
    made: sketch.Sketch = graph.call(command, *first, items, *holders)[0]
    return made


def _values(graph: HeldGraph, role: str, given: Any) -> _Values:
    if isinstance(given, str):
        return _property(graph, given)
    if not isinstance(given, Context):
        checks.refuse(role, given, "the context that an algorithm returned, or a property's name")
    held, (name, meaning) = held_by(given), subject_of(given)
    theirs, ours = held.summary.settings, graph.summary.settings
    if (theirs.origin, theirs.oid_type) != (ours.origin, ours.oid_type):
        raise InvalidArgumentError(
            f"the {role} comes from an unrelated graph; compute it on this graph, or on one that "
            "this was made from"
        )
    if held.scope.rows != "vertex":
        checks.refuse(role, given, "a result with a value for each vertex")
    items = drawn_columns(given).items
    return _Values(caption(name), items, held.remote, meaning is Meaning.GROUPS)


def _property(graph: HeldGraph, name: str) -> _Values:
    """Labels that lack it get nulls. As in selectors, "label" is the vertex's own."""
    labels = graph.summary.vertices
    found = {
        key: label.property(name)
        for key, label in labels.items()
        if name in label.roles or name in label.aliases
    }
    if not found and name == "label":
        return _Values(name, {key: [Item("label")] for key in labels}, graph.remote, True)
    if not found:
        known = {own: None for label in labels.values() for own in label.roles}
        raise unknown("vertex property", name, known, "in this graph")
    kinds = [own.type for own in found.values()]
    kinds = [kind.value_type if pa.types.is_dictionary(kind) else kind for kind in kinds]
    items = {key: [Item("property", own.name)] for key, own in found.items()}
    return _Values(caption(name), items, graph.remote, not all(map(arrays.is_number, kinds)))


def _communities(graph: HeldGraph) -> _Values:
    """Those of `leiden` with its defaults."""
    weights = {f"{way}_weights": Weight(None, way, False) for way in ("out", "in")}
    arguments = {"ordinals": VertexOrder(), "resolution": 1.0, "seed": 0, "refines": True}
    call = KernelCall("leiden", "louvain", arguments | weights | {"start": None})
    remote, report = graph.connection.create(run_kernel, graph.remote, None, call)
    items = {
        label: [Item("result", name) for name in names]
        for label, names in report.columns.vertices.items()
    }
    return _Values("leiden", items, remote, True)
