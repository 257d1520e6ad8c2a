"""Turns what users write as a location into paths on this machine."""

from __future__ import annotations

import glob
import os
import re
from urllib.parse import unquote

from graphscope.errors import InvalidArgumentError, MissingFileError, UnsupportedError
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
    """The files that a path, a folder or a glob stands for, in natural order."""
    path = local_path(location)
    if os.path.isfile(path):
        return [path]
    if os.path.isdir(path):
        found = [os.path.join(path, name) for name in os.listdir(path) if is_part(name)]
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
    return files


def natural(path: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", path)]


def is_part(name: str) -> bool:
    """Spark and Hadoop leave _SUCCESS and .crc files beside their parts."""
    return name[:1] not in ("", ".", "_")
