"""Starts and watches the processes of a test."""

import contextlib
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil


def assert_all_end(processes):
    def is_running(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 20
    while any(map(is_running, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert list(filter(is_running, processes)) == []


def family(session):
    top = psutil.Process(session._connection.cluster.group._ranks._process.pid)
    return [top, *top.children(recursive=True)]


def script(code, *words, **options):
    """A new interpreter that has imported graphscope, and can import the tests' modules."""
    start = f"import os, sys; sys.path.append({str(Path(__file__).parent)!r}); import graphscope\n"
    command = [sys.executable, "-u", "-c", start + textwrap.dedent(code), *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


def printed_by(code, *words, **environment):
    with script(code, *words, env=os.environ | environment) as process:
        try:
            output = process.communicate(timeout=200)[0]
        finally:
            process.kill()
    assert process.returncode == 0, output
    return output.splitlines()


def wait_until(is_done, seconds=60):
    deadline = time.monotonic() + seconds
    while not is_done():
        assert time.monotonic() < deadline
        time.sleep(0.05)
