"""Makes a large subgraph's fragment by dropping arcs from its graph's. Collective."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut, stored_directions
from graphscope.engine.fragments.editing import edited_cut, list_of
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.fragments.renumbering import Renumbering, renumbered
from graphscope.engine.tables.changes import has_same_values, still_in
from graphscope.engine.tables.edge_weights import likely_weight, narrow_weights
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Ints

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class _Thinning:
    keep: Flags
    new_neighbours: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    removes_arcs: bool = True

    def apply(self, by_arc: NDArray[Any], by_added: object = None) -> NDArray[Any]:
        return arrays.compress(by_arc, self.keep)

    def offsets(self, old: NDArray[np.uint64]) -> NDArray[np.uint64]:
        return _core.thinned_offsets(old, self.keep.view(np.uint8))


def thinned_cut(old: PropertyGraph, cut: Cut, new: PropertyGraph) -> Cut:
    numbers, name = renumbered(old, cut, new), likely_weight(old)
    name = name if name and has_same_values(old, new, name) else None
    by_edge = cut.shuffle.column(still_in(new, old)) if cut.has_edge_numbers() else None
    edits, arcs = {}, cut.communicator.sum(new.own_edges()) * (1 if new.settings.directed else 2)
    for direction in stored_directions(old):
        if by_edge is None:
            keep = _likely_flags(old, cut, new, numbers, name, direction)
        else:
            keep = cut.arrange(by_edge, direction)
        edits[direction] = _Thinning(keep)
        if cut.communicator.sum(int(np.count_nonzero(keep))) != arcs:
            return Cut.build(Numbering(new, cut.communicator), numbers.placement, False)
    thinned = edited_cut(new, cut, numbers, edits)
    for direction, edit in edits.items():
        if name and (weights := cut.weights_at_hand(old, name, direction)) is not None:
            thinned.keep(thinned.weights_key(new, name, direction), edit.apply(weights))
    return thinned


def _likely_flags(
    old: PropertyGraph,
    cut: Cut,
    new: PropertyGraph,
    numbers: Renumbering,
    name: str | None,
    direction: _core.Direction,
) -> Flags:
    """The arcs whose ends remain, and whose weights lie within the range of the subgraph's.

    These include all its arcs. So if there are no more of them than it has, they are its own.
    """
    offsets, neighbours = list_of(cut, direction)
    if name and (weights := cut.weights_at_hand(old, name, direction)) is not None:
        own = narrow_weights(new, name)
        ends = cut.communicator.all_gather([own.min(), own.max()] if len(own) else [])
        bounds = np.concatenate([np.array(part, weights.dtype) for part in ends])
        keep: Flags = weights >= bounds.min()
        keep &= weights <= bounds.max()
    else:
        keep = np.ones(len(neighbours), np.bool_)
    if numbers.new_ids is not None:
        remains = np.concatenate([numbers.new_ids, numbers.outer_addresses]) >= 0
        keep &= np.repeat(numbers.new_ids >= 0, np.diff(offsets).astype(np.int64))
        keep &= arrays.take(remains, neighbours)
    return keep
