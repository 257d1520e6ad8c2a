"""Appends one source's property columns to a label's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.tables.property_graph import Column, Columns, next_id
from graphscope.errors import InvalidDataError
from graphscope.io import column_types
from graphscope.io.source import Share
from graphscope.support import arrays
from graphscope.support.communicator import Communicator

NARROWED_FROM = 1 << 12  # rows; fewer are not worth the conversions
_SMALL_CHUNK = 1 << 16  # rows; such chunks are joined, or many small batches would leave thousands


def columns_of(share: Share, first_id: int, communicator: Communicator) -> dict[str, Column]:
    """Collective."""
    return {
        name: Column(
            number,
            column_types.fit_to_move(values, communicator),
            flaw=share.flaws.get(name),
            alias=share.aliases.get(name),
        )
        for number, (name, values) in enumerate(share.properties.items(), first_id)
    }


def stack_columns(
    old: Columns,
    old_rows: int,
    new: Columns,
    new_rows: int,
    label: str,
    communicator: Communicator,
    spent_ids: int = 0,
) -> Columns:
    """Matches columns by name or alias. One that either side lacks is null there. Collective."""
    names: dict[str | None, str | None] = {
        column.alias: name for name, column in old.items() if name not in new
    }
    names |= {name: c.alias for name, c in new.items() if c.alias in old and name not in old}
    new = {names.get(name) or name: column for name, column in new.items()}
    stacked: dict[str, Column] = {}
    for name in {**old, **new}:
        if name in old and name in new and (longer := _extended(old[name], new[name])):
            stacked[name] = longer
            continue
        above = old[name].values if name in old else arrays.chunked(pa.nulls(old_rows))
        below = new[name].values if name in new else arrays.chunked(pa.nulls(new_rows))
        what = f"the property {name!r} of the label {label!r}"
        if (kind := column_types.common_type([above.type, below.type])) is None:
            raise InvalidDataError(
                f"{what} is {above.type}, but in the new source it is {below.type}; give both one "
                f"type, as in properties=[({name!r}, 'str')]"
            )
        parts = [column_types.cast_exactly(part, kind, what) for part in (above, below)]
        values = column_types.fit_to_move(arrays.joined(parts, kind), communicator)
        free_id = max(next_id(stacked), spent_ids)
        column = old[name] if name in old else replace(new[name], id=free_id)
        stacked[name] = column.with_values(values)
    return stacked


def _extended(old: Column, new: Column) -> Column | None:
    """Shares the old rows, if they are stored in a narrow type that the new ones fit."""
    if old.wider_type is None or new.type != old.type or new.stored.null_count:
        return None
    numbers, kind = arrays.to_numpy(new.stored), np.dtype(f"u{old.stored.type.bit_width // 8}")
    if numbers.min(initial=0) < 0 or numbers.max(initial=0) > min(np.iinfo(kind).max, 2**31 - 1):
        return None
    chunks, added = old.stored.chunks, arrays.to_arrow(numbers.astype(kind))
    if chunks and len(chunks[-1]) + len(added) < _SMALL_CHUNK:
        added = pa.concat_arrays([chunks.pop(), added])
    return replace(old, stored=pa.chunked_array([*chunks, added]))


def narrowed(columns: Columns) -> Columns:
    """Stores columns of int64 in as few bytes as their values need."""

    def narrow(column: Column) -> Column:
        values = column.stored
        if values.type != pa.int64() or values.null_count or len(values) < NARROWED_FROM:
            return column
        numbers = _core.narrow_integers([arrays.to_numpy(chunk) for chunk in values.chunks])
        if numbers.dtype.kind != "u":
            return column
        return replace(
            column, stored=arrays.chunked(arrays.to_arrow(numbers)), wider_type=pa.int64()
        )

    return {name: narrow(column) for name, column in columns.items()}
