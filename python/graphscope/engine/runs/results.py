"""What a run leaves on a worker, and what it tells the caller."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.schema import Summary

# The name of the column that the selector `r` stands for.
MAIN = ""


@dataclass(frozen=True)
class Result:
    graph: PropertyGraph
    # By vertex label, then by name, row for row with the label's directory.
    columns: Mapping[str, Mapping[str, pa.Array | pa.ChunkedArray]]


@dataclass(frozen=True)
class RunReport:
    columns: Mapping[str, list[str]]  # by vertex label
    rounds: int
    messages: int
    bytes: int
    converged: bool = True
    warnings: Sequence[str | Warning] = ()
    partial_results: list[Any] = field(default_factory=list)  # pickled, by fragment
    context_type: str | None = None  # if only the run can tell
    summary: Summary | None = None  # if the result has other vertices than the graph
    last_change: float = 0  # of an iteration's values, in total
