"""Stores a run's state between rounds. The round loop decides when. All methods are collective.

Each worker keeps its own files, so the folder may be on each host's own disk. A checkpoint is whole
when every worker has its part. State is by local id, so a checkpoint records the order of the
vertices, and a run resumes on a fragment in that order.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import xxhash
from numpy.typing import NDArray

from graphscope.errors import GSError
from graphscope.io.container import Format, Reader, Writer, rows_of
from graphscope.io.storage.locations import Location
from graphscope.support.communicator import Communicator
from graphscope.support.ranks import MAY_DIFFER

CHECKPOINT = Format("checkpoint", b"\x89GRAPEC\n", version=2)

Part = NDArray[np.uint8]
_NOTHING = np.empty(0, np.uint8)


@dataclass(frozen=True)
class Plan:
    folder: str = field(metadata=MAY_DIFFER)
    interval: int


class Saved(NamedTuple):
    """One worker's checkpoint. A part that the run does not have is empty."""

    app: Part = _NOTHING
    outer: Part = _NOTHING  # what a program keeps beyond the core's reach
    carried: Part = _NOTHING  # between phases
    order: NDArray[Any] = _NOTHING  # the placement's


class OuterState(NamedTuple):
    save: Callable[[], bytes] = bytes
    restore: Callable[[bytes], object] = bytes


def key_of(identity: Sequence[object]) -> str:
    return xxhash.xxh3_128_hexdigest(ascii(list(identity)).encode())


class Series:
    """The checkpoints under one key."""

    def __init__(self, folder: str, key: str, communicator: Communicator) -> None:
        self._key, self._communicator = key, communicator
        self._folder = os.path.join(folder, key, str(communicator.rank))
        self.warnings: list[str] = []

    def _rounds(self) -> list[int]:
        names = os.listdir(self._folder) if os.path.isdir(self._folder) else []
        return sorted(int(name) for name in names if re.fullmatch("[1-9][0-9]*", name))

    def _file(self, rounds: int) -> Location:
        return Location(os.path.join(self._folder, str(rounds)), is_durable=False)

    def _about(self, rounds: int) -> list[Any]:
        return [self._key, self._communicator.rank, rounds]

    def latest(self) -> Saved | None:
        everywhere = set.intersection(*map(set, self._communicator.all_gather(self._rounds())))
        for rounds in sorted(everywhere, reverse=True):
            try:
                saved, problem = self._read(rounds), None
            except GSError as error:
                problem = str(error)
            if (problem := self._communicator.first(problem)) is None:
                return saved
            self.warnings.append(f"a checkpoint was passed over: {problem}")
        return None

    def _read(self, rounds: int) -> Saved:
        with (location := self._file(rounds)).reading() as file:
            reader = Reader(location, file, CHECKPOINT, threads=1, may_map=False)
            if reader.content["of"] != self._about(rounds):
                raise reader.damaged("it belongs to another run")
            parts = reader.content["parts"]
            return Saved(*(reader.array(part, slice(0, rows_of(part))) for part in parts))

    def add(self, rounds: int, saved: Saved) -> None:
        with self._file(rounds).writing() as file:
            writer = Writer(file, CHECKPOINT, Communicator())
            writer.finish({"of": self._about(rounds), "parts": list(map(writer.array, saved))})
        self._communicator.barrier()
        # Files are not flushed to the disk, so the one before stays in case the power fails.
        for old in [earlier for earlier in self._rounds() if earlier < rounds][:-1]:
            with contextlib.suppress(FileNotFoundError):
                os.remove(self._file(old).path)

    def discard(self) -> None:
        self._communicator.barrier()
        shutil.rmtree(self._folder, ignore_errors=True)
        with contextlib.suppress(OSError):
            os.rmdir(os.path.dirname(self._folder))


class Checkpoints:
    """What the core's round loop calls: to resume from `saved`, and to add to the series."""

    def __init__(
        self, series: Series, interval: int, order: NDArray[Any] | None, saved: Saved
    ) -> None:
        self.interval, self.outer = interval, OuterState()
        self._series, self._saved = series, saved
        self._order = _NOTHING if order is None else order

    def take_carried(self) -> Part | None:
        return self._saved.carried if len(self._saved.carried) else None

    def take_app(self) -> Part | None:
        saved, self._saved = self._saved, Saved()
        if len(saved.app) == 0:
            return None
        self.outer.restore(saved.outer.tobytes())
        return saved.app

    def save(self, rounds: int, app: memoryview, carried: memoryview) -> None:
        parts = [np.frombuffer(part, np.uint8) for part in (app, self.outer.save(), carried)]
        self._series.add(rounds, Saved(parts[0], parts[1], parts[2], self._order))
