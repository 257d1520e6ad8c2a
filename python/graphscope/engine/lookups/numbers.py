"""Histograms and sums of a column, which come out the same however it is spread over workers."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Selection, select, stacked
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.communicator import Communicator

Floats = NDArray[np.float64]

_BINS = 50
# A tail is heavy if this share of the values lies in the first fifth of their range...
_CROWDED = 0.85
# ... and the largest is this many times the least positive one.
_WIDE_RANGE = 8
# Sums of this many halves of a mantissa are exact in a float.
_SUMMED_AT_ONCE = 1 << 20


class Histogram(NamedTuple):
    edges: Floats
    counts: arrays.Ints
    is_heavy: bool  # if so the bins grow by a factor, but for a first one from 0 if there are zeros
    are_whole: bool
    left_out: int


def is_numeric(kind: pa.DataType) -> bool:
    return bool(arrays.is_number(kind) or pa.types.is_boolean(kind) or pa.types.is_null(kind))


def as_floats(column: pa.Array | pa.ChunkedArray) -> Floats:
    """Nulls become NaN."""
    numbers = arrays.one_chunk(column.cast(pa.float64(), safe=False))
    if numbers.null_count == 0:
        return arrays.to_numpy(numbers)
    floats: Floats = numbers.to_numpy(zero_copy_only=False)
    return floats


def is_drawable(values: Floats) -> NDArray[np.bool_]:
    """Neither NaN nor so near infinity that the arithmetic of an axis would overflow."""
    return np.abs(values) <= 1e300


def exact_sum(values: Floats) -> Fraction:
    """Of finite values. Rounding would make it depend on their order."""
    total = Fraction(0)
    for start in range(0, len(values), _SUMMED_AT_ONCE):
        mantissas, exponents = np.frexp(values[start : start + _SUMMED_AT_ONCE])
        rest, halves = np.modf(mantissas * 2**26)
        least = int(exponents.min())
        for part in (halves, rest):
            sums = np.bincount(exponents - least, part)
            for at in np.flatnonzero(sums).tolist():
                total += Fraction(sums[at]) * Fraction(2) ** (at + least - 26)
    return total


def summed(communicator: Communicator, counts: arrays.Ints) -> arrays.Ints:
    """Collective."""
    total: arrays.Ints = np.sum(communicator.all_gather(counts), axis=0)
    return total


def histogram(worker: Worker, result: Result, selection: Selection) -> Histogram | None:
    """Of the values that can be drawn, or None if the column is not of numbers."""
    communicator = worker.communicator
    column = stacked([select(worker, result, selection)], selection).column(0)
    if not is_numeric(column.type):
        return None
    values = as_floats(column)
    values = values[is_drawable(values)]
    count, left_out = summed(communicator, np.array([len(values), len(column) - len(values)]))
    if count == 0:
        return Histogram(np.zeros(1), np.zeros(0, np.int64), False, True, int(left_out))
    extremes = (values, -values, values[values > 0])
    mine = [own.min(initial=np.inf) for own in extremes]
    low, negated, least_positive = np.min(communicator.all_gather(mine), axis=0).tolist()
    high = -negated
    are_whole = not communicator.any(bool((values != values.round()).any()))
    are_whole = are_whole and max(-low, high) < 2**52
    is_heavy = (
        low >= 0
        and high >= _WIDE_RANGE * least_positive
        and communicator.sum(int((values <= low + (high - low) / 5).sum())) >= _CROWDED * count
    )
    if is_heavy:
        edges = _growing_edges(least_positive, high, are_whole)
        edges = np.append(0.0, edges) if low == 0 else edges
    else:
        edges = _even_edges(low, high, are_whole)
    counts = summed(communicator, np.histogram(values, edges)[0])
    return Histogram(edges, counts, is_heavy, are_whole, int(left_out))


def _growing_edges(low: float, high: float, are_whole: bool) -> Floats:
    if are_whole:  # finer bins would hold unequal shares of the integers, and look jagged
        return np.ldexp(1.0, np.arange(int(np.log2(low)), int(np.log2(high)) + 2))
    return np.geomspace(low, high, _BINS + 1)


def _even_edges(low: float, high: float, are_whole: bool) -> Floats:
    if are_whole:
        width = max(1, -((low - high) // _BINS))
        return low - 0.5 + width * np.arange((high - low) // width + 2)
    if high - low <= 1e-9 * abs(high):
        return np.array([low - abs(low) / 2, high + abs(high) / 2])
    return np.linspace(low, high, _BINS + 1)
