"""Runs mpiexec, passes on what the ranks print, and makes sure that it ends."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import IO

from graphscope.cluster.base import is_local
from graphscope.cluster.environment import is_in_an_allocation
from graphscope.cluster.launch.launcher import RANK_PROGRAM, Output
from graphscope.cluster.launch.rendezvous import address_facing
from graphscope.cluster.mpi import INSTALL_ADVICE
from graphscope.errors import LaunchError
from graphscope.support import cores

_GRACE_SECONDS = 4
# A caller that mpiexec itself started must not pass its identity on.
_INHERITED = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "OMPI_MCA_orte_", "OMPI_MCA_ess", "MPI_LOCAL")


def find_mpiexec(given: Sequence[str] | None) -> list[str]:
    """The environment's own comes first, since mpi4py prefers that library too."""
    if importlib.util.find_spec("mpi4py") is None:
        raise LaunchError(f"several workers need mpi4py; {INSTALL_ADVICE}")
    if given:
        if program := shutil.which(given[0]):
            return [program, *given[1:]]
        raise LaunchError(f"the launcher {given[0]!r} was not found; check the option mpiexec")
    program = shutil.which("mpiexec", path=sysconfig.get_path("scripts")) or shutil.which("mpiexec")
    if program is None:
        raise LaunchError(f"several workers need mpiexec, which was not found; {INSTALL_ADVICE}")
    return [program]


def _is_open_mpi(program: str) -> bool:
    name = os.path.basename(os.path.realpath(program))
    if "hydra" in name or name in ("orterun", "prterun"):
        return "hydra" not in name
    return any(mark in _version(program) for mark in ("Open MPI", "OpenRTE"))


@functools.cache
def _version(program: str) -> str:
    return subprocess.run([program, "--version"], capture_output=True, text=True).stdout


def _environment(workers_share_a_host: bool) -> dict[str, str]:
    """Workers on one host would all pin their threads to its first cores."""
    dropped = cores.BINDING_VARIABLES if workers_share_a_host else ()
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(_INHERITED) and name not in dropped
    }


@contextlib.contextmanager
def _on_all_cores() -> Iterator[None]:
    """For starting a process, which inherits this thread's cores. OpenMP may have pinned it."""
    if sys.platform != "linux":
        yield
        return
    own = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores.usable_cores())
    try:
        yield
    finally:
        os.sched_setaffinity(0, own)


def _placement(
    program: str, workers: int, hosts: Sequence[str], own_address: str | None
) -> list[str]:
    """Spreads the workers evenly over the hosts, in consecutive ranks."""
    slots = Counter(hosts[worker * len(hosts) // workers] for worker in range(workers) if hosts)
    listed = ",".join(f"{host}:{count}" for host, count in slots.items())
    # Within a scheduler's allocation, a launcher would spread the workers over its nodes.
    must_stay = own_address is None and is_in_an_allocation()
    if _is_open_mpi(program):
        # The caller is root already, and each worker's threads need more than one core.
        flags = ["--oversubscribe", "--bind-to", "none"] + ["--allow-run-as-root"] * (
            os.geteuid() == 0
        )
        if must_stay:
            flags += ["--mca", "ras", "^slurm,tm,lsf,gridengine", "--mca", "plm", "^slurm,tm,lsf"]
        return [*flags, *(["--host", listed] if own_address else [])]
    if must_stay and "HYDRA" in _version(program):
        return ["-launcher", "fork", "-hosts", "localhost"]
    return ["-hosts", listed, "-localhost", own_address] if own_address else []


class Mpiexec:
    """The `Launcher` for this machine, and for hosts that mpiexec can reach."""

    name = "mpiexec"
    slow_start_advice = (
        f"check that each host can be reached without a password and has {sys.executable}"
    )

    def __init__(self, command: Sequence[str] | None, hosts: Sequence[str]) -> None:
        self._command, self._hosts = find_mpiexec(command), hosts

    def callers_address(self) -> str | None:
        remote = [host for host in self._hosts if not is_local(host)]
        return address_facing(remote[0]) if remote else None

    def command(self, workers: int, program: Sequence[str]) -> list[str]:
        """For ranks that each run this Python with those words."""
        placement = _placement(self._command[0], workers, self._hosts, self.callers_address())
        return [*self._command, *placement, "-n", str(workers), sys.executable, "-u", *program]

    def start(self, workers: int, invitation: bytes) -> Ranks:
        return Ranks(
            self.command(workers, [RANK_PROGRAM]),
            _environment(workers > max(1, len(set(self._hosts)))),
            invitation,
        )


class Ranks:
    def __init__(self, command: list[str], environment: dict[str, str], invitation: bytes) -> None:
        with _on_all_cores():
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,  # which other users can't see
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=environment,
                start_new_session=True,  # Ctrl-C is for the caller to handle
            )
        self.output = Output()
        self._relays = [
            threading.Thread(
                target=self._relay, args=(getattr(self._process, name), name), daemon=True
            )
            for name in ("stdout", "stderr")
        ]
        for relay in self._relays:
            relay.start()
        assert self._process.stdin is not None
        with contextlib.suppress(BrokenPipeError), self._process.stdin as stdin:
            stdin.write(invitation + b"\n")

    def _relay(self, pipe: IO[bytes], name: str) -> None:
        with pipe:
            for data in pipe:
                self.output.add(data, name)

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def last_output(self) -> str:
        """For an error message, once the ranks have stopped."""
        for relay in self._relays:
            relay.join(1)
        return self.output.last_lines()

    def stop(self, patiently: bool) -> None:
        self.output.echo = False
        for sign in [None] * patiently + [signal.SIGTERM, signal.SIGKILL]:
            if sign and self.running:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(self._process.pid, sign)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_SECONDS)
                return
