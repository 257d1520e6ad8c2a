"""Writes a table as CSV, Parquet, ORC or Arrow. The file appears whole or not at all."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import pyarrow as pa

from graphscope.errors import InvalidArgumentError
from graphscope.io import filetypes
from graphscope.io.output import spreadsheets
from graphscope.io.storage.locations import Location
from graphscope.io.storage.remote_files import Sink


@dataclass(frozen=True)
class CsvOptions:
    header_row: bool = True
    delimiter: str = ","
    spreadsheet_safe: bool | None = None  # None only looks for formulas


@contextlib.contextmanager
def compressing(
    location: Location, before_commit: Callable[[], None] = lambda: None
) -> Iterator[IO[bytes]]:
    """Writes to a location, with the compression that its name asks for."""
    compression = filetypes.compression_of(location.path)
    with location.writing(before_commit) as file:
        if compression is None:
            yield file
            return
        sink = Sink(file, closes=False)
        if compression == "xz":
            import lzma

            stream: Any = lzma.open(sink, "wb")  # type: ignore[call-overload]  # noqa: SIM115
        else:
            stream = pa.CompressedOutputStream(sink, compression)
        with stream:
            yield stream


def write_table(
    table: pa.Table,
    location: Location,
    options: CsvOptions = CsvOptions(),
    before_commit: Callable[[], None] = lambda: None,
) -> str | None:
    """Returns a cell that a spreadsheet would run, if there is one and no option settles that."""
    with compressing(location, before_commit) as file:
        filetype = filetypes.by_name(location.path)
        if filetype == "parquet":
            import pyarrow.parquet as parquet

            parquet.write_table(table, file)
        elif filetype == "orc":
            import pyarrow.orc as orc

            orc.write_table(table, file)
        elif filetype == "arrow":
            with pa.ipc.new_file(file, table.schema) as writer:
                writer.write_table(table.unify_dictionaries())
        else:
            return write_csv(table, file, options)
    return None


def write_csv(table: pa.Table, file: IO[bytes], options: CsvOptions) -> str | None:
    """Returns what `write_table` does."""
    from pyarrow import csv

    for column in table.schema:
        if pa.types.is_nested(column.type):
            raise InvalidArgumentError(
                f"CSV can't hold the column {column.name!r} of type {column.type}; "
                "write to a path that ends in .parquet"
            )
    table, delimiter = (
        spreadsheets.escaped(table) if options.spreadsheet_safe else table,
        options.delimiter,
    )
    if options.header_row:
        # Arrow would quote every name.
        names = [
            '"' + name.replace('"', '""') + '"' if set(name) & set(delimiter + '"\r\n') else name
            for name in table.column_names
        ]
        file.write((delimiter.join(names) + "\n").encode())
    csv.write_csv(table, file, csv.WriteOptions(include_header=False, delimiter=delimiter))
    is_settled = options.spreadsheet_safe is not None
    return None if is_settled else spreadsheets.first_formula(table, options.header_row)
