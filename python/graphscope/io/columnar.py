"""Files whose columns already have types: Parquet, ORC and Arrow IPC."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

import pyarrow as pa

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io import column_types, folders
from graphscope.io.detection.columns import choose_columns
from graphscope.io.detection.direction import type_column
from graphscope.io.detection.preview import PREVIEW_ROWS, Cells, Preview, first_cells
from graphscope.io.source import FileSource, Reader, Request, Share, share_of
from graphscope.io.storage import stores
from graphscope.io.storage.locations import Location
from graphscope.io.storage.pooling import pool_downloads
from graphscope.io.storage.unpacking import Content, unpack
from graphscope.io.tables import read_matrix, take_columns
from graphscope.support import arrays
from graphscope.support.wording import listed

_BATCH_ROWS = 1 << 18
_POOLED_BYTES = 1 << 30
_Batches = Iterator[tuple[int, pa.RecordBatch]]


class _File(Protocol):
    schema: pa.Schema
    rows: int

    def batches(self, columns: list[str], begin: int, end: int) -> _Batches:
        """Batches with the number of their first row, starting at or before row `begin`."""


class _ParquetFile:
    def __init__(self, file: Any) -> None:
        import pyarrow.parquet as parquet

        self._file = parquet.ParquetFile(file)
        self.schema = self._file.schema_arrow
        self.rows: int = self._file.metadata.num_rows

    def batches(self, columns: list[str], begin: int, end: int) -> _Batches:
        row = 0
        for group in range(self._file.num_row_groups):
            size = self._file.metadata.row_group(group).num_rows
            if row + size <= begin:
                row += size
                continue
            for batch in self._file.iter_batches(min(end, _BATCH_ROWS), [group], columns):
                yield row, batch
                row += len(batch)


class _OrcFile:
    def __init__(self, file: Any) -> None:
        import pyarrow.orc as orc

        self._file = orc.ORCFile(file)
        self.schema = self._file.schema
        self.rows: int = self._file.nrows

    def batches(self, columns: list[str], begin: int, end: int) -> _Batches:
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

    def batches(self, columns: list[str], begin: int, end: int) -> _Batches:
        for batch in self._table.select(columns)[begin:end].to_batches():
            yield begin, batch
            begin += len(batch)


_FORMATS: dict[str, Callable[[Any], _File]] = {
    "parquet": _ParquetFile,
    "orc": _OrcFile,
    "arrow": _ArrowFile,
}


class _Parts:
    """The files of a source as one table, with the keys of their folders as further columns."""

    def __init__(self, source: FileSource, first: Content, filetype: str, reader: Reader) -> None:
        self._source, self._filetype, self._is_packed = source, filetype, bool(first.layers)
        communicator = reader.communicator
        mine = slice(*share_of(len(source.paths), communicator.rank, communicator.size))
        described = communicator.all_gather(list(map(self._describe, source.paths[mine])))
        schemas, sizes = zip(*itertools.chain(*described), strict=True)
        self.starts = list(itertools.accumulate(sizes, initial=0))
        self._stored = _common_fields(schemas, source)
        keys = folders.partition_fields([path.partition for path in source.paths], source.name)
        self.fields = self._stored | {key.name: key for key in keys if key.name not in self._stored}
        self.index = (schemas[0].pandas_metadata or {}).get("index_columns", [])

    @contextmanager
    def _opened(self, path: Location) -> Iterator[_File]:
        with path.explained(), self._bytes_of(path) as file:
            try:
                yield _FORMATS[self._filetype](file)
            except (pa.ArrowException, OSError) as error:
                if isinstance(error, MemoryError) or stores.is_from_store(error):
                    raise
                raise InvalidDataError(
                    f"{path} can't be read as {self._filetype}: {error}. If it is another kind of "
                    "file, pass Loader(filetype=...)"
                ) from None

    def _bytes_of(self, path: Location) -> Any:
        if self._is_packed:
            return pa.BufferReader(unpack(path).read())
        return pa.OSFile(path.path) if path.is_on_disk else path.open()

    def _describe(self, path: Location) -> tuple[pa.Schema, int]:
        with self._opened(path) as file:
            return file.schema, file.rows

    def tables(self, names: list[str], begin: int, end: int) -> Iterator[pa.Table]:
        """The rows from `begin` up to `end`, in pieces."""
        yield pa.Table.from_batches([], pa.schema(self.fields[name] for name in names))
        stored = [name for name in names if name in self._stored] or list(self._stored)[:1]
        spans = itertools.pairwise(self.starts)
        for path, (start, stop) in zip(self._source.paths, spans, strict=True):
            low, high = max(begin, start) - start, min(end, stop) - start
            if low >= high:
                continue
            with self._opened(path) as file:
                for row, batch in file.batches(stored, low, high):
                    _core.check_cancelled()
                    if row + len(batch) > low:
                        part = batch[max(0, low - row) : high - row]
                        yield pa.table([self._column(part, path, name) for name in names], names)
                    if row + len(batch) >= high:
                        break

    def _column(self, part: pa.RecordBatch, path: Location, name: str) -> Any:
        if name not in self._stored:
            return folders.partition_column(path.partition, self.fields[name], len(part))
        what = f"the column {name!r} of {self._source.name}"
        return column_types.cast_exactly(arrays.chunked(part[name]), self.fields[name].type, what)


def read_columnar(
    source: FileSource, first: Content, filetype: str, request: Request, reader: Reader
) -> Share:
    parts, communicator = _Parts(source, first, filetype, reader), reader.communicator
    names = [name for name in parts.fields if not name.startswith("__index_level_")]
    starts = parts.starts
    begin, end = share_of(starts[-1], communicator.rank, communicator.size)

    # Workers that share a file may all need the same row group. A large file has many.
    spans = zip(source.paths, itertools.pairwise(starts), strict=True)
    mine = (path for path, (start, stop) in spans if max(start, begin) < min(stop, end))
    pool_downloads((path for path in mine if path.size() <= _POOLED_BYTES), communicator)

    def read_columns() -> Cells:
        rows = PREVIEW_ROWS * (communicator.rank == 0)
        return communicator.all_gather(first_cells(pa.concat_tables(parts.tables(names, 0, rows))))[
            0
        ]

    def locate(row: int) -> str:
        index = bisect.bisect_right(starts, begin + row) - 1
        return f"{source.paths[index]}, row {begin + row - starts[index]} (counting from 0)"

    def read(wanted: list[str]) -> pa.Table:
        tables: list[pa.Table] = []
        reader.progress.follow(
            f"reading {source.name}", lambda: sum(map(len, tables)), end - begin, "rows"
        )
        tables.extend(parts.tables(wanted, begin, end))
        return pa.concat_tables(tables)

    index = [names.index(name) for name in parts.index if name in names]
    preview = Preview(
        source.name, "table", names, True, read_columns, starts[-1], source.layout, index=index
    )
    if source.layout == "matrix":
        share = read_matrix(read(names), preview, request, communicator, locate)
    else:
        choice = choose_columns(preview, request)
        needed = {*choice.ids.positions, *(column.position for column in choice.wanted)}
        positions = sorted(needed | set(type_column(preview, request)))
        columns = dict(zip(positions, read([names[at] for at in positions]).columns, strict=True))
        share = take_columns(columns, preview, choice, request, communicator, locate)
    share.detected = {"format": filetype + first.packing} | share.detected
    return share


def _common_fields(schemas: Sequence[pa.Schema], source: FileSource) -> dict[str, pa.Field]:
    for path, schema in zip(source.paths, schemas, strict=True):
        if sorted(schema.names) != sorted(set(schemas[0].names)):
            raise InvalidDataError(
                f"{path} has the columns {listed(schema.names)}; all files of a source need the "
                f"same distinct columns, and the first has {listed(schemas[0].names)}"
            )
    fields = {}
    for name in schemas[0].names:
        kinds = dict.fromkeys(schema.field(name).type for schema in schemas)
        if (kind := column_types.common_type(kinds)) is None:
            raise InvalidDataError(
                f"the files of {source.name} disagree on a type: the column {name!r} is "
                f"{listed(map(str, kinds))}; load them in separate calls, and give it one type in "
                "properties="
            )
        fields[name] = pa.field(name, kind)
    return fields
