"""Stores a run's state between rounds. The round loop decides when. All methods are collective.

Each worker keeps its own files, so the folder may be on each host's own disk. A checkpoint is whole
when every worker has its part.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import xxhash
from numpy.typing import NDArray

from graphscope.engine.fragments.cut import Cut
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.errors import GSError
from graphscope.io.container import Format, Reader, Writer, rows_of
from graphscope.io.storage.locations import Location
from graphscope.support import arrays, packing
from graphscope.support.communicator import Communicator
from graphscope.support.ranks import MAY_DIFFER

CHECKPOINT = Format("checkpoint", b"\x89GRAPEC\n", version=1)


@dataclass(frozen=True)
class Plan:
    folder: str = field(metadata=MAY_DIFFER)
    interval: int


class OuterState(NamedTuple):
    """What a program keeps beyond the core's reach."""

    save: Callable[[], bytes] = bytes
    restore: Callable[[bytes], object] = bytes


class Checkpoints:
    def __init__(
        self,
        plan: Plan,
        graph: PropertyGraph,
        cut: Cut,
        app: Iterable[object],
        properties: Collection[str] | None = None,
    ) -> None:
        """The reprs of `app` identify it and its parameters. It reads `properties`, or any."""
        self.interval, self.outer = plan.interval, OuterState()
        self.warnings: list[str] = []
        self._communicator = cut.communicator
        mine = _fingerprint(graph, cut, properties)
        identity = [*app, *self._communicator.all_gather(mine)]
        self._key = xxhash.xxh3_128_hexdigest(ascii(identity).encode())
        self._folder = os.path.join(plan.folder, self._key, str(self._communicator.rank))

    def _rounds(self) -> list[int]:
        names = os.listdir(self._folder) if os.path.isdir(self._folder) else []
        return sorted(int(name) for name in names if re.fullmatch("[1-9][0-9]*", name))

    def _file(self, rounds: int) -> Location:
        return Location(os.path.join(self._folder, str(rounds)), is_durable=False)

    def _about(self, rounds: int) -> list[Any]:
        return [self._key, self._communicator.rank, rounds]

    def latest(self) -> NDArray[np.uint8] | None:
        everywhere = set.intersection(*map(set, self._communicator.all_gather(self._rounds())))
        for rounds in sorted(everywhere, reverse=True):
            try:
                (core, outer), problem = self._read(rounds), None
            except GSError as error:
                problem = str(error)
            if (problem := self._communicator.first(problem)) is None:
                self.outer.restore(outer.tobytes())
                return core
            self.warnings.append(f"a checkpoint was passed over: {problem}")
        return None

    def _read(self, rounds: int) -> list[NDArray[np.uint8]]:
        with (location := self._file(rounds)).reading() as file:
            reader = Reader(location, file, CHECKPOINT, threads=1, may_map=False)
            if reader.content["of"] != self._about(rounds):
                raise reader.damaged("it belongs to another run")
            parts = reader.content["parts"]
            return [reader.array(part, slice(0, rows_of(part))) for part in parts]

    def save(self, rounds: int, core: memoryview) -> None:
        parts = [np.frombuffer(part, np.uint8) for part in (core, self.outer.save())]
        with self._file(rounds).writing() as file:
            writer = Writer(file, CHECKPOINT, Communicator())
            writer.finish({"of": self._about(rounds), "parts": list(map(writer.array, parts))})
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


def finish(checkpoints: Checkpoints | None) -> list[str]:
    """Removes those of a run that has succeeded, and returns any warnings about them."""
    if checkpoints is None:
        return []
    checkpoints.discard()
    return checkpoints.warnings


def _fingerprint(graph: PropertyGraph, cut: Cut, properties: Collection[str] | None) -> bytes:
    """Of all that a run can read on this worker."""
    digest = xxhash.xxh3_128(ascii((graph.settings.directed, cut.edges_by_block)).encode())

    def add(name: object, values: Any) -> None:
        digest.update(ascii((name, len(values))).encode())
        if isinstance(values, np.ndarray):
            return digest.update(np.ascontiguousarray(values).data)
        digest.update(str(values.type).encode())
        is_plain = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
        if is_plain and not values.null_count:
            for chunk in arrays.chunked(values).chunks:
                digest.update(arrays.to_numpy(chunk).data)
        else:
            digest.update(packing.table_bytes(pa.Table.from_arrays([values], [""])))

    for name, vertices in graph.vertices.items():
        add((name, vertices.id), vertices.directory.ids)
    reads_edges = False
    for labels in (graph.vertices, graph.edges):
        for name, label in labels.items():
            add((name, label.id), np.empty(0))
            for key, column in label.columns.items():
                if properties is None or key in properties:
                    add((key, column.id), column.values)
                    reads_edges |= labels is graph.edges
    add("addresses", cut.placement.addresses)
    add("mirrors", cut.fragment.outer_addresses)
    for side, lists in enumerate(cut.fragment.lists):
        for part in (lists or ())[: 3 if reads_edges or properties is None else 2]:
            add(side, part)
    return digest.digest()
