"""Reads one worker's share of any source, with the reader that its format calls for."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace

from graphscope.errors import GSError, InvalidDataError
from graphscope.io import documents
from graphscope.io.columnar import read_columnar
from graphscope.io.delimited.reader import read_delimited
from graphscope.io.detection import direction
from graphscope.io.detection.formats import binary_format, text_format
from graphscope.io.lines import adjacency, metis, records
from graphscope.io.source import FileSource, MemorySource, Reader, Request, Share, Source
from graphscope.io.storage import remote_files
from graphscope.io.storage.unpacking import Content, unpack
from graphscope.io.tables import read_memory
from graphscope.io.text_files import TextFile, open_text
from graphscope.support.ranks import Token

_TEXT_READERS: dict[str, Callable[[FileSource, TextFile, Request, Reader], Share]] = {
    "csv": read_delimited,
    "jsonl": records.read_json_lines,
    "literals": records.read_literals,
    "adjlist": adjacency.read_adjacency_list,
    "sif": adjacency.read_sif,
    "metis": metis.read_metis,
    **documents.READERS,
}
_WHOLE_GRAPHS = {"metis", *documents.READERS}
FILETYPES = ("parquet", "orc", "arrow", *(name for name in _TEXT_READERS if name != "literals"))


def read_share(source: Source, request: Request, reader: Reader) -> Share:
    """Collective."""
    if isinstance(source, MemorySource):
        share = read_memory(source, request, reader.communicator)
    else:
        try:
            with _spooled(source, reader) as spooled:
                share = _read_files(spooled, request, reader)
        except GSError:
            raise
        except OSError as error:
            raise InvalidDataError(f"{source.name} can't be read: {error}") from None
    return direction.as_requested(share, request, reader.communicator)


@contextlib.contextmanager
def _spooled(source: FileSource, reader: Reader) -> Iterator[FileSource]:
    if not any(path.store for path in source.paths):
        yield source
        return
    key = reader.communicator.from_first(Token.new)
    paths = tuple(replace(path, spool=key) if path.store else path for path in source.paths)
    with remote_files.spooling(key):
        yield replace(source, paths=paths)


def _read_files(source: FileSource, request: Request, reader: Reader) -> Share:
    filetype, first = reader.communicator.from_first(lambda: _identify(source, request))
    if isinstance(first, Content):
        return read_columnar(source, first, filetype, request, reader)
    if filetype in _WHOLE_GRAPHS and len(source.paths) > 1:
        raise InvalidDataError(
            f"{first} is one of several files, and holds a whole graph as {filetype}; load it in "
            "a call of its own"
        )
    return _TEXT_READERS[filetype](source, first, request, reader)


def _identify(source: FileSource, request: Request) -> tuple[str, Content | TextFile]:
    """By the first file that is not empty, as some of Spark's parts are."""
    for path in source.paths:
        if (content := unpack(path)).start.strip():
            break
    if filetype := binary_format(content, source.filetype):
        return filetype, content
    file = open_text(content, source.text.encoding)
    return text_format(file, source, request), file
