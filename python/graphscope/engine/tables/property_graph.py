"""A worker's share of a property graph, as immutable Arrow tables.

Each vertex and each edge is stored on exactly one worker: vertices with their directory range,
and edges where they were read. The fragment that algorithms run on is an index built from these.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import pyarrow as pa

from graphscope.engine.tables.directory import Directory
from graphscope.support.arrays import TEXT, Codes

Role = Literal["data", "id", "eid"]  # the last two are added by retain_oid and generate_eid


class Grouping:
    """Ties the vertices of a contracted graph to their members in the graph that it came from."""

    def __init__(
        self,
        origin: str,
        oid_type: str | None,
        label: str,
        members: Mapping[str, tuple[Directory, pa.Array]] | None = None,
    ) -> None:
        self.origin, self.oid_type = origin, oid_type  # of the members' graph
        self.label = label  # of the groups
        self.members = members or {}  # by label, the vertices in groups and their groups' ids

    def __reduce__(self) -> tuple[Any, ...]:
        """The members stay on their worker when settings go to the caller."""
        return Grouping, (self.origin, self.oid_type, self.label)


@dataclass(frozen=True)
class Settings:
    origin: str  # shared by all graphs that derive from one `g()`
    directed: bool
    oid_type: str | None  # "int32", "int64" or "string"; None until a source shows it
    oid_given: bool
    generate_eid: bool
    retain_oid: bool
    partitioner: str
    load_strategy: str
    directed_by: Literal["option", "default", "source"] = "option"
    groupings: tuple[Grouping, ...] = ()  # the contractions that led here, from the first
    vid_type: str = "uint64_t"  # only reported: local ids have 32 bits in any case

    @property
    def stored_id_type(self) -> pa.DataType:
        return TEXT if self.oid_type == "string" else pa.int64()

    def shown_ids(self, ids: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
        return ids.cast(pa.int32()) if self.oid_type == "int32" else ids

    def groupings_since(self, other: Settings) -> tuple[Grouping, ...] | None:
        """The contractions between the other graph and this one, or None if they are unrelated."""
        kin = [(own.origin, own.oid_type) for own in self.groupings] + [
            (self.origin, self.oid_type)
        ]
        wanted = other.origin, other.oid_type
        return self.groupings[kin.index(wanted) :] if wanted in kin else None


@dataclass(frozen=True)
class Column:
    id: int
    stored: pa.ChunkedArray  # integers may be narrower here than the property's type
    role: Role = "data"
    flaw: str | None = None  # the cell that made text of a column of numbers
    alias: str | None = None  # f2, if the name came from a comment that programs may not know of
    wider_type: pa.DataType | None = None
    # Columns that share it agree on every row that both have.
    identity: object = field(default_factory=object)

    @property
    def type(self) -> pa.DataType:
        return self.wider_type or self.stored.type

    @property
    def values(self) -> pa.ChunkedArray:
        return self.rows(slice(None))

    def rows(self, rows: slice) -> pa.ChunkedArray:
        return (
            self.stored[rows]
            if self.wider_type is None
            else self.stored[rows].cast(self.wider_type)
        )

    def with_values(self, values: pa.ChunkedArray) -> Column:
        return replace(self, stored=values, wider_type=None)


Columns = Mapping[str, Column]


def next_id(items: Mapping[str, Column | VertexLabel | EdgeLabel]) -> int:
    return max((item.id for item in items.values()), default=-1) + 1


def next_property_id(label: VertexLabel | EdgeLabel) -> int:
    """Never a dropped property's, or a program that reads that by its id would get another."""
    return max(next_id(label.columns), label.spent_ids)


@dataclass(frozen=True)
class VertexLabel:
    id: int
    directory: Directory
    columns: Columns
    inferred: bool  # made from the ends of edges, so more edges may add to it
    spare_id: str | None = None  # the source's first column, if another was taken as the id unasked
    spent_ids: int = 0  # properties have had the ids below it, though some may be dropped


@dataclass(frozen=True)
class Ends:
    """One end of each edge of a block, as codes into distinct ids of the label's vertices."""

    label: str
    codes: Codes
    ids: pa.Array


@dataclass(frozen=True)
class EdgeBlock:
    """The edges from one source, or those of them that are left."""

    sources: Ends
    targets: Ends
    load_strategy: str
    identity: object = field(default_factory=object)  # which it keeps if its ids change their type
    # A flag for each edge that the source gave this worker, or None if the block has them all.
    kept: pa.BooleanArray | None = None
    is_reversed: bool = False  # if its edges run against the source's

    def __len__(self) -> int:
        return len(self.sources.codes)


@dataclass(frozen=True)
class EdgeLabel:
    id: int
    blocks: tuple[EdgeBlock, ...]
    columns: Columns  # over all blocks, end to end
    spent_ids: int = 0  # as for a vertex label

    @cached_property
    def own_edges(self) -> int:
        """How many this worker holds."""
        return sum(len(block.sources.codes) for block in self.blocks)

    def spans(self) -> Iterator[tuple[EdgeBlock, slice]]:
        """Each block, with its rows of the columns."""
        start = 0
        for block in self.blocks:
            yield block, slice(start, start + len(block))
            start += len(block)


@dataclass
class TopologySlot:
    """Shared by graphs that differ only in their properties."""

    topology: Any = None  # a Topology, once one is built
    base: PropertyGraph | None = None  # until then, an earlier graph whose own may be reused


@dataclass(frozen=True)
class PropertyGraph:
    settings: Settings
    vertices: Mapping[str, VertexLabel] = field(default_factory=dict)
    edges: Mapping[str, EdgeLabel] = field(default_factory=dict)
    slot: TopologySlot = field(default_factory=TopologySlot)

    def blocks(self) -> list[EdgeBlock]:
        return [block for label in self.edges.values() for block in label.blocks]

    def directories(self) -> list[Directory]:
        return [label.directory for label in self.vertices.values()]

    def vertex_count(self) -> int:
        """On all workers together."""
        return sum(label.directory.total for label in self.vertices.values())

    def own_edges(self) -> int:
        """How many this worker holds."""
        return sum(label.own_edges for label in self.edges.values())

    def edge_rows(self) -> dict[str, slice]:
        """Each label's part of this worker's edges, which are those of all blocks end to end."""
        sizes = (label.own_edges for label in self.edges.values())
        ends = list(itertools.accumulate(sizes, initial=0))
        return dict(zip(self.edges, map(slice, ends, ends[1:]), strict=True))

    def detached(self) -> PropertyGraph:
        """The same tables, with no hold on the fragment."""
        return replace(self, slot=TopologySlot())

    def without_properties(self) -> PropertyGraph:
        return PropertyGraph(
            self.settings,
            {name: replace(label, columns={}) for name, label in self.vertices.items()},
            {name: replace(label, columns={}) for name, label in self.edges.items()},
        )

    def following(self, earlier: PropertyGraph) -> PropertyGraph:
        """The same tables, with a fragment that will be made from that of the earlier graph."""
        base = earlier.slot.base if earlier.slot.topology is None else earlier
        return replace(self, slot=TopologySlot(base=base))
