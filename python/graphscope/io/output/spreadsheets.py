"""Cells of a CSV file that a spreadsheet would run as formulas."""

from __future__ import annotations

import pyarrow as pa

from graphscope.support import arrays

# A sign or an @ starts a formula too, but not in -5, +44 20 7946 or @handle.
_FORMULA = r"^\s*(=.|[-+@].*[(!|]|[-+].*[=+*/&^]|[-+]\$?[A-Za-z]{1,3}\$?\d+$|[-+][\d.]+-[A-Za-z])"
_NUMBER = r"^\s*[-+][\d.]+[eE]\+\d+$"


def _text_of(column: pa.ChunkedArray) -> pa.ChunkedArray | None:
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    return column.cast(arrays.TEXT) if arrays.is_text(kind) else None


def _are_formulas(text: pa.ChunkedArray) -> pa.ChunkedArray:
    import pyarrow.compute as pc

    found = pc.match_substring_regex(text, "(?s)" + _FORMULA)
    return (
        pc.and_not(found, pc.match_substring_regex(text, _NUMBER))
        if pc.any(found).as_py()
        else found
    )


def _names_of(table: pa.Table) -> pa.ChunkedArray:
    return arrays.chunked(arrays.id_array(table.column_names, arrays.TEXT))


def first_formula(table: pa.Table, has_header: bool) -> str | None:
    for text in map(_text_of, [_names_of(table)] * has_header + table.columns):
        if text is not None and len(formulas := text.filter(_are_formulas(text))):
            return str(formulas[0].as_py())
    return None


def escaped(table: pa.Table) -> pa.Table:
    """With an apostrophe before each formula, which makes it text."""
    import pyarrow.compute as pc

    def safe(column: pa.ChunkedArray) -> pa.ChunkedArray:
        if (text := _text_of(column)) is None:
            return column
        return pc.if_else(_are_formulas(text), pc.utf8_replace_slice(text, 0, 0, "'"), text)

    return pa.Table.from_arrays(list(map(safe, table.columns)), safe(_names_of(table)).to_pylist())
