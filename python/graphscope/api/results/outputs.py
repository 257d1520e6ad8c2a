"""The options of a file that a result is written to, and the warnings about it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from graphscope.api import checks
from graphscope.errors import InvalidArgumentError
from graphscope.io.output.writing import CsvOptions
from graphscope.io.storage.locations import Location, is_url, locate
from graphscope.support.wording import choices, shown, warn

_CSV_OPTIONS = ("header_row", "delimiter", "sep", "spreadsheet_safe")


def destination(
    fd: str | os.PathLike[str], options: dict[str, Any], header_by_default: bool
) -> tuple[Location, CsvOptions]:
    others = {name: value for name, value in options.items() if name not in _CSV_OPTIONS}
    if others and not is_url(fd):
        name = next(iter(others))
        raise InvalidArgumentError(
            f"there is no output option {name!r}; {choices(name, _CSV_OPTIONS)}"
        )
    safe = options.get("spreadsheet_safe")
    return replace(locate(fd, others), is_output=True), CsvOptions(
        checks.flag("header_row", options.get("header_row", header_by_default)),
        checks.delimiter(options.get("delimiter", options.get("sep", ","))),
        None if safe is None else checks.flag("spreadsheet_safe", safe),
    )


def warn_of_replacing(outputs: Iterable[Location], inputs: frozenset[str]) -> None:
    """`inputs` are the identities of the files that the graph came from."""
    if replaced := next((path for path in outputs if path.identity() in inputs), None):
        warn(f"{replaced} is a source of this graph, and is being replaced; write to another path")


def warn_of_formula(cells: Iterable[str | None]) -> None:
    if cell := next(filter(None, cells), None):
        warn(
            f"a spreadsheet would run the cell {shown(cell)} as a formula; pass "
            "spreadsheet_safe=True (--spreadsheet-safe) to escape such cells, or False to keep them"
        )
