"""Brings the edges between each pair of vertices to one worker, and aggregates them there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.cutting.filtering import Flags, fetched_by_code, filtered, kept_rows
from graphscope.engine.tables.columns import narrowed
from graphscope.engine.tables.property_graph import (
    Column,
    EdgeLabel,
    PropertyGraph,
    next_property_id,
)
from graphscope.engine.tables.routing import Route, concatenate
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.arrays import Codes, Ints, compress, flags_of
from graphscope.support.communicator import Communicator

AGGREGATES = ("first", "last", "sum", "min", "max", "mean")
MOST_NUMBERS = 2**32 - 1  # two of them make a key

Aggregates = Mapping[str, Mapping[str, str]]  # by edge label and property


def numbered_ends(
    graph: PropertyGraph, label: EdgeLabel, numbers: Mapping[str, Codes]
) -> tuple[Codes, Codes]:
    """From a number for each vertex, those of each edge's source and target. Collective."""
    pairs = [*zip(label.blocks, fetched_by_code(graph, label.blocks, numbers), strict=True)]
    return (
        concatenate([arrays.take(own[0], block.sources.codes) for block, own in pairs]),
        concatenate([arrays.take(own[1], block.targets.codes) for block, own in pairs]),
    )


def refuse_too_many(count: int, what: str) -> None:
    if count >= MOST_NUMBERS:
        raise InvalidArgumentError(
            f"edges can be merged among up to {MOST_NUMBERS - 1:,} {what}, and there are "
            f"{count:,}; take a subgraph first"
        )


class Bundles:
    """The wanted edges of a label, by pair. Values go in by edge and come out by bundle.

    A bundle ends up where its first edge is, and in that edge's order. All methods are collective.
    """

    def __init__(
        self,
        label: EdgeLabel,
        ends: tuple[Codes, Codes],
        wanted: Flags,
        is_directed: bool,
        communicator: Communicator,
    ) -> None:
        self._wanted = wanted
        high, low = (compress(own, wanted) for own in ends)
        if not is_directed:
            high, low = np.minimum(high, low), np.maximum(high, low)
        keys = high.astype(np.uint64) << np.uint64(32) | low
        if communicator.size == 1:
            self._route, self._order = Route(communicator, keys), _core.sort_order(keys)
        else:
            mixed = keys * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)
            self._route = Route(communicator, mixed.astype(np.int64) % communicator.size)
            keys = self._route.send(keys)
            # Rows arrive by sender, and the order of loading is by block and then by sender.
            sizes = [len(block) for block in label.blocks]
            blocks = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)
            loaded = _core.sort_order(self._route.send(compress(blocks, wanted)).astype(np.uint64))
            self._order = arrays.take(loaded, _core.sort_order(arrays.take(keys, loaded)))
        keys = arrays.take(keys, self._order)
        is_start = np.ones(len(keys), np.bool_)
        is_start[1:] = keys[1:] != keys[:-1]
        self._starts = np.flatnonzero(is_start)
        self._sizes: Ints = np.diff(self._starts, append=len(keys))

        received = arrays.take(self._order, self._starts)
        is_first = np.zeros(len(keys), np.bool_)
        is_first[received] = True
        self._bundle_of_first = np.zeros(len(keys), np.uint32)
        self._bundle_of_first[received] = np.arange(len(received), dtype=np.uint32)
        self._is_first = self._route.reply(is_first)
        self._communicator = communicator
        self.firsts: Flags = np.zeros(len(wanted), np.bool_)  # for each edge of the label
        self.firsts[wanted] = self._is_first

    def _returned(self, by_bundle: pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
        if self._communicator.size == 1:
            rows = compress(self._bundle_of_first, self._is_first)
            return arrays.chunked(arrays.take(by_bundle, rows))
        by_edge = arrays.chunked(arrays.take(by_bundle, self._bundle_of_first))
        return kept_rows(self._route.reply(by_edge), self._is_first)

    def counts(self) -> pa.ChunkedArray:
        return self._returned(arrays.to_arrow(self._sizes))

    def merged(self, name: str, column: Column, how: str) -> Column:
        if how == "first":
            return replace(column, stored=kept_rows(column.stored, self.firsts))
        received = self._route.send(kept_rows(column.values, self._wanted))
        ordered = arrays.take(arrays.one_chunk(received), self._order)
        if how == "last":
            values = arrays.take(ordered, self._starts + self._sizes - 1)
        else:
            values = self._reduced(name, ordered, how)
        return replace(column.with_values(self._returned(values)), identity=object())

    def _reduced(self, name: str, ordered: pa.Array, how: str) -> pa.Array | pa.ChunkedArray:
        if pa.types.is_integer(ordered.type) or pa.types.is_floating(ordered.type):
            return self._reduced_numbers(name, ordered, how)
        bundles = np.repeat(np.arange(len(self._starts), dtype=np.uint32), self._sizes)
        table = pa.Table.from_arrays([arrays.to_arrow(bundles), ordered], ["bundle", "value"])
        try:
            reduced = table.group_by("bundle", use_threads=False).aggregate([("value", how)])
        except pa.ArrowNotImplementedError:
            raise InvalidArgumentError(
                f"the property {name!r} is {ordered.type}, which has no {how}; merge it by 'first' "
                "or 'last'"
            ) from None
        order = arrays.inverse(arrays.to_numpy(reduced["bundle"]))
        return arrays.chunked(arrays.take(reduced[f"value_{how}"], order))

    def _reduced_numbers(self, name: str, ordered: pa.Array, how: str) -> pa.Array:
        """Bundles are consecutive, so this needs none of the hashing that Arrow would do."""
        numbers, starts, sizes = arrays.to_numpy(ordered), self._starts, self._sizes
        if ordered.null_count:
            is_valid = flags_of(ordered.is_valid())
            numbers, sizes = (
                compress(numbers, is_valid),
                np.add.reduceat(is_valid, starts, dtype=int),
            )
            starts = (np.cumsum(sizes) - sizes)[sizes > 0]
        if how in ("min", "max"):
            values = (np.fmin if how == "min" else np.fmax).reduceat(numbers, starts)
        elif how == "sum" and numbers.dtype.kind != "f":
            values = _exact_sums(name, numbers, starts)
        else:
            with np.errstate(all="ignore"):
                values = np.add.reduceat(numbers.astype(np.float64, copy=False), starts)
            values = values / sizes[sizes > 0] if how == "mean" else values
        if len(values) == len(sizes):
            return arrays.to_arrow(values)
        spread = np.zeros(len(sizes), values.dtype)
        spread[sizes > 0] = values
        return arrays.with_nulls(arrays.to_arrow(spread), sizes == 0)


def _exact_sums(name: str, numbers: NDArray[Any], starts: Ints) -> NDArray[Any]:
    wide = numbers if numbers.dtype == np.uint64 else numbers.astype(np.int64, copy=False)
    sums: NDArray[Any] = np.add.reduceat(wide, starts)
    largest = max(int(wide.max(initial=0)), -int(wide.min(initial=0)))
    # A sum that wrapped round is 2**64 away from the rough one.
    if largest * len(wide) >= 2**63:
        rough = np.add.reduceat(wide.astype(np.float64), starts)
        if (np.abs(rough - sums) > 2.0**63).any():
            raise InvalidArgumentError(
                f"a sum of the property {name!r} doesn't fit {wide.dtype}; choose another "
                f"aggregate for it, as in aggregate={{{name!r}: 'max'}}"
            )
    return sums


def simplified(
    graph: PropertyGraph, aggregates: Aggregates, count: str | None, communicator: Communicator
) -> PropertyGraph:
    """Of each label's parallel edges, the first stays and takes their aggregates. Collective."""
    numbers, base = {}, 0
    refuse_too_many(graph.vertex_count(), "vertices")
    for name, vertices in graph.vertices.items():
        start = base + vertices.directory.start
        numbers[name] = np.arange(start, start + len(vertices.directory), dtype=np.uint32)
        base += vertices.directory.total

    firsts, columns = {}, {}
    for name, label in graph.edges.items():
        ends = numbered_ends(graph, label, numbers)
        bundles = Bundles(label, ends, ends[0] != ends[1], graph.settings.directed, communicator)
        own = {
            key: bundles.merged(key, column, aggregates[name].get(key, "first"))
            for key, column in label.columns.items()
        }
        if count is not None:
            own[count] = Column(next_property_id(label), bundles.counts())
        firsts[name], columns[name] = bundles.firsts, narrowed(own)
    cut = filtered(graph.without_properties(), {}, firsts, communicator)
    edges = {name: replace(label, columns=columns[name]) for name, label in cut.edges.items()}
    return replace(graph, edges=edges).detached()
