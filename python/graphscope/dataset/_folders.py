"""What the loaders share."""

from __future__ import annotations

import os
from typing import NoReturn

from graphscope.errors import InvalidArgumentError, MissingFileError, UnsupportedError
from graphscope.io.storage.paths import local_path

Prefix = str | os.PathLike[str] | None


def folder_at(prefix: Prefix, files: str) -> str:
    if prefix is None:
        raise InvalidArgumentError(
            f"data sets are not downloaded; pass the folder with {files} as prefix"
        )
    if not os.path.isdir(folder := local_path(prefix)):
        raise MissingFileError(f"{folder} is no folder; pass the one with {files} as prefix")
    return folder


def refuse_data_set(name: str) -> NoReturn:
    raise UnsupportedError(
        f"the data set {name} is not supported; fetch its files, and load them with "
        "graphscope.load_from(edges, vertices)"
    )
