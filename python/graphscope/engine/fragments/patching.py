"""Makes a changed graph's fragment by copying an earlier one, with the changes spliced in.

The lists are those that a build from the tables would give with the same placement, so kernels run
as fast on them, and nothing is kept of the earlier fragment. All functions are collective.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut, stored_directions
from graphscope.engine.fragments.editing import edited_cut, list_of
from graphscope.engine.fragments.numbering import join_rows
from graphscope.engine.fragments.placement import Placement, fragment_of, with_labels
from graphscope.engine.fragments.renumbering import LOCAL_BITS, Renumbering, renumbered
from graphscope.engine.tables.changes import Changes, EdgeList, has_same_values
from graphscope.engine.tables.edge_weights import valid_weights
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support.arrays import Ints

_OUT, _IN = _core.Direction.OUT, _core.Direction.IN


class _Arcs(NamedTuple):
    """Those that some edges have in one of this fragment's lists, in the list's order."""

    rows: Ints
    neighbours: Ints  # their addresses
    edges: Ints  # positions in the `EdgeList`


class _Splice(NamedTuple):
    removed: Ints  # positions in the old list
    places: Ints  # likewise, for each added arc the old one that it goes before
    added: _Arcs

    def apply(self, by_arc: NDArray[Any], by_added: NDArray[Any]) -> NDArray[Any]:
        if len(self.removed) + len(self.places) == 0:
            return by_arc
        return _core.splice(by_arc, self.removed, self.places, by_added.astype(by_arc.dtype))

    def offsets(self, old: NDArray[np.uint64]) -> NDArray[np.uint64]:
        return _core.spliced_offsets(old, self.removed, self.added.rows)

    @property
    def new_neighbours(self) -> Ints:
        return self.added.neighbours

    @property
    def removes_arcs(self) -> bool:
        return len(self.removed) > 0


def patched_cut(old: PropertyGraph, cut: Cut, new: PropertyGraph, changes: Changes) -> Cut | None:
    """None if the lists can't tell which arcs have changed, as when a parallel edge stays."""
    if changes.appended is None:
        return None
    numbers = renumbered(old, cut, new)
    gone = _addresses(changes.removed, old, cut.placement)
    come = _addresses(changes.added, new, numbers.placement)
    splices: dict[_core.Direction, _Splice] = {}
    labels = {}
    for direction in stored_directions(old):
        labels[direction] = _arc_labels(old, cut, direction) if len(old.edges) > 1 else None
        removed = _positions(
            cut, direction, _arcs(old, cut, gone, direction), changes.removed, labels[direction]
        )
        if cut.communicator.any(removed is None) or removed is None:
            return None
        added = _arcs(new, cut, come, direction)
        places = _places(cut, direction, numbers, added, changes.added, labels[direction])
        splices[direction] = _Splice(removed, places, added)

    patched = edited_cut(new, cut, numbers, splices)
    for direction, splice in splices.items():
        if (known := labels[direction]) is not None:
            own = changes.added.labels[splice.added.edges]
            patched.keep(("labels", direction), splice.apply(known, own))
    _carry_weights(old, cut, new, patched, changes, splices)
    return patched


def _addresses(edges: EdgeList, graph: PropertyGraph, placement: Placement) -> Ints:
    """A row of source and target for each edge."""
    sides = (edges.sources, edges.targets)
    return np.stack([with_labels(s.values_in(graph, placement.names), s.labels) for s in sides], 1)


def _arcs(graph: PropertyGraph, cut: Cut, ends: Ints, direction: _core.Direction) -> _Arcs:
    sides = [0, 1] if not graph.settings.directed else [int(direction == _IN)]
    rows, neighbours = ends[:, sides].ravel(), ends[:, ::-1][:, sides].ravel()
    own = np.flatnonzero(fragment_of(rows) == cut.communicator.rank)
    own = own[np.argsort(rows[own] & LOCAL_BITS, kind="stable")]
    return _Arcs(rows[own] & LOCAL_BITS, neighbours[own], own // len(sides))


def _arc_labels(graph: PropertyGraph, cut: Cut, direction: _core.Direction) -> NDArray[Any]:
    """For each arc, the position of its edge's label. A row has its arcs in the order of these."""

    def arranged() -> NDArray[Any]:
        sizes = [rows.stop - rows.start for rows in graph.edge_rows().values()]
        by_edge = np.repeat(np.arange(len(sizes), dtype=np.uint16), sizes)
        return cut.arrange(cut.shuffle.column(by_edge), direction)

    return cut.cached(("labels", direction), arranged)


def _positions(
    cut: Cut, direction: _core.Direction, arcs: _Arcs, edges: EdgeList, labels: NDArray[Any] | None
) -> Ints | None:
    """Of the arcs in the list, or None if that has others just like them."""
    is_inner = fragment_of(arcs.neighbours) == cut.communicator.rank
    outer = cut.placement.inner_count + np.searchsorted(
        cut.fragment.outer_addresses, arcs.neighbours
    )
    pairs = arcs.rows << 32 | np.where(is_inner, arcs.neighbours & LOCAL_BITS, outer)
    found = []
    for label in np.unique(edges.labels):
        wanted = np.sort(pairs[edges.labels[arcs.edges] == label])
        positions = cut.fragment.find_arcs(direction, wanted)
        found.append(positions if labels is None else positions[labels[positions] == label])
    positions = np.sort(join_rows(found, np.int64))
    return positions if len(positions) == len(pairs) else None


def _old_rows_up_to(numbers: Renumbering, rows: Ints) -> Ints:
    """For each new row, the old row after the last that it follows or is."""
    return rows + 1 if numbers.old_ids is None else np.maximum.accumulate(numbers.old_ids)[rows] + 1


def _places(
    cut: Cut,
    direction: _core.Direction,
    numbers: Renumbering,
    arcs: _Arcs,
    edges: EdgeList,
    labels: NDArray[Any] | None,
) -> Ints:
    """An arc goes to the end of its row, or if there are labels of its label's part of that."""
    offsets = list_of(cut, direction)[0].view(np.int64)
    after = _old_rows_up_to(numbers, arcs.rows)
    places: Ints = offsets[after]
    if labels is None:
        return places
    is_old = True if numbers.old_ids is None else numbers.old_ids[arcs.rows] >= 0
    low, wanted = np.where(is_old, offsets[after - 1], places), edges.labels[arcs.edges]
    while len(open_ := np.flatnonzero(low < places)):  # a binary search in every row at once
        middle = (low[open_] + places[open_]) // 2
        is_later = labels[middle] > wanted[open_]
        places[open_[is_later]], low[open_[~is_later]] = middle[is_later], middle[~is_later] + 1
    return places


def _carry_weights(
    old: PropertyGraph,
    cut: Cut,
    new: PropertyGraph,
    patched: Cut,
    changes: Changes,
    splices: dict[_core.Direction, _Splice],
) -> None:
    """Those that were laid out for the old fragment, if the new edges have valid ones."""
    assert changes.appended
    names = [name for label in list(old.edges.values())[:1] for name in label.columns]
    for name in (name for name in names if has_same_values(old, new, name)):
        known = {way: cut.weights_at_hand(old, name, way) for way in splices}
        if all(weights is None for weights in known.values()):
            continue
        own = valid_weights(changes.appended, name)
        if cut.communicator.any(own is None) or own is None:
            continue
        added = changes.added.gathered(own, cut.communicator)
        for direction, splice in splices.items():
            if (weights := known[direction]) is not None:
                weights = weights.astype(np.result_type(weights, added), copy=False)
                key = patched.weights_key(new, name, direction)
                patched.keep(key, splice.apply(weights, added[splice.added.edges]))
