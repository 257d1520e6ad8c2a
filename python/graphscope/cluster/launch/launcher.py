"""What a way of starting workers must provide. `mpiexec` is one."""

from __future__ import annotations

import os
from typing import Protocol

# What each worker runs, as a rank of one MPI job. It is run as a file, so that nothing in the
# working folder can stand in for the package.
RANK_PROGRAM = os.path.join(os.path.dirname(__file__), "start", "rank.py")


class Processes(Protocol):
    """One generation of workers."""

    echo: bool  # whether what they print is passed on to the caller's streams

    @property
    def running(self) -> bool: ...

    def last_output(self) -> str:
        """For the end of an error message, once they have stopped."""

    def stop(self, patiently: bool) -> None:
        """Leaves nothing running. If patient, it first gives them time to end by themselves."""


class Launcher(Protocol):
    name: str
    slow_start_advice: str

    def callers_address(self) -> str | None:
        """Where the workers can reach this machine, or None if they all run on it."""

    def start(self, workers: int, invitation: bytes) -> Processes:
        """The invitation is a secret line for the first rank's standard input."""
