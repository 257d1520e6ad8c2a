"""Timing and reporting."""

from __future__ import annotations

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from benchmarks.graphs import BenchGraph

T = TypeVar("T")


@dataclass(frozen=True)
class Setup:
    graphs: list[BenchGraph]
    trials: int
    gap: Path | None
    p2p: Path | None


def timed(work: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def median_time(work: Callable[[], object], trials: int) -> float:
    return statistics.median(timed(work)[0] for _ in range(trials))


def output_of(*command: object, **environment: str) -> str:
    words = [str(word) for word in command]
    return subprocess.run(
        words, check=True, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ).stdout


def peak_memory() -> int:
    """This process's, in bytes. Unlike getrusage's figure, it is not inherited from the parent."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024


class Report:
    def table(self, title: str, *headings: str) -> None:
        print(f"\n### {title}\n")
        self.row(*headings)
        self.row(*["---"] * len(headings))

    def row(self, *cells: object) -> None:
        texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
        print("| " + " | ".join(texts) + " |", flush=True)

    def skipped(self, what: str, options: Sequence[str]) -> None:
        print(f"\n{what}: skipped without {' and '.join(options)}")
