"""The benchmark graphs, generated on first use."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

import graphscope
from graphscope.io.generators import GENERATORS
from graphscope.io.locations import locate
from graphscope.io.writing import write_table


@dataclass(frozen=True)
class BenchGraph:
    kind: str
    scale: int
    folder: Path

    @property
    def name(self) -> str:
        return f"{self.kind}{self.scale}"

    @property
    def csv(self) -> Path:
        path = self.folder / f"{self.name}.csv"
        if not path.exists():
            write_table(GENERATORS[self.kind](self.scale, 1), locate(path))
        return path

    @property
    def edge_list(self) -> Path:
        """The same edges with spaces and no header, as native peers read them."""
        path = self.folder / f"{self.name}.wel"
        if not path.exists():
            write_table(self.table(), locate(path), header_row=False, delimiter=" ")
        return path

    def table(self) -> pa.Table:
        return csv.read_csv(self.csv)

    def dense_edges(self) -> tuple[Any, Any, Any, Any]:
        """The ascending ids, and the edges' sources, targets and weights by position in them."""
        sources, targets, weights = (column.to_numpy() for column in self.table().columns)
        present = np.bincount(np.concatenate([sources, targets])) > 0
        position = np.cumsum(present) - 1
        return np.flatnonzero(present), position[sources], position[targets], weights

    @cached_property
    def source(self) -> int:
        """An end of the edge in the middle of the file."""
        sources = self.table()["src"]
        return int(sources[len(sources) // 2].as_py())

    def load(self, session: graphscope.Session | None = None, **options: Any) -> graphscope.Graph:
        return (session or graphscope).load_from(self.csv, directed=False, **options)
