"""Cuts a worker's share of a text file into blocks of whole rows."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io.delimited.decoding import TextFile
from graphscope.io.delimited.dialect import Dialect

# Large enough to hide the cost of a call, and small enough to be parsed within the cache.
BLOCK_BYTES = 2 << 20
LONGEST_ROW = 64 << 20


@dataclass(frozen=True)
class Block:
    part: FilePart
    as_written: Callable[[], bytes]
    lines_before: Callable[[], int]  # slow: for errors

    def read(self) -> bytes:
        declaration = self.part.dialect.declaration
        return declaration.as_rows(self.as_written()) if declaration else self.as_written()


@dataclass(frozen=True)
class FilePart:
    """A worker's range of a file's bytes on disk."""

    file: TextFile
    dialect: Dialect
    begin: int
    end: int

    def blocks(self, sequential: bool) -> Iterator[Block]:
        """`sequential` is for files in which a line break doesn't always end a row."""
        if self.file.is_plain and not sequential:
            return self._ranged_blocks()
        size = self.file.path.size()
        if (self.begin, self.end) == (0, size):
            return self._sequential_blocks()
        count = sum(1 for _ in self._sequential_blocks())
        first, last = count * self.begin // size, count * self.end // size
        return itertools.islice(self._sequential_blocks(), first, last)

    def _ranged_blocks(self) -> Iterator[Block]:
        for begin in range(max(self.begin, self.dialect.data_start), self.end, BLOCK_BYTES):
            end = min(begin + BLOCK_BYTES, self.end)
            yield Block(
                self, partial(self._read_range, begin, end), partial(self._lines_before, begin)
            )

    def _read_range(self, begin: int, end: int) -> bytes:
        """The lines that start within the range."""
        begin, end = self._line_start(begin), self._line_start(end)
        with self.file.path.reading() as file:
            file.seek(begin)
            return file.read(end - begin)

    def _line_start(self, offset: int) -> int:
        """The first start of a line at or after the offset."""
        if offset <= self.dialect.data_start:
            return self.dialect.data_start
        with self.file.path.reading() as file:
            file.seek(offset - 1)
            if len(file.readline(LONGEST_ROW)) == LONGEST_ROW:
                raise self._overlong(f"near byte {offset}")
            return file.tell()

    def _lines_before(self, offset: int) -> int:
        remaining, lines = self._line_start(offset), 0
        with self.file.path.reading() as file:
            while data := file.read(min(remaining, BLOCK_BYTES)):
                remaining -= len(data)
                lines += data.count(b"\n")
        return lines

    def _sequential_blocks(self) -> Iterator[Block]:
        skip, line, rest = self.dialect.data_start, self.dialect.data_line, b""
        for piece in self.file.pieces(BLOCK_BYTES):
            _core.check_cancelled()
            rest, skip = rest + piece[skip:], max(0, skip - len(piece))
            end, _, _ = _core.scan_rows(rest, self.dialect.delimiter)
            if end > 0:
                rows, rest = rest[:end], rest[end:]
                yield Block(self, partial(bytes, rows), partial(int, line))
                line += rows.count(b"\n")
            elif len(rest) > LONGEST_ROW:
                raise self._overlong(f"line {line + 1}")
        if _core.scan_rows(rest, self.dialect.delimiter)[2]:
            raise InvalidDataError(
                f"{self.file.path}, line {line + 1}: a quote opens here and never closes; close "
                'it, or quote the whole cell and write the quote within it as ""'
            )
        if rest:
            yield Block(self, partial(bytes, rest), partial(int, line))

    def _overlong(self, place: str) -> InvalidDataError:
        return InvalidDataError(
            f"{self.file.path}, {place}: a row is over the limit of {LONGEST_ROW >> 20} MiB; "
            "look for a quote that never closes"
        )


def my_parts(files: list[tuple[TextFile, Dialect]], rank: int, size: int) -> list[FilePart]:
    """Lays the files end to end, and takes one worker's share of the bytes."""
    sizes = [file.path.size() for file, _ in files]
    begin, end = sum(sizes) * rank // size, sum(sizes) * (rank + 1) // size
    parts, start = [], 0
    for (file, dialect), length in zip(files, sizes, strict=True):
        low, high = max(begin - start, 0), min(end - start, length)
        if low < high:
            parts.append(FilePart(file, dialect, low, high))
        start += length
    return parts
