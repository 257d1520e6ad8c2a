"""Checks an app's type arguments against a graph, and picks a projected app's data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa

from graphscope.engine.fragments import property_layout
from graphscope.engine.tables.property_graph import EdgeLabel, PropertyGraph, VertexLabel
from graphscope.errors import InvalidArgumentError
from graphscope.support.wording import listed, unknown

_TEXT_CLASSES = ("String", "StringView")
_ID_CLASSES = {"int64": ("Long",), "int32": ("Integer", "Long"), "string": _TEXT_CLASSES}


class Data(NamedTuple):
    """A property's index, or -1 and why there is none. It's an error only if the app reads it."""

    number: int
    problem: str | None = None


def _classes_for(kind: pa.DataType) -> Sequence[str]:
    family = property_layout.kind_of(kind)
    if family == property_layout.INTEGER:
        is_narrow = kind in (pa.int8(), pa.int16(), pa.int32(), pa.uint8(), pa.uint16())
        return ["Boolean"] * (kind == pa.bool_()) + ["Integer"] * is_narrow + ["Long", "Double"]
    if family == property_layout.REAL:
        return ["Float"] * (kind == pa.float32()) + ["Double"]
    return _TEXT_CLASSES if family == property_layout.TEXT else ()


def fit(
    app: str, types: Sequence[str], graph: PropertyGraph, chosen: Mapping[str, str]
) -> list[Data]:
    """Returns the vertices' and the edges' data.

    `types` are OID alone, or OID, VID, VD and ED. An adapter has none, and checks types itself.
    """
    if not types:
        if len(graph.vertices) > 1:
            raise InvalidArgumentError(
                f"{app} needs one vertex label, and the graph has {listed(graph.vertices)}; "
                "project it"
            )
        return [
            _any_data("vertex", graph.vertices, "attribute", chosen),
            _any_data("edge", graph.edges, "weight", chosen),
        ]
    oid_type = graph.settings.oid_type
    if oid_type is not None and types[0] not in _ID_CLASSES[oid_type]:
        raise InvalidArgumentError(
            f"{app} has the id type {types[0]}, and the graph's ids are {oid_type}; make OID "
            f"{' or '.join(_ID_CLASSES[oid_type])}, or load the graph with another oid_type"
        )
    if len(types) == 1:
        return []
    if types[1] != "Long":
        raise InvalidArgumentError(f"{app} has the local id type {types[1]}, and it must be Long")
    return [
        _data(app, types[2], "vertex", graph.vertices, "attribute", chosen),
        _data(app, types[3], "edge", graph.edges, "weight", chosen),
    ]


def _any_data(
    noun: str,
    labels: Mapping[str, VertexLabel | EdgeLabel],
    keyword: str,
    chosen: Mapping[str, str],
) -> Data:
    roles = [column.role for label in labels.values() for column in label.columns.values()]
    if "data" not in roles and keyword not in chosen:
        return Data(-1)
    return _data("", None, noun, labels, keyword, chosen)


def _data(
    app: str,
    java_type: str | None,
    noun: str,
    labels: Mapping[str, VertexLabel | EdgeLabel],
    keyword: str,
    chosen: Mapping[str, str],
) -> Data:
    if java_type == "EmptyType":
        return Data(-1)
    if len(labels) != 1:
        return Data(
            -1,
            f"{noun} data needs one {noun} label, and the graph has {listed(labels)}; project it",
        )
    ((name, label),) = labels.items()
    if keyword in chosen and chosen[keyword] not in label.columns:
        raise unknown("property", chosen[keyword], label.columns, f"on the label {name!r}")
    own = (
        [chosen[keyword]]
        if keyword in chosen
        else [key for key, c in label.columns.items() if c.role == "data"]
    )
    candidates = own or [key for key, column in label.columns.items() if column.role == "id"]
    if len(candidates) != 1:
        return Data(
            -1,
            f"{noun} data needs one property, and {name!r} has {listed(candidates)}; "
            f"project it, or pass {keyword}=",
        )
    column = label.columns[candidates[0]]
    fitting = _classes_for(column.type)
    if java_type is None or java_type in fitting:
        return Data(column.id)
    problem = (
        f"{app} has the {noun} data type {java_type}, and the property {candidates[0]!r} is "
        f"{column.type}; use {' or '.join([*fitting, 'EmptyType'])}, "
        "or load it as another type"
    )
    if own:
        raise InvalidArgumentError(problem)
    return Data(-1, problem)  # the retained id, which the user didn't ask for
