"""Small read-only records of figures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class _Record(Mapping[str, Any]):
    """Its fields can be read as attributes or as keys."""

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return (item.name for item in fields(self))

    def __len__(self) -> int:
        return len(fields(self))


@dataclass(frozen=True)
class RunStats(_Record):
    """What a run cost. Messages and bytes are those that crossed between workers.

    `incremental` says whether `Context.update` started from the earlier result.
    """

    rounds: int
    messages: int
    bytes: int
    seconds: float
    incremental: bool = False


@dataclass(frozen=True)
class FragmentStats(_Record):
    """One fragment. An edge counts once for each of its ends at which it is stored here."""

    vertices: int
    mirrors: int
    edges: int
    crossing_edges: int


@dataclass(frozen=True)
class PartitionStats(_Record):
    """How a graph is spread over the workers.

    A balance is the largest fragment over the mean, so 1 is perfect. The replication factor is the
    mean number of copies of a vertex, mirrors included.
    """

    partitioner: str
    vertex_balance: float
    edge_balance: float
    crossing_edges: int
    replication_factor: float
    fragments: tuple[FragmentStats, ...]


def partition_stats(partitioner: str, replies: list[tuple[tuple[int, ...], int]]) -> PartitionStats:
    fragments = tuple(FragmentStats(*figures) for figures, _ in replies)
    ends_stored = replies[0][1]

    def total(name: str) -> int:
        return sum(fragment[name] for fragment in fragments)

    def balance(name: str) -> float:
        largest: int = max(fragment[name] for fragment in fragments)
        return largest * len(fragments) / total(name) if largest else 1.0

    return PartitionStats(
        partitioner,
        balance("vertices"),
        balance("edges"),
        total("crossing_edges") // ends_stored,
        1 + total("mirrors") / max(1, total("vertices")),
        fragments,
    )
