"""A worker: the objects that it holds, and how it runs a command with its peers.

A command is a module-level function whose first parameter is the worker. All workers run it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

import pyarrow as pa

from graphscope import _core
from graphscope.engine.runs.results import Result
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.errors import InvalidArgumentError, InvalidDataError, TimedOutError
from graphscope.io.source import MemorySource, Reader
from graphscope.support.cancelling import Cancellation
from graphscope.support.communicator import Communicator, PeerFailed
from graphscope.support.progress import Progress


@dataclass(frozen=True)
class Handle:
    """As an argument of a command, stands for the object that each worker keeps under the key."""

    key: int


@dataclass(frozen=True)
class Command:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    # If set, the function returns (object, reply) and the worker keeps the object under this key.
    keep_as: int | None = None

    def share(self, rank: int, size: int) -> Command:
        """The command as one worker gets it: with only its own rows of any table in memory."""
        arguments = (
            a.share(rank, size) if isinstance(a, MemorySource) else a for a in self.arguments
        )
        return Command(self.function, tuple(arguments), self.keep_as)


@dataclass
class Worker:
    communicator: Communicator
    threads: int
    progress: Progress = field(default_factory=Progress)
    objects: dict[int, Any] = field(default_factory=dict)
    # The snapshots that graphs read in place, by those graphs' origin.
    mapped: WeakValueDictionary[str, Any] = field(default_factory=WeakValueDictionary)

    @property
    def reader(self) -> Reader:
        return Reader(self.communicator, self.threads, self.progress)

    def release(self, key: int) -> None:
        self.objects.pop(key, None)
        pa.default_memory_pool().release_unused()

    def execute(self, command: Command, cancellation: Cancellation) -> Any:
        """Raises on every worker or on none."""
        try:
            _core.set_thread_count(self.threads)
            with cancellation.followed():
                _core.check_cancelled()
                arguments = [
                    self.objects[a.key] if isinstance(a, Handle) else a for a in command.arguments
                ]
                self._refuse_changed_files(arguments)
                reply = command.function(self, *arguments)
                _core.check_cancelled()
            self.communicator.barrier()
        except PeerFailed:
            raise
        except BaseException as error:
            self.communicator.fail()
            if cancellation.is_set():  # whatever the interrupted code made of it
                raise TimedOutError("the call was stopped, here or on another worker") from None
            if isinstance(error, RuntimeError) and "can't start new thread" in str(error):
                raise MemoryError("there is no room for another thread") from None
            if isinstance(error, _core.Refusal):
                raise InvalidArgumentError(str(error)) from None
            raise
        finally:
            self.progress.clear()
        if command.keep_as is not None:
            self.objects[command.keep_as], reply = reply
        return reply

    def _refuse_changed_files(self, arguments: list[Any]) -> None:
        for held in arguments if self.mapped else ():
            graph = held.graph if isinstance(held, Result) else held
            file = (
                self.mapped.get(graph.settings.origin) if isinstance(graph, PropertyGraph) else None
            )
            if file is not None and file.has_changed():
                raise InvalidDataError(
                    f"the snapshot {file.path} was written to while this graph was reading it; "
                    "open it again, and replace snapshots by renaming, as save_to does"
                )
