"""Sources whose columns already have types: Parquet, ORC, Arrow IPC and tables in memory."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import pyarrow as pa

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io import conversion, stores
from graphscope.io.locations import Location
from graphscope.io.source import (
    FileSource,
    Locator,
    MemorySource,
    Reader,
    Request,
    Share,
    distinct_names,
    share_of,
)
from graphscope.support import arrays
from graphscope.support.wording import listed


class _File(Protocol):
    schema: pa.Schema
    rows: int

    def batches(self, columns: list[str], begin: int) -> Iterator[tuple[int, pa.RecordBatch]]:
        """Batches with the number of their first row, starting at or before row `begin`."""


class _ParquetFile:
    def __init__(self, file: Any) -> None:
        import pyarrow.parquet as parquet

        self._file = parquet.ParquetFile(file)
        self.schema = self._file.schema_arrow
        self.rows: int = self._file.metadata.num_rows

    def batches(self, columns: list[str], begin: int) -> Iterator[tuple[int, pa.RecordBatch]]:
        row = 0
        for group in range(self._file.num_row_groups):
            size = self._file.metadata.row_group(group).num_rows
            if row + size <= begin:
                row += size
                continue
            for batch in self._file.iter_batches(1 << 18, [group], columns):
                yield row, batch
                row += len(batch)


class _OrcFile:
    def __init__(self, file: Any) -> None:
        import pyarrow.orc as orc

        self._file = orc.ORCFile(file)
        self.schema = self._file.schema
        self.rows: int = self._file.nrows

    def batches(self, columns: list[str], begin: int) -> Iterator[tuple[int, pa.RecordBatch]]:
        row = 0
        for stripe in range(self._file.nstripes):
            # pyarrow tells a stripe's length only by reading it, so one column is read.
            size = len(self._file.read_stripe(stripe, columns[:1])) if row < begin else 0
            if size == 0 or row + size > begin:
                batch = self._file.read_stripe(stripe, columns)
                yield row, batch
                size = len(batch)
            row += size


class _ArrowFile:
    """Either kind of IPC file. A stream tells its length only at its end, so it is read whole."""

    def __init__(self, file: Any) -> None:
        is_stream = file.read(6) != b"ARROW1"
        file.seek(0)
        self._table = (pa.ipc.open_stream if is_stream else pa.ipc.open_file)(file).read_all()
        self._table.validate(full=True)
        self.schema, self.rows = self._table.schema, len(self._table)

    def batches(self, columns: list[str], begin: int) -> Iterator[tuple[int, pa.RecordBatch]]:
        for batch in self._table.select(columns)[begin:].to_batches():
            yield begin, batch
            begin += len(batch)


_FORMATS: dict[str, Callable[[Any], _File]] = {
    "parquet": _ParquetFile,
    "orc": _OrcFile,
    "arrow": _ArrowFile,
}


@contextmanager
def _opened(path: Location, filetype: str) -> Iterator[_File]:
    with path.explained(), path.open() if path.store else pa.OSFile(path.path) as file:
        try:
            yield _FORMATS[filetype](file)
        except (pa.ArrowException, OSError) as error:
            if isinstance(error, MemoryError) or stores.is_from_store(error):
                raise
            raise InvalidDataError(
                f"{path} can't be read as {filetype}: {error}. If it is another kind of file, "
                "pass Loader(filetype=...)"
            ) from None


def read_columnar(source: FileSource, request: Request, reader: Reader) -> Share:
    schemas, starts = [], [0]
    for path in source.paths:
        with _opened(path, source.filetype) as file:
            schemas.append(file.schema)
            starts.append(starts[-1] + file.rows)
    schema = _common_schema(schemas, source)
    names = [name for name in schema.names if not name.startswith("__index_level_")]
    positions = request.id_positions(names, source.name)
    positions += [column.position for column in request.wanted(names, source.name)]
    needed = pa.schema(schema.field(names[at]) for at in sorted(set(positions)))

    begin, end = share_of(starts[-1], reader.communicator.rank, reader.communicator.size)
    tables = [pa.Table.from_batches([], needed)]
    reader.progress.follow(
        f"reading {source.name}", lambda: sum(map(len, tables)), end - begin, "rows"
    )
    for path, (start, stop) in zip(source.paths, itertools.pairwise(starts), strict=True):
        low, high = max(begin, start) - start, min(end, stop) - start
        if low >= high:
            continue
        with _opened(path, source.filetype) as file:
            for row, batch in file.batches(needed.names, low):
                _core.check_cancelled()
                if row + len(batch) > low:
                    part = batch[max(0, low - row) : high - row].select(needed.names)
                    tables.append(pa.Table.from_batches([part]).cast(needed))
                if row + len(batch) >= high:
                    break

    def locate(row: int) -> str:
        index = bisect.bisect_right(starts, begin + row) - 1
        return f"{source.paths[index]}, row {begin + row - starts[index]} (counting from 0)"

    table = pa.concat_tables(tables)
    columns = dict(zip(table.column_names, table.columns, strict=True))
    share = _select(columns, names, source.name, request, reader, locate)
    share.detected["format"] = source.filetype
    return share


def _common_schema(schemas: list[pa.Schema], source: FileSource) -> pa.Schema:
    for path, schema in zip(source.paths, schemas, strict=True):
        if sorted(schema.names) != sorted(set(schemas[0].names)):
            raise InvalidDataError(
                f"{path} has the columns {listed(schema.names)}; all files of a source need the "
                f"same distinct columns, and the first has {listed(schemas[0].names)}"
            )
    try:
        return pa.unify_schemas(schemas, promote_options="permissive")
    except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
        raise InvalidDataError(f"the files of {source.name} disagree on a type: {error}") from None


def read_memory(source: MemorySource, request: Request, reader: Reader) -> Share:
    names = distinct_names(source.table.column_names)
    return _select(
        dict(zip(names, source.table.columns, strict=True)),
        names,
        source.name,
        request,
        reader,
        lambda row: f"{source.name}, row {source.first_row + row} (counting from 0)",
    )


def _select(
    columns: dict[str, pa.ChunkedArray],
    names: list[str],
    source: str,
    request: Request,
    reader: Reader,
    locate: Locator,
) -> Share:
    id_names = [names[at] for at in request.id_positions(names, source)]
    ids = [
        conversion.typed_ids(conversion.plain(columns[name]), request.id_kind, name, locate)
        for name in id_names
    ]
    has_text = any(column.type == arrays.TEXT for column in ids)
    as_text = reader.communicator.any(has_text or request.id_kind == "text")
    properties = {}
    for wanted in request.wanted(names, source):
        column = conversion.plain(columns[wanted.name])
        if wanted.type is not None:
            column = conversion.convert(column, wanted.type, wanted.name, locate)
        properties[wanted.name] = column
    return Share([conversion.join_ids([c], as_text) for c in ids], id_names, properties, locate)
