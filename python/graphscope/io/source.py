"""What to read, and what reading gives back."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import pyarrow as pa
import xxhash

from graphscope.errors import InvalidArgumentError, InvalidDataError, UnknownNameError
from graphscope.io.locations import Location
from graphscope.support.communicator import Communicator
from graphscope.support.progress import Progress
from graphscope.support.wording import counted, listed, unknown

Field: TypeAlias = int | str
IdKind: TypeAlias = Literal["detect", "integer", "text"]
Locator: TypeAlias = Callable[[int], str]

SOURCE_NAMES = frozenset({"source", "src", "from", "sourceid", "srcid", "fromid", "fromnodeid"})
TARGET_NAMES = frozenset(
    {"target", "dst", "dest", "destination", "to", "targetid", "dstid", "toid", "tonodeid"}
)


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


@dataclass(frozen=True)
class TextOptions:
    """None stands for "detect it"."""

    delimiter: str | None = None
    header_row: bool | None = None
    encoding: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class FileSource:
    name: str
    paths: tuple[Location, ...]
    filetype: str
    text: TextOptions


@dataclass(frozen=True)
class MemorySource:
    name: str
    table: pa.Table
    first_row: int = 0

    def share(self, rank: int, size: int) -> MemorySource:
        begin, end = share_of(len(self.table), rank, size)
        return replace(self, table=self.table.slice(begin, end - begin), first_row=begin)

    def stamp(self) -> int:
        """The table may share its memory with the user's arrays, which can change."""
        digest = xxhash.xxh3_64()
        for chunk in (chunk for column in self.table.columns for chunk in column.chunks):
            parts = [chunk, chunk.dictionary] if pa.types.is_dictionary(chunk.type) else [chunk]
            for buffer in filter(None, (buffer for part in parts for buffer in part.buffers())):
                digest.update(buffer)
        return digest.intdigest()

    def __str__(self) -> str:
        return self.name


Source: TypeAlias = FileSource | MemorySource


def share_of(count: int, rank: int, size: int) -> tuple[int, int]:
    return count * rank // size, count * (rank + 1) // size


@dataclass(frozen=True)
class Reader:
    """The worker that is reading."""

    communicator: Communicator
    threads: int
    progress: Progress


@dataclass(frozen=True)
class Wanted:
    """A column to keep as a property, and the type to give it, if any."""

    position: int
    name: str
    type: pa.DataType | None


@dataclass(frozen=True)
class Request:
    """The columns to read: one id field for vertices or two for edges, and the properties."""

    id_fields: tuple[Field | None, ...]
    properties: tuple[tuple[Field, pa.DataType | None], ...] | None
    id_kind: IdKind = "detect"
    directed: bool = True
    joins_two_labels: bool = False

    def names(self) -> set[str]:
        fields = [*self.id_fields, *(name for name, _ in self.properties or ())]
        return {name for name in fields if isinstance(name, str)}

    def id_positions(self, names: Sequence[str], source: str) -> list[int]:
        if len(names) < len(self.id_fields):
            raise InvalidDataError(
                f"{source} has {counted(len(names), 'column')} ({listed(names)}), but edges need "
                "a source and a target column; for a text file, check Loader(delimiter=...)"
            )
        fields = self.id_fields
        if fields == (None, None):
            fields = _ends_by_name(names) or fields
        positions = [
            _position(default if given is None else given, names, source)
            for default, given in enumerate(fields)
        ]
        if len(set(positions)) < len(positions):
            raise InvalidArgumentError(
                f"src_field and dst_field are both the column {names[positions[0]]!r} of {source}; "
                "name two different columns"
            )
        return positions

    def wanted(self, names: Sequence[str], source: str) -> list[Wanted]:
        if self.properties is None:
            ids = self.id_positions(names, source)
            pairs = [(at, None) for at in range(len(names)) if at not in ids]
        else:
            pairs = [(_position(name, names, source), kind) for name, kind in self.properties]
        wanted = [Wanted(at, names[at], kind) for at, kind in pairs]
        if len({column.name for column in wanted}) < len(wanted):
            raise InvalidArgumentError(
                f"properties names a column of {source} twice: {listed(c.name for c in wanted)}"
            )
        return wanted


def _ends_by_name(names: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if their names leave no doubt."""
    sources = [at for at, name in enumerate(names) if plain_name(name) in SOURCE_NAMES]
    targets = [at for at, name in enumerate(names) if plain_name(name) in TARGET_NAMES]
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def _position(given: Field, names: Sequence[str], source: str) -> int:
    if isinstance(given, str):
        if given not in names:
            raise unknown("column", given, names, f"in {source}")
        return names.index(given)
    if not 0 <= given < len(names):
        raise UnknownNameError(
            f"there is no column {given} in {source}; positions run from 0 to {len(names) - 1} "
            f"({listed(names)})"
        )
    return given


def distinct_names(names: Sequence[str]) -> list[str]:
    """Fills in missing column names as f0, f1, ... and numbers repeated ones as x, x.1, ..."""
    result: dict[str, None] = {}
    for position, name in enumerate(names):
        candidate = base = name or f"f{position}"
        repeat = 0
        while candidate in result:
            repeat += 1
            candidate = f"{base}.{repeat}"
        result[candidate] = None
    return list(result)


@dataclass
class Share:
    """One worker's rows of a source. Workers hold consecutive rows, with equal types."""

    ids: list[pa.ChunkedArray]  # uint32, int64 or large strings; never null
    id_names: list[str]
    properties: dict[str, pa.ChunkedArray]
    locate: Locator  # names the file and line of a row, for errors
    detected: dict[str, str] = field(default_factory=dict)
    flaws: dict[str, str] = field(default_factory=dict)  # by column: why numbers became text
    # For each id column, if the source says that the ids from 1 up to a number all exist.
    declared_vertices: Sequence[int] = ()
