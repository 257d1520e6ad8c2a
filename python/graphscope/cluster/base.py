"""What the API needs from a set of workers, wherever they run."""

from __future__ import annotations

import itertools
import os
import threading
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from graphscope.engine.worker import Command, Handle
from graphscope.errors import SessionClosedError
from graphscope.support.progress import Status


def is_local(host: str) -> bool:
    return host in ("localhost", "127.0.0.1", os.uname().nodename)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads(workers_on_host: int) -> int:
    requested = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0]
    if requested.isdecimal() and int(requested) > 0:
        return int(requested)
    return max(1, available_cores() // workers_on_host)


class Remote:
    """An object that the workers keep for as long as this one lives."""

    def __init__(self, cluster: Cluster, key: int) -> None:
        self.handle = Handle(key)
        weakref.finalize(self, cluster.release, key).atexit = False


class Cluster(ABC):
    size: int
    threads: int
    is_in_process = False  # if so, commands are not pickled
    rank = 0  # of the caller, if it is one of the workers

    def __init__(self) -> None:
        self.closed = False
        self._keys = itertools.count()
        self._lock = threading.Lock()

    def call(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Runs a command on all workers, and returns each one's reply."""
        return self._submit(function, arguments, None)

    def create(self, function: Callable[..., Any], *arguments: Any) -> tuple[Remote, Any]:
        """Runs a command that makes an object. Returns it, and the first worker's reply."""
        remote = Remote(self, next(self._keys))
        return remote, self._submit(function, arguments, remote.handle.key)[0]

    def _submit(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], key: int | None
    ) -> list[Any]:
        handles = tuple(a.handle if isinstance(a, Remote) else a for a in arguments)
        with self._lock:
            self._refuse_if_closed()
            return self._execute(Command(function, handles, key))

    def _refuse_if_closed(self) -> None:
        if self.closed:
            raise SessionClosedError(
                "the session is closed, and its graphs and results with it; fetch results "
                "before closing, or load the graph in a new session"
            )

    def close(self) -> None:
        """Doesn't wait for a command that another thread is running."""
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
