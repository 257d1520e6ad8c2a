"""Whole small files at a path, or at any URL that fsspec knows."""

from __future__ import annotations

import contextlib
import io
import os
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

from graphscope.errors import InvalidArgumentError, MissingFileError, OutputError
from graphscope.io.paths import local_path
from graphscope.io.writing import atomic_file

Location = str | os.PathLike[str]


def shown(location: Location) -> str:
    """Without any password or signature."""
    return (
        re.sub(r"(?<=://).*@|\?.*", "", str(location))
        if _is_remote(location)
        else local_path(location)
    )


def anchored(location: Location) -> str:
    """The same place, whatever the working folder becomes."""
    return str(location) if _is_remote(location) else local_path(location)


def _is_remote(location: Location) -> bool:
    return (
        isinstance(location, str)
        and re.match(r"(?i)(?!file:)[a-z][\w+.-]*://", location) is not None
    )


def _remote(location: Location) -> tuple[Any, str]:
    import fsspec

    try:
        system, path = fsspec.core.url_to_fs(location)
    except (ImportError, ValueError) as error:
        raise InvalidArgumentError(f"{shown(location)} can't be opened: {error}") from None
    return system, path


def exists(location: Location) -> bool:
    if not _is_remote(location):
        return os.path.lexists(local_path(location))
    system, path = _remote(location)
    return bool(system.exists(path))


def read(location: Location) -> bytes:
    try:
        if not _is_remote(location):
            with open(local_path(location), "rb") as file:
                return file.read()
        system, path = _remote(location)
        return bytes(system.cat_file(path))
    except FileNotFoundError:
        raise MissingFileError(f"{shown(location)} does not exist") from None
    except OSError as error:
        raise InvalidArgumentError(
            f"{shown(location)} can't be read: {error.strerror or type(error).__name__}"
        ) from None


@contextlib.contextmanager
def writing(location: Location) -> Iterator[BinaryIO]:
    """The file appears when the block ends without an error."""
    if not _is_remote(location):
        with atomic_file(local_path(location)) as file:
            yield file
        return
    yield (content := io.BytesIO())
    system, path = _remote(location)
    try:
        system.pipe_file(path, content.getvalue())
    except (OSError, NotImplementedError) as error:
        raise OutputError(f"{shown(location)} can't be written: {type(error).__name__}") from None
