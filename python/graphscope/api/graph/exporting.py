"""A whole graph as one table of vertices and one of edges, for formats that know no labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import pyarrow as pa

from graphscope.engine.tables.schema import Summary
from graphscope.io import python_values
from graphscope.support import arrays

# Takes "vertex" or "edge", a label, the id columns and the properties.
Fetch = Callable[[str, str, Sequence[str], Sequence[str]], pa.Table]


def flat_tables(summary: Summary, fetch: Fetch) -> tuple[pa.Table, pa.Table]:
    """With several labels of a kind, each row has its own as an attribute."""
    return _flat("vertex", ["id"], summary, fetch), _flat("edge", ["src", "dst"], summary, fetch)


def _flat(kind: str, ids: list[str], summary: Summary, fetch: Fetch) -> pa.Table:
    import pyarrow.compute as pc

    labels = summary.vertices if kind == "vertex" else summary.edges
    taken = {item.name for label in labels.values() for item in label.data_properties()}
    label_column = f"{kind}_label"
    while label_column in taken:
        label_column += "_"
    pieces: list[dict[int | str, pa.ChunkedArray]] = []
    for name, label in labels.items():
        names = [item.name for item in label.data_properties()]
        end_labels = ["label"] if kind == "vertex" else ["src_label", "dst_label"]
        table = fetch(kind, name, ids + end_labels * (len(summary.vertices) > 1), names)
        ends = [
            column.cast(arrays.TEXT) for column in table.columns[: table.num_columns - len(names)]
        ]
        piece: dict[int | str, pa.ChunkedArray] = dict(enumerate(ends[: len(ids)]))
        for at, prefix in enumerate(ends[len(ids) :]):  # since ids may overlap between labels
            piece[at] = pc.binary_join_element_wise(prefix, piece[at], pa.scalar(":", arrays.TEXT))
        if len(labels) > 1:
            piece[label_column] = arrays.chunked(pa.repeat(name, len(table)))
        pieces.append(piece | dict(zip(names, table.columns[len(ends) :], strict=True)))
    keys = dict.fromkeys([*range(len(ids)), *(key for piece in pieces for key in piece)])
    columns = [
        python_values.joined([own.get(key, pa.nulls(len(own[0]))) for own in pieces])
        for key in keys
    ]
    return pa.table(columns, list(map(str, keys)))
