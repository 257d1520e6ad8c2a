"""The benchmark graphs, generated on first use."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

import graphscope
from graphscope.io.generators import GENERATORS
from graphscope.io.output.writing import CsvOptions, write_table
from graphscope.io.storage.locations import locate

# Both keep the ids' order, so vertices are numbered alike and only the ids' cost differs.
_SPELLINGS = {
    "sparse": lambda ids: ids * 1_000_003_007,
    "string": lambda ids: np.char.add("user-", np.char.zfill(ids.astype(str), 8)),
}


@dataclass(frozen=True)
class BenchGraph:
    kind: str
    scale: int
    folder: Path
    directed: bool = False
    ids: str = "dense"  # or a key of _SPELLINGS

    @property
    def name(self) -> str:
        ids = "" if self.ids == "dense" else f"-{self.ids}"
        return f"{self.kind}{self.scale}{ids}{'-directed' * self.directed}"

    @property
    def plain(self) -> BenchGraph:
        return replace(self, directed=False, ids="dense")

    def spelled(self, dense_ids: Any) -> Any:
        return dense_ids if self.ids == "dense" else _SPELLINGS[self.ids](dense_ids)

    @property
    def csv(self) -> Path:
        path = self.folder / f"{self.name}.csv"
        if not path.exists():
            write_table(self._generate(), locate(path))
        return path

    def _generate(self) -> pa.Table:
        if self == self.plain:
            return GENERATORS[self.kind](self.scale, 1)
        *ends, weights = self._dense_columns()
        ids = pa.array(self.spelled(np.arange(1 << self.scale)))
        return pa.table([*map(ids.take, ends), weights], ["src", "dst", "weight"])

    def _dense_columns(self) -> tuple[Any, Any, Any]:
        sources, targets, weights = (column.to_numpy() for column in self.plain.table().columns)
        if not self.directed:
            return sources, targets, weights
        # Generated edges all run from the lesser id. A road gets both ways, or it leads nowhere.
        if self.kind == "road":
            return np.r_[sources, targets], np.r_[targets, sources], np.r_[weights, weights]
        turned = np.arange(len(sources)) % 2 == 0
        return np.where(turned, targets, sources), np.where(turned, sources, targets), weights

    @property
    def edge_list(self) -> Path:
        """The same edges with spaces and no header, as native peers read them."""
        path = self.folder / f"{self.name}.wel"
        if not path.exists():
            write_table(self.table(), locate(path), CsvOptions(False, " "))
        return path

    def table(self) -> pa.Table:
        return csv.read_csv(self.csv)

    def dense_edges(self) -> tuple[Any, Any, Any, Any]:
        """The ascending ids, and the edges' sources, targets and weights by position in them."""
        sources, targets, weights = self._dense_columns()
        present = np.bincount(np.concatenate([sources, targets])) > 0
        position = np.cumsum(present, dtype=np.int32) - 1
        return self.spelled(np.flatnonzero(present)), position[sources], position[targets], weights

    @cached_property
    def source(self) -> int | str:
        """An end of the edge in the middle of the file."""
        sources = self.plain.table()["src"]
        middle = sources[len(sources) // 2].as_py()
        return self.spelled(np.array([middle])).item()

    def load(self, session: graphscope.Session | None = None, **options: Any) -> graphscope.Graph:
        return (session or graphscope).load_from(self.csv, directed=self.directed, **options)
