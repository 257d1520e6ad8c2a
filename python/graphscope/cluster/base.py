"""What the API needs from a set of workers, wherever they run."""

from __future__ import annotations

import itertools
import os
import threading
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

from graphscope.cluster.lineage import Origin, Recipe
from graphscope.engine.worker import Command, Handle
from graphscope.errors import InvalidArgumentError, SessionClosedError
from graphscope.support import cancelling
from graphscope.support.progress import Status

T = TypeVar("T")


def is_local(host: str) -> bool:
    return host in ("localhost", "127.0.0.1", os.uname().nodename)


class Remote:
    """An object that the workers keep for as long as this one lives."""

    def __init__(self, cluster: Cluster, key: int) -> None:
        self.origin = Origin(key)
        weakref.finalize(self, _release, cluster, self.origin).atexit = False


def _release(cluster: Cluster, origin: Origin) -> None:
    origin.is_wanted, origin.generation = False, None
    cluster.release(origin.key)


_clusters: weakref.WeakSet[Cluster] = weakref.WeakSet()


def _unlock_all() -> None:
    """A thread that held a lock at the fork does not exist in the child."""
    for cluster in _clusters:
        cluster._lock = threading.Lock()


os.register_at_fork(after_in_child=_unlock_all)


class Cluster(ABC):
    size: int
    threads: int
    is_in_process = False  # if so, commands are not pickled
    can_restart = False
    shares_files = True  # whether a path means the same to the workers as to the caller
    rank = 0  # of the caller, if it is one of the workers

    def __init__(self) -> None:
        self.closed = False
        self._keys = itertools.count()
        self._lock = threading.Lock()
        _clusters.add(self)

    def call(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Runs a command on all workers, and returns each one's reply."""
        return self._submit(function, arguments, None)

    def create(self, function: Callable[..., Any], *arguments: Any) -> tuple[Remote, Any]:
        """Runs a command that makes an object. Returns it, and the first worker's reply."""
        remote = Remote(self, next(self._keys))
        return remote, self._submit(function, arguments, remote.origin)[0]

    def look_up(self, function: Callable[..., T], *arguments: Any) -> T:
        """Runs a function that looks at the disk, in a place that sees the workers' files."""
        return function(*arguments)

    def add_recipe(self, remote: Remote, function: Callable[..., Any], *arguments: Any) -> None:
        """Notes a quicker way to make the object again."""
        if self.can_restart:
            remote.origin.recipes.insert(0, Recipe(function, arguments, self.look_up))

    def _submit(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], made: Origin | None
    ) -> list[Any]:
        if cancelling.is_in_a_command():
            raise InvalidArgumentError("an app can't call Grapeshot; do that before or after it")
        origins = tuple(a.origin if isinstance(a, Remote) else a for a in arguments)
        while not (lock := self._lock).acquire(timeout=cancelling.POLL_SECONDS):
            cancelling.check_deadline()
        try:
            self._refuse_if_closed()
            cancelling.check_deadline()
            return self._perform(function, origins, made)
        finally:
            lock.release()

    def _perform(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], made: Origin | None
    ) -> list[Any]:
        handles = tuple(Handle(a.key) if isinstance(a, Origin) else a for a in arguments)
        return self._execute(Command(function, handles, made.key if made else None))

    def info(self) -> dict[str, Any]:
        """The entries of `Session.info` that differ from those of a session on hosts."""
        return {}

    def _refuse_if_closed(self) -> None:
        if self.closed:
            raise SessionClosedError(
                "the session is closed, and its graphs and results with it; fetch results "
                "before closing, or load the graph in a new session"
            )

    def close(self) -> None:
        """Stops a command that another thread is running, and doesn't wait for it."""
        if not self.closed:
            self.closed = True
            self._shut_down()

    @abstractmethod
    def _execute(self, command: Command) -> list[Any]: ...

    @abstractmethod
    def _shut_down(self) -> None: ...

    @abstractmethod
    def release(self, key: int) -> None:
        """Called by the garbage collector, on any thread, so it must take no lock."""

    @abstractmethod
    def status(self) -> Status | None:
        """What the running command is doing. Called from another thread."""
