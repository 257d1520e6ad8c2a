"""One worker, in the caller's own process."""

from __future__ import annotations

from typing import Any

from graphscope.cluster.base import Cluster, default_threads
from graphscope.engine.worker import Command, Worker
from graphscope.support.communicator import Communicator
from graphscope.support.progress import Status


class EmbeddedCluster(Cluster):
    is_in_process = True

    def __init__(self, threads: int | None, communicator: Communicator | None = None) -> None:
        super().__init__()
        communicator = communicator or Communicator()
        self.size = communicator.size
        self.threads = threads or default_threads(1)
        self._worker = Worker(communicator, self.threads)

    def _execute(self, command: Command) -> list[Any]:
        return [self._worker.execute(command)]

    def _shut_down(self) -> None:
        self._worker.objects.clear()

    def release(self, key: int) -> None:
        self._worker.release(key)

    def status(self) -> Status | None:
        return self._worker.progress.status()
