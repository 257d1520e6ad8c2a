"""Reads a worker's share of delimited text, a block to a thread.

Blocks infer their own types. All workers then agree on one type for each column, and the blocks
that chose another are parsed again, so a type may show anywhere in the file.
"""

from __future__ import annotations

import bisect
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

import pyarrow as pa

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io import conversion
from graphscope.io.delimited import blocks as cutting
from graphscope.io.delimited.blocks import Block, FilePart
from graphscope.io.delimited.decimals import numbers_of
from graphscope.io.delimited.declarations import as_declared
from graphscope.io.delimited.decoding import TextFile, inspect_file
from graphscope.io.delimited.dialect import Dialect, detect_dialect
from graphscope.io.delimited.flaws import find_flaw
from graphscope.io.delimited.parsing import Parsed, Plan, locate_row, parse_block
from graphscope.io.source import FileSource, Reader, Request, Share
from graphscope.support import arrays

T = TypeVar("T")
U = TypeVar("U")


def read_delimited(source: FileSource, request: Request, reader: Reader) -> Share:
    files = _inspect_files(source, request)
    return _read(files, source, request, reader) if files else _empty_share(request)


def _read(
    files: list[tuple[TextFile, Dialect]], source: FileSource, request: Request, reader: Reader
) -> Share:
    first_file, dialect = files[0]
    request = _without_index(request, dialect, str(first_file.path))
    plan = Plan(
        request.id_positions(dialect.names, source.name),
        "integer" if dialect.declaration else request.id_kind,
        request.wanted(dialect.names, source.name),
    )
    parts = cutting.my_parts(files, reader.communicator.rank, reader.communicator.size)
    multiline = _files_with_multiline_cells(parts, reader)

    def blocks() -> Iterator[Block]:
        for part in parts:
            yield from part.blocks(sequential=str(part.file.path) in multiline)

    parsed: list[Parsed] = []
    total = sum(part.end - part.begin for part in parts) if first_file.is_plain else None
    reader.progress.follow(
        f"reading {source.name}", lambda: len(parsed) * cutting.BLOCK_BYTES, total, "B"
    )
    parsed.extend(_in_threads(lambda block: parse_block(block, plan), blocks(), reader.threads))
    plan, types = _agree_on_types(parsed, blocks, plan, reader)
    starts = list(itertools.accumulate((len(block.ids[0]) for block in parsed), initial=0))

    def locate(row: int) -> str:
        index = bisect.bisect_right(starts, row) - 1
        return locate_row(next(itertools.islice(blocks(), index, None)), plan, row - starts[index])

    share = Share(
        [
            conversion.join_ids([block.ids[at] for block in parsed], plan.id_kind == "text")
            for at in range(len(plan.id_positions))
        ],
        [dialect.names[at] for at in plan.id_positions],
        {
            column.name: arrays.joined([block.properties[at] for block in parsed], types[at])
            for at, column in enumerate(plan.wanted)
        },
        locate,
        _describe(first_file, dialect),
    )
    inferred = {c.name: share.properties[c.name] for c in plan.wanted if c.type is None}
    for name, column in inferred.items():
        if arrays.is_text(column.type):
            marks = source.text.decimal, dialect.decimal
            inferred[name], mark = numbers_of(column, name, *marks, locate, reader.communicator)
            if dialect.decimal is None and mark == ",":
                # The comma showed late, and it changes what a point in another column means.
                files = [(file, replace(own, decimal=",")) for file, own in files]
                return _read(files, source, request, reader)
    share.properties |= inferred
    if request.id_kind == "detect":
        inferred |= zip(share.id_names, share.ids, strict=True)
    for name, column in inferred.items():
        if flaw := find_flaw(column, name, locate, reader.communicator):
            share.flaws[name] = flaw
    if dialect.declaration:
        return as_declared(share, dialect.declaration, request, source.name, reader.communicator)
    return share


def _inspect_files(source: FileSource, request: Request) -> list[tuple[TextFile, Dialect]]:
    files: list[tuple[TextFile, Dialect]] = []
    for path in source.paths:
        file = inspect_file(path, source.text.encoding)
        dialect = detect_dialect(file, source.text, request, files[0][1] if files else None)
        if dialect.names:
            files.append((file, dialect))
    return files


def _without_index(request: Request, dialect: Dialect, path: str) -> Request:
    """Keeps a column of row numbers from being taken for the edges' sources or weights."""
    if dialect.first_column == "named" or len(request.id_fields) == 1:
        return request
    ends = request.id_positions(dialect.names, path)
    if request.id_fields == (None, None) and 0 in ends:
        if dialect.first_column != "index" or len(dialect.names) < 3:
            raise InvalidDataError(
                f"{path}: the first column has no name, and may hold row numbers or the edges' "
                "sources; pass src_field and dst_field (--src-field and --dst-field)"
            )
        ends = [1, 2]
    others = tuple((at, None) for at in range(1, len(dialect.names)) if at not in ends)
    return replace(
        request,
        id_fields=tuple(ends),
        properties=others if request.properties is None else request.properties,
    )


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
    return {
        "format": f"text, {file.compression}" if file.compression else "text",
        "encoding": file.encoding,
        "delimiter": "blanks" if dialect.delimiter == " " else repr(dialect.delimiter),
        "header": "yes" if dialect.has_header else "no",
        **({"decimal mark": repr(dialect.decimal)} if dialect.decimal else {}),
    }


def _in_threads(work: Callable[[T], U], items: Iterable[T], threads: int) -> Iterator[U]:
    """Like map, in order. Takes only a few items ahead, since each may hold a block of text."""
    if threads == 1:
        for item in items:
            _core.check_cancelled()
            yield work(item)
        return
    with ThreadPoolExecutor(threads, initializer=_core.prepare_thread) as pool:
        running: deque[Future[U]] = deque()
        for item in items:
            _core.check_cancelled()
            running.append(pool.submit(work, item))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _files_with_multiline_cells(parts: list[FilePart], reader: Reader) -> set[str]:
    """The first such cell is seen rightly from the start of its line, whichever worker has it."""

    def suspect(block: Block) -> str | None:
        _, quoted_newline, unclosed = _core.scan_rows(block.read(), block.part.dialect.delimiter)
        return str(block.part.file.path) if quoted_newline or unclosed else None

    blocks = (block for part in parts if part.file.is_plain for block in part.blocks(False))
    found = {path for path in _in_threads(suspect, blocks, reader.threads) if path}
    return set().union(*reader.communicator.all_gather(found))


def _agree_on_types(
    parsed: list[Parsed], blocks: Callable[[], Iterator[Block]], plan: Plan, reader: Reader
) -> tuple[Plan, list[pa.DataType]]:
    """Brings all blocks to common types, in place."""

    def parse_again(plan: Plan, stale: set[int]) -> None:
        chosen = ((at, block) for at, block in enumerate(blocks()) if at in stale) if stale else ()
        for at, block in _in_threads(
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
