"""Where each vertex lives: its fragment, and its local id there."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.numbering import Numbering, join_rows
from graphscope.engine.fragments.partitioners import Owners, choose_owners
from graphscope.engine.tables.routing import Route
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints

Rows = TypeVar("Rows")
# For each row, a number below 2^48 to sort it by within its label. Without any, ids decide.
SortKeys = Callable[[Numbering], NDArray[Any] | None]

# The fields of native/graph/types.h's Address.
_LABEL_SHIFT, _FRAGMENT_SHIFT = 48, 32
MAX_WORKERS = 1 << 16


def fragment_of(addresses: Ints) -> NDArray[np.uint16]:
    return (addresses >> _FRAGMENT_SHIFT).astype(np.uint16)


def label_of(addresses: Ints) -> Ints:
    """The position of each one's label in the graph."""
    return addresses >> _LABEL_SHIFT


def with_labels(names: Ints, labels: NDArray[Any]) -> Ints:
    """The addresses of vertices, from their names and the positions of their labels."""
    return labels.astype(np.int64) << _LABEL_SHIFT | names


class Placement:
    """Moves values between directory rows and inner vertices. Collective."""

    def __init__(
        self,
        numbering: Numbering,
        sort_keys: SortKeys,
        known_order: Callable[[], Codes | None] | None,
        owners: Owners | None = None,
    ) -> None:
        communicator = numbering.communicator
        owners = choose_owners(numbering) if owners is None else owners
        self._route = Route(communicator, owners)
        sizes = [rows.stop - rows.start for rows in numbering.rows.values()]
        labels = join_rows(
            (np.full(size, at, np.uint16) for at, size in enumerate(sizes)), np.uint16
        )

        arrived_labels = self._route.send(labels)
        self.inner_count = len(arrived_labels)
        self.inner_counts: list[int] = (
            np.bincount(arrived_labels, minlength=len(sizes)).tolist()
            if len(sizes) != 1
            else [self.inner_count]
        )
        # The rows that arrived, by local id. None if they are in that order already.
        self.order = (
            known_order()
            if known_order
            else self._sorted(sort_keys(numbering), arrived_labels if len(sizes) > 1 else None)
        )
        self._local_ids = None if self.order is None else arrays.inverse(self.order)

        self._labels = labels if len(sizes) > 1 else None
        if communicator.size > 1:
            # For each row, its fragment and its local id there.
            self.names: NDArray[Any] = owners.astype(np.int64) << _FRAGMENT_SHIFT
            self.names |= self.to_rows(np.arange(self.inner_count, dtype=np.uint32))
            self.ordinals = self.to_inner(numbering.ordinals)
        else:
            self.names = (
                np.arange(self.inner_count, dtype=np.uint32)
                if self._local_ids is None
                else self._local_ids
            )

    @cached_property
    def ordinals(self) -> Ints:
        """For each inner vertex. A lone worker's are its order, and are widened on first use."""
        return np.arange(self.inner_count) if self.order is None else self.order.astype(np.int64)

    @property
    def addresses(self) -> Ints:
        """For each row, its label too."""
        names = self.names.astype(np.int64, copy=False)
        return names if self._labels is None else with_labels(names, self._labels)

    def _sorted(self, by_row: NDArray[Any] | None, labels: NDArray[Any] | None) -> Codes | None:
        if by_row is None and labels is None:
            return None
        keys = np.uint64(0) if by_row is None else self._route.send(by_row).astype(np.uint64)
        if labels is not None:
            keys = labels.astype(np.uint64) << np.uint64(_LABEL_SHIFT) | keys
        return _core.sort_order(np.asarray(keys))

    def to_inner(self, by_row: Rows) -> Rows:
        arrived = self._route.send(by_row)
        return arrived if self.order is None else cast(Rows, arrays.take(arrived, self.order))

    def to_rows(self, by_inner: Rows) -> Rows:
        if self._local_ids is not None:
            by_inner = arrays.take(by_inner, self._local_ids)
        return self._route.reply(by_inner)
