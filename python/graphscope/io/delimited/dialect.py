"""Works out a text file's delimiter, header and comments from its first lines.

Where the lines could be read in two ways, it raises an error and does not guess.
"""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from graphscope.errors import InvalidDataError
from graphscope.io.delimited import decimals, declarations
from graphscope.io.delimited.decoding import TextFile, refuse_other_encodings
from graphscope.io.delimited.header import is_header, repeats_header, without_title
from graphscope.io.delimited.sample import (
    MOST_COLUMNS,
    Row,
    is_number,
    read_sample,
    sample_rows,
    table_width,
    usual_width,
)
from graphscope.io.source import (
    Request,
    TextOptions,
    distinct_names,
)
from graphscope.support.wording import listed

# In order of preference: the rarer a character is within cells, the more it says.
_DELIMITERS = "\t;|, "


@dataclass(frozen=True)
class Dialect:
    delimiter: str  # a space stands for any run of spaces and tabs
    names: tuple[str, ...]  # empty if the file has no rows at all
    has_header: bool
    loose_comments: (
        bool  # rows start with a number, so any line that starts with # or % is a comment
    )
    data_start: int  # in bytes of the decoded text
    data_line: int  # the number of lines before that
    first_column: str = "named"  # or "unnamed"; or "index" if it also counts up from 0 or 1
    decimal: str | None = None  # if the first rows or an option settle it
    declaration: declarations.Declaration | None = None


def detect_dialect(
    file: TextFile, options: TextOptions, request: Request, like: Dialect | None = None
) -> Dialect:
    """`like` is the dialect of an earlier file of the same source."""
    sample = read_sample(file)
    skipped = len(codecs.BOM_UTF8) if sample.startswith(codecs.BOM_UTF8) else 0
    sample = sample[skipped:]
    found = declarations.find_declaration(sample, str(file.path))
    if len(request.id_fields) == 2 and not request.joins_two_labels:
        declarations.refuse_merged_sides(sample, found, str(file.path))
    if like and (found or like.declaration):
        raise InvalidDataError(
            f"{file.path} is one of several files, of which one declares a whole graph; load that "
            "one in a call of its own"
        )
    if found:
        lines = sample.count(b"\n", 0, found.data_start)
        start = skipped + found.data_start
        return Dialect(" ", found.names, False, True, start, lines, declaration=found)
    return _from_rows(sample, skipped, str(file.path), options, request, like)


def _from_rows(
    sample: bytes,
    skipped: int,
    path: str,
    options: TextOptions,
    request: Request,
    like: Dialect | None,
) -> Dialect:
    """`skipped` bytes of the file come before the sample."""
    delimiter = options.delimiter or (like.delimiter if like else None)
    if declared := re.match(rb"sep=([ -~\t])\r?\n", sample):  # as Excel writes
        delimiter = delimiter or declared[1].decode()
        sample = b"#" + b" " * 4 + sample[5:]
    delimiter = delimiter or max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
    rows, loose = sample_rows(sample, delimiter)
    if not options.delimiter and not like and usual_width(rows) == 1 and len(rows[0].cells) == 1:
        delimiter = ","
        rows, loose = sample_rows(sample, delimiter)
    if not rows:
        return Dialect(delimiter, (), False, False, skipped + len(sample), 0)

    if len(rows[-1].cells) > MOST_COLUMNS:
        raise InvalidDataError(
            f"{path}, line {rows[-1].line + 1}: a row is over the limit of {MOST_COLUMNS:,} "
            "columns; give one vertex or edge on each line"
        )
    rows = without_title(rows, request, options.header_row)
    has_header = options.header_row
    if has_header is None and like:
        has_header = repeats_header(rows, like.names if like.has_header else None)
    if has_header is None:
        has_header = is_header(rows, request, path)
    width = table_width(rows)
    names = distinct_names(rows[0].cells[:width] if has_header else [""] * width)
    if like and has_header and tuple(names) != like.names:
        raise InvalidDataError(
            f"{path} has the columns {listed(names)}, but the first file of the source has "
            f"{listed(like.names)}; load files with different columns in separate calls"
        )
    data_line = rows[0].next_line if has_header else rows[0].line
    data_start = min(len(sample), sum(len(line) + 1 for line in sample.split(b"\n")[:data_line]))
    if has_header and "\ufffd" in "".join(names):
        refuse_other_encodings(sample[:data_start], lambda line: f"{path}, line {line + 1}")
    names = list(like.names) if like else names
    has_commas = any(
        decimals.shows_decimal_comma(
            row.cells[at] for row in rows[has_header:] if at < len(row.cells)
        )
        for at in range(width)
    )
    return Dialect(
        delimiter,
        tuple(names),
        has_header,
        loose,
        skipped + data_start,
        data_line,
        _first_column(rows, has_header),
        options.decimal or (like.decimal if like else "," if has_commas else None),
    )


def _first_column(rows: list[Row], has_header: bool) -> str:
    """pandas and R write their row numbers first, without a name."""
    if not has_header or rows[0].cells[0]:
        return "named"
    cells = [row.cells[0] for row in rows[1:]]
    counts = any(cells == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))
    return "index" if counts else "unnamed"


def _fit(sample: bytes, delimiter: str) -> tuple[float, int]:
    """How well the delimiter splits the sample: the share of rows of one width, and of numbers."""
    rows, _ = sample_rows(sample, delimiter)
    width = usual_width(rows)
    if width < 2:
        return (0.01 if rows and len(rows[0].cells) > 1 and delimiter != " " else 0, 0)
    first, second = next(row for row in reversed(rows) if len(row.cells) == width).cells[:2]
    numbers = is_number(first) and 1 + is_number(second)
    share = sum(len(row.cells) == width for row in rows) / len(rows)
    if delimiter == " " and numbers < 2:
        # Spaces are common within text, so they must split every row alike, and lose any tie.
        return (0.3 * (share == 1 or (numbers and share > 0.9)), 0)
    return (1 if numbers == 2 and share >= 0.5 else round(share, 1), numbers)
