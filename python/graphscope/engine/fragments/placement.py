"""Where each vertex lives: its fragment, and its local id there."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from graphscope.engine.fragments.numbering import Numbering, join_rows
from graphscope.engine.fragments.partitioners import choose_owners
from graphscope.engine.tables.routing import Route
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints

Rows = TypeVar("Rows")
# For each row, what its fragment sorts it by within its label. Without keys, ids decide.
SortKeys = Callable[[Numbering], NDArray[Any] | None]

# The fields of native/graph/types.h's Address.
_LABEL_SHIFT, _FRAGMENT_SHIFT = 48, 32
MAX_WORKERS = 1 << 16

# A graph is skewed if vertices with this many times the mean degree have this share of the ends.
_HUB_DEGREE, _HUB_SHARE = 8, 0.2
# Degrees below this get a class each, so the length of a loop over edges is predicted. That saves
# 3 to 6% of PageRank, and higher limits save no more.
_EXACT_DEGREES = 32


def fragment_of(addresses: Ints) -> NDArray[np.uint16]:
    return (addresses >> _FRAGMENT_SHIFT).astype(np.uint16)


def label_of(addresses: Ints) -> Ints:
    """The position of each one's label in the graph."""
    return addresses >> _LABEL_SHIFT


class Placement:
    """Moves values between directory rows and inner vertices. Collective."""

    def __init__(
        self,
        numbering: Numbering,
        sort_keys: SortKeys,
        known_order: Callable[[], Codes | None] | None,
    ) -> None:
        communicator = numbering.communicator
        owners = choose_owners(numbering)
        self._route = Route(communicator, owners)
        sizes = [rows.stop - rows.start for rows in numbering.rows.values()]
        labels = join_rows(
            (np.full(size, at, np.uint16) for at, size in enumerate(sizes)), np.uint16
        )

        arrived_labels = self._route.send(labels)
        self.inner_count = len(arrived_labels)
        self.inner_counts: list[int] = np.bincount(arrived_labels, minlength=len(sizes)).tolist()
        # The rows that arrived, by local id. None if they are in that order already.
        self.order = (
            known_order()
            if known_order
            else self._sorted(sort_keys(numbering), arrived_labels if len(sizes) > 1 else None)
        )
        self._local_ids = None if self.order is None else arrays.inverse(self.order)

        local_ids = self.to_rows(np.arange(self.inner_count, dtype=np.uint32))
        self.addresses: Ints = labels.astype(np.int64) << _LABEL_SHIFT | local_ids
        self.addresses |= owners.astype(np.int64) << _FRAGMENT_SHIFT
        self.ordinals: Ints = self.to_inner(numbering.ordinals)

    def _sorted(self, by_row: NDArray[Any] | None, labels: NDArray[Any] | None) -> Codes | None:
        keys = [] if by_row is None else [self._route.send(by_row)]
        keys += [] if labels is None else [labels]
        return np.lexsort(keys).astype(np.uint32) if keys else None

    def to_inner(self, by_row: Rows) -> Rows:
        arrived = self._route.send(by_row)
        return arrived if self.order is None else cast(Rows, arrays.take(arrived, self.order))

    def to_rows(self, by_inner: Rows) -> Rows:
        if self._local_ids is not None:
            by_inner = arrays.take(by_inner, self._local_ids)
        return self._route.reply(by_inner)


def hubs_first(numbering: Numbering) -> NDArray[Any] | None:
    return _degree_classes(numbering.degrees) if _is_skewed(numbering) else None


def _is_skewed(numbering: Numbering) -> bool:
    degrees, communicator = numbering.degrees, numbering.communicator
    ends = communicator.sum(int(degrees.sum()))
    threshold = _HUB_DEGREE * ends // max(1, numbering.total)
    return communicator.sum(int(degrees.sum(where=degrees > threshold))) > _HUB_SHARE * ends


def _degree_classes(degrees: Ints) -> NDArray[Any]:
    """Sorting by these puts hubs first and together, so that their values stay in the cache.

    Classes are few, which keeps whatever locality the ids had (Faldu, Diamond and Grot,
    "A Closer Look at Lightweight Graph Reordering", IISWC 2019).
    """
    _, exponents = np.frexp(degrees.astype(np.float32) ** 2)
    classes = np.where(degrees < _EXACT_DEGREES, degrees, _EXACT_DEGREES + exponents)
    return (255 - classes).astype(np.uint8)
