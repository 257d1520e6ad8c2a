"""What the Giraph and GraphX suites share: whole jobs in fresh processes, from text to text."""

from __future__ import annotations

import re
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, timed

ROOT = Path(__file__).resolve().parents[1]
GRAPESHOT = [sys.executable, "-m", "graphscope"]
HEADINGS = (
    *("job", "whole (s)", "peer's whole (s)", "whole is faster by"),
    *("iterations (s)", "peer's (s)", "faster by"),
)


class Job(NamedTuple):
    whole: float
    iterations: float
    answer: Any  # rows of an id and a value


def smaller_kron(setup: Setup) -> BenchGraph:
    """The peers are too slow for the full graph."""
    kron = setup.graphs[0]
    return BenchGraph(kron.kind, kron.scale - 2, kron.folder)


def run_job(command: Sequence[object], seconds: str, folder: Path, files: str) -> Job:
    """`seconds` is a pattern for the times of the iterations in the job's output."""
    words = [str(word) for word in command]
    whole, done = timed(
        lambda: subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    )
    found = re.findall(seconds, done.stdout)
    if done.returncode != 0 or not found:
        raise SystemExit(f"{words} failed:\n{done.stdout[-3000:]}")
    lines = [line for path in folder.glob(files) for line in path.read_text().splitlines()]
    rows = np.array([re.split(r"[\s,]", line) for line in lines if line[0].isdigit()], float)
    return Job(whole, sum(map(float, found)), rows[np.argsort(rows[:, 0])])


def repeated(job: Callable[[], Job], trials: int) -> Job:
    jobs = [job() for _ in range(trials)]
    whole, iterations = (statistics.median(own[at] for own in jobs) for at in (0, 1))
    return Job(whole, iterations, jobs[-1].answer)


def compare(report: Report, name: str, ours: Job, peer: Job) -> None:
    np.testing.assert_allclose(ours.answer, peer.answer, rtol=1e-9, err_msg=name)
    report.row(
        name,
        *(ours.whole, peer.whole, peer.whole / ours.whole),
        *(ours.iterations, peer.iterations, peer.iterations / ours.iterations),
    )
