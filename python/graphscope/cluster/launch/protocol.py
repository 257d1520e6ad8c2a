"""The messages between the caller and the workers that it launched, besides `Status`.

A worker also sends None now and then, as a sign of life.
"""

from __future__ import annotations

from typing import NamedTuple

from graphscope.cluster.outcomes import Outcome
from graphscope.engine.worker import Command


class Greeting(NamedTuple):
    rank: int
    size: int
    host: str
    pid: int
    threads: int


class Order(NamedTuple):
    number: int
    command: Command


class Response(NamedTuple):
    number: int
    outcome: Outcome


class Release(NamedTuple):
    key: int


class Cancel(NamedTuple):
    number: int  # of the order
