"""Parses one block of rows with the core's reader if they are plain, and else with Arrow's."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from pyarrow import csv

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io import conversion, folders
from graphscope.io.delimited import codes, decimals
from graphscope.io.delimited.blocks import Block
from graphscope.io.delimited.sample import split_rows
from graphscope.io.detection.columns import Wanted
from graphscope.io.detection.names import is_measure
from graphscope.io.source import IdKind
from graphscope.io.text_files import refuse_other_encodings
from graphscope.support import arrays
from graphscope.support.wording import counted, listed

_HEADROOM_BYTES = 64 << 20
_PROBED_ROWS = 100
_TRUE, _FALSE = ["true", "True", "TRUE"], ["false", "False", "FALSE"]


@dataclass(frozen=True)
class Plan:
    """What to take from each block."""

    names: Sequence[str]  # of the file's columns, and then of the keys
    id_positions: list[int]
    id_kind: IdKind
    wanted: list[Wanted]
    keys: Sequence[pa.Field]  # of the folders that the files are in


@dataclass
class Parsed:
    ids: list[pa.ChunkedArray]
    properties: list[pa.ChunkedArray]
    assumed_integers: bool  # in reading the ids, or in telling comments from rows

    @property
    def has_text_ids(self) -> bool:
        return bool(self.ids[0].type == arrays.TEXT)


def locate_row(block: Block, plan: Plan, row: int) -> str:
    rows = split_rows(block.read(), block.part.dialect.delimiter, _loose_comments(block, plan))
    return block.place(next(itertools.islice(rows, row, None)).line)


def _loose_comments(block: Block, plan: Plan) -> bool:
    # A text id may itself start with # or %.
    return block.part.dialect.loose_comments and plan.id_kind != "text"


def parse_block(block: Block, plan: Plan) -> Parsed:
    names, data = plan.names, block.read()
    if plain := parse_plain_block(data, block, plan):
        return plain
    table = _read_keeping_codes(data, block, plan)

    def locate(row: int) -> str:
        return locate_row(block, plan, row)

    texts = [table[str(at)] for at in plan.id_positions]
    for at, column in zip(plan.id_positions, texts, strict=True):
        if _has_empty(column):
            conversion.refuse_missing_ids(_nulls_for(column, [""]), names[at], locate)
    ids = texts
    if plan.id_kind != "text":
        parsed = [
            conversion.parse_ids(column, plan.id_kind, names[at], locate)
            for at, column in zip(plan.id_positions, texts, strict=True)
        ]
        ids = texts if any(column is None for column in parsed) else parsed
    if ids is texts:
        _refuse_invalid_text(block, texts)

    properties = []
    for wanted in plan.wanted:
        column = table[str(wanted.position)]
        if arrays.is_text(column.type):
            _refuse_invalid_text(block, [column])
            keeps_words = wanted.type is None or arrays.is_text(wanted.type)
            if not keeps_words or _has_empty(column):
                column = _nulls_for(column, [""] if keeps_words else decimals.NULL_WORDS)
        if wanted.type == pa.null():
            column = arrays.chunked(pa.nulls(len(column)))
        elif wanted.type is not None:
            if (mark := block.part.dialect.decimal) and arrays.is_number(wanted.type):
                column = decimals.plainly_written(column, mark)
            column = conversion.convert(column, wanted.type, wanted.name, locate)
        properties.append(column)
    return Parsed(ids, properties, ids is not texts or _loose_comments(block, plan))


def parse_plain_block(data: bytes, block: Block, plan: Plan) -> Parsed | None:
    """If the block has only ids and numbers, and nothing that needs a second look."""
    table = None if plan.id_kind == "text" else _read_plain(data, block, plan, "i")
    if not (are_integers := table is not None) and plan.id_kind != "integer":
        table = _read_plain(data, block, plan, "t")
    if table is None:
        return None
    ids = [table[str(at)] for at in plan.id_positions]
    if not are_integers:
        may_be_integers = plan.id_kind != "text" and all(
            conversion.parse_ids(column[:_PROBED_ROWS], "detect", "", str) is not None
            for column in ids
        )
        if may_be_integers or not (data.isascii() or _is_utf8(ids)):
            return None
    properties = [table[str(column.position)] for column in plan.wanted]
    return Parsed(ids, properties, are_integers or _loose_comments(block, plan))


def _read_plain(data: bytes, block: Block, plan: Plan, id_kind: str) -> pa.Table | None:
    dialect, numbers = block.part.dialect, [column.position for column in plan.wanted]
    is_typed = any(column.type is not None for column in plan.wanted)
    if plan.keys or is_typed or dialect.decimal == "," or set(numbers) & set(plan.id_positions):
        return None
    kinds = "".join(
        id_kind if at in plan.id_positions else "n" if at in numbers else "-"
        for at in range(len(dialect.names))
    )
    if (columns := _core.parse_plain_rows(data, dialect.delimiter, kinds)) is None:
        return None
    read = {
        str(at): (arrays.text_array if kind == "t" else arrays.to_arrow)(columns[at])
        for at, kind in enumerate(kinds)
        if kind != "-"
    }
    return pa.Table.from_arrays([*read.values()], [*read])


def _read_keeping_codes(data: bytes, block: Block, plan: Plan) -> pa.Table:
    table = _read_table(data, block, plan)
    numeric = [c for c in plan.wanted if arrays.is_number(table[str(c.position)].type)]
    is_padded = bool(numeric) and _core.has_padded_number(data)
    suspects = [
        replace(column, type=arrays.TEXT)
        for column in numeric
        if (is_padded and not is_measure(column.name))
        or codes.may_be_rounded(table[str(column.position)])
    ]
    if suspects:
        written = _read_table(data, block, replace(plan, wanted=suspects))
        for key in (str(column.position) for column in suspects):
            if codes.holds_codes(written[key], table[key]):
                at = table.column_names.index(key)
                table = table.set_column(at, key, written[key].cast(pa.string()))
    return table


def _read_table(data: bytes, block: Block, plan: Plan) -> pa.Table:
    dialect = block.part.dialect
    marks = [b" ", b"#", b"%"] + [b"\t"] * (dialect.delimiter != "\t")
    if not any(mark in data for mark in marks):
        # Most likely clean, so tidying waits until something is wrong.
        try:
            table = _read_csv(data, block, plan)
            if not _has_empty(table[str(plan.id_positions[0])]):
                return table
        except pa.ArrowInvalid:
            pass
    loose = _loose_comments(block, plan)
    try:
        return _read_csv(
            _core.tidy_rows(data, dialect.delimiter, len(dialect.names), loose), block, plan
        )
    except pa.ArrowInvalid as error:
        for row in split_rows(data, dialect.delimiter, loose):
            if len(row.cells) < len(dialect.names) or any(row.cells[len(dialect.names) :]):
                raise InvalidDataError(
                    f"{block.place(row.line)}: found {counted(len(row.cells), 'cell')} "
                    f"({listed(row.cells)}) where {len(dialect.names)} were expected "
                    f"({listed(dialect.names)}), with the delimiter "
                    f"{dialect.syntax.long_delimiter or dialect.delimiter!r}; correct the line, or "
                    "pass Loader(delimiter=...). If rows differ on purpose, properties=[] with "
                    "src_field=0 and dst_field=1 reads only their ends, and "
                    "Loader(filetype='adjlist') reads each as a vertex and its neighbours"
                ) from None
        raise InvalidDataError(f"{block.place(0)} or soon after: {error}") from None


def _read_csv(data: object, block: Block, plan: Plan) -> pa.Table:
    dialect = block.part.dialect
    buffer = pa.py_buffer(data)
    if buffer.size == 0:
        buffer = pa.py_buffer(b"\n")
    as_text = [*plan.id_positions, *(c.position for c in plan.wanted if c.type is not None)]
    needed = {*plan.id_positions, *(column.position for column in plan.wanted)}
    # Arrow may start a thread, and aborts if that finds no room. This raises MemoryError sooner.
    np.empty(_HEADROOM_BYTES + 4 * buffer.size, np.uint8)
    table = csv.read_csv(
        pa.BufferReader(buffer),
        csv.ReadOptions(
            use_threads=False,
            block_size=buffer.size + 1,
            column_names=[str(at) for at in range(len(dialect.names))],
        ),
        csv.ParseOptions(delimiter=dialect.delimiter, newlines_in_values=True),
        csv.ConvertOptions(
            check_utf8=False,
            column_types={str(at): arrays.TEXT for at in as_text},
            include_columns=[str(at) for at in sorted(needed) if at < len(dialect.names)],
            null_values=decimals.NULL_WORDS,
            decimal_point=dialect.decimal or ".",
            true_values=_TRUE,
            false_values=_FALSE,
        ),
    )
    for at, key in enumerate(plan.keys, len(dialect.names)):
        key = key.with_type(arrays.TEXT) if at in as_text else key
        values = folders.partition_column(block.part.file.path.partition, key, len(table))
        table = table.append_column(str(at), values)
    return table


def _has_empty(column: pa.ChunkedArray) -> bool:
    for chunk in column.chunks:
        offsets, _ = arrays.text_buffers(
            chunk if chunk.type == arrays.TEXT else chunk.cast(arrays.TEXT)
        )
        if (offsets[1:] == offsets[:-1]).any():
            return True
    return False


def _nulls_for(column: pa.ChunkedArray, words: list[str]) -> pa.ChunkedArray:
    import pyarrow.compute as pc

    is_null = pc.is_in(column, arrays.id_array(words, arrays.TEXT).cast(column.type))
    return pc.if_else(is_null, pa.nulls(len(column), column.type), column)


def _is_utf8(columns: list[pa.ChunkedArray]) -> bool:
    try:
        for column in columns:
            column.validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _refuse_invalid_text(block: Block, columns: list[pa.ChunkedArray]) -> None:
    if not _is_utf8(columns):
        refuse_other_encodings(block.read(), block.place)
        raise InvalidDataError(f"{block.place(0)} or soon after: a cell is not valid UTF-8")
