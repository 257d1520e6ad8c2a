"""Shows what a long command is doing, in a terminal or a notebook."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from graphscope.support.progress import Status

QUIET_SECONDS = 0.7  # shorter commands show nothing
_REFRESH_SECONDS = 0.1


def _is_watched() -> bool:
    if "ipykernel" in sys.modules:
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # no stream, or a closed one
        return False


@contextmanager
def showing_progress(status: Callable[[], Status | None], enabled: bool | None) -> Iterator[None]:
    if not (_is_watched() if enabled is None else enabled):
        yield
        return
    finished = threading.Event()
    thread = threading.Thread(target=_draw, args=(status, finished), daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _draw(status: Callable[[], Status | None], finished: threading.Event) -> None:
    if finished.wait(QUIET_SECONDS):
        return
    from tqdm import tqdm

    bar: Any = None
    while not finished.is_set():
        if now := status():
            if bar is None or bar.desc != now.activity:
                if bar is not None:
                    bar.close()
                bar = tqdm(
                    desc=now.activity,
                    total=now.total,
                    initial=min(now.done, now.total or now.done),
                    unit=now.unit if now.unit == "B" else f" {now.unit}",
                    unit_scale=now.total is not None,
                    bar_format=None if now.unit else "{desc} [{elapsed}]",
                    leave=False,
                )
            bar.n = min(now.done, now.total or now.done)
            bar.refresh()
        finished.wait(_REFRESH_SECONDS)
    if bar is not None:
        bar.close()
