"""Reads a worker's share of delimited text, a block to a thread.

Blocks infer their own types. All workers then agree on one type for each column, and the blocks
that chose another are parsed again, so a type may show anywhere in the file.
"""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

import pyarrow as pa

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io import column_types, conversion, folders, tables
from graphscope.io.delimited import blocks as cutting
from graphscope.io.delimited.bad_cells import find_flaw
from graphscope.io.delimited.blocks import Block, FilePart, in_threads
from graphscope.io.delimited.dates import dates_of
from graphscope.io.delimited.decimals import numbers_of
from graphscope.io.delimited.declarations import as_declared, check_counts
from graphscope.io.delimited.dialect import Dialect, detect_dialect
from graphscope.io.delimited.parsing import Parsed, Plan, locate_row, parse_block, parse_plain_block
from graphscope.io.detection.columns import Wanted, choose_columns
from graphscope.io.detection.direction import type_column
from graphscope.io.detection.formats import binary_format, text_format
from graphscope.io.detection.preview import Preview
from graphscope.io.source import FileSource, Reader, Request, Share
from graphscope.io.storage.pooling import pool_downloads
from graphscope.io.storage.unpacking import unpack
from graphscope.io.text_files import SAMPLE_ROWS, TextFile, open_text
from graphscope.support import arrays


def read_delimited(source: FileSource, first: TextFile, request: Request, reader: Reader) -> Share:
    communicator = reader.communicator
    first, dialect = communicator.from_first(lambda: _first_with_rows(source, first, request))
    if not dialect.names:
        return _empty_share(request)

    def dialect_of(file: TextFile) -> Dialect:
        if file is first:
            return dialect
        kind = binary_format(file.content, source.filetype) or text_format(file, source, request)
        if kind != "csv":
            raise InvalidDataError(
                f"{file} is {kind}, and {first} is a table of text; load them in separate calls"
            )
        return detect_dialect(file, source, request, dialect)

    parts = cutting.my_parts(source, first, dialect_of, communicator)
    keys = folders.partition_fields([path.partition for path in source.paths], source.name)
    keys = [key for key in keys if key.name not in dialect.names]
    preview = _preview(source, first, dialect, keys)
    if source.layout == "matrix":
        rest = [Wanted(at, name, None) for at, name in enumerate(preview.names)][1:]
        share = _read(parts, dialect, Plan(preview.names, [0], "text", rest, keys), source, reader)
        table = pa.table([*share.ids, *share.properties.values()], list(preview.names))
        preview.row_count = communicator.sum(len(table))
        share = tables.read_matrix(table, preview, request, communicator, share.locate)
    else:
        share = _read_rows(parts, dialect, preview, keys, source, request, reader)
    share.detected = _describe(first, dialect) | share.detected
    return share


def _first_with_rows(
    source: FileSource, first: TextFile, request: Request
) -> tuple[TextFile, Dialect]:
    for path in source.paths[source.paths.index(first.path) :]:
        file = first if path == first.path else open_text(unpack(path), source.text.encoding)
        if (dialect := detect_dialect(file, source, request)).names:
            break
    return file, dialect


def _preview(source: FileSource, file: TextFile, dialect: Dialect, keys: list[pa.Field]) -> Preview:
    def read_columns() -> list[list[str]]:
        rows, values = [row.cells for row in dialect.rows], dict(file.path.partition)
        own = [
            [row[at] if at < len(row) else "" for row in rows] for at in range(len(dialect.names))
        ]
        return own + [[values[key.name] or ""] * len(rows) for key in keys]

    is_whole = (
        file.is_all_sampled and len(source.paths) == 1 and len(dialect.rows) < SAMPLE_ROWS - 2
    )
    return Preview(
        source.name,
        "text",
        [*dialect.names, *(key.name for key in keys)],
        dialect.header != "no" or dialect.declaration is not None,
        read_columns,
        len(dialect.rows) if is_whole else None,
        source.layout,
        is_header_given=source.text.header_row is not None or bool(dialect.counts),
        first_column=dialect.first_column,
        answers_to_positions=dialect.header == "in a comment",
    )


def _read_rows(
    parts: list[FilePart],
    dialect: Dialect,
    preview: Preview,
    keys: list[pa.Field],
    source: FileSource,
    request: Request,
    reader: Reader,
) -> Share:
    communicator, choice = reader.communicator, choose_columns(preview, request)
    positions = {column.position for column in choice.wanted}
    unasked = [Wanted(at, "", None) for at in type_column(preview, request) if at not in positions]
    kind = "integer" if dialect.declaration else request.id_kind
    plan = Plan(preview.names, list(choice.ids.positions), kind, choice.wanted + unasked, keys)
    share = _read(parts, dialect, plan, source, reader)
    columns = {column.position: share.properties[column.name] for column in plan.wanted}
    share.properties.pop("", None)
    inferred = {c.name: share.properties[c.name] for c in choice.wanted if c.type is None}
    if request.id_kind == "detect":
        inferred |= zip(share.id_names, share.ids, strict=True)
    for name, column in inferred.items():
        if flaw := find_flaw(column, name, share.locate, communicator):
            share.flaws[name] = flaw
    if dialect.declaration:
        return as_declared(share, dialect.declaration, request, source.name, communicator)
    if dialect.counts:
        check_counts(share, dialect.counts, source.name, communicator)
    if preview.answers_to_positions:
        share.aliases = {column.name: f"f{column.position}" for column in choice.wanted}
    share.direction, preview.row_count = dialect.direction, communicator.sum(len(share.ids[0]))
    return tables.judged(share, columns, preview, choice, request, communicator)


def _read(
    parts: list[FilePart], dialect: Dialect, asked: Plan, source: FileSource, reader: Reader
) -> Share:
    multiline, plain = _first_look(parts, asked, source, reader)

    def blocks() -> Iterator[Block]:
        for part in parts:
            yield from part.blocks(sequential=str(part.file.path) in multiline)

    def parse(block: Block) -> Parsed:
        return plain.pop(block.position, None) or parse_block(block, asked)

    parsed = cutting.parse_all(parse, blocks(), parts, source.name, reader)
    plan, types = _agree_on_types(parsed, blocks, asked, reader)
    starts = list(itertools.accumulate((len(block.ids[0]) for block in parsed), initial=0))

    def locate(row: int) -> str:
        index = bisect.bisect_right(starts, row) - 1
        return locate_row(next(itertools.islice(blocks(), index, None)), plan, row - starts[index])

    share = Share(
        [
            conversion.join_ids([block.ids[at] for block in parsed], plan.id_kind == "text")
            for at in range(len(plan.id_positions))
        ],
        [plan.names[at] for at in plan.id_positions],
        {
            column.name: arrays.joined([block.properties[at] for block in parsed], types[at])
            for at, column in enumerate(plan.wanted)
        },
        locate,
    )
    for name in (column.name for column in plan.wanted if column.type is None):
        if arrays.is_text((column := share.properties[name]).type):
            marks = source.text.decimal, dialect.decimal
            column, mark = numbers_of(column, name, *marks, locate, reader.communicator)
            if dialect.decimal is None and mark == ",":
                # The comma showed late, and it changes what a point in another column means.
                parts = [replace(p, dialect=replace(p.dialect, decimal=",")) for p in parts]
                return _read(parts, replace(dialect, decimal=","), asked, source, reader)
            share.properties[name] = column if mark else _dated(share, name, source, reader)
    return share


def _dated(share: Share, name: str, source: FileSource, reader: Reader) -> pa.ChunkedArray:
    reading = dates_of(share.properties[name], source.text.date_format, reader.communicator)
    if reading.spelling:
        share.detected[f"dates in {name}"] = reading.spelling
    if reading.doubt:
        share.doubts.append(f"{source.name}, column {name!r}: {reading.doubt}")
    return reading.column


def _empty_share(request: Request) -> Share:
    count = len(request.id_fields)
    return Share(
        [conversion.join_ids([], request.id_kind == "text")] * count,
        [f"f{at}" for at in range(count)],
        {
            str(name): pa.chunked_array([], kind or pa.null())
            for name, kind in request.properties or ()
        },
        str,
    )


def _describe(file: TextFile, dialect: Dialect) -> dict[str, str]:
    written, found = dialect.syntax.long_delimiter or dialect.delimiter, dialect.declaration
    name = f"{found.format}, {found.symmetry}" if found else "text"
    return {
        **file.describe("tuples" if dialect.syntax.brackets else name),
        "delimiter": "blanks" if written == " " else repr(written),
        "header": "a line of counts" if dialect.counts else dialect.header,
        **({"decimal mark": repr(dialect.decimal)} if dialect.decimal else {}),
    }


def _first_look(
    parts: list[FilePart], plan: Plan, source: FileSource, reader: Reader
) -> tuple[set[str], dict[object, Parsed]]:
    """The files that have a cell of several lines, and the blocks that are plain, by position.

    The first such cell is seen rightly from the start of its line, whichever worker has it.
    """
    plain: dict[object, Parsed] = {}

    def suspect(block: Block) -> str | None:
        if parsed := parse_plain_block(data := block.read(), block, plan):
            plain[block.position] = parsed
            return None
        _, quoted_newline, unclosed = _core.scan_rows(data, block.part.dialect.delimiter)
        return str(block.part.file.path) if quoted_newline or unclosed else None

    blocks = (block for part in parts if part.file.is_plain for block in part.blocks(False))
    found = {
        path for path in cutting.parse_all(suspect, blocks, parts, source.name, reader) if path
    }
    found = set().union(*reader.communicator.all_gather(found))
    if found:
        paths = (part.file.path for part in parts)
        pool_downloads((path for path in paths if str(path) in found), reader.communicator)
    return found, plain


def _agree_on_types(
    parsed: list[Parsed], blocks: Callable[[], Iterator[Block]], plan: Plan, reader: Reader
) -> tuple[Plan, list[pa.DataType]]:
    """Brings all blocks to common types, in place."""

    def parse_again(plan: Plan, stale: set[int]) -> None:
        chosen = ((at, block) for at, block in enumerate(blocks()) if at in stale) if stale else ()
        for at, block in in_threads(
            lambda item: (item[0], parse_block(item[1], plan)), chosen, reader.threads
        ):
            parsed[at] = block

    if plan.id_kind == "detect" and reader.communicator.any(any(b.has_text_ids for b in parsed)):
        plan = replace(plan, id_kind="text")
        parse_again(plan, {at for at, block in enumerate(parsed) if block.assumed_integers})

    seen = [{block.properties[at].type for block in parsed} for at in range(len(plan.wanted))]
    everywhere = reader.communicator.all_gather(seen)
    types = [
        column.type or _common_type(set().union(*(worker[at] for worker in everywhere)))
        for at, column in enumerate(plan.wanted)
    ]
    for at, kind in enumerate(types):
        rounded = (column_types.first_rounded(block.properties[at], kind) for block in parsed)
        if kind == pa.float64() and reader.communicator.any(any(rounded)):
            types[at] = pa.string()
    typed = [replace(column, type=kind) for column, kind in zip(plan.wanted, types, strict=True)]
    stale = set()
    for at, block in enumerate(parsed):
        for column, kind in enumerate(types):
            if block.properties[column].type == kind:
                continue
            if arrays.is_text(kind):
                stale.add(at)  # only the file has the cells as they were written
            else:
                block.properties[column] = block.properties[column].cast(kind, safe=False)
    parse_again(replace(plan, wanted=typed), stale)
    return plan, types


def _common_type(seen: set[pa.DataType]) -> pa.DataType:
    seen = seen - {pa.null()}
    if len(seen) <= 1:
        return next(iter(seen), pa.null())
    if seen == {pa.int64(), pa.float64()}:
        return pa.float64()
    for zone, others in ((None, {pa.date32()}), ("UTC", set())):
        stamps = [pa.timestamp("s", zone), pa.timestamp("ns", zone)]
        if seen <= {*stamps, *others}:
            return stamps[stamps[1] in seen]
    return pa.string()
