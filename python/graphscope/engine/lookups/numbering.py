"""A graph's tables with a number for each vertex, which serves look-ups without a fragment."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphscope.engine.tables.property_graph import Ends, PropertyGraph
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints


class Coded(NamedTuple):
    """A value for one end of each edge of a block."""

    by_code: NDArray[Any]
    codes: Codes

    def by_edge(self) -> NDArray[Any]:
        values: NDArray[Any] = arrays.take(self.by_code, self.codes)
        return values


class Numbering:
    """Numbers run by label, and then by id. A worker's rows are its labels' end to end."""

    def __init__(self, graph: PropertyGraph) -> None:
        self.graph = graph
        self.total = self.row_count = 0
        self.numbers: dict[str, slice] = {}  # of this worker's vertices
        self.rows: dict[str, slice] = {}
        for name, label in graph.vertices.items():
            first, count = self.total + label.directory.start, len(label.directory)
            self.numbers[name] = slice(first, first + count)
            self.rows[name] = slice(self.row_count, self.row_count + count)
            self.total += label.directory.total
            self.row_count += count

    def by_row(self) -> Ints:
        parts = (np.arange(own.start, own.stop) for own in self.numbers.values())
        return np.concatenate([np.empty(0, np.int64), *parts])

    def at_ends(self, by_row: Ints) -> Iterator[tuple[Coded, Coded]]:
        """The vertices' values at each block's sources and targets. Collective."""

        def coded(ends: Ends) -> Coded:
            own = by_row[self.rows[ends.label]]
            lookup = self.graph.vertices[ends.label].directory.find(ends.ids)
            return Coded(lookup.fetch(own if len(own) else np.zeros(1, own.dtype)), ends.codes)

        for block in self.graph.blocks():
            yield coded(block.sources), coded(block.targets)

    def degrees(self) -> tuple[Ints, Ints]:
        """By row, how often each vertex is a source, and how often a target. Collective."""
        degrees = np.zeros(self.row_count, np.int64), np.zeros(self.row_count, np.int64)
        for block in self.graph.blocks():
            for totals, ends in zip(degrees, (block.sources, block.targets), strict=True):
                counts = np.bincount(ends.codes, minlength=len(ends.ids))
                used = np.flatnonzero(counts)
                lookup = self.graph.vertices[ends.label].directory.find(arrays.take(ends.ids, used))
                lookup.add_to(totals[self.rows[ends.label]], counts[used])
        return degrees

    def pairs(self) -> Ints:
        """Each of this worker's edges as source * total + target, either way round alike if the
        graph is undirected. Collective."""
        parts = [np.empty(0, np.int64)]
        for ends in self.at_ends(self.by_row()):
            sources, targets = (own.by_edge() for own in ends)
            if not self.graph.settings.directed:
                sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
            parts.append(sources * self.total + targets)
        return np.concatenate(parts)
