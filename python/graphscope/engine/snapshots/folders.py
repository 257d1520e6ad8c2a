"""Where a snapshot is, if its path is that of a folder."""

from __future__ import annotations

import contextlib
import os
from dataclasses import replace

from graphscope.errors import GSError
from graphscope.io.storage.locations import Location

NAME_IN_FOLDER = "graph.snapshot"


def file_at(location: Location) -> Location:
    if not _is_folder(location):
        return location
    return replace(location, path=f"{location.path.rstrip('/')}/{NAME_IN_FOLDER}")


def _is_folder(location: Location) -> bool:
    if location.store is None:
        return os.path.isdir(location.path)
    if not location.store.is_web:
        # Reading or writing will report a store that does not answer, or forbids listing.
        with contextlib.suppress(GSError), location.explained():
            return bool(location.store.system().info(location.path)["type"] == "directory")
    return False
