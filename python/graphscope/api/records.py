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
    """What a run cost. Messages and bytes are those that crossed between workers."""

    rounds: int
    messages: int
    bytes: int
    seconds: float
