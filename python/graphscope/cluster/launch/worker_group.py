"""One generation of launched workers: their processes, and the channels to them."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import shutil
import sys
import tempfile
import threading
import time
from typing import Any, NamedTuple, NoReturn

from graphscope.cluster.launch.channel import Channel, HangUps
from graphscope.cluster.launch.launcher import Launcher
from graphscope.cluster.launch.protocol import Cancel, Greeting, Order, Release, Response
from graphscope.cluster.launch.rendezvous import Rendezvous
from graphscope.cluster.outcomes import Outcome, replies_of
from graphscope.engine.worker import Command
from graphscope.errors import LaunchError, WorkerLostError
from graphscope.support import cancelling
from graphscope.support.packing import pack
from graphscope.support.progress import Status

# Workers that have not stopped a cancelled command by then are in code that never returns.
_STUCK_SECONDS = 5


class Launch(NamedTuple):
    launcher: Launcher
    size: int
    threads: int | None
    start_seconds: float
    silence_seconds: float


class WorkerGroup:
    """Only background threads touch the channels, so an interrupt can't cut a message in two."""

    def __init__(self, launch: Launch) -> None:
        self._launch = launch
        self._channels: dict[int, Channel] = {}
        self.workers: dict[int, Greeting] = {}
        self.status: Status | None = None
        self._ending, self._is_over = threading.Lock(), False
        self._last_order, self._answered = 0, [0] * launch.size
        self._inbox: queue.SimpleQueue[tuple[int, Response | None]] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[list[Any] | Release | Cancel | None] = queue.SimpleQueue()
        self._start()
        self._hang_ups = HangUps(self._channels)
        threading.Thread(target=self._send, daemon=True).start()
        for rank in range(launch.size):
            threading.Thread(target=self._listen, args=(rank,), daemon=True).start()

    def _start(self) -> None:
        launch, launcher = self._launch, self._launch.launcher
        deadline = time.monotonic() + launch.start_seconds
        with contextlib.closing(Rendezvous(launcher.callers_address())) as rendezvous:
            # Workers that are killed can't remove their temporary files, so we do.
            self._scratch = tempfile.mkdtemp(prefix="grapeshot-")
            invitation = {
                "address": rendezvous.address,
                "secret": rendezvous.secret.hex(),
                "threads": launch.threads,
                "path": [os.path.abspath(folder) for folder in sys.path],
                "scratch": self._scratch,
                "silence": launch.silence_seconds,
            }
            try:
                self._ranks = launcher.start(launch.size, json.dumps(invitation).encode())
            except BaseException:
                shutil.rmtree(self._scratch, ignore_errors=True)
                raise
            try:
                self._await_workers(rendezvous, deadline)
            except BaseException:
                self.dismiss(patiently=False)
                raise
        self._ranks.output.echo = True

    def _await_workers(self, rendezvous: Rendezvous, deadline: float) -> None:
        launcher, size, _, timeout, _ = self._launch
        while len(self._channels) < size:
            cancelling.check_deadline()
            for channel, greeting in rendezvous.poll():
                self._channels[greeting.rank], self.workers[greeting.rank] = channel, greeting
            if not self._ranks.running:
                self._ranks.stop(patiently=False)
                raise LaunchError(
                    f"{launcher.name} ended before the workers started.{self._ranks.last_output()}"
                )
            if time.monotonic() > deadline:
                self._ranks.stop(patiently=False)
                raise LaunchError(
                    f"{len(self._channels)} of {size} workers started within timeout_seconds="
                    f"{timeout:g}; {launcher.slow_start_advice}.{self._ranks.last_output()}"
                )

    def becomes_ready(self) -> bool:
        """Waits until a cancelled command has ended, or these workers have."""
        while self._is_busy(self._last_order):
            cancelling.check_deadline()
            time.sleep(cancelling.POLL_SECONDS)
        with self._ending:
            return not self._is_over

    def _is_busy(self, order: int) -> bool:
        return not self._is_over and min(self._answered) < order

    def execute(self, command: Command) -> list[Any]:
        number, size, self.status = self._last_order + 1, self._launch.size, None
        orders = [pack(Order(number, command.share(rank, size))) for rank in range(size)]
        try:
            self._outbox.put(orders)
            self._last_order = number
            del orders
            outcomes = self._collect(number)
        except BaseException:
            self._cancel(number)
            raise
        return replies_of(outcomes)

    def _collect(self, number: int) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        # Silence is counted in polls, so that a caller that was itself suspended blames nobody.
        heard, silent_polls = dict.fromkeys(self._channels, -1), dict.fromkeys(self._channels, 0)
        while len(outcomes) < self._launch.size:
            try:
                rank, response = self._inbox.get(timeout=cancelling.POLL_SECONDS)
            except queue.Empty:
                cancelling.check_deadline()
                for rank, channel in self._channels.items():
                    is_silent = heard[rank] == channel.received
                    heard[rank], silent_polls[rank] = (
                        channel.received,
                        is_silent * (silent_polls[rank] + 1),
                    )
                    if silent_polls[rank] * cancelling.POLL_SECONDS > self._launch.silence_seconds:
                        limit = f"worker_timeout_seconds={self._launch.silence_seconds:g}"
                        self._lose(rank, f"has been silent for {limit}")
                continue
            if response is None:
                self._lose(self._hang_ups.first(rank), "has stopped")
            if response.number == number:  # an earlier one was cancelled
                outcomes[rank] = response.outcome
        return [outcomes[rank] for rank in sorted(outcomes)]

    def _cancel(self, number: int) -> None:
        if not self._is_busy(number):
            return
        self._outbox.put(Cancel(number))
        timer = threading.Timer(_STUCK_SECONDS, self._dismiss_if_stuck, [number])
        timer.daemon = True
        timer.start()
        deadline = time.monotonic() + cancelling.GRACE_SECONDS
        while self._is_busy(number) and time.monotonic() < deadline:
            time.sleep(cancelling.POLL_SECONDS / 5)

    def _dismiss_if_stuck(self, number: int) -> None:
        if self._is_busy(number):
            self.dismiss(patiently=False)

    def _lose(self, rank: int, how: str) -> NoReturn:
        self.dismiss(patiently=False)
        raise WorkerLostError(
            f"worker {rank} on {self.workers[rank].host} {how}; the next call starts the workers "
            f"again, and rebuilds the graphs that it needs.{self._ranks.last_output()}"
        ) from None

    def _send(self) -> None:
        with contextlib.suppress(OSError):  # the listeners report it
            while (item := self._outbox.get()) is not None:
                for rank in range(self._launch.size):
                    self._channels[rank].send_packed(
                        item[rank] if isinstance(item, list) else pack(item)
                    )
                del item

    def _listen(self, rank: int) -> None:
        try:
            with contextlib.suppress(EOFError, OSError):
                while True:
                    self._deliver(rank, self._channels[rank].receive())
        finally:
            self._inbox.put((rank, None))

    def _deliver(self, rank: int, message: Status | Response | None) -> None:
        if isinstance(message, Response):
            self._answered[rank] = message.number
            self._inbox.put((rank, message))
        elif message is not None:  # which is only a sign of life
            self.status = message

    def release(self, key: int) -> None:
        self._outbox.put(Release(key))

    def dismiss(self, patiently: bool = True) -> None:
        with self._ending:
            if self._is_over:
                return
            self._is_over = True
            self._outbox.put(None)
            for channel in self._channels.values():
                channel.close()
            self._ranks.stop(patiently)
            shutil.rmtree(self._scratch, ignore_errors=True)
