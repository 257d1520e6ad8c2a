"""Files of a store as Python's files, and the spool that keeps a load from fetching bytes twice."""

from __future__ import annotations

import contextlib
import io
import itertools
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from typing import Any

PAGE_BYTES = 1 << 16
Fetch = Callable[[int, int], bytes]  # the bytes from one offset up to another


class Spool:
    """The pages that one worker has fetched, in a temporary file.

    A text file is sampled, scanned for quotes and parsed, and in part parsed again.
    """

    def __init__(self) -> None:
        self._pages: dict[tuple[str, int], tuple[int, int]] = {}  # offsets and lengths
        self._file: Any = None
        self._lock, self._end = threading.Lock(), 0

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def read(self, path: str, begin: int, end: int, size: int, fetch: Fetch) -> bytes:
        pages, pieces = range(begin // PAGE_BYTES, -(-end // PAGE_BYTES)), []
        for is_kept, same in itertools.groupby(pages, lambda page: (path, page) in self._pages):
            run = list(same)
            if is_kept:
                places = (self._pages[path, page] for page in run)
                pieces += [os.pread(self._file.fileno(), length, at) for at, length in places]
            else:
                start = run[0] * PAGE_BYTES
                pieces.append(fetch(start, min(size, (run[-1] + 1) * PAGE_BYTES)))
                self.keep(path, start, pieces[-1])
        return b"".join(pieces)[begin % PAGE_BYTES :][: end - begin]

    def keep(self, path: str, start: int, data: Any) -> None:
        """`start` is that of a page. Without room on the disk, it will be fetched again."""
        with self._lock, contextlib.suppress(OSError):
            self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            view = memoryview(data)
            for at in range(0, len(view), PAGE_BYTES):
                page = view[at : at + PAGE_BYTES]
                if os.pwrite(self._file.fileno(), page, self._end) < len(page):
                    return
                self._pages[path, (start + at) // PAGE_BYTES] = self._end, len(page)
                self._end += len(page)


# By a key, since locations travel between workers and each has a spool of its own.
spools: dict[str, Spool] = {}


@contextlib.contextmanager
def spooling(key: str) -> Iterator[None]:
    with contextlib.closing(Spool()) as spools[key]:
        try:
            yield
        finally:
            del spools[key]


class RemoteFile(io.RawIOBase):
    def __init__(self, fetch: Fetch, size: int, close: Callable[[], None]) -> None:
        self._fetch, self._size, self._close, self._position = fetch, size, close, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self._next(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return self._next(self._size)

    def _next(self, count: int) -> bytes:
        if (wanted := min(count, self._size - self._position)) <= 0:
            return b""
        data = self._fetch(self._position, self._position + wanted)
        self._position += len(data)
        return data

    def close(self) -> None:
        self._close()
        super().close()


class Sink(io.RawIOBase):
    """Hands a file plain bytes, which is all that some stores take."""

    def __init__(self, file: Any, closes: bool = True) -> None:
        self._file, self._closes, self._position = file, closes, 0

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, data: Any) -> int:
        self._file.write(content := bytes(data))
        self._position += len(content)
        return len(content)

    def close(self) -> None:
        if not self.closed:
            super().close()
            if self._closes:
                self._file.close()
