"""Sends rows to the workers that should have them, and answers back."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.support import arrays
from graphscope.support.communicator import Communicator

Rows = TypeVar("Rows")  # a NumPy array, an Arrow column or a table


def concatenate(parts: Sequence[Rows]) -> Rows:
    first: Any = parts[0]
    if len(parts) == 1:
        return parts[0]
    if isinstance(first, np.ndarray):
        return cast(Rows, np.concatenate(cast(Any, parts)))
    if isinstance(first, pa.Table):
        return cast(Rows, pa.concat_tables(parts))
    return cast(Rows, arrays.joined(parts, first.type))


class Route:
    """Row i goes to the worker destinations[i]. Rows arrive by sender, each sender's in order.

    All methods are collective. With one worker, rows stay as they are.
    """

    def __init__(self, communicator: Communicator, destinations: NDArray[Any]) -> None:
        self._communicator = communicator
        if communicator.size == 1:
            return
        self._order = np.argsort(destinations.astype(np.uint16), kind="stable").astype(np.uint32)
        self._sent = np.bincount(destinations, minlength=communicator.size)
        self._received = np.concatenate(communicator.exchange_columns(list(self._sent[:, None])))

    @cached_property
    def _positions(self) -> arrays.Codes:
        return arrays.inverse(self._order)

    def send(self, rows: Rows) -> Rows:
        if self._communicator.size == 1:
            return rows
        return self._exchange(cast(Rows, arrays.take(rows, self._order)), self._sent)

    def reply(self, answers: Rows) -> Rows:
        """Returns an answer for each row that was received to the row's sender."""
        if self._communicator.size == 1:
            return answers
        return cast(Rows, arrays.take(self._exchange(answers, self._received), self._positions))

    def _exchange(self, rows: Rows, counts: NDArray[Any]) -> Rows:
        ends = itertools.accumulate(counts.tolist(), initial=0)
        parts = [cast(Any, rows)[begin:end] for begin, end in itertools.pairwise(ends)]
        return cast(Rows, concatenate(self._communicator.exchange_columns(parts)))
