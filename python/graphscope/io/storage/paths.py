"""Turns what users write as a location into paths on this machine."""

from __future__ import annotations

import contextlib
import glob
import os
import re
from collections.abc import Iterator
from urllib.parse import unquote

from graphscope.errors import InvalidArgumentError, MissingFileError, UnsupportedError
from graphscope.io import folders
from graphscope.support.wording import shown


def local_path(location: str | os.PathLike[str]) -> str:
    """An absolute path, so that workers find it whatever their working folder."""
    text = os.fspath(location) if isinstance(location, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise InvalidArgumentError(f"expected a path or a file:// URL, got {shown(location)}")
    if url := re.match(r"([A-Za-z][\w+.-]*)://", text):
        if url[1].lower() != "file":
            raise UnsupportedError(
                f"{url[1]}:// locations are not supported here; use a path or a file:// URL"
            )
        text = text[url.end() :].removeprefix("localhost")
        text = text if os.path.exists(text) else unquote(text)
    if not os.path.exists(text):
        text = os.path.expanduser(os.path.expandvars(text))
    return os.path.abspath(text)


def expand(location: str | os.PathLike[str]) -> list[str]:
    """The files that a path, a folder with its subfolders or a glob stands for, in order."""
    path = local_path(location)
    if os.path.isfile(path):
        return [path]
    if os.path.isdir(path):
        found = list(_files_under(path, set()))
    elif os.path.exists(path):
        raise InvalidArgumentError(
            f"{path} is a pipe or a device; save its content to a file first"
        )
    else:
        found = glob.glob(path, recursive=True)
    files = sorted(filter(os.path.isfile, found), key=natural)
    if not files:
        problem = "holds no files" if os.path.isdir(path) else "does not exist"
        raise MissingFileError(f"{path} {problem}; give a file, a folder of files or a glob")
    for folder in folders.enclosing_folders(files):
        with contextlib.suppress(PermissionError):
            _checked_names(folder)
    return files


def _checked_names(folder: str) -> list[str]:
    def names_in(name: str) -> list[str]:
        inner = os.path.join(folder, name)
        return os.listdir(inner) if os.path.isdir(inner) else []

    names = os.listdir(folder)
    folders.refuse_table_with_log(folder, names, names_in)
    return names


def _files_under(folder: str, seen: set[str]) -> Iterator[str]:
    if (real := os.path.realpath(folder)) in seen:  # through a link
        return
    seen.add(real)
    for name in sorted(filter(folders.is_part, _checked_names(folder))):
        path = os.path.join(folder, name)
        yield from _files_under(path, seen) if os.path.isdir(path) else [path]


def natural(path: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", path)]
