"""Reaches a file's content through compression, and through an archive of one data file."""

from __future__ import annotations

import contextlib
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import IO, Any

import pyarrow as pa

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io.storage import stores
from graphscope.io.storage.locations import Location
from graphscope.support.wording import listed

START_BYTES = 1 << 16
_MOST_LAYERS = 3
_MARKS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd"),
    "bz2": re.compile(rb"BZh.(1AY&SY|\x17rE8P\x90)", re.DOTALL),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "tar": re.compile(rb".{257}ustar(\x0000|  \0)", re.DOTALL),
}
# What comes with data and is none. KONECT describes each graph in a file named meta.NAME.
_NOT_DATA = re.compile(
    r"(.*/)?(\.[^/]*|(readme|licen[sc]e|copying|citation|meta)([._-][^/]*)?|_SUCCESS"
    r"|[^/]*\.(md|html?|pdf|bib|png|jpe?g))|__MACOSX/.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Content:
    path: Location
    layers: tuple[tuple[str, str], ...]  # outermost first: a format, and an archive's member
    start: bytes  # all of it, if it has fewer than START_BYTES

    def __str__(self) -> str:
        return str(self.path) + "".join(f" ({member})" for _, member in self.layers if member)

    @property
    def name(self) -> str:
        """Of the innermost file."""
        return next((member for _, member in reversed(self.layers) if member), str(self.path))

    @property
    def packing(self) -> str:
        """For `grapeshot info`, to follow the name of the format."""
        return "".join(
            f", {member} in a {kind} archive" if member else f", {kind}"
            for kind, member in reversed(self.layers)
        )

    @contextlib.contextmanager
    def reading(self) -> Iterator[IO[bytes]]:
        with self.path.reading() as stream, contextlib.ExitStack() as stack:
            try:
                for kind, member in self.layers:
                    stream = stack.enter_context(_opened(stream, kind, member, stack))
                yield stream
            except Exception as error:
                if self.layers and _is_damage(error):
                    raise InvalidDataError(f"{self} can't be read: {error}") from None
                raise

    def read(self) -> bytes:
        if len(self.start) < START_BYTES:
            return self.start
        with self.reading() as stream:
            return stream.read()


def unpack(path: Location) -> Content:
    content = Content(path, (), b"")
    for _ in range(_MOST_LAYERS + 1):
        with content.reading() as stream:
            content = replace(content, start=stream.read(START_BYTES))
        kind = next((kind for kind, mark in _MARKS.items() if mark.match(content.start)), None)
        if kind is None:
            return content
        member = _only_member(content, kind) if kind in ("zip", "tar") else ""
        content = replace(content, layers=(*content.layers, (kind, member)))
    raise InvalidDataError(f"{path} is packed over {_MOST_LAYERS} times; unpack it first")


def _is_damage(error: Exception) -> bool:
    """Each of Python's decompressors has an error of its own."""
    is_theirs = type(error).__module__ in ("zipfile", "tarfile", "_lzma", "zlib")
    return (is_theirs or isinstance(error, EOFError)) and not stores.is_from_store(error)


def _opened(stream: IO[bytes], kind: str, member: str, stack: contextlib.ExitStack) -> Any:
    if kind == "xz":
        import lzma

        return lzma.open(stream)
    if kind == "zip":
        import zipfile

        try:
            return stack.enter_context(zipfile.ZipFile(stream)).open(member)
        except RuntimeError as error:  # it has a password, or a method that Python lacks
            raise zipfile.BadZipFile(f"{error}; unpack it first") from None
    if kind == "tar":
        import tarfile

        archive = stack.enter_context(tarfile.open(fileobj=stream, mode="r|"))  # noqa: SIM115
        return archive.extractfile(next(item for item in archive if item.name == member))
    return pa.input_stream(stream, kind)


def _members(content: Content, kind: str) -> Iterator[str]:
    import tarfile
    import zipfile

    try:
        with content.reading() as stream:
            if kind == "zip":
                with zipfile.ZipFile(stream) as files:
                    yield from (item.filename for item in files.infolist() if not item.is_dir())
                return
            with tarfile.open(fileobj=stream, mode="r|") as archive:
                for item in archive:
                    _core.check_cancelled()
                    yield from [item.name] * item.isfile()
    except (zipfile.BadZipFile, tarfile.TarError) as error:
        raise InvalidDataError(f"{content} is a damaged {kind} archive: {error}") from None


def _only_member(content: Content, kind: str) -> str:
    members = list(_members(content, kind))
    if "xl/workbook.xml" in members or {"mimetype", "content.xml"} <= set(members):
        raise InvalidDataError(
            f"{content} is an Excel (xlsx) or other spreadsheet; save the sheet of edges as CSV, "
            "or load pandas.read_excel(path)"
        )
    if members and all(name.endswith(".npy") for name in members):
        raise InvalidDataError(
            f"{content} is NumPy's npz archive; load scipy.sparse.load_npz(path), or an array of "
            "numpy.load(path)"
        )
    data = [name for name in members if not _NOT_DATA.fullmatch(posixpath.normpath(name))]
    if len(data) != 1:
        command = "unzip" if kind == "zip" else "tar -xf"
        raise InvalidDataError(
            f"{content} is a {kind} archive of {len(data)} data files ({listed(data, 8)}); unpack "
            f"it with `{command}`, and load the files that you need"
        )
    return data[0]
