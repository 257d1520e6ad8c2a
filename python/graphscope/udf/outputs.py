"""Turns the values that a program leaves on vertices and edges into a result's columns."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.numbering import Numbering, join_rows
from graphscope.engine.runs.results import MAIN, NamedColumns, by_label
from graphscope.engine.runs.run import Run
from graphscope.engine.tables.routing import Route
from graphscope.support import arrays
from graphscope.udf.value_types import Number, Tuple, ValueType


def _named(column: pa.Array | pa.ChunkedArray, kind: ValueType) -> NamedColumns:
    if isinstance(kind, Tuple):
        return dict(zip(kind.fields, column.flatten(), strict=True))
    return {MAIN: column}


def vertex_columns(host: _core.Host, run: Run, kind: ValueType) -> dict[str, NamedColumns]:
    """Collective."""
    cells: list[Any] = host.inner_values()
    to_rows = run.topology.placement.to_rows
    if isinstance(kind, Number):  # which move faster before they are a column
        column = kind.column(iter([to_rows(cells[0])]), run.communicator)
    else:
        column = to_rows(kind.column(iter(cells), run.communicator))
    return by_label(_named(column, kind), run.topology.rows)


def edge_columns(
    host: _core.Host, run: Run, kind: ValueType, is_by_arc: bool
) -> tuple[dict[str, NamedColumns], bool]:
    """Also says whether the program set any. Collective."""
    communicator, count = run.communicator, run.graph.own_edges()
    numbers, owners, marks, cells = host.edge_values(is_by_arc)
    origins = run.cut.shuffle.column(np.arange(count) * communicator.size + communicator.rank)
    origins = arrays.take(origins, numbers)
    route = Route(communicator, origins % communicator.size)
    rows = route.send(origins // communicator.size)
    column = route.send(kind.column(iter(cells), communicator))
    # An undirected edge has a value at each end. One that was set wins, and then the source's.
    ranks = np.zeros(len(rows), np.int64)
    if is_by_arc and not run.graph.settings.directed:
        numbering = Numbering(run.graph, communicator)
        ends = zip(numbering.blocks, numbering.by_code(run.topology.placement.names), strict=True)
        sources = join_rows((names[0][block.sources.codes] for block, names in ends), np.int64)
        is_source = route.send(communicator.rank << 32 | owners.astype(np.int64)) == sources[rows]
        ranks = 2 * route.send(marks).astype(np.int64) + is_source
    chosen = np.zeros(count, np.int64)
    np.maximum.at(chosen, rows, ranks * len(rows) + np.arange(len(rows)))
    column = arrays.take(column, chosen % max(1, len(rows)))
    were_set = communicator.any(not is_by_arc or bool(marks.any()))
    return by_label(_named(column, kind), run.graph.edge_rows()), were_set
