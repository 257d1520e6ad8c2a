"""What the built-ins' entry points share."""

from __future__ import annotations

from typing import Any

from graphscope.api import checks
from graphscope.api.app_call import checked_graph, run_app
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.engine.runs.kernels import SourceVertex, run_builtin
from graphscope.engine.runs.results import RunReport


def run(graph: Graph, name: str, *parameters: Any, context_type: str = "vertex_data") -> Context:
    return run_and_report(graph, name, *parameters, context_type=context_type)[0]


def run_and_report(
    graph: Graph, name: str, *parameters: Any, context_type: str = "vertex_data"
) -> tuple[Context, RunReport]:
    return run_app(graph, name, context_type, run_builtin, name, *parameters)


def source_vertex(graph: Graph, src: Any) -> SourceVertex:
    summary, label = checked_graph(graph)._summary, None
    if isinstance(src, tuple) and len(src) == 2:
        label, src = summary.label("vertex", src[0]).name, src[1]
    return SourceVertex(checks.vertex_id("src", src, summary.settings.oid_type), label)


def weight_property(graph: Graph, weight: Any, is_needed: bool = False) -> str | None:
    return checked_graph(graph)._weight(weight, is_needed)
