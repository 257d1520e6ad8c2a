"""Makes a fragment of an earlier one's lists, with some arcs added or removed. Collective."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.placement import fragment_of
from graphscope.engine.fragments.renumbering import LOCAL_BITS, Renumbering
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints

_OUT, _IN = _core.Direction.OUT, _core.Direction.IN


class Edit(Protocol):
    """What changes in one list."""

    @property
    def new_neighbours(self) -> Ints:
        """The address at the far end of each added arc."""

    @property
    def removes_arcs(self) -> bool: ...

    def apply(self, by_arc: NDArray[Any], by_added: NDArray[Any]) -> NDArray[Any]:
        """From values for the old arcs and for the added ones, to values for the new list."""

    def offsets(self, old: NDArray[np.uint64]) -> NDArray[np.uint64]:
        """From where each new row starts in the old list, to where it starts in the new one."""


def list_of(cut: Cut, direction: _core.Direction) -> tuple[NDArray[np.uint64], Codes]:
    def of_fragment() -> Any:
        return cut.fragment.lists(with_numbers=False)[direction == _IN]

    offsets, neighbours, _ = cut.cached(("lists", direction), of_fragment)
    return offsets, neighbours


def edited_cut(
    graph: PropertyGraph, cut: Cut, numbers: Renumbering, edits: Mapping[_core.Direction, Edit]
) -> Cut:
    # An added arc's neighbour goes by its old local id, or by a number after those if it has none.
    old_count = cut.placement.inner_count + len(numbers.outer_addresses)
    added = np.concatenate([edit.new_neighbours for edit in edits.values()])
    strangers = np.unique(added[_old_ids(cut, numbers, added) < 0])
    neighbours = {}
    for direction, edit in edits.items():
        known = _old_ids(cut, numbers, edit.new_neighbours)
        others = old_count + np.searchsorted(strangers, edit.new_neighbours)
        neighbours[direction] = edit.apply(
            list_of(cut, direction)[1], np.where(known < 0, others, known)
        )
    has_lost = any(edit.removes_arcs for edit in edits.values())
    outer, new_ids = _final_ids(cut, numbers, strangers, [*neighbours.values()] * has_lost)

    def lists(direction: _core.Direction) -> Any:
        if (edit := edits.get(direction)) is None:
            return None
        offsets, ids = list_of(cut, direction)[0], neighbours.pop(direction)
        if numbers.old_ids is not None:
            # A new row starts where the old row before it ends.
            ends = np.maximum.accumulate(np.append(-1, numbers.old_ids)) + 1
            offsets = arrays.take(offsets, ends)
        return edit.offsets(offsets), ids if new_ids is None else arrays.take(new_ids, ids), None

    directed, count = graph.settings.directed, numbers.placement.inner_count
    own = {direction: lists(direction) for direction in (_OUT, _IN)}
    fragment = _core.Fragment.over(cut.communicator, directed, count, outer, 0, own[_OUT], own[_IN])
    edited = Cut(graph, cut.communicator, numbers.placement, fragment)
    for direction, parts in own.items():
        # The next edit may share an array. Through a view, it would keep this whole fragment.
        edited.keep(("lists", direction), parts)
    return edited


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
    """The new outer vertices, and the new local id for each number in the edited lists.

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
