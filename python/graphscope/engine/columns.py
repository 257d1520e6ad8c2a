"""Appends one source's property columns to a label's."""

from __future__ import annotations

from dataclasses import replace

import pyarrow as pa

from graphscope.engine.tables import Column, Columns, next_id
from graphscope.errors import InvalidDataError
from graphscope.support import arrays


def stack_columns(old: Columns, old_rows: int, new: Columns, new_rows: int, label: str) -> Columns:
    """Matches columns by name. One that either side lacks is null there."""
    stacked: dict[str, Column] = {}
    for name in {**old, **new}:
        above = old[name].values if name in old else pa.nulls(old_rows)
        below = new[name].values if name in new else pa.nulls(new_rows)
        kind = _common_type(above.type, below.type, name, label)
        parts = [
            pa.nulls(len(part), kind) if part.type == pa.null() else part.cast(kind, safe=False)
            for part in (above, below)
        ]
        column = old[name] if name in old else replace(new[name], id=next_id(stacked))
        stacked[name] = replace(column, values=arrays.joined(parts, kind))
    return stacked


def _common_type(old: pa.DataType, new: pa.DataType, name: str, label: str) -> pa.DataType:
    schemas = [pa.schema([(name, old)]), pa.schema([(name, new)])]
    try:
        if {old, new} & {pa.uint64()} and any(map(pa.types.is_signed_integer, (old, new))):
            raise pa.ArrowTypeError("no integer type holds both")
        return pa.unify_schemas(schemas, promote_options="permissive").field(0).type
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        raise InvalidDataError(
            f"the property {name!r} of the label {label!r} is {old}, but in the new source it is "
            f"{new}; give both one type, as in properties=[({name!r}, 'str')]"
        ) from None
