"""Graphs to and from NetworkX and SciPy."""

from __future__ import annotations

import sys
from collections.abc import Iterator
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


def _keys(graph: HeldGraph, kind: str) -> list[str]:
    """The columns that name a vertex, or an edge's two. Labels may share ids."""
    if len(graph.summary.vertices) > 1:
        return ["label", "id"] if kind == "vertex" else ["src_label", "src", "dst_label", "dst"]
    return ["id"] if kind == "vertex" else ["src", "dst"]


def _rows(graph: HeldGraph, kind: str, label: str) -> Iterator[tuple[list[Any], dict[str, Any]]]:
    """Each row's nodes, and its properties without the nulls."""
    names = [item.name for item in graph.summary.label(kind, label).data_properties()]
    table = graph.own_columns(kind, label, _keys(graph, kind), names)
    count = table.num_columns - len(names)
    for row in zip(*(column.to_pylist() for column in table.columns), strict=True):
        pairs = zip(names, row[count:], strict=True)
        nodes = list(row[:count])
        if len(graph.summary.vertices) > 1:
            nodes = list(zip(nodes[::2], nodes[1::2], strict=True))
        yield nodes, {name: value for name, value in pairs if value is not None}


def to_networkx(graph: HeldGraph, multigraph: bool | None) -> Any:
    networkx = require("networkx", "all", "to_networkx")
    directed, labels = graph.summary.settings.directed, graph.summary.edges
    edges = [
        (ends[0], ends[1], {"label": name, **data} if len(labels) > 1 else data)
        for name in labels
        for ends, data in _rows(graph, "edge", name)
    ]
    pairs = {(a, b) if directed or a <= b else (b, a) for a, b, _ in edges}
    if multigraph is False and len(pairs) < len(edges):
        raise InvalidArgumentError("the graph has parallel edges; pass multigraph=True")
    is_multi = multigraph or len(pairs) < len(edges)
    result = getattr(networkx, "Multi" * is_multi + "Di" * directed + "Graph")()
    for name in graph.summary.vertices:
        own = {"label": name} if len(graph.summary.vertices) > 1 else {}
        result.add_nodes_from((node, own | data) for (node,), data in _rows(graph, "vertex", name))
    result.add_edges_from(edges)
    return result


class _Places:
    """Vertices' rows in a matrix: by id, and then by the order of their labels."""

    def __init__(self, graph: HeldGraph) -> None:
        self._type = graph.summary.settings.stored_id_type
        self._ids = {
            name: self._stored(graph.own_columns("vertex", name, ["id"], []).column(0))
            for name in graph.summary.vertices
        }
        ids = arrays.one_chunk(arrays.joined(list(self._ids.values()), self._type))
        self.count, order = len(ids), id_columns.sort_order(ids)
        places = np.arange(len(ids)) if order is None else arrays.inverse(order)
        ends = np.cumsum([len(own) for own in self._ids.values()])
        self._places = dict(zip(self._ids, np.split(places, ends[:-1]), strict=True))

    def of(self, keys: list[pa.ChunkedArray]) -> arrays.Ints:
        """From a column of ids, which follows one of their labels if the graph has several."""
        import pyarrow.compute as pc

        ids = self._stored(keys[-1])
        if len(self._ids) == 1:
            return id_columns.lower_bounds(next(iter(self._ids.values())), ids)
        places = np.empty(len(ids), np.int64)
        for name in keys[0].unique().to_pylist():
            rows = np.flatnonzero(pc.equal(keys[0], name).to_numpy())
            found = id_columns.lower_bounds(self._ids[name], arrays.take(ids, rows))
            places[rows] = self._places[name][found]
        return places

    def _stored(self, ids: pa.ChunkedArray) -> pa.Array:
        return arrays.one_chunk(ids).cast(self._type)


def to_matrix(graph: HeldGraph, weight: str | bool | None) -> Any:
    sparse = require("scipy.sparse", "all", "to_scipy_sparse")
    if not graph.summary.vertices:
        return sparse.csr_array((0, 0))
    places, keys = _Places(graph), _keys(graph, "edge")
    total = sparse.coo_array((places.count, places.count), dtype=np.int64)
    parts = [(total.row, total.col, total.data)]
    for name in graph.summary.edges:
        weights = _weight_of(graph, name, weight)
        table, half = graph.own_columns("edge", name, keys, weights), len(keys) // 2
        rows, columns = places.of(table.columns[:half]), places.of(table.columns[half : len(keys)])
        values = _weights(table) if weights else np.ones(len(table), np.int64)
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
    column = table.columns[-1]
    if column.null_count or not (arrays.is_number(column.type) or column.type == pa.bool_()):
        problem = "has nulls" if column.null_count else f"is {column.type}"
        raise InvalidDataError(
            f"the property {table.column_names[-1]!r} {problem}, and a matrix holds numbers; "
            "pass another as weight=, or weight=False"
        )
    return (column.cast(pa.float64()) if pa.types.is_decimal(column.type) else column).to_numpy()
