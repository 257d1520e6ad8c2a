"""Seeded graphs of the kinds that people have, beside those of `grapeshot generate`.

Each is a table of src, dst and weight, without loops or repeated edges.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.io import generators

_HEAVIEST = 100_000


def _table(sources: Any, targets: Any, weights: Any) -> pa.Table:
    return pa.table([sources, targets, weights], ["src", "dst", "weight"])


def _distinct(sources: Any, targets: Any, directed: bool = False) -> tuple[Any, Any]:
    """Ordered by source."""
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    pairs = np.sort((sources.astype(np.int64) << 32 | targets)[sources != targets])
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    return pairs >> 32, pairs & 0xFFFFFFFF


def _power_law(
    random: np.random.Generator, count: int, exponent: float, low: float, high: float
) -> Any:
    low, high = low ** (1 - exponent), high ** (1 - exponent)
    return (low + random.random(count) * (high - low)) ** (1 / (1 - exponent))


def _groups(random: np.random.Generator, count: int, least: int, most: int) -> tuple[Any, Any]:
    """Cuts the vertices into ranges of heavy-tailed sizes, and gives each vertex's range."""
    ends = np.cumsum(_power_law(random, count // least + 1, 2, least, most).astype(int))
    starts = np.r_[0, ends[ends < count], count]
    group = np.searchsorted(starts, np.arange(count), side="right")
    return starts[group - 1], starts[group]


def _drawn(random: np.random.Generator, appeal: Any, begins: Any, ends: Any) -> Any:
    """A vertex from each range, with chances in proportion to their appeal."""
    sums = np.r_[0, np.cumsum(appeal)]
    points = sums[begins] + random.random(len(begins)) * (sums[ends] - sums[begins])
    return np.minimum(np.searchsorted(sums, points, side="right") - 1, len(appeal) - 1)


def _links(
    random: np.random.Generator, degrees: Any, appeal: Any, ranges: tuple[Any, Any], mixing: float
) -> tuple[Any, Any]:
    """Each vertex links within its range, but for a share that goes anywhere."""
    sources = np.repeat(np.arange(len(degrees)), degrees)
    is_far = random.random(len(sources)) < mixing
    begins, ends = (
        np.where(is_far, far, own[sources])
        for far, own in zip((0, len(degrees)), ranges, strict=True)
    )
    return sources, _drawn(random, appeal, begins, ends)


def mesh(scale: int, seed: int) -> pa.Table:
    """The Delaunay triangulation of random points, whose ids say nothing of where they are."""
    from scipy import spatial  # late, so that it is no part of a measured peak of memory

    random = np.random.default_rng(seed)
    points = random.random((1 << scale, 2)) * 2 ** (scale / 2)
    corners = spatial.Delaunay(points).simplices
    sources, targets = _distinct(corners.ravel(), np.roll(corners, 1, axis=1).ravel())
    order = random.permutation(len(sources))
    sources, targets = sources[order], targets[order]
    return _table(sources, targets, np.linalg.norm(points[sources] - points[targets], axis=1))


def communities(scale: int, seed: int) -> pa.Table:
    """Planted communities with heavy-tailed sizes and degrees, as in LFR, and shuffled ids."""
    random, count = np.random.default_rng(seed), 1 << scale
    appeal = _power_law(random, count, 2.3, 3, 2000)
    links = _links(random, appeal.astype(int), appeal, _groups(random, count, 50, 20_000), 0.2)
    ids = random.permutation(count)
    sources, targets = _distinct(ids[links[0]], ids[links[1]])
    order = random.permutation(len(sources))
    return _table(sources[order], targets[order], random.integers(1, _HEAVIEST + 1, len(order)))


def web(scale: int, seed: int) -> pa.Table:
    """A crawl: pages are numbered site by site, link mostly within theirs, and 40% link nowhere."""
    random, count = np.random.default_rng(seed), 1 << scale
    degrees = _power_law(random, count, 2.5, 6, 500).astype(int) * (random.random(count) > 0.4)
    appeal = _power_law(random, count, 2.1, 1, 50_000)
    links = _links(random, degrees, appeal, _groups(random, count, 20, 10_000), 0.15)
    sources, targets = _distinct(*links, directed=True)
    return _table(sources, targets, random.integers(1, _HEAVIEST + 1, len(sources)))


def ratings(scale: int, seed: int) -> pa.Table:
    """Users, and after them a sixteenth as many items, which they rate from 0.5 to 5."""
    random, items = np.random.default_rng(seed), 1 << scale - 4
    users = (1 << scale) - items
    raters = np.repeat(np.arange(users), _power_law(random, users, 2.2, 3, 5000).astype(int))
    appeal = _power_law(random, items, 1.8, 1, 10_000)
    rated = _drawn(random, appeal, np.zeros_like(raters), np.full_like(raters, items))
    sources, targets = _distinct(raters, users + rated)
    return _table(sources, targets, random.integers(1, 11, len(sources)) / 2)


def from_file(path: Path) -> pa.Table:
    """A METIS graph without weights, or lines that start with two ids. Weights are drawn."""
    if path.suffix == ".graph":
        _, *lines = (line for line in path.read_text().splitlines() if not line.startswith("%"))
        ends = np.array([(v, int(u)) for v, line in enumerate(lines, 1) for u in line.split()]).T
    else:
        ends = np.loadtxt(path, np.int64, usecols=(0, 1), unpack=True)
    sources, targets = _distinct(*ends)
    return _table(
        sources, targets, np.random.default_rng(1).integers(1, _HEAVIEST + 1, len(sources))
    )


GENERATORS = generators.GENERATORS | {
    own.__name__: own for own in (mesh, communities, web, ratings)
}
