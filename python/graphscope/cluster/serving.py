"""The life of a rank that a caller launched: it runs commands until the caller hangs up."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import socket
import sys
import threading
import time
from typing import Any

import pyarrow as pa
import pyarrow.compute  # every load needs it, and workers start in parallel

from graphscope.cluster.channel import Channel
from graphscope.cluster.mpi import MpiCommunicator
from graphscope.cluster.outcomes import attempt
from graphscope.cluster.protocol import Greeting, Order, Release, Response
from graphscope.cluster.rendezvous import call_in
from graphscope.engine.worker import Worker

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
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(channel, inbox), daemon=True).start()
    if communicator.rank == 0:
        threading.Thread(target=_report_progress, args=(channel, worker), daemon=True).start()

    with contextlib.suppress(OSError):
        while _handle(inbox.get(), worker, channel):
            pass


def _handle(message: Order | Release | None, worker: Worker, channel: Channel) -> bool:
    if isinstance(message, Order):
        channel.send(Response(message.number, attempt(worker, message.command)))
    elif isinstance(message, Release):
        worker.release(message.key)
    return message is not None


def _listen(channel: Channel, inbox: queue.SimpleQueue[Any]) -> None:
    try:
        with contextlib.suppress(EOFError, OSError):
            while True:
                inbox.put(channel.receive())
    finally:
        # The caller has closed the session, or died. A busy worker is not waited for.
        inbox.put(None)
        threading.Timer(_GRACE_SECONDS, os._exit, [1]).start()


def _report_progress(channel: Channel, worker: Worker) -> None:
    told = None
    with contextlib.suppress(OSError):
        while True:
            time.sleep(_STATUS_SECONDS)
            if (status := worker.progress.status()) and status != told:
                channel.send(status)
            told = status
