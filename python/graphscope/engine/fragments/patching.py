"""Makes a changed graph's fragment by copying an earlier one, with the changes spliced in.

The lists are those that a build from the tables would give with the same placement, so kernels run
as fast on them, and nothing is kept of the earlier fragment. All functions are collective.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut, stored_directions
from graphscope.engine.fragments.numbering import join_rows
from graphscope.engine.fragments.placement import Placement, fragment_of, with_labels
from graphscope.engine.fragments.renumbering import LOCAL_BITS, Renumbering, renumbered
from graphscope.engine.tables.changes import Changes, EdgeList, has_same_values
from graphscope.engine.tables.edge_weights import valid_weights
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints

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
        return _core.splice(by_arc, self.removed, self.places, by_added.astype(by_arc.dtype))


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

    patched = Cut(new, cut.communicator, numbers.placement, _fragment(new, cut, numbers, splices))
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


def _list(cut: Cut, direction: _core.Direction) -> tuple[NDArray[np.uint64], Codes]:
    lists = cut.fragment.lists(with_numbers=False)[direction == _IN]
    assert lists
    return lists[0], lists[1]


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
        wanted = np.unique(pairs[edges.labels[arcs.edges] == label])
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
    offsets = _list(cut, direction)[0].view(np.int64)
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


def _fragment(
    graph: PropertyGraph, cut: Cut, numbers: Renumbering, splices: dict[_core.Direction, _Splice]
) -> _core.Fragment:
    # An added arc's neighbour goes by its old local id, or by a number after those if it has none.
    old_count = cut.placement.inner_count + len(numbers.outer_addresses)
    added = np.concatenate([splice.added.neighbours for splice in splices.values()])
    strangers = np.unique(added[_old_ids(cut, numbers, added) < 0])
    neighbours = {}
    for direction, splice in splices.items():
        known = _old_ids(cut, numbers, splice.added.neighbours)
        others = old_count + np.searchsorted(strangers, splice.added.neighbours)
        neighbours[direction] = splice.apply(
            _list(cut, direction)[1], np.where(known < 0, others, known)
        )
    has_lost = any(len(splice.removed) for splice in splices.values())
    outer, new_ids = _final_ids(cut, numbers, strangers, [*neighbours.values()] * has_lost)

    def lists(direction: _core.Direction) -> Any:
        if (splice := splices.get(direction)) is None:
            return None
        offsets, ids = _list(cut, direction)[0], neighbours.pop(direction)
        if numbers.old_ids is not None:
            # A new row starts where the old row before it ends.
            ends = np.maximum.accumulate(np.append(-1, numbers.old_ids)) + 1
            offsets = arrays.take(offsets, ends)
        offsets = _core.spliced_offsets(offsets, splice.removed, splice.added.rows)
        return offsets, ids if new_ids is None else arrays.take(new_ids, ids), None

    directed, count = graph.settings.directed, numbers.placement.inner_count
    return _core.Fragment.over(cut.communicator, directed, count, outer, 0, lists(_OUT), lists(_IN))


def _old_ids(cut: Cut, numbers: Renumbering, addresses: Ints) -> Ints:
    """The local id that each vertex had here, or -1."""
    is_inner = fragment_of(addresses) == cut.communicator.rank
    ids = np.where(is_inner, addresses & LOCAL_BITS, -1)
    if numbers.old_ids is not None:
        ids[is_inner] = numbers.old_ids[ids[is_inner]]
    if len(outer := np.maximum.accumulate(numbers.outer_addresses)):  # which fills the gaps
        at = np.minimum(np.searchsorted(outer, addresses), len(outer) - 1)
        ids = np.where(outer[at] == addresses, cut.placement.inner_count + at, ids)
    return ids


def _final_ids(
    cut: Cut, numbers: Renumbering, strangers: Ints, thinned: Sequence[Codes]
) -> tuple[Ints, Codes | None]:
    """The new outer vertices, and the new local id for each number in the spliced lists.

    That is None if they are the same. `thinned` has those lists, if they have lost arcs.
    """
    old_inner, inner_count = cut.placement.inner_count, numbers.placement.inner_count
    others = np.concatenate([numbers.outer_addresses, strangers])
    is_inner = (fragment_of(others) == cut.communicator.rank) & (others >= 0)
    is_outer = ~is_inner
    if thinned and is_outer.any():
        uses = sum(_core.count_codes(ids, old_inner + len(others)) for ids in thinned)
        is_outer &= np.asarray(uses)[old_inner:] > 0
    outer = np.sort(others[is_outer], kind="stable")
    rest = np.where(is_inner, others & LOCAL_BITS, inner_count + np.searchsorted(outer, others))
    is_same = numbers.new_ids is None or np.array_equal(numbers.new_ids, np.arange(old_inner))
    if is_same and np.array_equal(rest, old_inner + np.arange(len(rest))):
        return outer, None
    inner = np.arange(old_inner) if numbers.new_ids is None else numbers.new_ids
    return outer, np.concatenate([inner, rest]).astype(np.uint32)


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
