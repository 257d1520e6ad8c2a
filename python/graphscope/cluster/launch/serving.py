"""The life of a rank that a caller launched: it runs commands until the caller hangs up."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import shutil
import socket
import sys
import tempfile
import threading
import time
from typing import Any

import pyarrow as pa
import pyarrow.compute  # every load needs it, and workers start in parallel

from graphscope.cluster.launch.channel import Channel
from graphscope.cluster.launch.protocol import Cancel, Greeting, Order, Release, Response
from graphscope.cluster.launch.rendezvous import call_in
from graphscope.cluster.mpi import MpiCommunicator
from graphscope.cluster.outcomes import attempt
from graphscope.engine.worker import Command, Worker
from graphscope.support.cancelling import Cancellation

_STATUS_SECONDS = 0.2
_GRACE_SECONDS = 2


def serve() -> None:
    communicator = MpiCommunicator()
    invitation = json.loads(
        communicator.first(sys.stdin.readline() if communicator.rank == 0 else None) or ""
    )
    sys.path[:] = dict.fromkeys([*sys.path[1:], *invitation["path"]])
    worker = Worker(communicator, invitation["threads"] or communicator.default_threads())
    pa.set_cpu_count(worker.threads)

    channel = call_in(invitation["address"], bytes.fromhex(invitation["secret"]))
    channel.send(
        Greeting(
            communicator.rank, communicator.size, socket.gethostname(), os.getpid(), worker.threads
        )
    )
    channel.give_up_after(invitation["silence"])
    if os.path.isdir(scratch := invitation["scratch"]):  # on the caller's host
        tempfile.tempdir = scratch
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(channel, inbox), daemon=True).start()
    threading.Thread(target=_report_progress, args=(channel, worker), daemon=True).start()

    with contextlib.suppress(OSError):
        while _handle(worker, channel, *inbox.get()):
            pass
    shutil.rmtree(scratch, ignore_errors=True)  # in case the caller has died


def _handle(
    worker: Worker, channel: Channel, message: Order | Release | None, cancellation: Cancellation
) -> bool:
    if isinstance(message, Order):
        channel.send(Response(message.number, attempt(worker, message.command, cancellation)))
    elif isinstance(message, Release):
        worker.release(message.key)
    return message is not None


def _listen(channel: Channel, inbox: queue.SimpleQueue[Any]) -> None:
    latest = Cancellation()  # the caller sends an order only when the last has ended
    number = 0
    try:
        with contextlib.suppress(EOFError, OSError):
            while True:
                try:
                    message = channel.receive()
                except MemoryError:  # only an order is large, and it fails on all workers together
                    message = Order(number + 1, Command(_find_no_room, ()))
                if isinstance(message, Cancel):
                    latest.set()
                    continue
                if isinstance(message, Order):
                    latest, number = Cancellation(), message.number
                inbox.put((message, latest))
                del message
    finally:
        # The caller has closed the session, or died. A worker that stays busy is not waited for.
        inbox.put((None, latest))
        threading.Timer(_GRACE_SECONDS, os._exit, [1]).start()
        latest.set()


def _find_no_room(worker: Worker) -> None:
    raise MemoryError


def _report_progress(channel: Channel, worker: Worker) -> None:
    """Also shows that this worker lives."""
    with contextlib.suppress(OSError):
        while True:
            time.sleep(_STATUS_SECONDS)
            channel.send(worker.progress.status() if worker.communicator.rank == 0 else None)
