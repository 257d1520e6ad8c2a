"""How workers talk to each other.

Every worker makes the same calls in the same order. A worker that fails calls `fail` in place of
its next call, and the others get `PeerFailed` from theirs, so none is left waiting.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.support import packing

T = TypeVar("T")
Room = Callable[[int, int], Any]


class PeerFailed(Exception):
    """Another worker failed, and will report why."""


def fresh_room(sender: int, size: int) -> NDArray[np.uint8]:
    return _core.unset_bytes(size)


class Communicator:
    """The lone worker's communicator. A transport overrides the first three methods."""

    rank = 0
    size = 1

    def exchange(self, parts: Sequence[Any], room: Room = fresh_room) -> list[Any]:
        """Sends the bytes of parts[i] to worker i, and receives into room(sender, size)."""
        return list(parts)

    def all_gather_words(self, word: bytes) -> bytes:
        """Joins a few bytes from each worker, the same number from all. The fastest call."""
        return word

    def fail(self) -> None:
        """Tells the other workers that this one has given up the current command."""

    def barrier(self) -> None:
        self.all_gather_words(b"")

    def all_gather(self, value: T) -> list[T]:
        if self.size == 1:
            return [value]
        return [pickle.loads(part) for part in self.exchange([packing.dumps(value)] * self.size)]

    def all_gather_counts(self, count: int) -> NDArray[np.int64]:
        return np.frombuffer(self.all_gather_words(np.int64(count).tobytes()), np.int64)

    def sum(self, count: int) -> int:
        return int(self.all_gather_counts(count).sum())

    def any(self, flag: bool) -> bool:
        return self.sum(flag) > 0

    def first(self, value: T | None) -> T | None:
        """The value of the first worker that has one."""
        if not self.any(value is not None):
            return None
        return next(item for item in self.all_gather(value) if item is not None)

    def from_first(self, work: Callable[[], T]) -> T:
        """What `work` gives on the first worker, which alone runs it."""
        return self.all_gather([work()] if self.rank == 0 else [])[0][0]

    def exchange_columns(self, parts: Sequence[T]) -> list[T]:
        """`exchange` for NumPy arrays, Arrow columns or tables, of one type on all workers."""
        if self.size == 1:
            return list(parts)
        sample = parts[self.rank]
        # This worker's own part stays where it is.
        packed = [b"" if peer == self.rank else _pack(part) for peer, part in enumerate(parts)]
        return [
            sample if peer == self.rank else _unpack(data, sample)
            for peer, data in enumerate(self.exchange(packed))
        ]


def _pack(part: Any) -> Any:
    if isinstance(part, np.ndarray):
        return np.ascontiguousarray(part).view(np.uint8)
    table = part if isinstance(part, pa.Table) else pa.Table.from_arrays([part], ["column"])
    return packing.table_bytes(table)


def _unpack(data: Any, like: Any) -> Any:
    if isinstance(like, np.ndarray):
        return np.frombuffer(data, like.dtype)
    table = packing.table_from(data)
    return table if isinstance(like, pa.Table) else table.column(0)
