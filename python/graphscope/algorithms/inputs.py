"""What the built-ins' entry points share."""

from __future__ import annotations

from typing import Any

import pyarrow as pa

from graphscope.api import checks
from graphscope.api.context import Context
from graphscope.api.graph import Graph
from graphscope.api.running import checked_graph, run_app
from graphscope.engine.builtins import SourceVertex, run_builtin
from graphscope.errors import InvalidDataError
from graphscope.support import arrays


def run(graph: Graph, name: str, *parameters: Any, context_type: str = "vertex_data") -> Context:
    return run_app(graph, name, context_type, run_builtin, name, *parameters)[0]


def source_vertex(graph: Graph, src: Any) -> SourceVertex:
    summary, label = checked_graph(graph)._summary, None
    if isinstance(src, tuple) and len(src) == 2:
        label, src = summary.label("vertex", src[0]).name, src[1]
    return SourceVertex(checks.vertex_id("src", src, summary.settings.oid_type), label)


def weight_property(graph: Graph, weight: Any, numbers_only: bool) -> str | None:
    """The property that was named, or else the edges' only one."""
    labels = list(checked_graph(graph)._summary.edges.values())
    if weight is None:
        candidates = labels[0].data_properties() if len(labels) == 1 else []
        if len(candidates) != 1:
            return None
        weight, kind = candidates[0].name, candidates[0].type
        meant_as_number = arrays.is_number(kind) or kind == pa.null() or weight in labels[0].flaws
        if numbers_only and not meant_as_number:
            return None
    name = checks.text("weight", weight)
    for label in labels:
        if label.property(name).name in label.flaws:
            raise InvalidDataError(
                f"{label.flaws[name]}, so it can't be a weight; correct the cell"
            )
    return name
