"""What a way of starting workers must provide. mpiexec is one, and Kubernetes another."""

from __future__ import annotations

import contextlib
import importlib.metadata
import os
import sys
from collections import deque
from typing import Protocol

# What each worker runs, as a rank of one MPI job. It is run as a file, so that nothing in the
# working folder can stand in for the package.
RANK_PROGRAM = os.path.join(os.path.dirname(__file__), "start", "rank.py")
_LINES_KEPT = 30


def release() -> str:
    """What a caller and its workers must have in common."""
    python = ".".join(map(str, sys.version_info[:2]))
    return f"Grapeshot {importlib.metadata.version('grapeshot')} on Python {python}"


class Output:
    """What the workers print."""

    def __init__(self) -> None:
        self.echo = False  # whether it is passed on to the caller's streams
        self._lines: deque[str] = deque(maxlen=_LINES_KEPT)

    def add(self, data: bytes, stream: str = "stdout") -> None:
        self._lines.append(line := data.decode(errors="replace"))
        if self.echo:
            with contextlib.suppress(OSError, ValueError):
                print(line, end="", file=getattr(sys, stream), flush=True)

    def last_lines(self) -> str:
        text = "".join(self._lines).strip()
        return f" The workers' last output:\n{text}" if text else ""


class Processes(Protocol):
    """One generation of workers."""

    output: Output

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
