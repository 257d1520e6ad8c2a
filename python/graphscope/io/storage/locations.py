"""A file's place: a path on this machine, or a URL that fsspec can open."""

from __future__ import annotations

import contextlib
import glob
import io
import os
import posixpath
import re
import uuid
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import IO, Any

from graphscope import _core
from graphscope.errors import (
    GSError,
    InvalidArgumentError,
    InvalidDataError,
    MissingFileError,
    OutputError,
)
from graphscope.io import folders
from graphscope.io.storage import paths, remote_files, stores, web

Given = str | os.PathLike[str]
_OWN_FILES = "/proc/self/fd"
_READ_AHEAD = 8 << 10


@dataclass(frozen=True)
class Location:
    """It prints without any secret."""

    path: str
    store: stores.Store | None = field(default=None, repr=False)  # None for this machine
    known_size: int | None = None
    is_durable: bool = True  # whether writing waits for the disk
    partition: folders.Partition = ()
    content: bytes | None = field(default=None, repr=False)  # of what can be read only once
    spool: str | None = None  # the key of the one that keeps what is fetched
    is_output: bool = False

    @property
    def is_on_disk(self) -> bool:
        return self.store is None and self.content is None

    def __str__(self) -> str:
        return self.store.url_of(self.path) if self.store else self.path

    def __repr__(self) -> str:
        return f"Location({str(self)!r})"

    def plus(self, suffix: str) -> Location:
        return Location(self.path + suffix, self.store, is_output=self.is_output)

    def identity(self) -> str:
        """The same for all spellings of one place."""
        return os.path.realpath(self.path) if self.is_on_disk else str(self)

    @contextlib.contextmanager
    def explained(self, writing: bool = False) -> Iterator[None]:
        """Turns the errors of a file system into ours. A store's library may raise anything."""
        try:
            yield
        except GSError:
            raise
        except Exception as error:
            if not isinstance(error, OSError) and not (self.store and stores.is_from_store(error)):
                raise
            if isinstance(error, FileNotFoundError) and not writing:
                raise MissingFileError(f"{self} does not exist") from None
            reason = str(getattr(error, "strerror", None) or error) or type(error).__name__
            reason = self.store.without_secrets(reason) if self.store else reason
            if self.store and (
                isinstance(error, PermissionError) or getattr(error, "status", 0) == 403
            ):
                reason = f"access is forbidden ({reason}); check the credentials"
                reason += ". Without s3:ListBucket, a missing key looks the same" * (
                    self.store.is_s3 and not writing
                )
            if writing:
                raise OutputError(f"{self} can't be written: {reason}") from None
            raise InvalidDataError(f"{self} can't be read: {reason}") from None

    def exists(self) -> bool:
        with self.explained():
            if self.store:
                return bool(self.store.system().exists(self.path))
            return os.path.lexists(self.path)

    def is_file(self) -> bool:
        """False too if that can't be found out, as on S3 without the right to list."""
        with contextlib.suppress(GSError), self.explained():
            return bool((self.store.system() if self.store else os.path).isfile(self.path))
        return False

    def size(self) -> int:
        if self.content is not None:
            return len(self.content)
        if self.known_size is not None:
            return self.known_size
        with self.explained():
            if self.store and self.store.is_web:
                return web.get(self.store.system(), self.path, 0, 1).size
            if self.store:
                return int(self.store.system().size(self.path))
            return os.path.getsize(self.path)

    def stamp(self) -> object:
        """Changes when the file does. None if it can't be seen."""
        if self.content is not None:
            return len(self.content)
        with contextlib.suppress(GSError), self.explained():
            if self.store:
                return self.store.system().ukey(self.path)
            status = os.stat(self.path)
            return status.st_size, status.st_mtime_ns, status.st_ino
        return None

    @contextlib.contextmanager
    def reading(self) -> Iterator[IO[bytes]]:
        with self.explained(), self.open() as file:
            yield file

    def open(self) -> IO[bytes]:
        _core.check_cancelled()  # a source may have thousands of files
        if self.content is not None:
            return io.BytesIO(self.content)
        if self.store is None:
            return open(self.path, "rb")
        if self.known_size is None:
            return self._measured().open()
        size, opened = self.known_size, contextlib.ExitStack()
        fetch = _fetcher(self, opened)
        if spool := remote_files.spools.get(self.spool or ""):
            fetch = partial(spool.read, self.path, size=size, fetch=fetch)
        return io.BufferedReader(remote_files.RemoteFile(fetch, size, opened.close), _READ_AHEAD)

    def _measured(self) -> Location:
        """With its size; and with its content, if a server sends that only as a whole."""
        if not (self.store and self.store.is_web):
            return replace(self, known_size=self.size())
        reply = web.get(self.store.system(), self.path, 0, 1)
        return replace(self, known_size=reply.size, content=reply.data if reply.is_whole else None)

    def read(self) -> bytes:
        with self.reading() as file:
            return file.read()

    @contextlib.contextmanager
    def writing(self, before_commit: Callable[[], None] = lambda: None) -> Iterator[IO[bytes]]:
        """The file appears, or replaces another, only if the block and `before_commit` succeed."""
        write = _replacing if self.store is None else _uploading if self.store.is_s3 else _renaming
        with self.explained(writing=True), write(self, before_commit) as file:
            yield file
            _core.check_cancelled()

    def expand(self) -> list[Location]:
        """The files that a file, a folder with its subfolders or a glob stands for, in order."""
        if self.content is not None:
            return [self]
        with self.explained():
            if self.store and self.store.is_web and not glob.has_magic(self.path.partition("?")[0]):
                return [self._measured()]
            sizes = _remote_files(self) if self.store else dict.fromkeys(paths.expand(self.path))
        if not sizes:
            raise MissingFileError(f"{self} holds no files; give a file, a folder or a glob")
        root = self.path.rstrip("/") + "/"
        return [
            replace(
                self,
                path=path,
                known_size=sizes[path],
                partition=folders.partition_of(path[len(root) :] * path.startswith(root)),
            )
            for path in sorted(sizes, key=paths.natural)
        ]


def _fetcher(location: Location, opened: contextlib.ExitStack) -> remote_files.Fetch:
    """Asks for no more than is wanted, where a store's own file would read megabytes ahead."""
    store, path = location.store, location.path
    assert store
    system = cache(store.system)
    file = cache(lambda: opened.enter_context(contextlib.closing(system().open(path, "rb"))))

    def fetch(begin: int, end: int) -> bytes:
        if store.is_web:
            reply = web.get(system(), path, begin, end)
            data = reply.data[begin:end] if reply.is_whole else reply.data
        elif system().async_impl:
            data = system().cat_file(path, start=begin, end=end)
        else:
            file().seek(begin)
            data = file().read(end - begin)
        if not 0 < len(data) <= end - begin:
            raise OSError("it changed while it was read")
        return data if len(data) == end - begin else data + fetch(begin + len(data), end)

    return fetch


def _remote_files(location: Location) -> dict[str, int | None]:
    """Their paths and sizes."""
    assert location.store
    store, system = location.store, location.store.system()

    def names_in(folder: str) -> list[str]:
        return [posixpath.basename(name.rstrip("/")) for name in system.ls(folder, detail=False)]

    def refuse_table(folder: str, names: list[str]) -> None:
        folders.refuse_table_with_log(
            store.url_of(folder), names, lambda name: names_in(posixpath.join(folder, name))
        )

    def files_under(folder: str) -> Iterator[dict[str, Any]]:
        listing = {info["name"].rstrip("/"): info for info in system.ls(folder, detail=True)}
        refuse_table(folder, [posixpath.basename(path) for path in listing])
        for path, info in listing.items():
            if path.startswith(folder + "/") and folders.is_part(posixpath.basename(path)):
                yield from files_under(path) if info["type"] == "directory" else [info]

    if glob.has_magic(location.path) and not system.exists(location.path):
        found = list(system.glob(location.path, detail=True).values())
    elif (info := system.info(location.path))["type"] == "file":
        return {location.path: info["size"]}
    else:
        found = list(files_under(location.path.rstrip("/")))
    sizes = {info["name"]: info["size"] for info in found if info["type"] == "file"}
    for folder in set(folders.enclosing_folders(sizes)) - {location.path.rstrip("/")}:
        with contextlib.suppress(OSError):  # the user may not list what is above the source
            refuse_table(folder, names_in(folder))
    return sizes


def is_url(given: object) -> bool:
    return isinstance(given, str) and re.match(r"(?i)(?!file:)[a-z][\w+.-]*://", given) is not None


def locate(given: Given, options: Mapping[str, Any] | None = None) -> Location:
    """The same place whatever the working folder becomes. `options` are fsspec's."""
    if not is_url(given):
        if options:
            raise InvalidArgumentError(f"a local file takes no option {next(iter(options))!r}")
        return Location(paths.local_path(given))
    store, path = stores.parse(str(given), options or {})
    return Location(path, store)


def _beside(path: str) -> str:
    return posixpath.join(posixpath.dirname(path), f".{uuid.uuid4().hex}.partial")


def _nameless_file(folder: str) -> int | None:
    """Where the system has them, a writer that is killed leaves nothing behind."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir(_OWN_FILES):
        with contextlib.suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


def _name(descriptor: int, path: str) -> None:
    folder = os.open(_OWN_FILES, os.O_RDONLY)
    try:
        os.link(str(descriptor), path, src_dir_fd=folder)
    finally:
        os.close(folder)


def _inherit_permissions(descriptor: int, target: str) -> None:
    with contextlib.suppress(FileNotFoundError):
        old = os.stat(target)
        for owner in (-1, old.st_uid):  # only root may give a file away
            with contextlib.suppress(OSError):
                os.fchown(descriptor, owner, old.st_gid)
        with contextlib.suppress(PermissionError):  # on a file system without permissions
            os.fchmod(descriptor, old.st_mode & 0o777)


@contextlib.contextmanager
def _replacing(location: Location, before_commit: Callable[[], None]) -> Iterator[IO[bytes]]:
    if os.path.exists(location.path) and not os.path.isfile(location.path):
        with open(location.path, "wb") as stream:  # such as /dev/stdout, which must stay
            yield stream
        before_commit()
        return
    target = os.path.realpath(location.path)
    temporary = _beside(target)
    try:
        os.makedirs(os.path.dirname(target), exist_ok=True)
        nameless = _nameless_file(os.path.dirname(target))
        with open(temporary if nameless is None else nameless, "wb") as file:
            _inherit_permissions(file.fileno(), target)
            yield file
            file.flush()
            if location.is_durable:
                os.fsync(file.fileno())
            before_commit()
            if nameless is not None:
                _name(nameless, temporary)
        os.replace(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            os.remove(temporary)


@contextlib.contextmanager
def _uploading(location: Location, before_commit: Callable[[], None]) -> Iterator[IO[bytes]]:
    """An object store shows an upload only once it is complete."""
    assert location.store
    file = location.store.system().open(location.path, "wb", autocommit=False)
    try:
        yield file
        file.close()
        before_commit()
        file.commit()
    except BaseException:
        with contextlib.suppress(Exception):
            file.discard()
        file.closed = True  # or its finalizer would upload the rest
        raise


@contextlib.contextmanager
def _renaming(location: Location, before_commit: Callable[[], None]) -> Iterator[IO[bytes]]:
    assert location.store
    system, temporary = location.store.system(), _beside(location.path)
    try:
        system.makedirs(posixpath.dirname(location.path), exist_ok=True)
        with io.BufferedWriter(remote_files.Sink(system.open(temporary, "wb"))) as file:
            yield file
        before_commit()
        system.mv(temporary, location.path, **location.store.overwriting)
    except BaseException:
        with contextlib.suppress(Exception):
            system.rm(temporary)
        raise
