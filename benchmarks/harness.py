"""Timing and reporting."""

from __future__ import annotations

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
    all_kinds: list[BenchGraph]
    real_graphs: list[BenchGraph]
    trials: int
    gap: Path | None
    gve: Path | None
    libgrape: Path | None
    libgrape_apps: Path | None
    libgrape_mpiexec: str
    p2p: Path | None
    spec: Path | None

    @property
    def graphs(self) -> list[BenchGraph]:
        """A skewed graph and a grid, for the suites that do not take all kinds."""
        return self.all_kinds[:2]


def timed(work: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def median_time(work: Callable[[], object], trials: int) -> float:
    return statistics.median(timed(work)[0] for _ in range(trials))


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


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
