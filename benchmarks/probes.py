"""Measures a process from within. It imports little, because workers load it."""

from __future__ import annotations

from pathlib import Path


def memory(worker: object = None) -> tuple[int, int]:
    """Resident bytes now and at the peak. Unlike getrusage's, this peak is not inherited."""
    status = Path("/proc/self/status").read_text()
    now, peak = (int(status.partition(key)[2].split()[0]) * 1024 for key in ("VmRSS:", "VmHWM:"))
    return now, peak
