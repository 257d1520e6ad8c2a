"""A graph's ids and properties, as a C++ app reads them. All functions are collective."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut, stored_directions
from graphscope.engine.fragments.property_layout import are_exact
from graphscope.engine.fragments.topology import topology_of
from graphscope.engine.fragments.weights import edge_weights
from graphscope.engine.tables.property_graph import EdgeLabel, PropertyGraph, VertexLabel
from graphscope.engine.tables.routing import concatenate
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidDataError
from graphscope.support import arrays
from graphscope.support.wording import listed

Labels = Mapping[str, VertexLabel] | Mapping[str, EdgeLabel]
Column = tuple[NDArray[Any], NDArray[np.uint8] | None]
_OUT, _IN = _core.Direction.OUT, _core.Direction.IN


class Data(NamedTuple):
    """The one property that all vertices, or all edges, have."""

    name: str | None
    type: str  # NumPy's name for it, "string", or "" if there is no such property
    stored: str = ""  # the type that the core keeps it in
    absence: str = ""  # why there is none


class DataTypes(NamedTuple):
    id: str
    vertices: Data
    edges: Data


def data_types(worker: Worker, graph: PropertyGraph) -> DataTypes:
    edges = _only_property(graph.edges, "edges")
    if edges.name and edges.type != "string":
        cut = topology_of(worker, graph).edge_cut(graph)
        if (weights := _kept_weights(graph, cut, edges.name)) is not None:
            edges = edges._replace(stored=weights.dtype.name)
    vertices = _only_property(graph.vertices, "vertices")
    return DataTypes(graph.settings.oid_type or "int64", vertices, edges)


def _kept_weights(graph: PropertyGraph, cut: Cut, name: str) -> NDArray[Any] | None:
    """The property as it lies beside the outgoing lists already, if that has all its values."""
    weights = cut.weights_at_hand(graph, name, _OUT)
    kind = next(iter(graph.edges.values())).columns[name].type
    return weights if weights is not None and are_exact(weights, kind) else None


def _only_property(labels: Labels, what: str) -> Data:
    by_label = [
        {name: column.type for name, column in label.columns.items() if column.role == "data"}
        for label in labels.values()
    ]
    names = list(dict.fromkeys(name for own in by_label for name in own))
    if not names:
        return Data(None, "", absence=f"The graph's {what} have no property")
    if len(names) > 1 or any(own != by_label[0] for own in by_label):
        reason = f"The graph's {what} have {listed(names)}, and an app reads one that all share"
        return Data(None, "", absence=f"{reason}; choose it with graph.project()")
    if not (kind := _type_name(by_label[0][names[0]])):
        reason = f"The {what}' property {names[0]!r} is {by_label[0][names[0]]}"
        return Data(None, "", absence=f"{reason}, and an app reads only numbers and text")
    return Data(names[0], kind, "int64" if kind == "string" else kind)


def _type_name(kind: pa.DataType) -> str:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    if arrays.is_text(kind):
        return "string"
    if pa.types.is_integer(kind) or kind == pa.bool_():
        return str(kind)
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return "float32" if kind == pa.float32() else "float64"
    return ""


def _values(labels: Labels, data: Data) -> Any:
    """For this worker's rows: an Arrow array of text, or a NumPy array of numbers."""
    kind = arrays.TEXT if data.type == "string" else pa.from_numpy_dtype(np.dtype(data.type))
    parts = [label.columns[str(data.name)].values for label in labels.values()]
    if any(part.null_count for part in parts):
        raise InvalidDataError(
            f"the property {data.name!r} has nulls, which a C++ app can't read; fill them in, or "
            f"keep the other rows with graph.subgraph() and pc.field({data.name!r}).is_valid()"
        )
    values = arrays.one_chunk(arrays.joined([part.cast(kind, safe=False) for part in parts], kind))
    if data.type == "string":
        return values
    return arrays.flags_of(values) if data.type == "bool" else arrays.to_numpy(values)


def _as_column(values: Any) -> Column:
    if isinstance(values, np.ndarray):
        return values, None
    values = arrays.one_chunk(values)
    return (
        arrays.text_buffers(values)
        if values.type == arrays.TEXT
        else (arrays.to_numpy(values), None)
    )


def _by_local_id(cut: Cut, by_row: Any) -> Column:
    inner = cut.placement.to_inner(by_row)
    is_alone = cut.communicator.size == 1
    return _as_column(inner if is_alone else concatenate([inner, cut.to_mirrors(inner)]))


def id_column(graph: PropertyGraph, cut: Cut) -> Column:
    ids = arrays.joined([own.ids for own in graph.directories()], graph.settings.stored_id_type)
    return cut.cached("ids for C++", partial(_by_local_id, cut, arrays.one_chunk(ids)))


def vertex_column(graph: PropertyGraph, cut: Cut, data: Data) -> Column:
    return _by_local_id(cut, _values(graph.vertices, data))


def layout(
    graph: PropertyGraph, cut: Cut, data: Data | None, with_incoming: bool
) -> tuple[_core.CppLayout, Column | None]:
    """With the edges' data if that is given, and with their text if the data is that."""
    if data is None:
        return cut.cached("C++", lambda: _core.CppLayout(cut.fragment, (None, None))), None
    # An outer vertex's list is made of the inner ones' lists in the other direction.
    is_wanted = {_OUT: True, _IN: with_incoming or cut.communicator.size > 1}
    directions = [direction for direction in stored_directions(graph) if is_wanted[direction]]
    name = str(data.name)

    def build() -> tuple[_core.CppLayout, Column | None]:
        text = None
        if data.type == "string":
            text = _as_column(cut.shuffle.column(_values(graph.edges, data)))
            by_arc = {way: cut.arrange(np.arange(len(text[0]) - 1), way) for way in directions}
        elif _kept_weights(graph, cut, name) is not None:
            by_arc = {way: edge_weights(graph, cut, name, way, True) for way in directions}
            by_arc = {way: own.astype(data.stored, copy=False) for way, own in by_arc.items()}
        else:
            by_edge = cut.shuffle.column(_values(graph.edges, data))
            by_arc = {way: cut.arrange(by_edge, way) for way in directions}
        return _core.CppLayout(cut.fragment, (by_arc.get(_OUT), by_arc.get(_IN))), text

    return cut.cached(("C++", cut.weights_key(graph, name, _OUT), data.stored, *directions), build)
