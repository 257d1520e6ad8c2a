"""Chooses the fragment that owns each vertex."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.numbering import Numbering
from graphscope.support import arrays

Owners = NDArray[np.uint16]


def by_hash(numbering: Numbering) -> Owners:
    """An integer id lives on the fragment `id mod fragments`."""
    parts = [
        _core.hash_text(arrays.text_buffers(ids))
        if ids.type == arrays.TEXT
        else arrays.to_numpy(ids)
        for ids in (label.directory.ids for label in numbering.graph.vertices.values())
    ]
    size = numbering.communicator.size
    return np.concatenate([np.empty(0, np.uint16), *((p % size).astype(np.uint16) for p in parts)])


PARTITIONERS = {"hash": by_hash}


def choose_owners(numbering: Numbering) -> Owners:
    """An owner for each of this worker's rows. Collective."""
    if numbering.communicator.size == 1:
        return np.zeros(numbering.row_count, np.uint16)
    return PARTITIONERS[numbering.graph.settings.partitioner](numbering)
