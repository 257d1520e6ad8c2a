"""Writes a table as CSV, Parquet or ORC. The file appears whole or not at all."""

from __future__ import annotations

import contextlib
import os
import uuid
from collections.abc import Iterator
from typing import BinaryIO

import pyarrow as pa

from graphscope.errors import GSError, InvalidArgumentError, OutputError
from graphscope.io.paths import filetype_of


@contextlib.contextmanager
def atomic_file(path: str) -> Iterator[BinaryIO]:
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".{uuid.uuid4().hex}.partial")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as stream:  # such as /dev/stdout, which must not be replaced
                yield stream
            return
        os.makedirs(os.path.dirname(target), exist_ok=True)
        with open(temporary, "wb") as file:
            yield file
        os.replace(temporary, target)
    except GSError:
        raise
    except OSError as error:
        raise OutputError(f"{path} can't be written: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(temporary)


def write_table(table: pa.Table, path: str, header_row: bool = True, delimiter: str = ",") -> None:
    with atomic_file(path) as file:
        filetype = filetype_of(path)
        if filetype == "parquet":
            import pyarrow.parquet as parquet

            parquet.write_table(table, file)
        elif filetype == "orc":
            import pyarrow.orc as orc

            orc.write_table(table, file)
        else:
            _write_csv(table, file, header_row, delimiter)


def _write_csv(table: pa.Table, file: BinaryIO, header_row: bool, delimiter: str) -> None:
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
