"""What a file's name says of its format, and the mark of a snapshot."""

from __future__ import annotations

import os
import re

from graphscope.io.storage.locations import Location

SNAPSHOT_MARK = b"\x89GRAPES\n"
_COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd", ".xz": "xz"}
_BY_EXTENSION = {
    **dict.fromkeys([".parquet", ".pq"], "parquet"),
    **dict.fromkeys([".arrow", ".arrows", ".feather", ".ipc"], "arrow"),
    ".orc": "orc",
}


def _extensions(path: str) -> tuple[str, str | None]:
    """Less the number that `output` adds for each worker."""
    stem, last = os.path.splitext(re.sub(r"_\d+$", "", path.lower()))
    return (
        (os.path.splitext(stem)[1], _COMPRESSIONS[last]) if last in _COMPRESSIONS else (last, None)
    )


def extension(path: str) -> str:
    """The one before any of compression."""
    return _extensions(path)[0]


def compression_of(path: str) -> str | None:
    return _extensions(path)[1]


def by_name(path: str) -> str:
    return _BY_EXTENSION.get(extension(path), "csv")


def is_snapshot(location: Location) -> bool:
    with location.reading() as file:
        return file.read(len(SNAPSHOT_MARK)) == SNAPSHOT_MARK
