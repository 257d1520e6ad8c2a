"""What to read, and what reading gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import pyarrow as pa
import xxhash

from graphscope.io.storage.locations import Location
from graphscope.support.communicator import Communicator
from graphscope.support.progress import Progress

Field: TypeAlias = int | str
IdKind: TypeAlias = Literal["detect", "integer", "text"]
Locator: TypeAlias = Callable[[int], str]

MOST_COLUMNS = 1 << 14


@dataclass(frozen=True)
class TextOptions:
    """None stands for "detect it"."""

    delimiter: str | None = None
    header_row: bool | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_format: str | None = None


@dataclass(frozen=True)
class FileSource:
    name: str
    paths: tuple[Location, ...]
    filetype: str | None
    text: TextOptions
    layout: str | None = None


@dataclass(frozen=True)
class MemorySource:
    name: str
    table: pa.Table
    first_row: int = 0
    layout: str | None = None
    is_array: bool = False  # of two dimensions, so its rows may be something other than edges
    index_columns: int = 0  # at the table's end, from a DataFrame's named index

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
class Request:
    """The columns to read: one id field for vertices or two for edges, and the properties."""

    id_fields: tuple[Field | None, ...]
    properties: tuple[tuple[Field, pa.DataType | None], ...] | None
    id_kind: IdKind = "detect"
    directed: bool | None = True  # None if the source may decide
    joins_two_labels: bool = False
    has_vertices: bool = False  # whether the ends' labels were loaded from sources of their own

    @property
    def is_for_edges(self) -> bool:
        return len(self.id_fields) == 2

    @property
    def gives_ids(self) -> bool:
        return any(given is not None for given in self.id_fields)

    @property
    def wants_only_first_ends(self) -> bool:
        return self.properties == () and self.id_fields == (0, 1)

    def names(self) -> set[str]:
        fields = [*self.id_fields, *(name for name, _ in self.properties or ())]
        return {name for name in fields if isinstance(name, str)}

    def with_ids_first(self) -> Request:
        """For a table that we made ourselves from a format that says what the ids are."""
        fields = (at if given is None else given for at, given in enumerate(self.id_fields))
        return replace(self, id_fields=tuple(fields))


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


@dataclass(frozen=True)
class Direction:
    """What a source says of its edges' direction."""

    directed: bool
    evidence: str  # completes "... as the source's ___ says"
    # If so, an undirected edge is given its opposite in a directed graph. A table that only calls
    # itself undirected may list an edge once or twice.
    lists_each_once: bool = False


@dataclass
class Share:
    """One worker's rows of a source. Workers hold consecutive rows, with equal types."""

    ids: list[pa.ChunkedArray]  # uint32, int64 or large strings; never null
    id_names: list[str]
    properties: dict[str, pa.ChunkedArray]
    locate: Locator  # names the file and line of a row, for errors
    detected: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    flaws: dict[str, str] = field(default_factory=dict)  # by column: why numbers became text
    aliases: Mapping[str, str] = field(default_factory=dict)  # by column: a second name for it
    direction: Direction | None = None
    # For each id column, if the source says that the ids from 1 up to a number all exist.
    declared_vertices: Sequence[int] = ()
    vertices: Share | None = None  # if a source of edges lists its vertices too
    spare_id: str | None = None  # the first column, if another was taken as the id unasked
