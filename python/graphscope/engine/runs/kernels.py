"""The command that runs any built-in's kernel, and files what that returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa
from numpy.typing import NDArray

from graphscope.engine.runs import checkpoints_v1
from graphscope.engine.runs.arguments import Argument, KernelRun, VertexValues
from graphscope.engine.runs.checkpoints import Plan
from graphscope.engine.runs.results import MAIN, NamedColumns, Result, RunReport, by_label, reported
from graphscope.engine.runs.run import Checkpointing
from graphscope.engine.tables.directory import sort_rows
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.support import arrays

# By name, a column's values and whether they are references to vertices.
_Returned = Mapping[str, tuple[NDArray[Any], bool]]


@dataclass(frozen=True)
class KernelCall:
    algorithm: str
    kernel: str
    arguments: Mapping[str, Any]  # plain values, or instances of `Argument`
    is_on_edges: bool = False  # if its result is


def run_kernel(
    worker: Worker, graph: PropertyGraph, plan: Plan | None, call: KernelCall, *holders: Any
) -> tuple[Result, RunReport]:
    arguments = {
        name: replace(value, holder=holders[value.holder])
        if isinstance(value, VertexValues)
        else value
        for name, value in call.arguments.items()
    }
    checkpointing = None
    if plan:
        identity = [
            (name, value.identity(graph) if isinstance(value, Argument) else value)
            for name, value in sorted(arguments.items())
            if value is not None  # so that a new optional parameter changes no key
        ]
        old_call = checkpoints_v1.kernel_call(call.algorithm, arguments)
        checkpointing = Checkpointing(plan, [call.kernel, *identity], old_call)
    run = KernelRun(worker, graph, call.algorithm, checkpointing)
    if call.is_on_edges:
        run.cut.numbered_edges()
    return call_kernel(run, call.kernel, arguments)


def call_kernel(
    run: KernelRun, kernel: str, arguments: Mapping[str, Any]
) -> tuple[Result, RunReport]:
    graph = run.graph
    resolved = {k: v.resolve(run) if isinstance(v, Argument) else v for k, v in arguments.items()}
    of_vertices, of_edges, of_table, scalars = run.native.call(kernel, resolved)
    del resolved

    warnings: list[str] = []
    vertices = _vertex_columns(run, of_vertices, warnings)
    result = Result(graph.detached(), vertices, _edge_columns(run, of_edges), _table(run, of_table))
    rows = "table" if of_table else "edge" if of_edges and not of_vertices else "vertex"
    converged = scalars.get("converged", True)
    return reported(result, run.finish(warnings, converged=converged, scalars=scalars, rows=rows))


def _as_arrow(run: KernelRun, name: str, values: NDArray[Any], are_vertices: bool) -> NamedColumns:
    return run.ordinals.columns(name, values) if are_vertices else {name: arrays.to_arrow(values)}


def _vertex_columns(
    run: KernelRun, returned: _Returned, warnings: list[str]
) -> dict[str, NamedColumns]:
    columns: dict[str, Any] = {}
    for name, (values, are_vertices) in returned.items():
        by_row = run.topology.placement.to_rows(values[: run.topology.placement.inner_count])
        columns |= _as_arrow(run, name, by_row, are_vertices)
        if are_vertices and name == MAIN:
            warnings += run.ordinals.warnings_for_groups(by_row)
    return by_label(columns, run.topology.rows)


def _edge_columns(run: KernelRun, returned: _Returned) -> dict[str, NamedColumns]:
    columns = {
        name: arrays.to_arrow(run.cut.shuffle.sum_back(values))
        for name, (values, _) in returned.items()
    }
    return by_label(columns, run.graph.edge_rows())


def _table(run: KernelRun, returned: _Returned) -> NamedColumns:
    if not returned:
        return {}
    unsorted = [arrays.to_arrow(values) for values, _ in returned.values()]
    table = pa.Table.from_arrays(unsorted, list(returned))
    if unsorted[0].type == pa.int64():
        table = sort_rows(run.communicator, table)
    columns: dict[str, Any] = {}
    for name, (_, are_vertices) in returned.items():
        values = table[name]
        columns |= (
            run.ordinals.columns(name, arrays.to_numpy(values)) if are_vertices else {name: values}
        )
    return columns
