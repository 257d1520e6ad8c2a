"""Hops and distances, from the earlier ones. All functions are collective."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import stored_directions
from graphscope.engine.runs.arguments import KernelRun, Weight
from graphscope.engine.runs.kernels import KernelCall, call_kernel
from graphscope.engine.runs.results import Result, RunReport
from graphscope.engine.tables.changes import (
    Changes,
    VertexList,
    changes_between,
    has_same_values,
    small_batch,
)
from graphscope.engine.tables.edge_weights import valid_weights
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.updates.earlier import Earlier
from graphscope.engine.worker import Worker
from graphscope.support.arrays import Codes, Ints
from graphscope.support.communicator import Communicator

_UNREACHED = {"bfs": (2**63 - 1, np.int64), "sssp": (math.inf, np.float64)}
_NO_VERTICES = np.empty(0, np.uint32)
_Arguments = dict[str, NDArray[Any] | None]


def updated_distances(
    worker: Worker, earlier: Earlier, call: KernelCall
) -> tuple[Result, RunReport] | None:
    graph, name = earlier.graph, call.arguments.get("weights", Weight(None)).name
    if name and not has_same_values(earlier.result.graph, graph, name):
        return None
    sees_both_ends = not graph.settings.directed or _core.Direction.IN in stored_directions(graph)
    if len(earlier.changes.removed) and not sees_both_ends:
        return None
    needs_all_lists = call.arguments["ordinals"] is not None  # for the predecessors
    shortcut = None if needs_all_lists else _beside_the_fragment(worker, earlier, call, name)
    run, arguments = shortcut or _in_the_fragment(worker, earlier, call, name)
    before = run.topology.placement.to_inner(earlier.numbers(*_UNREACHED[call.kernel]))
    result, report = call_kernel(
        run, f"{call.kernel}_update", {**call.arguments, **arguments, "before": before}
    )
    return (
        None if "gave_up" in report.scalars else (replace(result, graph=graph.detached()), report)
    )


def _in_the_fragment(
    worker: Worker, earlier: Earlier, call: KernelCall, name: str | None
) -> tuple[KernelRun, _Arguments]:
    """For a search of the changed graph's own fragment."""
    run = KernelRun(worker, earlier.graph, call.algorithm)
    added, removed = earlier.changes.added, earlier.changes.removed

    def inner(first: VertexList, second: VertexList) -> Codes:
        names = _arc_ends(run, first, second)
        return np.unique(names[names >> 32 == run.communicator.rank]).astype(np.uint32)

    weights, in_weights = Weight(name).resolve(run), None
    if weights is not None and len(removed):
        in_weights = np.asarray(Weight(name, "in").resolve(run), weights.dtype)
    return run, {
        "weights": weights,
        "in_weights": in_weights,
        "seeds": inner(added.sources, added.targets),
        "suspects": inner(removed.targets, removed.sources) if len(removed) else None,
        "extra_sources": _NO_VERTICES,
        "extra_targets": np.empty(0, np.int64),
        "extra_weights": np.empty(0),
    }


def _beside_the_fragment(
    worker: Worker, earlier: Earlier, call: KernelCall, name: str | None
) -> tuple[KernelRun, _Arguments] | None:
    """If edges were only added since a fragment was last made, they are searched beside it."""
    graph, base, communicator = earlier.graph, earlier.graph.slot.base, worker.communicator
    if communicator.any(base is None) or base is None or not _only_appends(earlier.changes):
        return None
    batches = [earlier.changes]
    if base.edges is not earlier.result.graph.edges:
        most = small_batch(communicator.sum(graph.own_edges()) // 8)
        if (lacking := changes_between(base, graph, most, communicator)) is None:
            return None
        batches.append(lacking)
    lacking = batches[-1]
    if not _only_appends(lacking) or list(base.edges) != list(graph.edges):
        return None
    if stored_directions(base) != stored_directions(graph):
        return None
    if graph.directories() != base.directories() and not _has_the_ends_of(base, graph):
        return None
    if name and not has_same_values(base, graph, name):
        return None
    if (lengths := _new_weights(batches, name, communicator)) is None:
        return None

    lagging = replace(graph, edges=base.edges).following(base)
    if graph.directories() == base.directories():
        lagging = replace(lagging, slot=base.slot)
    run = KernelRun(worker, lagging, call.algorithm)
    weights = Weight(name).resolve(run)
    if weights is not None and not np.can_cast(lengths.dtype, weights.dtype):
        return None
    sources, targets = (
        np.concatenate(
            [_arc_ends(run, *(b.added.sources, b.added.targets)[::step]) for b in batches]
        )
        for step in (1, -1)
    )
    lengths = lengths.repeat(1 if graph.settings.directed else 2)
    own = np.flatnonzero(sources >> 32 == communicator.rank)
    own = own[np.argsort(sources[own])]
    return run, {
        "weights": weights,
        "in_weights": None,
        "seeds": _NO_VERTICES,
        "suspects": None,
        "extra_sources": sources[own].astype(np.uint32),
        "extra_targets": targets[own],
        "extra_weights": lengths[own].astype(np.float64),
    }


def _has_the_ends_of(base: PropertyGraph, graph: PropertyGraph) -> bool:
    """Whether no vertex is gone, since blocks may list the id of one that has no edges."""
    return all(
        not old.communicator.any(not new.find(old.ids).found().all())
        for old, new in zip(base.directories(), graph.directories(), strict=False)
    )


def _only_appends(changes: Changes) -> bool:
    return changes.appended is not None and not len(changes.removed)


def _new_weights(
    batches: Sequence[Changes], name: str | None, communicator: Communicator
) -> NDArray[Any] | None:
    """None if any is not valid, which the usual search will report."""
    parts = []
    for batch in batches:
        assert batch.appended
        own = valid_weights(batch.appended, name) if name else np.ones(batch.appended.own_edges())
        if communicator.any(own is None or bool(own.min(initial=0) < 0)) or own is None:
            return None
        parts.append(batch.added.gathered(own, communicator))
    return np.concatenate(parts)


def _arc_ends(run: KernelRun, first: VertexList, second: VertexList) -> Ints:
    """The name at one end of each edge's arcs. An undirected edge has two, side by side."""
    sides = [first] if run.graph.settings.directed else [first, second]
    names = [side.values_in(run.graph, run.topology.placement.names) for side in sides]
    return np.stack(names, axis=1).ravel()
