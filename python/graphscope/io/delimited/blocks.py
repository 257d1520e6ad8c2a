"""Cuts a worker's share of a text file into blocks of whole rows."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io.delimited.dialect import Dialect
from graphscope.io.source import FileSource, Reader, share_of
from graphscope.io.storage.pooling import pool_downloads
from graphscope.io.storage.unpacking import unpack
from graphscope.io.text_files import LONGEST_ROW, TextFile, open_text, overlong_row
from graphscope.support.communicator import Communicator

T = TypeVar("T")
U = TypeVar("U")

# Large enough to hide the cost of a call, and small enough to be parsed within the cache.
BLOCK_BYTES = 2 << 20


@dataclass(frozen=True)
class Block:
    part: FilePart
    as_written: Callable[[], bytes]
    lines_before: Callable[[], int]  # slow: for errors
    position: object = None  # tells apart those that are ranges of bytes

    def read(self) -> bytes:
        return self.part.dialect.as_rows(self.as_written())

    def place(self, line: int) -> str:
        """Of a line of this block, counting from 0."""
        return f"{self.part.file}, line {self.lines_before() + line + 1}"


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
                self,
                partial(self._read_range, begin, end),
                partial(self._lines_before, begin),
                (id(self), begin),
            )

    def _read_range(self, begin: int, end: int) -> bytes:
        """The lines that start within the range."""
        begin, end = self._line_start(begin), self._line_start(end)
        if self.file.is_all_sampled:
            return self.file.sample[begin:end]
        with self.file.path.reading() as file:
            file.seek(begin)
            return file.read(end - begin)

    def _line_start(self, offset: int) -> int:
        """The first start of a line at or after the offset."""
        if offset <= self.dialect.data_start:
            return self.dialect.data_start
        if self.file.is_all_sampled:
            return self.file.sample.find(b"\n", offset - 1) + 1 or len(self.file.sample)
        with self.file.path.reading() as file:
            file.seek(offset - 1)
            if len(file.readline(LONGEST_ROW)) == LONGEST_ROW:
                raise overlong_row(self.file, f"near byte {offset}")
            return file.tell()

    def _lines_before(self, offset: int) -> int:
        remaining, lines = self._line_start(offset), 0
        with self.file.path.reading() as file:
            while data := file.read(min(remaining, BLOCK_BYTES)):
                remaining -= len(data)
                lines += data.count(b"\n")
        return lines

    def _sequential_blocks(self) -> Iterator[Block]:
        skip, line, rest = self.dialect.data_start, self.dialect.data_line, bytearray()
        wanted = BLOCK_BYTES
        for piece in self.file.pieces(BLOCK_BYTES):
            _core.check_cancelled()
            rest += piece[skip:]
            skip = max(0, skip - len(piece))
            if len(rest) < wanted:
                continue
            if (end := self._scan(text := bytes(rest))[0]) > 0:
                yield Block(self, partial(bytes, text[:end]), partial(int, line))
                line, rest, wanted = line + text.count(b"\n", 0, end), rest[end:], BLOCK_BYTES
            elif len(rest) > LONGEST_ROW:
                raise overlong_row(self.file, f"line {line + 1}")
            else:  # so that a long row is scanned only a few times
                wanted = min(4 * len(rest), LONGEST_ROW + 1)
        end, is_unclosed = self._scan(text := bytes(rest))
        if is_unclosed:
            line += text.count(b"\n", 0, end)
            raise InvalidDataError(
                f"{self.file}, line {line + 1}: a quote opens here and never closes; close it, or "
                'quote the whole cell and write the quote within it as ""'
            )
        if rest:
            yield Block(self, partial(bytes, text), partial(int, line))

    def _scan(self, text: bytes) -> tuple[int, bool]:
        """Where the last whole row ends, and whether the text ends within quotes."""
        if not self.dialect.has_quotes:
            return text.rfind(b"\n") + 1, False
        written = (self.dialect.syntax.long_delimiter or self.dialect.delimiter)[-1]
        end, _, is_unclosed = _core.scan_rows(text, written if written.isascii() else ",")
        return end, is_unclosed


def my_parts(
    source: FileSource,
    first: TextFile,
    dialect_of: Callable[[TextFile], Dialect],
    communicator: Communicator,
) -> list[FilePart]:
    """Lays the files end to end, and opens those in one worker's share of the bytes."""
    sizes = [path.size() for path in source.paths]
    begin, end = share_of(sum(sizes), communicator.rank, communicator.size)
    parts, start = [], 0
    for path, length in zip(source.paths, sizes, strict=True):
        low, high = max(begin - start, 0), min(end - start, length)
        if low < high:
            file = first if path == first.path else open_text(unpack(path), source.text.encoding)
            if (dialect := dialect_of(file)).names:
                parts.append(FilePart(file, dialect, low, high))
        start += length
    pool_downloads((part.file.path for part in parts if not part.file.is_plain), communicator)
    return parts


def parse_all(
    work: Callable[[Block], U],
    blocks: Iterable[Block],
    parts: list[FilePart],
    name: str,
    reader: Reader,
) -> list[U]:
    """Runs `work` on the blocks of the parts, and shows how far it is."""
    done: list[U] = []
    is_plain = all(part.file.is_plain for part in parts)
    total = sum(part.end - part.begin for part in parts) if is_plain else None
    reader.progress.follow(f"reading {name}", lambda: len(done) * BLOCK_BYTES, total, "B")
    done.extend(in_threads(work, blocks, reader.threads))
    return done


def in_threads(work: Callable[[T], U], items: Iterable[T], threads: int) -> Iterator[U]:
    """Like map, in order. Takes only a few items ahead, since each may hold a block of text."""
    if threads == 1:
        for item in items:
            _core.check_cancelled()
            yield work(item)
        return
    with ThreadPoolExecutor(threads, initializer=_core.prepare_thread) as pool:
        running: deque[Future[U]] = deque()
        for item in items:
            _core.check_cancelled()
            running.append(pool.submit(work, item))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
