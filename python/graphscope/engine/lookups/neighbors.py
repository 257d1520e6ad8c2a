"""The vertices within some hops of one, by a breadth-first search over the tables of edges.

It needs no fragment, and so follows edges backwards whatever the load strategy.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from graphscope import _core
from graphscope.engine.lookups.numbering import Coded, Numbering
from graphscope.engine.runs.selection import row_of
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.arrays import Ints

# Sorting the edges costs about as much as this many scans, and makes all later hops cheap.
_SCANNED_HOPS = 8


def labels_with(worker: Worker, graph: PropertyGraph, id: int | str) -> list[str]:
    """Those that have the id on this worker."""
    labels = graph.vertices.items()
    return [name for name, label in labels if row_of(label.directory.ids, id) is not None]


def neighbors(
    worker: Worker, graph: PropertyGraph, label: str, id: int | str, hops: int, direction: str
) -> dict[str, list[Any]]:
    """This worker's ids among them, by label. The vertex must exist."""
    communicator, numbering = worker.communicator, Numbering(graph)
    row = row_of(graph.vertices[label].directory.ids, id)
    start = communicator.first(None if row is None else numbering.numbers[label].start + row)
    blocks = list(numbering.at_ends(numbering.by_row()))
    arcs = blocks * (direction != "in") + [(b, a) for a, b in blocks] * (direction != "out")
    seen, frontier = np.zeros(numbering.total, np.bool_), np.array([start], np.int64)
    seen[frontier] = True
    lists = None
    for hop in range(hops if arcs else 0):
        _core.check_cancelled()
        if hop == _SCANNED_HOPS:
            lists = _Lists(arcs)
        found = lists.targets(frontier) if lists else _scan(arcs, frontier, numbering.total)
        frontier = np.unique(np.concatenate(communicator.all_gather(found[~seen[found]])))
        if len(frontier) == 0:
            break
        seen[frontier] = True
    seen[start] = False
    return {
        name: arrays.take(graph.vertices[name].directory.ids, np.flatnonzero(seen[own])).to_pylist()
        for name, own in numbering.numbers.items()
    }


def _scan(arcs: list[tuple[Coded, Coded]], frontier: Ints, total: int) -> Ints:
    is_active, is_found = np.zeros(total, np.bool_), np.zeros(total, np.bool_)
    is_active[frontier] = True
    for sources, targets in arcs:
        if (by_code := is_active[sources.by_code]).any():
            is_found[targets.by_code[targets.codes[by_code.take(sources.codes)]]] = True
    return np.flatnonzero(is_found)


class _Lists:
    def __init__(self, arcs: list[tuple[Coded, Coded]]) -> None:
        sources, targets = (
            np.concatenate([own.by_edge() for own in side]) for side in zip(*arcs, strict=True)
        )
        order = _core.sort_order(sources.view(np.uint64))
        self._sources, self._targets = sources[order], targets[order]

    def targets(self, frontier: Ints) -> Ints:
        begins = np.searchsorted(self._sources, frontier)
        counts = np.searchsorted(self._sources, frontier, "right") - begins
        shifts = np.repeat(begins - (np.cumsum(counts) - counts), counts)
        return np.unique(self._targets[shifts + np.arange(len(shifts))])
