"""The sizes of the groups that a column's values name."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from graphscope.engine.lookups.numbers import as_floats
from graphscope.engine.lookups.rows import Ranking, best_of, plain
from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Selection, select, stacked
from graphscope.engine.tables.directory import sort_rows
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.communicator import Communicator


@dataclass(frozen=True)
class GroupSizes:
    largest: pa.Table  # the columns that name a group, and then its size
    by_size: Counter[int]  # how many of all the groups have each size
    left_out: int  # rows with a null or NaN

    @property
    def total(self) -> int:
        return sum(self.by_size.values())


def group_sizes(
    worker: Worker, result: Result, selection: Selection, limit: int
) -> GroupSizes | None:
    """The first worker answers."""
    names = stacked([select(worker, result, selection)], selection).columns[: len(selection.names)]
    sizes = count_groups(worker.communicator, names, limit)
    return sizes if worker.communicator.rank == 0 else None


def count_groups(
    communicator: Communicator, names: list[pa.ChunkedArray], limit: int
) -> GroupSizes:
    """The `limit` largest, with ties by name. Collective."""
    keys = [str(at) for at in range(len(names))]
    table = pa.Table.from_arrays([group_names(column) for column in names], keys).drop_null()
    counted = _summed(table)
    if communicator.size > 1:
        routed = counted.add_column(0, "route", _as_ids(counted.column(0)))
        routed = sort_rows(communicator, routed)
        counted = _summed(routed.select(keys), arrays.to_numpy(routed["size"]))
    sizes, repeats = np.unique(arrays.to_numpy(counted["size"]), return_counts=True)
    ranking = Ranking(len(keys), False, range(len(keys)), limit)
    by_size = Counter(dict(zip(sizes.tolist(), repeats.tolist(), strict=True)))
    tables, counters = zip(
        *communicator.all_gather((best_of(counted, ranking), by_size)), strict=True
    )
    return GroupSizes(
        best_of(pa.concat_tables(tables), ranking),
        sum(counters, Counter()),
        communicator.sum(len(names[0]) - len(table)),
    )


def group_names(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Equal values have equal bits in them, and NaN is null."""
    column = plain(column, "counted by value")
    if not pa.types.is_floating(column.type):
        return column
    numbers = as_floats(column) + 0.0  # which makes 0 of -0
    return arrays.chunked(arrays.with_nulls(arrays.to_arrow(numbers), np.isnan(numbers)))


def _summed(names: pa.Table, amounts: arrays.Ints | None = None) -> pa.Table:
    """Each distinct row, with its count or its sum. Arrow's `group_by` would import pandas."""
    encoded = [arrays.one_chunk(column).dictionary_encode() for column in names.columns]
    codes = arrays.to_numpy(encoded[0].indices)
    for own in encoded[1:]:
        pairs = codes.astype(np.int64) * len(own.dictionary) + arrays.to_numpy(own.indices)
        codes = np.unique(pairs, return_inverse=True)[1]
    sizes = np.bincount(codes, amounts).astype(np.int64)
    rows = np.empty(len(sizes), np.int64)
    rows[codes] = np.arange(len(codes))
    return arrays.take(names, rows).append_column("size", arrays.to_arrow(sizes))


def _as_ids(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Equal for equal values, which is all that bringing them to one worker takes."""
    if pa.types.is_integer(column.type):
        return column.cast(pa.int64(), safe=False)
    is_bytes = pa.types.is_binary(column.type) or pa.types.is_large_binary(column.type)
    if is_bytes or pa.types.is_fixed_size_binary(column.type):
        import pyarrow.compute as pc

        return pc.binary_length(column).cast(pa.int64())
    return column.cast(arrays.TEXT)
