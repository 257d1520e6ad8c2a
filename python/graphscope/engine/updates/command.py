"""The command that runs a built-in's kernel from an earlier result, where it can."""

from __future__ import annotations

from dataclasses import replace

from graphscope.engine.runs.arguments import KernelRun
from graphscope.engine.runs.checkpoints import Plan
from graphscope.engine.runs.kernels import KernelCall, call_kernel, run_kernel
from graphscope.engine.runs.results import Result, RunReport
from graphscope.engine.tables.changes import changes_between, small_batch
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.updates.components import updated_components
from graphscope.engine.updates.distances import updated_distances
from graphscope.engine.updates.earlier import Earlier
from graphscope.engine.updates.starts import STARTS
from graphscope.engine.worker import Worker

KERNELS = {"wcc", "bfs", "sssp", *STARTS}


def update_kernel(
    worker: Worker, graph: PropertyGraph, plan: Plan | None, call: KernelCall, before: Result
) -> tuple[Result, RunReport]:
    """`before` is the result of the same call on a related graph."""
    if updated := _updated(worker, graph, call, before):
        return updated[0], replace(updated[1], is_incremental=True)
    return run_kernel(worker, graph, plan, call)


def _updated(
    worker: Worker, graph: PropertyGraph, call: KernelCall, before: Result
) -> tuple[Result, RunReport] | None:
    most = small_batch(worker.communicator.sum(graph.own_edges()))
    changes = changes_between(before.graph, graph, most, worker.communicator)
    if changes is None or not before.graph.vertex_count() or not graph.vertex_count():
        return None
    earlier = Earlier(before, graph, changes)
    if call.kernel == "wcc":
        return updated_components(worker, earlier)
    if call.kernel in ("bfs", "sssp"):
        return updated_distances(worker, earlier, call)
    run = KernelRun(worker, graph, call.algorithm)
    start = STARTS[call.kernel](run, earlier, call.arguments)
    return start and call_kernel(run, start[0], {**call.arguments, **start[1]})
