"""Places a changed graph's vertices where they were before. Collective."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.numbering import Numbering, join_rows, label_rows
from graphscope.engine.fragments.partitioners import by_hash
from graphscope.engine.fragments.placement import Placement, fragment_of
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support.arrays import Ints

LOCAL_BITS = (1 << 32) - 1


class Renumbering(NamedTuple):
    """Old vertices keep their owners and their order. New ones go last within their label."""

    placement: Placement
    # For each inner vertex, the local id that it had, or -1. None if all have the same as before.
    old_ids: Ints | None
    # For each vertex that was inner, the local id that it has, or -1. Likewise.
    new_ids: Ints | None
    outer_addresses: Ints  # for each that was outer, the address that it has, or -1


def renumbered(old: PropertyGraph, cut: Cut, new: PropertyGraph) -> Renumbering:
    outer = cut.fragment.outer_addresses
    if old.directories() == new.directories():
        return Renumbering(cut.placement, None, None, outer)

    numbering, rows = Numbering(new, cut.communicator), label_rows(old)
    names = join_rows(
        (
            old.vertices[name].directory.values_for(
                label.directory.ids, cut.placement.names[rows[name]]
            )
            if name in old.vertices
            else np.full(len(label.directory), -1)
            for name, label in new.vertices.items()
        ),
        np.int64,
    )
    owners = fragment_of(names)
    if cut.communicator.size > 1:
        owners = np.where(names < 0, by_hash(numbering), owners)
    else:
        owners[:] = 0
    by_row = names.astype(np.uint32)  # in which -1 sorts last
    placement = Placement(numbering, lambda _: by_row, None, owners)

    old_ids = placement.to_inner(by_row).view(np.int32).astype(np.int64)
    new_ids = np.full(cut.placement.inner_count + 1, -1)  # the last takes the writes for -1
    new_ids[old_ids] = np.arange(len(old_ids))
    new_ids = new_ids[:-1]
    moved = cut.to_mirrors(new_ids) if cut.communicator.size > 1 else outer
    return Renumbering(
        placement, old_ids, new_ids, np.where(moved < 0, -1, outer & ~LOCAL_BITS | moved)
    )
