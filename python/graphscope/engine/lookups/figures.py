"""The figures that describe a graph: its loops, degrees and the ranges of its properties."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope.engine.lookups.numbering import Numbering
from graphscope.engine.lookups.numbers import as_floats, exact_sum, is_numeric
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.routing import Route
from graphscope.engine.worker import Worker
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator


class Range(NamedTuple):
    """The last three are None where the type has no such thing, or there are no values."""

    missing: int  # nulls and NaN
    min: Any
    mean: float | None
    max: Any


class Figures(NamedTuple):
    loops: int
    parallel_edges: int
    degrees: dict[str, Counter[int]]  # by direction, how many vertices have each degree
    properties: dict[tuple[str, str, str], Range]  # by "vertex" or "edge", label and name


def figures(worker: Worker, graph: PropertyGraph) -> Figures:
    communicator, numbering = worker.communicator, Numbering(graph)
    pairs = numbering.pairs()
    loops = communicator.sum(int(np.count_nonzero(pairs % (numbering.total + 1) == 0)))
    if communicator.size > 1:
        pairs = Route(communicator, pairs // numbering.total % communicator.size).send(pairs)
    pairs.sort()
    parallel = communicator.sum(int(np.count_nonzero(pairs[1:] == pairs[:-1])))
    del pairs

    outgoing, incoming = numbering.degrees()
    degrees = {"out": outgoing, "in": incoming} if graph.settings.directed else {}
    degrees["both"] = outgoing + incoming
    properties = {
        (kind, label, name): _range(communicator, column.stored)
        for kind, labels in (("vertex", graph.vertices), ("edge", graph.edges))
        for label, own in labels.items()
        for name, column in own.columns.items()
        if column.role == "data"
    }
    tallies = {key: _tally(communicator, values) for key, values in degrees.items()}
    return Figures(loops, parallel, tallies, properties)


def _tally(communicator: Communicator, values: Ints) -> Counter[int]:
    distinct, counts = np.unique(values, return_counts=True)
    own = Counter(dict(zip(distinct.tolist(), counts.tolist(), strict=True)))
    return sum(communicator.all_gather(own), Counter())


def _range(communicator: Communicator, column: pa.ChunkedArray) -> Range:
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    known, total, extremes = len(column) - column.null_count, Fraction(0), []
    if is_numeric(column.type):
        values = as_floats(column)
        known = int(np.count_nonzero(~np.isnan(values)))
        total = exact_sum(values[np.isfinite(values)])
    try:
        extremes = list(pc.min_max(column).as_py().values()) if known else []
    except (pa.ArrowNotImplementedError, ValueError, OverflowError):  # no order, or none in Python
        extremes = []
    rows, known = communicator.sum(len(column)), communicator.sum(known)
    total = sum(communicator.all_gather(total), Fraction(0))
    extremes = [value for part in communicator.all_gather(extremes) for value in part]
    low, high, mean = min(extremes, default=None), max(extremes, default=None), None
    if is_numeric(column.type) and known:
        infinite = [value for value in (low, high) if value in (-np.inf, np.inf)]
        mean = sum(infinite) if infinite else float(total / known)
    return Range(rows - known, low, mean, high)
