"""Seeded synthetic graphs, as tables of src, dst and weight. Each edge is listed once."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from graphscope.support import arrays
from graphscope.support.arrays import Ints

_EDGE_FACTOR = 16
_A, _B, _C = 0.57, 0.19, 0.19
_ROAD_LINKS_KEPT = 0.8


def kronecker(scale: int, seed: int) -> pa.Table:
    """Graph500's generator over 2**scale ids, shuffled, without loops or repeated edges."""
    random = np.random.default_rng(seed)
    count = _EDGE_FACTOR << scale
    sources, targets = np.zeros(count, np.uint32), np.zeros(count, np.uint32)
    for _ in range(scale):
        draw = random.random(count, np.float32)
        lower_half = draw >= _A + _B
        sources <<= 1
        sources |= lower_half
        targets <<= 1
        targets |= (draw >= _A) ^ lower_half ^ (draw >= _A + _B + _C)
    ids = random.permutation(1 << scale)
    return _simple(ids[sources], ids[targets], scale, random)


def uniform(scale: int, seed: int) -> pa.Table:
    """As many draws as `kronecker` makes, with every pair of ids equally likely."""
    random = np.random.default_rng(seed)
    first, second = random.integers(1 << scale, size=(2, _EDGE_FACTOR << scale))
    return _simple(first, second, scale, random)


def _simple(first: Ints, second: Ints, scale: int, random: np.random.Generator) -> pa.Table:
    pairs = (np.minimum(first, second) << scale | np.maximum(first, second))[first != second]
    pairs.sort()
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    random.shuffle(pairs)
    return _weighted(pairs >> scale, pairs & ((1 << scale) - 1), random)


def road(scale: int, seed: int) -> pa.Table:
    """A grid of 2**scale crossings, numbered row by row, with a fifth of its links removed."""
    random = np.random.default_rng(seed)
    width, count = 1 << (scale + 1) // 2, 1 << scale
    sources = np.repeat(np.arange(count), 2)
    targets = sources + np.tile([1, width], count)
    exists = targets < count
    exists[::2] &= targets[::2] % width != 0
    kept = exists & (random.random(2 * count) < _ROAD_LINKS_KEPT)
    return _weighted(sources[kept], targets[kept], random)


def _weighted(sources: Ints, targets: Ints, random: np.random.Generator) -> pa.Table:
    columns = (sources, targets, random.integers(1, 256, len(sources)))
    return pa.Table.from_arrays([arrays.to_arrow(c) for c in columns], ["src", "dst", "weight"])


GENERATORS = {"kron": kronecker, "road": road, "uniform": uniform}
