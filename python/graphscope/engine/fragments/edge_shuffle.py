"""Brings each fragment the edges that touch its inner vertices, and later their properties.

Edges travel in batches, so that a worker never holds much more than its own. A fragment numbers
its edges in the order in which they were loaded, whatever the number of workers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.placement import fragment_of
from graphscope.engine.tables.property_graph import EdgeBlock
from graphscope.engine.tables.routing import Route, concatenate
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints
from graphscope.support.communicator import Communicator

Rows = TypeVar("Rows")
ByCode = Sequence[tuple[Ints, Ints]]  # for each block, a value by source code and by target code
Router = Callable[[Codes, Codes, int], list[Codes]]  # from edges to the rows that each worker needs
BATCH_EDGES = 1 << 18


class FragmentEdges(NamedTuple):
    dictionaries: list[Ints]  # of addresses
    chunks: list[tuple[Codes, Codes, int, int]]  # sources, targets and their dictionaries
    by_block: list[int]  # how many edges came from each block


def to_owners(addresses: ByCode, at_source: bool, at_target: bool) -> list[Router]:
    """Edges go to the owners of their sources, of their targets, or of both."""
    nowhere = np.empty(0, np.uint16)

    def router(sources: Ints, targets: Ints) -> Router:
        owners = (
            fragment_of(sources) if at_source else nowhere,
            fragment_of(targets) if at_target else nowhere,
        )
        return lambda source_codes, target_codes, workers: _core.route_edges(
            source_codes, target_codes, *owners, workers
        )

    return [router(*pair) for pair in addresses]


def to_lesser_ends(addresses: ByCode, degrees: ByCode) -> list[Router]:
    """Each edge goes to the master of its end of lower degree, so that it is hubs that are cut.

    This is degree-based hashing (Xie, Yan, Li and Zhang, NeurIPS 2014).
    """

    def router(ends: tuple[Ints, Ints], end_degrees: tuple[Ints, Ints]) -> Router:
        # On a tie, the scrambled address decides, or the first workers would get more.
        sources, targets = (
            np.minimum(degree, 1 << 30) << 32
            | (address * 40503 & 0xFFFF) << 16
            | fragment_of(address)
            for address, degree in zip(ends, end_degrees, strict=True)
        )

        def route(source_codes: Codes, target_codes: Codes, workers: int) -> list[Codes]:
            chosen = (np.minimum(sources[source_codes], targets[target_codes]) & 0xFFFF).astype(
                np.uint32
            )
            itself = np.arange(workers, dtype=np.uint16)
            return _core.route_edges(chosen, chosen, itself, itself, workers)

        return route

    return list(map(router, addresses, degrees))


class EdgeShuffle:
    """There is a router for each block, unless there is one worker. All methods are collective."""

    def __init__(
        self, communicator: Communicator, blocks: Sequence[EdgeBlock], routers: Sequence[Router]
    ) -> None:
        self._communicator, self._blocks, self._routers = communicator, blocks, routers

    def edges(self, addresses: ByCode, inner_count: int) -> FragmentEdges:
        if self._communicator.size == 1:
            return FragmentEdges(
                [dictionary for pair in addresses for dictionary in pair],
                [
                    (b.sources.codes, b.targets.codes, 2 * at, 2 * at + 1)
                    for at, b in enumerate(self._blocks)
                ],
                [len(block) for block in self._blocks],
            )
        codes = _core.AddressCodes(self._communicator.rank, inner_count)
        chunks, by_block = [], []
        for at, block in enumerate(self._blocks):
            by_sender: list[list[Any]] = [[] for _ in range(self._communicator.size)]
            for batch, rows in self._batches(at):
                sources, targets = (
                    self._exchange(arrays.take(dictionary, ends.codes[batch]), rows)
                    for ends, dictionary in zip(
                        (block.sources, block.targets), addresses[at], strict=True
                    )
                )
                for received, source, target in zip(by_sender, sources, targets, strict=True):
                    received.append((codes.encode(source), codes.encode(target), 0, 0))
            chunks += [chunk for received in by_sender for chunk in received]
            by_block.append(sum(len(chunk[0]) for received in by_sender for chunk in received))
        return FragmentEdges([codes.dictionary()], chunks, by_block)

    def column(self, values: Rows) -> Rows:
        """From a value for each edge that was loaded here to one for each of the fragment's."""
        if self._communicator.size == 1:
            return values
        column: Any = values
        parts, start = [column[:0]], 0
        for at, block in enumerate(self._blocks):
            own = column[start : start + len(block)]
            batches = [self._exchange(own[batch], rows) for batch, rows in self._batches(at)]
            parts += [part for from_sender in zip(*batches, strict=True) for part in from_sender]
            start += len(block)
        joined: Rows = concatenate(parts)
        return joined

    def sum_back(self, by_edge: NDArray[Any]) -> NDArray[Any]:
        """The reverse of `column`. The values that fragments have for one edge are added."""
        communicator = self._communicator
        if communicator.size == 1:
            return by_edge
        totals = np.zeros(sum(map(len, self._blocks)), by_edge.dtype)
        origins = self.column(np.arange(len(totals)) * communicator.size + communicator.rank)
        route = Route(communicator, origins % communicator.size)
        np.add.at(totals, route.send(origins // communicator.size), route.send(by_edge))
        return totals

    def _batches(self, at: int) -> Iterator[tuple[slice, list[Codes]]]:
        """Each batch of a block, with the rows of it that each worker needs."""
        block, communicator = self._blocks[at], self._communicator
        for begin in range(0, int(communicator.all_gather_counts(len(block)).max()), BATCH_EDGES):
            batch = slice(begin, begin + BATCH_EDGES)
            sources, targets = block.sources.codes[batch], block.targets.codes[batch]
            yield batch, self._routers[at](sources, targets, communicator.size)

    def _exchange(self, values: Any, rows: list[Codes]) -> list[Any]:
        return self._communicator.exchange_columns([arrays.take(values, part) for part in rows])
