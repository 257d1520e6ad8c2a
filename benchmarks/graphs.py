"""The benchmark graphs, generated on first use."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

import graphscope
from benchmarks.generators import GENERATORS, from_file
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
    file: Path | None = None  # of a real graph, whose name is its kind

    @property
    def name(self) -> str:
        if self.file or self == self.plain:
            return f"{self.kind}{'' if self.file else self.scale}"
        ids = "" if self.ids == "dense" else f"-{self.ids}"
        return f"{self.kind}{self.scale}{ids}{'-directed' * self.directed}"

    @property
    def plain(self) -> BenchGraph:
        return replace(self, directed=self.kind == "web", ids="dense")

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
            return from_file(self.file) if self.file else GENERATORS[self.kind](self.scale, 1)
        *ends, weights = self._dense_columns()
        ids = pa.array(self.spelled(np.arange(1 << self.scale)))
        return pa.table([*map(ids.take, ends), weights], ["src", "dst", "weight"])

    def _dense_columns(self) -> tuple[Any, Any, Any]:
        sources, targets, weights = (column.to_numpy() for column in self.plain.table().columns)
        if self.directed == self.plain.directed:
            return sources, targets, weights
        # Generated edges all run from the lesser id. A road gets both ways, or it leads nowhere.
        if self.kind == "road":
            return np.r_[sources, targets], np.r_[targets, sources], np.r_[weights, weights]
        turned = np.arange(len(sources)) % 2 == 0
        return np.where(turned, targets, sources), np.where(turned, sources, targets), weights

    @property
    def edge_list(self) -> Path:
        """The same edges with spaces and no header, as native peers read them.

        GAP's weights are integers, so real ones are given in thousandths.
        """
        path = self.folder / f"{self.name}.wel"
        if not path.exists():
            table = self.table()
            if pa.types.is_floating(table["weight"].type):
                whole = np.ceil(table["weight"].to_numpy() * 1000).astype(np.int64)
                table = table.set_column(2, "weight", pa.array(whole))
            write_table(table, locate(path), CsvOptions(False, " "))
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
    def sources(self) -> list[int | str]:
        """Ends of edges from the middle of the file, and from around that."""
        ends = self.plain.table()["src"]
        chosen = [ends[len(ends) * share // 6].as_py() for share in (3, 1, 5, 2, 4)]
        return self.spelled(np.array(chosen)).tolist()

    @property
    def source(self) -> int | str:
        return self.sources[0]

    def load(self, session: graphscope.Session | None = None, **options: Any) -> graphscope.Graph:
        return (session or graphscope).load_from(self.csv, directed=self.directed, **options)


def all_kinds(scale: int, folder: Path) -> list[BenchGraph]:
    return [BenchGraph(kind, scale, folder).plain for kind in GENERATORS]


def real_graphs(paths: Iterable[Path], folder: Path) -> list[BenchGraph]:
    return [BenchGraph(path.name.partition(".")[0], 0, folder, file=path) for path in paths]
