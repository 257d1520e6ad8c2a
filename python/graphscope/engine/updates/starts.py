"""What each kernel needs to start from an earlier result. All functions are collective.

Each takes the arguments of a fresh run. It returns the kernel to call and what to add to those, or
None if it can't start from that result.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from graphscope.engine.fragments.cut import stored_directions
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.runs.arguments import KernelRun
from graphscope.engine.tables.changes import EdgeList
from graphscope.engine.updates.earlier import Earlier
from graphscope.support.arrays import Ints

Arguments = Mapping[str, Any]
Start = tuple[str, Arguments] | None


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
    "triangles": _triangles,
    "pagerank": _ranks("pagerank"),
    "personalized_pagerank": _ranks("personalized_pagerank"),
    "louvain": _leiden,
}
