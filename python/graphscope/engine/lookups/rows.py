"""Single rows of a result: that of one vertex, and the best few."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Selection, row_of, select, stacked, vertex_column
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays


class Ranking(NamedTuple):
    """Positions are those of a selection's columns."""

    by: int
    ascending: bool
    ties: Sequence[int]
    limit: int
    zero_is_missing: bool = False


def values_of(
    worker: Worker, result: Result, selection: Selection, id: int | str
) -> dict[str, list[Any]]:
    """For each label that has the id on this worker."""
    found = {}
    for label, items in selection.items.items():
        if (row := row_of(result.graph.vertices[label].directory.ids, id)) is not None:
            rows = slice(row, row + 1)
            found[label] = [vertex_column(result, label, own, rows)[0].as_py() for own in items]
    return found


def table_length(worker: Worker, result: Result) -> int:
    return len(next(iter(result.table.values()), ()))


def best_rows(
    worker: Worker, result: Result, selection: Selection, ranking: Ranking
) -> list[pa.Table]:
    return [best_of(piece, ranking) for piece in select(worker, result, selection)]


def merged(
    by_worker: Sequence[Sequence[pa.Table]], selection: Selection, ranking: Ranking
) -> pa.Table:
    return best_of(stacked(by_worker, selection), ranking).select(range(len(selection.names)))


def best_of(table: pa.Table, ranking: Ranking) -> pa.Table:
    """NaN and then nulls come last, and rows that tie throughout keep their order."""
    import pyarrow.compute as pc

    values = plain(table.column(ranking.by), "ranked")
    if ranking.zero_is_missing:
        values = arrays.chunked(arrays.with_nulls(values, arrays.to_numpy(values) == 0))
    keys = [values, *(table.column(at) for at in ranking.ties)]
    sortable = pa.Table.from_arrays(keys, [str(at) for at in range(len(keys))])
    if (rows := _candidates(values, ranking)) is not None:
        sortable = arrays.take(sortable, rows)
    order = [(name, "ascending") for name in sortable.column_names]
    order[0] = ("0", "ascending" if ranking.ascending else "descending")
    best = arrays.to_numpy(pc.sort_indices(sortable, sort_keys=order))[: ranking.limit]
    return arrays.take(table, best if rows is None else rows[best])


def _candidates(values: pa.ChunkedArray, ranking: Ranking) -> arrays.Ints | None:
    """The rows that are no worse than the last one wanted, which spares sorting the others."""
    is_plain = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
    if not is_plain or values.null_count or not 0 < ranking.limit < len(values):
        return None
    numbers = arrays.to_numpy(values)
    if not ranking.ascending:
        numbers = -numbers if numbers.dtype.kind == "f" else ~numbers
    last = np.partition(numbers, ranking.limit - 1)[ranking.limit - 1]
    return None if np.isnan(last) else np.flatnonzero(numbers <= last)


def plain(values: pa.ChunkedArray, purpose: str) -> pa.ChunkedArray:
    """In a type that Arrow can sort and count."""
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if pa.types.is_nested(values.type):
        raise InvalidArgumentError(
            f"a column of {values.type} can't be {purpose}; select one of numbers or text"
        )
    if pa.types.is_null(values.type) or pa.types.is_float16(values.type):
        return values.cast(pa.float64())
    is_text = arrays.is_text(values.type) or pa.types.is_string_view(values.type)
    return values.cast(arrays.TEXT) if is_text else values
