"""The vertex map: a label's ids in ascending order, a consecutive range on each worker.

A vertex's position in that order is its ordinal. Vertex properties and results are stored row for
row with the directory, so they are sorted by id however the graph is partitioned.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.routing import Route
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator

_SAMPLES_PER_WORKER = 256


class Directory:
    """All methods but len are collective."""

    def __init__(self, communicator: Communicator, ids: pa.Array) -> None:
        self.communicator = communicator
        self.ids = ids
        counts = communicator.all_gather_counts(len(ids))
        self._ends = np.cumsum(counts)
        self.total = int(self._ends[-1])
        self.start = int(self._ends[communicator.rank]) - len(ids)
        lasts = communicator.all_gather(ids[-1].as_py() if len(ids) else None)
        self._last_ids = arrays.id_array([last for last in lasts if last is not None], ids.type)
        is_dense = self.total > 0 and self._last_ids[-1].as_py() == self.total - 1
        self.counts_from_0 = is_dense and not communicator.any(len(ids) > 0 and ids[0].as_py() < 0)
        # Ids beyond the last one may go to any worker, where they will not be found.
        self._holders = np.append(np.flatnonzero(counts), 0)

    def __len__(self) -> int:
        return len(self.ids)

    @classmethod
    def of_distinct(cls, communicator: Communicator, ids: pa.Array | pa.ChunkedArray) -> Directory:
        table = sort_rows(communicator, pa.Table.from_arrays([ids], ["id"]))
        ordered = arrays.one_chunk(table.column(0))
        repeated = repeats(ordered)
        if repeated.any():
            ordered = arrays.take(ordered, np.flatnonzero(~repeated))
        return cls(communicator, ordered)

    def find(self, ids: pa.Array) -> Lookup:
        is_alone = self.communicator.size == 1
        route = Route(
            self.communicator,
            self._holders
            if is_alone
            else self._holders[id_columns.lower_bounds(self._last_ids, ids)],
        )
        asked = arrays.one_chunk(route.send(ids))
        if len(self) == 0:
            return Lookup(route, np.zeros(len(asked), np.int64), np.zeros(len(asked), np.bool_))
        if asked.equals(self.ids):
            return Lookup(route, None, np.ones(len(self), np.bool_))
        rows = np.minimum(id_columns.lower_bounds(self.ids, asked), len(self) - 1)
        return Lookup(route, rows, id_columns.equal(arrays.take(self.ids, rows), asked))

    def values_for(self, ids: pa.Array, by_row: NDArray[Any]) -> Ints:
        """For each id, the number that its row has, or -1 if it has no row."""
        lookup = self.find(ids)
        values = lookup.fetch(by_row if len(by_row) else np.zeros(1, by_row.dtype)).astype(np.int64)
        values[~lookup.found()] = -1
        return values

    def ids_of(self, ordinals: Ints) -> pa.Array:
        if self.counts_from_0:
            return arrays.to_arrow(ordinals)
        if self.communicator.size == 1:
            return arrays.take(self.ids, ordinals)
        (codes,), distinct = id_columns.encode([arrays.chunked(arrays.to_arrow(ordinals))])
        wanted = arrays.to_numpy(distinct)
        route = Route(self.communicator, np.searchsorted(self._ends, wanted, side="right"))
        found = route.reply(arrays.take(self.ids, route.send(wanted) - self.start))
        return arrays.take(arrays.one_chunk(found), codes)


class Lookup:
    """Ties the ids that each worker asked for to their rows in a directory. Collective."""

    def __init__(self, route: Route, rows: Ints | None, found: NDArray[np.bool_]) -> None:
        """Without `rows`, it was asked for all ids in their order."""
        self._route, self._rows, self._found = route, rows, found

    def found(self) -> NDArray[np.bool_]:
        return self._route.reply(self._found)

    def fetch(self, by_row: NDArray[Any]) -> NDArray[Any]:
        """For each id, its row's value. Every id must have been found."""
        values: NDArray[Any] = by_row if self._rows is None else arrays.take(by_row, self._rows)
        return self._route.reply(values)

    def fetch_or_null(self, by_row: pa.ChunkedArray) -> pa.ChunkedArray:
        if self._rows is not None:
            by_row = by_row.take(pa.array(self._rows, mask=~self._found))
        return self._route.reply(by_row)

    def add_to(self, totals: Ints, amounts: Ints) -> None:
        """Adds each id's amount to its row's total."""
        if self._rows is None:
            totals += self._route.send(amounts)
        else:
            np.add.at(totals, self._rows, self._route.send(amounts))


def repeats(ascending: pa.Array) -> NDArray[np.bool_]:
    """Marks each id that equals the one before it."""
    if len(ascending) == 0:
        return np.zeros(0, np.bool_)
    return np.append(False, id_columns.equal(ascending[1:], ascending[:-1]))


def sort_rows(communicator: Communicator, table: pa.Table) -> pa.Table:
    """A sample sort by the first column, across workers. Equal ids end up on one worker."""
    if communicator.size > 1:
        ids = arrays.one_chunk(table.column(0))
        route = Route(communicator, id_columns.lower_bounds(_splitters(communicator, ids), ids))
        table = route.send(table)
    order = id_columns.sort_order(arrays.one_chunk(table.column(0)))
    return table if order is None else arrays.take(table, order)


def _splitters(communicator: Communicator, ids: pa.Array) -> pa.Array:
    # Each worker samples in proportion to what it holds.
    stride = max(1, communicator.sum(len(ids)) // (_SAMPLES_PER_WORKER * communicator.size))
    mine = arrays.take(ids, np.arange(0, len(ids), stride)).to_pylist()
    sample = sorted(item for part in communicator.all_gather(mine) for item in part)
    cuts = [len(sample) * worker // communicator.size for worker in range(1, communicator.size)]
    return arrays.id_array([sample[cut] for cut in cuts] if sample else [], ids.type)
