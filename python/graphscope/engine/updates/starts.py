"""What each kernel needs to start from an earlier result. All functions are collective.

Each takes the arguments of a fresh run. It returns the kernel to call and what to add to those, or
None if it can't start from that result.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from graphscope import _core
from graphscope.engine.fragments.cut import stored_directions
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.runs.arguments import KernelRun, Weight
from graphscope.engine.tables.changes import EdgeList, VertexList, has_same_values
from graphscope.engine.updates.earlier import Earlier
from graphscope.support.arrays import Codes, Ints

Arguments = Mapping[str, Any]
Start = tuple[str, Arguments] | None
_UNREACHED_HOPS = 2**63 - 1


def _bfs(run: KernelRun, earlier: Earlier, _: Arguments) -> Start:
    if (ends := _ends_for_search(run, earlier)) is None:
        return None
    before = run.topology.placement.to_inner(earlier.numbers(_UNREACHED_HOPS, np.int64))
    return "bfs_update", {**ends, "before": before}


def _sssp(run: KernelRun, earlier: Earlier, arguments: Arguments) -> Start:
    name = arguments["weights"].name
    if name and not has_same_values(earlier.result.graph, run.graph, name):
        return None
    if (ends := _ends_for_search(run, earlier)) is None:
        return None
    weights, in_weights = Weight(name).resolve(run), None
    if weights is not None and ends["suspects"] is not None:
        in_weights = np.asarray(Weight(name, "in").resolve(run), weights.dtype)
    before = run.topology.placement.to_inner(earlier.numbers(math.inf, np.float64))
    return "sssp_update", {**ends, "before": before, "weights": weights, "in_weights": in_weights}


def _ends_for_search(run: KernelRun, earlier: Earlier) -> dict[str, Codes | None] | None:
    added, removed, graph = earlier.changes.added, earlier.changes.removed, run.graph
    if (
        len(removed)
        and graph.settings.directed
        and _core.Direction.IN not in stored_directions(graph)
    ):
        return None

    def inner(first: VertexList, second: VertexList) -> Codes:
        sides = [first] if graph.settings.directed else [first, second]
        names = np.concatenate([s.values_in(graph, run.topology.placement.names) for s in sides])
        return np.unique(names[names >> 32 == run.communicator.rank]).astype(np.uint32)

    suspects = inner(removed.targets, removed.sources) if len(removed) else None
    return {"seeds": inner(added.sources, added.targets), "suspects": suspects}


def _triangles(run: KernelRun, earlier: Earlier, _: Arguments) -> Start:
    graph, added, removed = run.graph, earlier.changes.added, earlier.changes.removed
    if graph.settings.directed and len(stored_directions(graph)) < 2:
        return None
    ends = np.concatenate([_names(run, earlier, added), _names(run, earlier, removed)], axis=1)
    return "triangles_update", {
        "before": run.topology.placement.to_inner(earlier.numbers(0, np.int64)),
        "sources": ends[0],
        "targets": ends[1],
        "gains": np.repeat(np.array([1, -1]), [len(added), len(removed)]),
    }


def _names(run: KernelRun, earlier: Earlier, edges: EdgeList) -> Ints:
    """Of the sources and of the targets. Each vertex that is gone has a number below 0."""
    sides, old = (edges.sources, edges.targets), earlier.result.graph
    names = np.stack([side.values_in(run.graph, run.topology.placement.names) for side in sides])
    if names.min(initial=0) >= 0:
        return names
    ordinals = Numbering(old, run.communicator).ordinals
    return np.where(names < 0, [-1 - side.values_in(old, ordinals) for side in sides], names)


def _ranks(kernel: str) -> Callable[[KernelRun, Earlier, Arguments], Start]:
    def start(run: KernelRun, earlier: Earlier, arguments: Arguments) -> Start:
        # Only a run until the ranks settle, with some jumps, ends alike from any start.
        if arguments["tolerance"] is None or arguments["damping"] == 1:
            return None
        ranks = earlier.numbers(1 / max(1, run.graph.vertex_count()), np.float64)
        if not (total := sum(run.communicator.all_gather(float(ranks.sum())))) > 0:
            return None
        return kernel, {"start": run.topology.placement.to_inner(ranks / total)}

    return start


def _leiden(run: KernelRun, earlier: Earlier, arguments: Arguments) -> Start:
    if not arguments["refines"]:  # Louvain could never split a community
        return None
    names = run.topology.placement.names
    groups = earlier.group_values(names)
    return "louvain", {
        "start": run.topology.placement.to_inner(np.where(groups < 0, names, groups))
    }


STARTS: dict[str, Callable[[KernelRun, Earlier, Arguments], Start]] = {
    "bfs": _bfs,
    "sssp": _sssp,
    "triangles": _triangles,
    "pagerank": _ranks("pagerank"),
    "personalized_pagerank": _ranks("personalized_pagerank"),
    "louvain": _leiden,
}
