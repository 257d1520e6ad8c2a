"""Making a Grapeshot graph by NetworkX's calls."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.api.graph.graph import Graph
from graphscope.engine.tables import ids as id_columns
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import own_session
from graphscope.support import arrays


def _is_another_kind(given: Arguments) -> str | None:
    if any(given["create_using"] is kind for kind in (None, nx.Graph, nx.DiGraph)):
        return None
    return (
        "create_using is not the class Graph or DiGraph; graphscope.load_from keeps parallel edges"
    )


@served(
    declines=_is_another_kind,
    note="Returns a Grapeshot graph, whose nodes are in ascending order. Declines multigraphs, ids "
    "that are not all integers or all strings, and attributes with nulls or of other types than "
    "numbers, booleans and strings.",
)
def from_pandas_edgelist(
    df: Any,
    source: Any = "source",
    target: Any = "target",
    edge_attr: Any = None,
    create_using: Any = None,
    edge_key: Any = None,
) -> Graph:
    ends = [_column(df, name) for name in (source, target)]
    if all(pa.types.is_signed_integer(own.type) for own in ends):
        ends = [own.cast(pa.int64()) for own in ends]
    elif not all(own.type == arrays.TEXT for own in ends):
        raise NotImplementedError("the ids are not all signed integers or all strings")
    names = _attribute_names(df, edge_attr, [source, target])
    # The ends get names that no attribute has.
    keys = [f"{side} {'_'.join(names)}" for side in ("source", "target")]
    table = pa.table([*ends, *(_column(df, name) for name in names)], [*keys, *names])
    directed = create_using is nx.DiGraph
    graph = own_session().g(
        directed=directed, oid_type="string" if ends[0].type == arrays.TEXT else "int64"
    )
    return graph.add_edges(_last_of_each_pair(table, directed), src_field=0, dst_field=1)


def _attribute_names(df: Any, wanted: Any, ends: list[Any]) -> list[str]:
    if wanted is None:
        return []
    if wanted is True:
        names = [name for name in df.columns if name not in ends]
    else:
        names = list(wanted) if isinstance(wanted, list | tuple) else [wanted]
    if not names or any(name not in list(df.columns) for name in names):
        raise nx.NetworkXError(f"edge_attr={wanted!r} does not name columns of the DataFrame")
    if not all(isinstance(name, str) and name for name in names):
        raise NotImplementedError("the name of an attribute is no string")
    return list(dict.fromkeys(names))


def _column(df: Any, name: Any) -> pa.ChunkedArray:
    try:
        column = arrays.chunked(pa.array(df[name]))
    except (pa.ArrowException, TypeError, OverflowError):
        raise NotImplementedError(f"the column {name!r} has values of several types") from None
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind = column.type
    is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind) or kind == pa.bool_()
    if column.null_count or not (is_number or arrays.is_text(kind)):
        raise NotImplementedError(f"the column {name!r} has nulls, or is no number or string")
    return column if is_number else column.cast(arrays.TEXT)


def _last_of_each_pair(table: pa.Table, directed: bool) -> pa.Table:
    """A later row overwrites an earlier one's attributes."""
    (first, second), _ = id_columns.encode(table.columns[:2])
    if not directed:
        first, second = np.minimum(first, second), np.maximum(first, second)
    pairs = first.astype(np.uint64) << np.uint64(32) | second
    order = _core.sort_order(pairs)
    is_last = np.append(np.diff(arrays.take(pairs, order)) != 0, True)[: len(order)]
    return table if is_last.all() else arrays.take(table, np.sort(order[is_last]))
