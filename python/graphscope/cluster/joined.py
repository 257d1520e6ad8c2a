"""Workers that are the ranks in which the script itself was started.

Every rank runs the same script, so each gives the same command to its own worker. All get every
reply, and so the script behaves alike everywhere.
"""

from __future__ import annotations

import atexit
import functools
import hashlib
import itertools
import threading
from typing import Any

from graphscope.cluster.embedded import EmbeddedCluster
from graphscope.cluster.mpi import MpiCommunicator
from graphscope.cluster.outcomes import attempt, replies_of
from graphscope.engine.builtins import SourceVertex
from graphscope.engine.worker import Command, Handle
from graphscope.errors import InvalidArgumentError
from graphscope.io.source import MemorySource
from graphscope.support.cancelling import Cancellation
from graphscope.support.progress import Status

_SAMPLED_ROWS = 8
_sessions = itertools.count()
_turn = threading.Lock()  # sessions share one communicator


@functools.cache
def _world() -> MpiCommunicator:
    communicator = MpiCommunicator()
    atexit.register(communicator.leave)
    return communicator


class JoinedCluster(EmbeddedCluster):
    def __init__(self, threads: int | None) -> None:
        self._communicator = _world()
        self._number = next(_sessions)
        super().__init__(threads or self._communicator.default_threads(), self._communicator)
        self.rank = self._communicator.rank

    def _work(self, command: Command, cancellation: Cancellation) -> list[Any]:
        communicator = self._communicator
        with _turn:
            mine = _fingerprint(self._number, command)
            if communicator.all_gather_words(mine) != mine * self.size:
                raise InvalidArgumentError(
                    "the ranks made different calls; under mpiexec, every rank must make the same "
                    "Grapeshot calls with the same data, in the same order"
                )
            outcome = attempt(self._worker, command.share(self.rank, self.size), cancellation)
            return replies_of(communicator.all_gather(outcome))

    def status(self) -> Status | None:
        return super().status() if self.rank == 0 else None


def _fingerprint(session: int, command: Command) -> bytes:
    def essence(argument: Any) -> Any:
        if isinstance(argument, MemorySource):
            table = argument.table
            rows = range(0, len(table), len(table) // _SAMPLED_ROWS + 1)
            return len(table), [str(column[row]) for row in rows for column in table.columns[:2]]
        # Paths may differ between hosts, and most other objects print their address.
        return argument if isinstance(argument, Handle | SourceVertex | int | float) else None

    text = repr((session, command.function.__name__, *map(essence, command.arguments)))
    return hashlib.blake2b(text.encode(), digest_size=16).digest()
