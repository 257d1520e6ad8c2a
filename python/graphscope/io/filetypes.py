"""Which kind of table a file holds."""

from __future__ import annotations

import os
import re

from graphscope.errors import InvalidArgumentError, MissingFileError
from graphscope.io.locations import Location, locate

SNAPSHOT_MARK = b"\x89GRAPES\n"
_BY_EXTENSION = {
    **dict.fromkeys([".parquet", ".pq"], "parquet"),
    **dict.fromkeys([".arrow", ".arrows", ".feather", ".ipc"], "arrow"),
    ".orc": "orc",
}
_BY_START = {b"PAR1\x15": "parquet", b"ARROW1\0\0": "arrow", b"\xff\xff\xff\xff": "arrow"}


def by_name(path: str) -> str:
    """By the extension, less the number that `output` adds for each worker."""
    extension = re.sub(r"_\d+$", "", os.path.splitext(path)[1].lower())
    return _BY_EXTENSION.get(extension, "csv")


def is_snapshot(given: str) -> bool:
    try:
        with locate(given).expand()[0].reading() as file:
            return file.read(len(SNAPSHOT_MARK)) == SNAPSHOT_MARK
    except MissingFileError:  # it may be a path with options at its end
        return False


def of_source(location: Location) -> str:
    with location.reading() as file:
        start = file.read(64)
    if start.startswith(SNAPSHOT_MARK):
        raise InvalidArgumentError(f"{location} is a snapshot; open it with Graph.load_from")
    if start.startswith(b"ORC") and b"\0" in start:
        return "orc"
    found = (kind for mark, kind in _BY_START.items() if start.startswith(mark))
    return next(found, by_name(location.path))
