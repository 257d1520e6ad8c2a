"""Runs a command on another thread of this process, so that the caller can wait for Ctrl-C.

The threads are kept, since each has its own OpenMP team and its place in the JVM.
"""

from __future__ import annotations

import atexit
import os
import queue
import threading
import time
from collections.abc import Callable
from typing import Any

from graphscope.errors import TimedOutError
from graphscope.support import cancelling
from graphscope.support.cancelling import Cancellation


class _Task:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.work = work
        self.results: list[Any] = []
        self.errors: list[BaseException] = []
        self.running = threading.Lock()
        self.running.acquire()

    def run(self) -> None:
        try:
            self.results.append(self.work())
        except BaseException as error:
            self.errors.append(error)
        del self.work


_idle: list[queue.SimpleQueue[_Task]] = []
_busy: dict[_Task, Cancellation] = {}
os.register_at_fork(after_in_child=_idle.clear)
os.register_at_fork(after_in_child=_busy.clear)


@atexit.register
def _stop_all() -> None:
    """A thread that comes back from the core while Python is exiting aborts the process."""
    deadline = time.monotonic() + cancelling.GRACE_SECONDS
    for cancellation in list(_busy.values()):
        cancellation.set()
    while _busy and time.monotonic() < deadline:
        time.sleep(cancelling.POLL_SECONDS / 5)


def _serve(tasks: queue.SimpleQueue[_Task]) -> None:
    while True:
        task = tasks.get()
        task.run()
        running = task.running
        del _busy[task]
        del task
        _idle.append(tasks)
        running.release()


def _start(task: _Task, cancellation: Cancellation) -> None:
    try:
        tasks = _idle.pop()
    except IndexError:
        tasks = queue.SimpleQueue()
        try:
            threading.Thread(target=_serve, args=(tasks,), name="grapeshot", daemon=True).start()
        except RuntimeError as error:
            raise MemoryError(f"there is no room for another thread ({error})") from None
    _busy[task] = cancellation
    tasks.put(task)


def run_cancellably(work: Callable[[], Any], cancellation: Cancellation, may_leave: bool) -> Any:
    """With `may_leave`, work that does not stop in time is left to end by itself."""
    task = _Task(work)
    try:
        _start(task, cancellation)
        while not task.running.acquire(timeout=cancelling.POLL_SECONDS):
            cancelling.check_deadline()
    except BaseException as reason:
        cancellation.set()
        task.running.acquire(timeout=cancelling.GRACE_SECONDS if may_leave else -1)
        task.errors.clear()
        # Under mpiexec, the other ranks may have seen it finish.
        if not (task.results and isinstance(reason, TimedOutError)):
            raise
    if task.errors:
        raise task.errors.pop()
    return task.results.pop()
