"""Reads one worker's share of any source."""

from __future__ import annotations

from graphscope.errors import GSError, InvalidDataError
from graphscope.io.columnar import read_columnar, read_memory
from graphscope.io.delimited.reader import read_delimited
from graphscope.io.source import MemorySource, Reader, Request, Share, Source


def read_share(source: Source, request: Request, reader: Reader) -> Share:
    """Collective."""
    if isinstance(source, MemorySource):
        return read_memory(source, request, reader)
    read = read_delimited if source.filetype == "csv" else read_columnar
    try:
        return read(source, request, reader)
    except GSError:
        raise
    except OSError as error:
        raise InvalidDataError(f"{source.name} can't be read: {error}") from None
