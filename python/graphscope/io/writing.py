"""Writes a table as CSV, Parquet, ORC or Arrow. The file appears whole or not at all."""

from __future__ import annotations

from collections.abc import Callable
from typing import IO

import pyarrow as pa

from graphscope.errors import InvalidArgumentError
from graphscope.io import filetypes
from graphscope.io.locations import Location


def write_table(
    table: pa.Table,
    location: Location,
    header_row: bool = True,
    delimiter: str = ",",
    before_commit: Callable[[], None] = lambda: None,
) -> None:
    with location.writing(before_commit) as file:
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
            _write_csv(table, file, header_row, delimiter)


def _write_csv(table: pa.Table, file: IO[bytes], header_row: bool, delimiter: str) -> None:
    from pyarrow import csv

    for column in table.schema:
        if pa.types.is_nested(column.type):
            raise InvalidArgumentError(
                f"CSV can't hold the column {column.name!r} of type {column.type}; "
                "write to a path that ends in .parquet"
            )
    if header_row:
        # Arrow would quote every name.
        names = [
            '"' + name.replace('"', '""') + '"' if set(name) & set(delimiter + '"\r\n') else name
            for name in table.column_names
        ]
        file.write((delimiter.join(names) + "\n").encode())
    csv.write_csv(table, file, csv.WriteOptions(include_header=False, delimiter=delimiter))
