"""A file of checksummed columns with a JSON manifest. docs/snapshots.md has the layout."""

from __future__ import annotations

import itertools
import json
import mmap
import os
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import xxhash
from numpy.typing import NDArray

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io.storage.locations import Location
from graphscope.support import arrays
from graphscope.support.communicator import Communicator

_HEADER = struct.Struct("<8sQ")  # the mark and the version
_FOOTER = struct.Struct("<QQ8s")  # the manifest's length and checksum, and the mark
_ALIGNMENT = 64
PIECE_BYTES = 1 << 22
# Copying less than this takes a few milliseconds, and frees the reader from the file.
MAPPED_BYTES = 1 << 26
_DTYPES = ("<u4", "<u8", "<i8", "|u1")

Rows = TypeVar("Rows", bound=Sized)
Entry = Mapping[str, Any]  # what the manifest says of a column


class Format(NamedTuple):
    noun: str
    mark: bytes
    version: int


class Writer:
    """The first worker has the file, and writes each worker's pieces in turn. Collective."""

    def __init__(self, file: IO[bytes] | None, kind: Format, communicator: Communicator) -> None:
        self._file, self._kind, self._communicator = file, kind, communicator
        self._pieces: list[tuple[int, int]] = []
        self._position = _HEADER.size
        if file:
            file.write(_HEADER.pack(kind.mark, kind.version))

    def array(self, values: NDArray[Any]) -> Entry:
        """Its pieces lie end to end, so that a reader can use them in place."""
        self._align()
        step = PIECE_BYTES // values.itemsize
        parts = (values[at : at + step] for at in range(0, len(values), step))
        pieces = self._gathered((len(part), part.view(np.uint8)) for part in parts)
        return {"dtype": values.dtype.str, "pieces": [[self._add(data), n] for n, data in pieces]}

    def column(self, values: pa.Array | pa.ChunkedArray) -> Entry:
        step = max(1, len(values) * PIECE_BYTES // max(1, values.nbytes))
        parts = (values[at : at + step] for at in range(0, max(1, len(values)), step))
        pieces = []
        for rows, data in self._gathered((len(part), _as_stream(part)) for part in parts):
            self._align()
            pieces.append([self._add(data), rows])
        return {"pieces": pieces}

    def _gathered(self, mine: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, Any]]:
        communicator = self._communicator
        if communicator.rank == 0:
            yield from mine
        for sender in range(1, communicator.size):
            while True:
                rows, data = next(mine, (-1, b"")) if communicator.rank == sender else (0, b"")
                if (rows := communicator.sum(rows)) < 0:
                    break
                arrived = communicator.exchange([data, *[b""] * (communicator.size - 1)])
                if communicator.rank == 0:
                    yield rows, arrived[sender]

    def _align(self) -> None:
        if padding := -self._position % _ALIGNMENT:
            self._add(bytes(padding))

    def _add(self, data: Any) -> int:
        _core.check_cancelled()
        if self._file:
            view = memoryview(data)
            self._file.write(view)
            self._pieces.append((view.nbytes, xxhash.xxh3_64_intdigest(view)))
            self._position += view.nbytes
        return len(self._pieces) - 1

    def finish(self, content: Mapping[str, Any]) -> None:
        if self._file:
            manifest = json.dumps({"pieces": self._pieces, "content": content}).encode()
            header = _HEADER.pack(self._kind.mark, self._kind.version)
            checksum = xxhash.xxh3_64_intdigest(header + manifest)
            self._file.write(manifest + _FOOTER.pack(len(manifest), checksum, self._kind.mark))


def _as_stream(values: pa.Array | pa.ChunkedArray) -> pa.Buffer:
    sink, table = pa.BufferOutputStream(), pa.Table.from_arrays([values], ["values"])
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    return sink.getvalue()


class MappedFile(mmap.mmap):
    """Knows whether its file was written to in place, after which reading it may crash."""

    def __new__(cls, file: IO[bytes]) -> MappedFile:
        return super().__new__(cls, file.fileno(), 0, access=mmap.ACCESS_READ)

    def __init__(self, file: IO[bytes]) -> None:
        self.path, self._stamp = file.name, os.fstat(file.fileno())

    def has_changed(self) -> bool:
        try:
            now = os.stat(self.path)
        except OSError:
            return self.size() != len(self)
        is_same_file = os.path.samestat(now, self._stamp)
        return self.size() != len(self) or (
            is_same_file and now.st_mtime_ns != self._stamp.st_mtime_ns
        )


class Reader:
    """Whatever it returns has passed its checksum."""

    def __init__(
        self, location: Location, file: IO[bytes], kind: Format, threads: int, may_map: bool
    ) -> None:
        self._location, self._file, self._kind, self._threads = location, file, kind, threads
        self._checked: set[int] = set()
        size = location.size() if location.store else os.fstat(file.fileno()).st_size
        is_mapped = may_map and location.store is None and size >= MAPPED_BYTES
        self.mapped = MappedFile(file) if is_mapped else None

        header = bytes(self._bytes(0, min(size, _HEADER.size)))
        if not header or not kind.mark.startswith(header[: len(kind.mark)]):
            raise InvalidDataError(f"{location} is no {kind.noun} of Grapeshot's")
        if size < _HEADER.size + _FOOTER.size:
            raise self.damaged("it is cut short")
        if (version := _HEADER.unpack(header)[1]) > kind.version:
            raise InvalidDataError(
                f"{location} is a {kind.noun} of format version {version}, and this Grapeshot "
                f"reads up to {kind.version}; upgrade Grapeshot"
            )
        length, checksum, mark = _FOOTER.unpack(self._bytes(size - _FOOTER.size, size).data)
        if mark != kind.mark:
            raise self.damaged("it is cut short, or has something added")
        start = max(_HEADER.size, size - _FOOTER.size - length)
        manifest = bytes(self._bytes(start, size - _FOOTER.size))
        if xxhash.xxh3_64_intdigest(header + manifest) != checksum:
            raise self.damaged("its manifest fails its checksum")
        parsed = json.loads(manifest)
        self.content, self._pieces = parsed["content"], parsed["pieces"]
        self._starts = [*itertools.accumulate((n for n, _ in self._pieces), initial=_HEADER.size)]
        if self._starts[-1] != start or self._starts != sorted(self._starts):
            raise self.damaged("its length is not what its manifest says")

    def damaged(self, how: str) -> InvalidDataError:
        noun = self._kind.noun
        return InvalidDataError(f"the {noun} {self._location} is damaged: {how}; write it again")

    def _bytes(self, begin: int, end: int) -> NDArray[np.uint8]:
        if self.mapped is not None:
            return np.frombuffer(self.mapped, np.uint8, end - begin, begin)
        if self._location.store:
            self._file.seek(begin)
            return np.frombuffer(self._file.read(end - begin), np.uint8)
        data = np.empty(end - begin, np.uint8)
        done = 0
        while count := os.preadv(self._file.fileno(), [data[done:].data], begin + done):
            done += count
        return data[:done]

    def _check(self, index: int, data: NDArray[np.uint8]) -> None:
        if xxhash.xxh3_64_intdigest(data.data) != self._pieces[index][1]:
            raise self.damaged(f"the bytes from {self._starts[index]:,} on fail their checksum")
        self._checked.add(index)

    def _piece(self, index: int) -> NDArray[np.uint8]:
        self._check(index, data := self._bytes(self._starts[index], self._starts[index + 1]))
        return data

    def _each(self, work: Callable[[int], Any], indexes: Iterable[int]) -> list[Any]:
        _core.check_cancelled()
        indexes = list(indexes)
        if min(len(indexes), self._threads) < 2 or self._location.store:
            return list(map(work, indexes))
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(work, indexes))

    def array(self, entry: Entry, rows: slice, below: int | None = None) -> NDArray[Any]:
        """No item may reach `below`, which is checked while the piece is in the cache."""
        dtype = np.dtype(_DTYPES[_DTYPES.index(entry["dtype"])])
        indexes, within = _overlapping(entry, rows)
        if not indexes:
            return self._of_length(np.empty(0, dtype), rows)
        first = self._starts[indexes[0]]
        data = self._bytes(first, self._starts[indexes[-1] + 1])

        def check(index: int) -> None:
            piece = data[self._starts[index] - first : self._starts[index + 1] - first]
            self._check(index, piece)
            if below is not None and piece.view(f"<u{dtype.itemsize}").max() >= below:
                raise self.damaged("it refers to a vertex or an edge that it does not have")

        self._each(check, range(indexes[0], indexes[-1] + 1))
        return self._of_length(data.view(dtype)[within], within)

    def column(self, entry: Entry, rows: slice) -> pa.ChunkedArray:
        def read(index: int) -> pa.ChunkedArray:
            column = pa.ipc.open_stream(pa.py_buffer(self._piece(index))).read_all().column(0)
            column.validate(full=True)
            return column

        indexes, within = _overlapping(entry, rows)
        parts = self._each(read, indexes or [entry["pieces"][0][0]])  # which has the type
        return self._of_length(arrays.joined(parts, parts[0].type)[within], within)

    def _of_length(self, values: Rows, rows: slice) -> Rows:
        if len(values) != rows.stop - rows.start:
            raise self.damaged("a column is shorter than its manifest says")
        return values

    def check_the_rest(self, communicator: Communicator) -> None:
        """The pieces that no worker needed. Collective."""
        checked = set().union(*communicator.all_gather(self._checked))
        rest = [index for index in range(len(self._pieces)) if index not in checked]
        self._each(lambda at: len(self._piece(at)), rest[communicator.rank :: communicator.size])


def rows_of(entry: Entry) -> int:
    return sum(count for _, count in entry["pieces"])


def _overlapping(entry: Entry, rows: slice) -> tuple[list[int], slice]:
    """The pieces with those rows, and where the rows lie in them."""
    indexes, skipped, start = [], 0, 0
    for index, count in entry["pieces"]:
        if start + count <= rows.start:
            skipped += count
        elif start < rows.stop and rows.start < rows.stop:
            indexes.append(index)
        start += count
    begin = rows.start - skipped if indexes else 0
    return indexes, slice(begin, begin + rows.stop - rows.start)
