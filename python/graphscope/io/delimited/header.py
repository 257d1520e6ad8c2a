"""Tells whether the first row of a sample is column names."""

from __future__ import annotations

import re
from collections.abc import Sequence

from graphscope.errors import InvalidDataError
from graphscope.io.delimited.sample import (
    Row,
    filled_width,
    is_number,
    usual_width,
)
from graphscope.io.source import (
    SOURCE_NAMES,
    TARGET_NAMES,
    Request,
    distinct_names,
    plain_name,
)
from graphscope.support.wording import listed

_NOT_A_VALUE = frozenset({"", "na", "n/a", "nan", "null", "none", "inf", "-inf", "infinity"})
_HEADER_WORDS = SOURCE_NAMES | TARGET_NAMES | {"id", "vid", "name", "node", "vertex", "label"}
_HEADER_PATTERN = re.compile(r"(?i:.*[_. :]id(\.\d)?)|.*[a-z]I[dD]")


def without_title(rows: list[Row], request: Request, header_row: bool | None) -> list[Row]:
    """Drops lone cells of text above a header of several."""
    start = next((at for at, row in enumerate(rows) if filled_width(row) > 1), 0)
    if start == 0 or header_row is False or usual_width(rows) < 2:
        return rows
    is_text = not any(is_number(row.cells[0]) for row in rows[:start])
    return rows[start:] if is_text and _header_evidence(rows[start:], request) else rows


def repeats_header(rows: list[Row], names: Sequence[str] | None) -> bool:
    """`names` are those in the header of the source's first file, if it has one."""
    if names is not None and set(distinct_names(rows[0].cells[: len(names)])) == set(names):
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


def is_header(rows: list[Row], request: Request, path: str) -> bool:
    evidence = _header_evidence(rows, request)
    if evidence is None:
        raise InvalidDataError(
            f"{path}, line {rows[0].line + 1}: {listed(rows[0].cells)} could be column names or "
            "the first row; pass Loader(..., header_row=True) or header_row=False "
            "(--header or --no-header on the command line)"
        )
    return evidence
