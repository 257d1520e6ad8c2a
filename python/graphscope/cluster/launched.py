"""Workers that the caller starts with mpiexec and then drives. The caller is not one of them."""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import queue
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any, NoReturn

from graphscope.cluster.base import Cluster
from graphscope.cluster.channel import Channel
from graphscope.cluster.mpiexec import Ranks, find_mpiexec
from graphscope.cluster.outcomes import Outcome, replies_of
from graphscope.cluster.protocol import Greeting, Order, Release, Response
from graphscope.cluster.rendezvous import Rendezvous
from graphscope.engine.worker import Command
from graphscope.errors import LaunchError, WorkerLostError
from graphscope.support.packing import pack
from graphscope.support.progress import Status


class LaunchedCluster(Cluster):
    """Only background threads touch the channels, so an interrupt can't cut a message in two."""

    def __init__(
        self,
        size: int,
        hosts: Sequence[str],
        threads: int | None,
        launcher: Sequence[str] | None,
        timeout: float,
    ) -> None:
        super().__init__()
        self.size = size
        self._owner = os.getpid()
        self._channels: dict[int, Channel] = {}
        self.workers: dict[int, Greeting] = {}
        self._start(find_mpiexec(launcher), hosts, threads, timeout)
        self.threads = self.workers[0].threads

        self._numbers = itertools.count()
        self._status: Status | None = None
        self._inbox: queue.SimpleQueue[tuple[int, Response | None]] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[list[Any] | Release | None] = queue.SimpleQueue()
        threading.Thread(target=self._send, daemon=True).start()
        for rank in range(size):
            threading.Thread(target=self._listen, args=(rank,), daemon=True).start()

    def _start(
        self, launcher: list[str], hosts: Sequence[str], threads: int | None, timeout: float
    ) -> None:
        with contextlib.closing(Rendezvous(hosts)) as rendezvous:
            invitation = {
                "address": rendezvous.address,
                "secret": rendezvous.secret.hex(),
                "threads": threads,
                "path": [os.path.abspath(folder) for folder in sys.path],
            }
            self._ranks = Ranks(
                launcher,
                self.size,
                hosts,
                rendezvous.public_address,
                json.dumps(invitation).encode(),
            )
            try:
                self._await_workers(rendezvous, timeout)
            except BaseException:
                self._hang_up(patiently=False)
                raise
        self._ranks.echo = True

    def _await_workers(self, rendezvous: Rendezvous, timeout: float) -> None:
        deadline = time.monotonic() + timeout
        while len(self._channels) < self.size:
            for channel, greeting in rendezvous.poll():
                self._channels[greeting.rank], self.workers[greeting.rank] = channel, greeting
            if not self._ranks.running:
                raise LaunchError(
                    f"mpiexec ended before the workers started.{self._ranks.last_output()}"
                )
            if time.monotonic() > deadline:
                self._ranks.stop(patiently=False)
                raise LaunchError(
                    f"{len(self._channels)} of {self.size} workers started within timeout_seconds="
                    f"{timeout:g}; check that each host can be reached without a password and has "
                    f"{sys.executable}.{self._ranks.last_output()}"
                )

    def _execute(self, command: Command) -> list[Any]:
        number, self._status = next(self._numbers), None
        self._outbox.put(
            [pack(Order(number, command.share(r, self.size))) for r in range(self.size)]
        )
        outcomes: dict[int, Outcome] = {}
        while len(outcomes) < self.size:
            rank, response = self._inbox.get()
            if response is None:
                self._lose(rank)
            if response.number == number:  # an earlier one was interrupted
                outcomes[rank] = response.outcome
        return replies_of([outcomes[rank] for rank in range(self.size)])

    def _lose(self, rank: int) -> NoReturn:
        self._refuse_if_closed()
        self.close()
        raise WorkerLostError(
            f"worker {rank} on {self.workers[rank].host} has stopped, so the session is closed; "
            f"start a new one.{self._ranks.last_output()}"
        )

    def _send(self) -> None:
        with contextlib.suppress(OSError):  # the listeners report it
            while (item := self._outbox.get()) is not None:
                for rank in range(self.size):
                    self._channels[rank].send_packed(
                        pack(item) if isinstance(item, Release) else item[rank]
                    )
                del item

    def _listen(self, rank: int) -> None:
        try:
            with contextlib.suppress(EOFError, OSError):
                while True:
                    self._deliver(rank, self._channels[rank].receive())
        finally:
            self._inbox.put((rank, None))

    def _deliver(self, rank: int, message: Status | Response) -> None:
        if isinstance(message, Status):
            self._status = message
        else:
            self._inbox.put((rank, message))

    def _shut_down(self) -> None:
        if os.getpid() == self._owner:  # a forked child must leave its parent's workers alone
            self._outbox.put(None)
            self._hang_up(patiently=True)

    def _hang_up(self, patiently: bool) -> None:
        for channel in self._channels.values():
            channel.close()
        self._ranks.stop(patiently)

    def release(self, key: int) -> None:
        self._outbox.put(Release(key))

    def status(self) -> Status | None:
        return self._status
