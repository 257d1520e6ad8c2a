"""The authenticated connection between the caller and one worker."""

from __future__ import annotations

import contextlib
import os
import select
import socket
import struct
import threading
from collections.abc import Mapping, Sequence
from multiprocessing import connection
from typing import Any

from graphscope import _core
from graphscope.support.packing import pack, unpack

_LENGTH = struct.Struct("<Q")
_SKIPPED_BYTES = 1 << 15  # at a time


class Channel:
    """Nothing is unpickled until both ends have shown that they know the secret."""

    def __init__(self, stream: socket.socket, secret: bytes, is_caller: bool) -> None:
        self._stream = stream
        self._sending = threading.Lock()
        self.received = 0  # in bytes
        stream.setblocking(True)
        if stream.family != socket.AF_UNIX:
            stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            stream.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        steps = [connection.deliver_challenge, connection.answer_challenge]
        with connection.Connection(os.dup(stream.fileno())) as handshake:
            for step in steps if is_caller else reversed(steps):
                step(handshake, secret)

    def give_up_after(self, seconds: float) -> None:
        """Fails once what was sent has gone unacknowledged for that long."""
        if self._stream.family != socket.AF_UNIX and hasattr(socket, "TCP_USER_TIMEOUT"):
            milliseconds = min(int(1000 * seconds), 2**31 - 1)
            self._stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, milliseconds)

    def send(self, message: Any) -> None:
        self.send_packed(pack(message))

    def send_packed(self, frames: Sequence[memoryview]) -> None:
        lengths = [len(frames), *(frame.nbytes for frame in frames)]
        with self._sending:
            self._stream.sendall(b"".join(map(_LENGTH.pack, lengths)) + frames[0])
            for frame in frames[1:]:
                self._stream.sendall(frame)

    def receive(self) -> Any:
        """Raises EOFError or OSError once the other end has gone.

        A message that there is no room for is skipped, with a MemoryError.
        """
        (count,) = _LENGTH.unpack(self._read(_LENGTH.size))
        lengths = [length for (length,) in _LENGTH.iter_unpack(self._read(count * _LENGTH.size))]
        try:
            frames = [_core.unset_bytes(length).data for length in lengths]
        except MemoryError:
            for left in range(sum(lengths), 0, -_SKIPPED_BYTES):
                self._read(min(left, _SKIPPED_BYTES))
            raise
        return unpack([self._fill(frame) for frame in frames])

    def _read(self, size: int) -> memoryview:
        return self._fill(memoryview(bytearray(size)))

    def _fill(self, whole: memoryview) -> memoryview:
        rest = whole
        while rest:
            count = self._stream.recv_into(rest)
            if count == 0:
                raise EOFError
            self.received += count
            rest = rest[count:]
        return whole

    def fileno(self) -> int:
        return self._stream.fileno()

    def close(self) -> None:
        hang_up(self._stream)


class HangUps:
    """Knows which channel ended first. The launcher ends the other workers a moment later."""

    def __init__(self, channels: Mapping[int, Channel]) -> None:
        self._ranks = {channel.fileno(): rank for rank, channel in channels.items()}
        self._watch = select.epoll() if hasattr(select, "epoll") else None
        if self._watch:
            for descriptor in self._ranks:
                self._watch.register(descriptor, select.EPOLLRDHUP)

    def first(self, default: int) -> int:
        events = self._watch.poll(0) if self._watch else []  # in the order that they happened
        return self._ranks[events[0][0]] if events else default


def hang_up(stream: socket.socket) -> None:
    """Also wakes any thread that is reading from it."""
    with contextlib.suppress(OSError):
        stream.shutdown(socket.SHUT_RDWR)
    stream.close()
