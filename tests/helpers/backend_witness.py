"""A pytest plugin for NetworkX's suite. It lists the served functions that ran on the engine."""

import dataclasses
import os
from collections.abc import Iterator
from pathlib import Path

from graphscope.api.connection import Connection
from graphscope.engine import graph_commands
from graphscope.engine.runs.kernels import run_kernel
from graphscope.networkx_backend import functions  # noqa: F401
from graphscope.networkx_backend.registry import SERVED

running, witnessed, create = [], set(), Connection.create


def noting_create(self, command, *arguments):
    made = create(self, command, *arguments)
    is_work = command is run_kernel or (
        command is graph_commands.add_edges and running == ["from_pandas_edgelist"]
    )
    witnessed.update(running[-1:] * is_work)
    return made


def within(name, work, *arguments, **keywords):
    running.append(name)
    try:
        return work(*arguments, **keywords)
    finally:
        running.pop()


def watched(name, function):
    def items(iterator):
        while (item := within(name, next, iterator, items)) is not items:
            yield item

    def call(*arguments, **keywords):
        result = within(name, function, *arguments, **keywords)
        return items(result) if isinstance(result, Iterator) else result

    return call


def pytest_configure():
    Connection.create = noting_create
    for name, own in SERVED.items():
        SERVED[name] = dataclasses.replace(own, function=watched(name, own.function))


def pytest_sessionfinish():
    Path(os.environ["WITNESSED"]).write_text("\n".join(sorted(witnessed)))
