"""What a run leaves on a worker, and what it tells the caller."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pyarrow as pa

from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.schema import Summary

# The name of the column that the selector `r` stands for.
MAIN = ""

NamedColumns = Mapping[str, pa.Array | pa.ChunkedArray]


class ColumnNames(NamedTuple):
    """Those of a result. The first two are by label, and empty if it has no such columns."""

    vertices: Mapping[str, Sequence[str]] = {}
    edges: Mapping[str, Sequence[str]] = {}
    table: Sequence[str] = ()


@dataclass(frozen=True)
class Result:
    graph: PropertyGraph
    # By label, row for row with the label's own columns.
    vertices: Mapping[str, NamedColumns] = field(default_factory=dict)
    edges: Mapping[str, NamedColumns] = field(default_factory=dict)
    table: NamedColumns = field(default_factory=dict)  # this worker's consecutive rows of it


@dataclass(frozen=True)
class RunReport:
    rounds: int
    messages: int
    bytes: int
    warnings: Sequence[str | Warning] = ()
    converged: bool = True
    scalars: Mapping[str, Any] = field(default_factory=dict)
    columns: ColumnNames = field(default_factory=ColumnNames)
    rows: str = "vertex"  # what the result mainly has a row for: "vertex", "edge" or "table"
    partial_results: list[Any] = field(default_factory=list)  # pickled, by fragment
    context_type: str | None = None  # if only the run can tell
    is_incremental: bool = False  # if it started from an earlier result
    summary: Summary | None = None  # if the result has other vertices than the graph


def by_label(columns: NamedColumns, rows: Mapping[str, slice]) -> dict[str, NamedColumns]:
    return {
        label: {name: values[own] for name, values in columns.items()}
        for label, own in rows.items()
        if columns
    }


def reported(result: Result, report: RunReport) -> tuple[Result, RunReport]:
    """What a command returns: the result, and the report with the names of its columns."""
    vertices, edges = (
        {label: list(columns) for label, columns in labels.items()}
        for labels in (result.vertices, result.edges)
    )
    return result, replace(report, columns=ColumnNames(vertices, edges, list(result.table)))
