"""The communicator on top of mpi4py.

Every call opens with the same small all-to-all of headers. So whichever call a worker is in, it
pairs with another worker's notice of failure, and all learn of it together.
"""

from __future__ import annotations

import atexit
import ctypes
import functools
import math
import os
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from graphscope.cluster.environment import announced_ranks
from graphscope.errors import LaunchError, WorkerLostError
from graphscope.support import cores
from graphscope.support.communicator import Communicator, PeerFailed, Room, fresh_room

CHUNK_BYTES = 1 << 30  # MPI counts are 32-bit
INSTALL_ADVICE = (
    "install Grapeshot's 'mpi' extra, or `pip install mpi4py mpich`; with a site's own MPI, "
    "`pip install mpi4py` is enough"
)

_HEADER_BYTES = 64
_OK, _FAILED, _LEFT = b"\0", b"\1", b"\2"
_SIZES = struct.Struct("<QQ")
_SURE_ALLOCATION = 1 << 20
_POLLS_BEFORE_SLEEP = 20_000


def _has_open_mpi() -> bool:
    """Beside the MPICH of the 'mpi' extra, which does not speak PMIx."""
    from ctypes.util import find_library

    has_our_mpich = os.path.exists(os.path.join(sys.prefix, "lib", "libmpi.so.12"))
    return has_our_mpich and find_library("mpi") == "libmpi.so.40"


def _import_mpi() -> Any:
    chosen = os.environ.keys() & {"MPI4PY_LIBMPI", "MPI4PY_MPIABI"} or "mpi4py.MPI" in sys.modules
    speaks_pmix = "PMIX_RANK" in os.environ and "PMI_SIZE" not in os.environ
    needs_open_mpi = "OMPI_COMM_WORLD_SIZE" in os.environ or (speaks_pmix and _has_open_mpi())
    if needs_open_mpi and not chosen and sys.platform == "linux":
        # mpi4py would prefer the MPICH of the 'mpi' extra, which such a launcher can't start.
        os.environ["MPI4PY_LIBMPI"] = "libmpi.so.40:libmpi.so"
    try:
        import mpi4py

        mpi4py.rc.initialize = False  # unless the script has imported it, `_starting` does that
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise LaunchError(f"several workers need MPI ({error}); {INSTALL_ADVICE}") from None
    return MPI


@functools.cache
def _starting() -> threading.Event:
    """Starts MPI on a thread, since that waits for all ranks and can't be interrupted."""
    mpi, has_started = _import_mpi(), threading.Event()

    def start() -> None:
        # mpi4py's own call would hold Python's lock.
        provided = ctypes.c_int()
        library = ctypes.CDLL(mpi.__file__)
        library.MPI_Init_thread(None, None, mpi.THREAD_MULTIPLE, ctypes.byref(provided))
        mpi.COMM_WORLD.Set_errhandler(mpi.ERRORS_RETURN)
        has_started.set()

    def finish(owner: int) -> None:
        if has_started.is_set() and os.getpid() == owner and not mpi.Is_finalized():
            mpi.Finalize()

    if mpi.Is_initialized():
        has_started.set()
    else:
        atexit.register(finish, os.getpid())
        threading.Thread(target=start, daemon=True).start()
    return has_started


def _joined_world(seconds: float) -> Any:
    deadline = time.monotonic() + seconds

    def wait_until(is_done: Callable[[], bool]) -> None:
        while not is_done():
            if time.monotonic() > deadline:
                raise LaunchError(
                    f"this process was started as one of {announced_ranks()} ranks, and the others "
                    f"have not started a session within timeout_seconds={seconds:g}; run the same "
                    "script on all of them, or use session(private=True) to work without them"
                )
            time.sleep(0.001)

    wait_until(_starting().is_set)
    world, request = _import_mpi().COMM_WORLD.Idup()
    wait_until(request.Test)
    return world


class MpiCommunicator(Communicator):
    def __init__(self, start_seconds: float = math.inf) -> None:
        self._mpi, self._world = _import_mpi(), _joined_world(start_seconds)
        self.rank, self.size = self._world.Get_rank(), self._world.Get_size()
        if self.size < announced_ranks():
            raise LaunchError(
                f"{announced_ranks()} ranks were started, but the MPI library sees {self.size}, so "
                "it does not match the launcher; use the library's own mpiexec, or set "
                "MPI4PY_LIBMPI to the launcher's libmpi"
            )
        self._headers = bytearray(_HEADER_BYTES * self.size)
        self._lost: str | None = None

    def default_threads(self) -> int:
        """Shares the cores out among the workers that may run on the same ones. Collective."""
        host, own = socket.gethostname(), sorted(cores.usable_cores())
        here = [theirs for name, theirs in self.all_gather((host, own)) if name == host]
        return cores.default_threads(here.count(own), len(here))

    def all_gather_words(self, word: bytes) -> bytes:
        self._swap_headers((_OK + word).ljust(_HEADER_BYTES, b"\0") * self.size)
        starts = range(1, len(self._headers), _HEADER_BYTES)
        return b"".join([self._headers[start : start + len(word)] for start in starts])

    def exchange(self, parts: Sequence[Any], room: Room = fresh_room) -> list[Any]:
        outgoing = [memoryview(part).cast("B") for part in parts]
        largest = max(map(len, outgoing))
        headers = (_OK + _SIZES.pack(len(part), largest) for part in outgoing)
        self._swap_headers(b"".join([header.ljust(_HEADER_BYTES, b"\0") for header in headers]))
        sizes = [
            _SIZES.unpack_from(self._headers, peer * _HEADER_BYTES + 1) for peer in range(self.size)
        ]
        received = [room(peer, size) for peer, (size, _) in enumerate(sizes)]
        if max(largest for _, largest in sizes) > _SURE_ALLOCATION:
            self.barrier()  # a worker that had no room has failed, and can't receive

        requests = []
        for peer, (mine, theirs) in enumerate(zip(outgoing, received, strict=True)):
            incoming = memoryview(theirs).cast("B")
            if peer == self.rank:
                incoming[:] = mine
                continue
            for start, view in ((self._world.Irecv, incoming), (self._world.Isend, mine)):
                for at in range(0, len(view), CHUNK_BYTES):
                    requests.append(start([view[at : at + CHUNK_BYTES], self._mpi.BYTE], peer))
        while not self._mpi.Request.Testall(requests):
            os.sched_yield()
        return received

    def fail(self) -> None:
        self._announce(_FAILED)

    def leave(self) -> None:
        """Tells the others that this process is ending, in case they are waiting for it."""
        self._announce(_LEFT)

    def _announce(self, state: bytes) -> None:
        try:
            self._swap_headers(state.ljust(_HEADER_BYTES, b"\0") * self.size)
        except (PeerFailed, WorkerLostError):
            return

    def _swap_headers(self, headers: bytes) -> None:
        if self._lost:
            raise WorkerLostError(self._lost)
        request = self._world.Ialltoall([headers, self._mpi.BYTE], [self._headers, self._mpi.BYTE])
        # MPI's own wait spins, which starves a peer that shares the core.
        polls = 0
        while not request.Test():
            polls += 1
            os.sched_yield() if polls < _POLLS_BEFORE_SLEEP else time.sleep(1e-4)
        states = self._headers[::_HEADER_BYTES]
        if _LEFT in states:
            self._lost = (
                f"rank {states.index(_LEFT)} ended while this one went on; under mpiexec, every "
                "rank must make the same Grapeshot calls"
            )
            raise WorkerLostError(self._lost)
        if _FAILED in states:
            raise PeerFailed
