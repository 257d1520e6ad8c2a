"""Where a command's table goes: to a file that is none of its inputs, or to standard output."""

from __future__ import annotations

import contextlib
import io
import os
import sys
from collections.abc import Iterable

import click
import pyarrow as pa

from graphscope.api.graph.loader import without_options
from graphscope.api.results.outputs import warn_of_formula
from graphscope.errors import GSError, InvalidArgumentError
from graphscope.io.output.writing import CsvOptions, write_csv, write_table
from graphscope.io.storage.locations import locate
from graphscope.support.terminal import printable


def refuse_input_as_output(output: str | None, inputs: Iterable[str | None]) -> None:
    if output in (None, "-") or not (target := locate(str(output))).is_file():
        return
    for given in filter(None, inputs):
        sources = []
        with contextlib.suppress(GSError):  # loading will say what is wrong with it
            sources = locate("/dev/stdin" if given == "-" else without_options(given)).expand()
        for source in sources:
            is_same = (
                source.is_on_disk
                and target.is_on_disk
                and os.path.samefile(source.path, target.path)
            )
            if is_same or source.identity() == target.identity():
                raise InvalidArgumentError(
                    f"--output {target} is also an input, and would be replaced; name another file"
                )


def write_output(table: pa.Table, output: str, spreadsheet_safe: bool | None = None) -> None:
    options = CsvOptions(spreadsheet_safe=spreadsheet_safe)
    if output != "-":
        formula = write_table(table, locate(output), options)
    elif sys.stdout.isatty():
        formula = write_csv(table, text := io.BytesIO(), options)
        click.echo(printable(text.getvalue().decode(errors="replace")), nl=False)
    else:
        formula = write_csv(table, sys.stdout.buffer, options)
        sys.stdout.buffer.flush()
    warn_of_formula([formula])
