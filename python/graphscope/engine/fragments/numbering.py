"""Numbers a graph's vertices across its labels, and ties the ends of its edges to them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.tables.directory import Lookup
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator


def label_rows(graph: PropertyGraph) -> dict[str, slice]:
    """A worker's "rows" are its directory ranges of all labels, end to end."""
    rows, start = {}, 0
    for name, label in graph.vertices.items():
        rows[name] = slice(start, start + len(label.directory))
        start += len(label.directory)
    return rows


def join_rows(parts: Iterable[NDArray[Any]], dtype: Any) -> NDArray[Any]:
    parts = list(parts)
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0, dtype), *parts])


class Numbering:
    """Collective, and needed only while a fragment is built."""

    def __init__(self, graph: PropertyGraph, communicator: Communicator) -> None:
        self.graph = graph
        self.communicator = communicator
        self.rows = label_rows(graph)
        self.row_count = sum(len(label.directory) for label in graph.vertices.values())
        self.total = graph.vertex_count()
        self.blocks = graph.blocks()

    @cached_property
    def _lookups(self) -> list[dict[str, Lookup]]:
        # Both ends of a block share one array of ids when they have the same label.
        return [
            {
                label: self.graph.vertices[label].directory.find(ends.ids)
                for label, ends in {e.label: e for e in (block.sources, block.targets)}.items()
            }
            for block in self.blocks
        ]

    @cached_property
    def ordinals(self) -> Ints:
        """For each row, its position among all vertices by label and then id."""
        parts, base = [], 0
        for label in self.graph.vertices.values():
            start = base + label.directory.start
            parts.append(np.arange(start, start + len(label.directory)))
            base += label.directory.total
        return join_rows(parts, np.int64)

    @cached_property
    def degrees(self) -> Ints:
        """For each row, its in- plus out-degree."""
        degrees = np.zeros(self.row_count, np.int64)
        for block, lookups in zip(self.blocks, self._lookups, strict=True):
            for ends in (block.sources, block.targets):
                counts = _core.count_codes(ends.codes, len(ends.ids))
                lookups[ends.label].add_to(degrees[self.rows[ends.label]], counts)
        return degrees

    def release(self) -> None:
        """Frees its arrays. It can't be used afterwards."""
        for name in ("_lookups", "ordinals", "degrees"):
            vars(self).pop(name, None)

    def by_code(self, by_row: NDArray[Any]) -> list[tuple[NDArray[Any], NDArray[Any]]]:
        """For each block of edges, the value of each source code and of each target code."""
        pairs = []
        for block, lookups in zip(self.blocks, self._lookups, strict=True):
            values = {name: found.fetch(by_row[self.rows[name]]) for name, found in lookups.items()}
            pairs.append((values[block.sources.label], values[block.targets.label]))
        return pairs
