"""A user's jar, as the caller reads it."""

from __future__ import annotations

import hashlib
import io
import zipfile
import zlib
from dataclasses import dataclass

from graphscope.errors import InvalidJarError
from graphscope.io.storage.locations import Location

_sound: set[str] = set()


@dataclass(frozen=True)
class Jar:
    name: str
    digest: str
    content: bytes


def read_jar(location: Location) -> Jar:
    """Read for each run, so that a rebuilt jar is seen."""
    name, content = str(location), location.read()
    digest = hashlib.sha256(content).hexdigest()
    if digest not in _sound:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if damaged := archive.testzip():
                    raise zipfile.BadZipFile(f"{damaged} fails its checksum")
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise InvalidJarError(
                f"{name} is damaged, or is no jar ({error}); build it again"
            ) from None
        _sound.add(digest)
    return Jar(name, digest, content)


def has_class(jar: Jar, class_name: str) -> bool:
    with zipfile.ZipFile(io.BytesIO(jar.content)) as archive:
        return f"{class_name.replace('$', '.')}.class" in {
            n.replace("/", ".").replace("$", ".") for n in archive.namelist()
        }
