"""Graphs to and from NetworkX and SciPy."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope.api import checks
from graphscope.api.graph.held_graph import HeldGraph
from graphscope.engine.tables import ids as id_columns
from graphscope.errors import InvalidArgumentError, InvalidDataError
from graphscope.io.python_values import table_of
from graphscope.support import arrays
from graphscope.support.extras import require
from graphscope.support.wording import listed, shown


class Tables(NamedTuple):
    """The ids are the first columns."""

    vertices: pa.Table | dict[str, Any]
    edges: pa.Table | dict[str, Any]
    directed: bool


def _is_networkx(source: Any) -> bool:
    return "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph)


def is_graph(source: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return _is_networkx(source) or bool(sparse and sparse.issparse(source))


def tables_of(source: Any, directed: bool | None) -> Tables | None:
    if _is_networkx(source):
        return _from_networkx(source, source.is_directed() if directed is None else directed)
    if is_graph(source):
        return _from_matrix(source, sys.modules["scipy.sparse"], directed is None or directed)
    return None


def _from_networkx(graph: Any, directed: bool) -> Tables:
    if directed and not graph.is_directed():
        graph = graph.to_directed(as_view=True)
    nodes, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    are_text = bool(nodes) and isinstance(nodes[0][0], str)
    for node, _ in nodes:
        if not (isinstance(node, str) if are_text else checks.is_integer(node)):
            raise InvalidDataError(
                f"the NetworkX graph has the node {shown(node)}, and ids must be all integers or "
                "all strings; use networkx.convert_node_labels_to_integers"
            )
    as_id = int if all(not are_text and -(2**63) <= n < 2**63 for n, _ in nodes) else str
    return Tables(
        table_of({"id": [as_id(n) for n, _ in nodes]}, [data for _, data in nodes]),
        table_of(
            {"src": [as_id(e[0]) for e in edges], "dst": [as_id(e[1]) for e in edges]},
            [e[2] for e in edges],
        ),
        directed,
    )


def _from_matrix(matrix: Any, sparse: Any, directed: bool) -> Tables:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidDataError(
            f"the matrix has the shape {matrix.shape}, and a graph's is square; for a bipartite "
            "graph, pass its tocoo().row and .col to add_edges with two labels"
        )
    rows = sparse.csr_array(matrix, copy=True)
    rows.sum_duplicates()
    entries = rows.tocoo()
    kept: Any = slice(None)
    if not directed and (rows != rows.T).nnz == 0:
        # An explicit zero may have no mirror image, so a half of the matrix would not do.
        low, high = np.sort([entries.row, entries.col], axis=0).astype(np.int64)
        kept = np.unique(low * matrix.shape[0] + high, return_index=True)[1]
    edges = {"src": entries.row[kept], "dst": entries.col[kept], "weight": entries.data[kept]}
    return Tables({"id": np.arange(matrix.shape[0])}, edges, directed)


def _only_vertex_label(graph: HeldGraph) -> str | None:
    labels = graph.summary.vertices
    if len(labels) > 1:
        raise InvalidArgumentError(
            f"the graph has the vertex labels {listed(labels)}, whose ids may overlap; project it "
            "to one"
        )
    return next(iter(labels), None)


def _rows(
    graph: HeldGraph, kind: str, label: str, ends: Iterable[str]
) -> Iterator[tuple[list[Any], dict[str, Any]]]:
    """Each row's ids, and its properties without the nulls."""
    names = [item.name for item in graph.summary.label(kind, label).data_properties()]
    table = graph.own_columns(kind, label, ends, names)
    count = table.num_columns - len(names)
    for row in zip(*(column.to_pylist() for column in table.columns), strict=True):
        pairs = zip(names, row[count:], strict=True)
        yield list(row[:count]), {name: value for name, value in pairs if value is not None}


def to_networkx(graph: HeldGraph, multigraph: bool | None) -> Any:
    networkx = require("networkx", "all", "to_networkx")
    label, directed, labels = (
        _only_vertex_label(graph),
        graph.summary.settings.directed,
        graph.summary.edges,
    )
    edges = [
        (ends[0], ends[1], {"label": name, **data} if len(labels) > 1 else data)
        for name in labels
        for ends, data in _rows(graph, "edge", name, ("src", "dst"))
    ]
    pairs = {(a, b) if directed or a <= b else (b, a) for a, b, _ in edges}
    if multigraph is False and len(pairs) < len(edges):
        raise InvalidArgumentError("the graph has parallel edges; pass multigraph=True")
    is_multi = multigraph or len(pairs) < len(edges)
    result = getattr(networkx, "Multi" * is_multi + "Di" * directed + "Graph")()
    if label is not None:
        result.add_nodes_from((ids[0], data) for ids, data in _rows(graph, "vertex", label, ["id"]))
    result.add_edges_from(edges)
    return result


def to_matrix(graph: HeldGraph, weight: str | bool | None) -> Any:
    sparse = require("scipy.sparse", "all", "to_scipy_sparse")
    label = _only_vertex_label(graph)
    if label is None:
        return sparse.csr_array((0, 0))
    ids = arrays.one_chunk(graph.own_columns("vertex", label, ["id"], []).column(0))
    ids = ids if ids.type == arrays.TEXT else ids.cast(pa.int64())
    total = sparse.coo_array((len(ids), len(ids)), dtype=np.int64)
    parts = [(total.row, total.col, total.data)]
    for name in graph.summary.edges:
        table = graph.own_columns("edge", name, ("src", "dst"), _weight_of(graph, name, weight))
        rows, columns = (
            id_columns.lower_bounds(ids, arrays.one_chunk(ends).cast(ids.type))
            for ends in table.columns[:2]
        )
        values = _weights(table) if table.num_columns > 2 else np.ones(len(table), np.int64)
        parts.append((rows, columns, values))
        if not graph.summary.settings.directed:
            apart = rows != columns
            parts.append((columns[apart], rows[apart], values[apart]))
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=total.shape)


def _weight_of(graph: HeldGraph, label: str, weight: str | bool | None) -> list[str]:
    described = graph.summary.label("edge", label)
    if weight is False:
        return []
    if weight is not None:
        return [described.property(checks.text("weight", weight)).name]
    names = [item.name for item in described.data_properties()]
    if len(names) > 1:
        raise InvalidArgumentError(
            f"the edges have the properties {listed(names)}; pass one as weight=, or weight=False"
        )
    return [graph.weight(None, True) or names[0]] if names else []


def _weights(table: pa.Table) -> Any:
    column = table.column(2)
    if column.null_count or not (arrays.is_number(column.type) or column.type == pa.bool_()):
        problem = "has nulls" if column.null_count else f"is {column.type}"
        raise InvalidDataError(
            f"the property {table.column_names[2]!r} {problem}, and a matrix holds numbers; "
            "pass another as weight=, or weight=False"
        )
    return (column.cast(pa.float64()) if pa.types.is_decimal(column.type) else column).to_numpy()
