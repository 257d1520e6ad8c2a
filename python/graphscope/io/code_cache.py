"""Compiled code in the cache folder, each entry behind a checksum."""

from __future__ import annotations

import hashlib
import os

from graphscope.io.storage.locations import Location
from graphscope.support.folders import cache_folder

_DIGEST_BYTES = 32


def read(name: str) -> bytes:
    """Raises OSError if the entry is missing, damaged or another user's."""
    with open(cache_folder() / name, "rb") as file:
        is_ours = os.fstat(file.fileno()).st_uid == os.geteuid()  # it is code, so only our own
        checksum, content = file.read(_DIGEST_BYTES), file.read()
    if not is_ours or hashlib.sha256(content).digest() != checksum:
        raise OSError(f"{name} can't be trusted")
    return content


def save(name: str, content: bytes) -> None:
    cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    with Location(str(cache_folder() / name)).writing() as file:
        file.write(hashlib.sha256(content).digest() + content)
