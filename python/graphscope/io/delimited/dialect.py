"""Works out a text file's delimiter, header and comments from its first lines.

Where the lines could be read in two ways, it raises an error and does not guess.
"""

from __future__ import annotations

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io.delimited import decimals, declarations
from graphscope.io.delimited.decoding import TextFile, refuse_other_encodings
from graphscope.io.source import (
    SOURCE_NAMES,
    TARGET_NAMES,
    Request,
    TextOptions,
    distinct_names,
    plain_name,
)
from graphscope.support.wording import listed

_SAMPLE_BYTES = 1 << 16
_SAMPLE_ROWS = 200
_LONGEST_START = 1 << 26
_MOST_COLUMNS = 1 << 14
# In order of preference: the rarer a character is within cells, the more it says.
_DELIMITERS = "\t;|, "
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?|\d{4}-\d\d-\d\d.*")
_NOT_A_VALUE = frozenset({"", "na", "n/a", "nan", "null", "none", "inf", "-inf", "infinity"})
_HEADER_WORDS = SOURCE_NAMES | TARGET_NAMES | {"id", "vid", "name", "node", "vertex", "label"}
_HEADER_PATTERN = re.compile(r"(?i:.*[_. :]id(\.\d)?)|.*[a-z]I[dD]")


class Row(NamedTuple):
    cells: list[str]
    line: int  # of its start, counting from 0
    next_line: int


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


def split_rows(text: bytes, delimiter: str, loose_comments: bool) -> Iterator[Row]:
    """The rows that the parser will see. Slow: for samples, and for finding a bad line."""
    tidy = (
        _core.tidy_rows(text, delimiter, len(text), loose_comments)
        .tobytes()
        .decode(errors="replace")
    )
    separator = re.escape(delimiter)
    cell_pattern = re.compile(rf'(?:"((?:[^"]|"")*)")?([^{separator}\n]*)({separator}|\n|\Z)')
    cells: list[str] = []
    line = start = 0
    for match in cell_pattern.finditer(tidy):
        quoted, rest, end = match.groups()
        cells.append((quoted or "").replace('""', '"') + rest)
        line += match[0].count("\n")
        if len(cells) > _MOST_COLUMNS:  # no more are needed to refuse the row
            yield Row(cells, start, line)
            return
        if end != delimiter:
            if len(cells) > 1 or quoted is not None or rest:
                yield Row(cells, start, line)
            cells, start = [], line


def detect_dialect(
    file: TextFile, options: TextOptions, request: Request, like: Dialect | None = None
) -> Dialect:
    """`like` is the dialect of an earlier file of the same source."""
    sample = _read_sample(file)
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
    delimiter = options.delimiter or (like.delimiter if like else None)
    if declared := re.match(rb"sep=([ -~\t])\r?\n", sample):  # as Excel writes
        delimiter = delimiter or declared[1].decode()
        sample = b"#" + b" " * 4 + sample[5:]
    delimiter = delimiter or max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
    rows, loose = _sample_rows(sample, delimiter)
    if not options.delimiter and not like and _usual_width(rows) == 1 and len(rows[0].cells) == 1:
        delimiter = ","
        rows, loose = _sample_rows(sample, delimiter)
    if not rows:
        return Dialect(delimiter, (), False, False, skipped + len(sample), 0)

    if len(rows[-1].cells) > _MOST_COLUMNS:
        raise InvalidDataError(
            f"{file.path}, line {rows[-1].line + 1}: a row is over the limit of {_MOST_COLUMNS:,} "
            "columns; give one vertex or edge on each line"
        )
    rows = _without_title(rows, request, options.header_row)
    has_header = options.header_row
    if has_header is None and like:
        has_header = _repeats_header(rows, like)
    if has_header is None:
        has_header = _is_header(rows, request, str(file.path))
    width = _width(rows)
    names = distinct_names(rows[0].cells[:width] if has_header else [""] * width)
    if like and has_header and tuple(names) != like.names:
        raise InvalidDataError(
            f"{file.path} has the columns {listed(names)}, but the first file of the source has "
            f"{listed(like.names)}; load files with different columns in separate calls"
        )
    data_line = rows[0].next_line if has_header else rows[0].line
    data_start = min(len(sample), sum(len(line) + 1 for line in sample.split(b"\n")[:data_line]))
    if has_header and "\ufffd" in "".join(names):
        refuse_other_encodings(sample[:data_start], lambda line: f"{file.path}, line {line + 1}")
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


def _read_sample(file: TextFile) -> bytes:
    """Whole lines from the start: enough to get past the comments, if there are many."""
    sample, wanted = bytearray(), _SAMPLE_BYTES
    for piece in file.pieces(_SAMPLE_BYTES):
        sample += piece
        if len(sample) < wanted:
            continue
        rows = re.finditer(rb"(?m)^(?!c\s)[^#%\r\n].*\n", sample)
        ends = [row.end() for _, row in zip(range(_SAMPLE_ROWS), rows, strict=False)]
        if len(ends) >= 3:
            return bytes(sample[: ends[-1]])
        if len(sample) > _LONGEST_START:
            if b"\n" in sample:
                return bytes(
                    sample[: sample.index(b"\n", min(_SAMPLE_BYTES, sample.rindex(b"\n"))) + 1]
                )
            raise InvalidDataError(
                f"{file.path} has a line of over {_LONGEST_START >> 20} MiB; is it a table of text?"
            )
        wanted *= 4
    return bytes(sample)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _first_rows(sample: bytes, delimiter: str, loose: bool) -> list[Row]:
    rows = split_rows(sample, delimiter, loose)
    return [row for _, row in zip(range(_SAMPLE_ROWS), rows, strict=False)]


def _sample_rows(sample: bytes, delimiter: str) -> tuple[list[Row], bool]:
    """The first rows, and whether a line like "#x" is a comment rather than a row."""
    rows = _first_rows(sample, delimiter, True)
    body = rows[len(rows) // 2 :]
    if body and all(is_number(row.cells[0]) for row in body):
        return rows, True
    return _first_rows(sample, delimiter, False), False


def _filled(row: Row) -> int:
    return max((at + 1 for at, cell in enumerate(row.cells) if cell), default=0)


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0


def _width(rows: list[Row]) -> int:
    """The first row's cells, less those at the end that no row fills."""
    return max(1, min(len(rows[0].cells), max(map(_filled, rows))))


def _fit(sample: bytes, delimiter: str) -> tuple[float, int]:
    """How well the delimiter splits the sample: the share of rows of one width, and of numbers."""
    rows, _ = _sample_rows(sample, delimiter)
    width = _usual_width(rows)
    if width < 2:
        return (0.01 if rows and len(rows[0].cells) > 1 and delimiter != " " else 0, 0)
    first, second = next(row for row in reversed(rows) if len(row.cells) == width).cells[:2]
    numbers = is_number(first) and 1 + is_number(second)
    share = sum(len(row.cells) == width for row in rows) / len(rows)
    if delimiter == " " and numbers < 2:
        # Spaces are common within text, so they must split every row alike, and lose any tie.
        return (0.3 * (share == 1 or (numbers and share > 0.9)), 0)
    return (1 if numbers == 2 and share >= 0.5 else round(share, 1), numbers)


def _without_title(rows: list[Row], request: Request, header_row: bool | None) -> list[Row]:
    """Drops lone cells of text above a header of several."""
    start = next((at for at, row in enumerate(rows) if _filled(row) > 1), 0)
    if start == 0 or header_row is False or _usual_width(rows) < 2:
        return rows
    is_text = not any(is_number(row.cells[0]) for row in rows[:start])
    return rows[start:] if is_text and _header_evidence(rows[start:], request) else rows


def _repeats_header(rows: list[Row], like: Dialect) -> bool:
    cells = rows[0].cells[: len(like.names)]
    if like.has_header and set(distinct_names(cells)) == set(like.names):
        return True
    return bool(_evidence_from_numbers(rows))


def _evidence_from_numbers(rows: list[Row]) -> bool | None:
    """True if text tops a column of numbers, and False if numbers top all that there are."""
    verdicts = []
    for at, cell in enumerate(rows[0].cells):
        below = [row.cells[at] for row in rows[1:] if at < len(row.cells)]
        below = [value for value in below if value.lower() not in _NOT_A_VALUE]
        numbers = sum(map(is_number, below))
        if is_number(cell):
            verdicts.append(False)
        elif cell.lower() not in _NOT_A_VALUE and numbers and numbers >= 0.9 * len(below):
            verdicts.append(True)
    return verdicts[0] if len(set(verdicts)) == 1 else None


def _header_evidence(rows: list[Row], request: Request) -> bool | None:
    first = rows[0].cells
    named = request.names()
    if named and named <= set(first):
        return True
    from_numbers = _evidence_from_numbers(rows)
    if from_numbers is not None:
        return from_numbers
    ids = first[: len(request.id_fields)]
    if any(cell in row.cells[: len(ids)] for cell in ids if cell for row in rows[1:]):
        return False
    words = [plain_name(c) in _HEADER_WORDS or _HEADER_PATTERN.fullmatch(c) for c in first]
    if all(words[: len(ids)]) or sum(map(bool, words)) >= 2:
        return True
    # Ids such as u1 and u2 have one shape, which a column's name would not share.
    shapes = [[re.sub(r"\d+", "0", cell) for cell in row.cells[: len(ids)]] for row in rows]
    if any("0" in shape for shape in shapes[0]) and shapes[0] in shapes[1:]:
        return False
    return None


def _is_header(rows: list[Row], request: Request, path: str) -> bool:
    evidence = _header_evidence(rows, request)
    if evidence is None:
        raise InvalidDataError(
            f"{path}, line {rows[0].line + 1}: {listed(rows[0].cells)} could be column names or "
            "the first row; pass Loader(..., header_row=True) or header_row=False "
            "(--header or --no-header on the command line)"
        )
    return evidence
