"""Where workers call in when they have started. It is open only until all have."""

from __future__ import annotations

import os
import queue
import secrets
import shutil
import socket
import tempfile
import threading
from multiprocessing import AuthenticationError
from typing import Any

from graphscope.cluster.launch.channel import Channel, hang_up
from graphscope.errors import LaunchError

_POLL_SECONDS = 0.005
_LONGEST_SOCKET_FOLDER = 70


def address_facing(remote_host: str) -> str:
    """This machine's address on the route to the host. Nothing is sent."""
    try:
        family, kind, _, _, place = socket.getaddrinfo(remote_host, 1, type=socket.SOCK_DGRAM)[0]
        with socket.socket(family, kind) as probe:
            probe.connect(place)
            return str(probe.getsockname()[0])
    except OSError as error:
        raise LaunchError(f"the host {remote_host!r} can't be reached: {error}") from None


class Rendezvous:
    """A socket in a private folder, or for remote workers a port on the address facing them."""

    def __init__(self, public_address: str | None) -> None:
        self.secret = secrets.token_bytes(32)
        self._folder: str | None = None
        self._strangers: set[socket.socket] = set()
        self._arrivals: queue.SimpleQueue[tuple[Channel, Any]] = queue.SimpleQueue()
        if public_address:
            family = socket.AF_INET6 if ":" in public_address else socket.AF_INET
            try:
                self._listener = socket.create_server(
                    (public_address, 0), family=family, backlog=4096
                )
            except OSError as error:
                raise LaunchError(
                    f"the workers can't be awaited at {public_address!r} ({error}); it must be an "
                    "address of this machine"
                ) from None
            self.address: Any = self._listener.getsockname()[:2]
        else:
            parent = tempfile.gettempdir()
            parent = parent if len(os.fsencode(parent)) < _LONGEST_SOCKET_FOLDER else "/tmp"
            self._folder = tempfile.mkdtemp(prefix="grapeshot-", dir=parent)
            self.address = os.path.join(self._folder, "socket")
            self._listener = socket.create_server(self.address, family=socket.AF_UNIX, backlog=4096)
        self._listener.settimeout(_POLL_SECONDS)

    def poll(self) -> list[tuple[Channel, Any]]:
        """Waits a moment, and returns the workers that have called in, with their greetings."""
        try:
            stream, _ = self._listener.accept()
            self._strangers.add(stream)
            # On a thread, so that a silent stranger holds up nobody.
            threading.Thread(target=self._admit, args=(stream,), daemon=True).start()
        except TimeoutError:
            pass
        return [self._arrivals.get() for _ in range(self._arrivals.qsize())]

    def _admit(self, stream: socket.socket) -> None:
        try:
            channel = Channel(stream, self.secret, is_caller=True)
            greeting = channel.receive()
        except (AuthenticationError, AssertionError, EOFError, OSError):
            return hang_up(stream)
        self._strangers.discard(stream)
        self._arrivals.put((channel, greeting))

    def close(self) -> None:
        self._listener.close()
        for stream in list(self._strangers):
            hang_up(stream)
        while not self._arrivals.empty():
            self._arrivals.get()[0].close()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


def call_in(address: Any, secret: bytes) -> Channel:
    if isinstance(address, str):
        stream = socket.socket(socket.AF_UNIX)
        stream.connect(address)
    else:
        stream = socket.create_connection(tuple(address))
    return Channel(stream, secret, is_caller=False)
