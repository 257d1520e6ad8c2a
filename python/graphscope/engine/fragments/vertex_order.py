"""Chooses the order of local ids, so that the values which a kernel reads together lie together.

The choice follows what it measures in the graph, and is the same on any number of threads and
workers. All functions are collective.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.numbering import Numbering
from graphscope.support.arrays import Codes, Ints

# Values of so many vertices fit a core's own cache.
CACHED_VERTICES = 1 << 16
# One worker looks at a sample of all vertices from each. Beyond this many in all, none does.
_MOST_SAMPLES = 1 << 26
_PROBED_EDGES = 4096
# A graph is skewed if vertices with this many times the mean degree have this share of the ends.
_HUB_DEGREE, _HUB_SHARE = 8, 0.2
# Degrees below this get a class each, so the length of a loop over edges is predicted.
_EXACT_DEGREES = 32


def for_locality(numbering: Numbering) -> NDArray[Any] | None:
    """A key to sort each row by, or None to keep the order of the ids."""
    communicator = numbering.communicator
    if numbering.total <= CACHED_VERTICES:
        return _hubs_first(numbering)
    vertices = numbering.by_code(numbering.ordinals.astype(np.uint32))
    if _ids_are_local(numbering, vertices):
        return None
    if numbering.total * communicator.size > _MOST_SAMPLES:
        return _hubs_first(numbering)

    samples = _samples(numbering, vertices)
    if communicator.from_first(lambda: _core.is_spatial(samples)):
        return _by_row(numbering, _core.places_by_balls(samples))
    groups = _core.rough_communities(samples) if communicator.rank == 0 else samples
    if not communicator.any(len(groups) > 0):
        return _hubs_first(numbering)
    communities = _by_row(numbering, groups).astype(np.int64)
    keys: Ints = communities << 8 | _degree_classes(numbering.degrees)
    return keys


def _ids_are_local(numbering: Numbering, vertices: list[tuple[Codes, Codes]]) -> bool:
    """Whether most edges join vertices that are near each other in the order of the ids."""
    communicator, near, probed = numbering.communicator, 0, 0
    stride = communicator.sum(sum(map(len, numbering.blocks))) // _PROBED_EDGES + 1
    for block, (sources, targets) in zip(numbering.blocks, vertices, strict=True):
        skipped = int(communicator.all_gather_counts(len(block))[: communicator.rank].sum())
        rows = slice(-skipped % stride, None, stride)
        spans = (
            sources[block.sources.codes[rows]].astype(np.int64) - targets[block.targets.codes[rows]]
        )
        near += int((abs(spans) < min(CACHED_VERTICES // 2, numbering.total // 16)).sum())
        probed += len(spans)
    return 2 * communicator.sum(near) >= communicator.sum(probed)


def _samples(numbering: Numbering, vertices: list[tuple[Codes, Codes]]) -> Codes:
    """Of all vertices on the first worker, and of none on the others."""
    communicator = numbering.communicator
    samples = _core.new_samples(numbering.total if communicator.rank == 0 else 0)
    for block, ends in zip(numbering.blocks, vertices, strict=True):
        own = samples if communicator.rank == 0 else _core.new_samples(numbering.total)
        _core.sample_neighbours(own, block.sources.codes, block.targets.codes, *ends)
        for sender in range(1, communicator.size):
            sent = own if communicator.rank == sender else own[:0]
            arrived = communicator.exchange_columns([sent, *[own[:0]] * (communicator.size - 1)])
            _core.merge_samples(samples, arrived[sender])
    return samples


def _by_row(numbering: Numbering, by_ordinal: Codes) -> Codes:
    """From the first worker's value for each vertex."""
    communicator, ordinals = numbering.communicator, numbering.ordinals
    if communicator.size == 1:
        return by_ordinal
    asked = communicator.exchange_columns([ordinals, *[ordinals[:0]] * (communicator.size - 1)])
    answers: list[Codes] = [by_ordinal[own] for own in asked]
    return communicator.exchange_columns(answers)[0]


def _hubs_first(numbering: Numbering) -> NDArray[Any] | None:
    degrees, communicator = numbering.degrees, numbering.communicator
    ends = communicator.sum(int(degrees.sum()))
    threshold = _HUB_DEGREE * ends // max(1, numbering.total)
    at_hubs = communicator.sum(int(degrees.sum(where=degrees > threshold)))
    return _degree_classes(degrees) if at_hubs > _HUB_SHARE * ends else None


def _degree_classes(degrees: Ints) -> NDArray[Any]:
    """Sorting by these puts hubs first and together, so that their values stay in the cache.

    Classes are few, which keeps whatever locality the ids had (Faldu, Diamond and Grot,
    "A Closer Look at Lightweight Graph Reordering", IISWC 2019).
    """
    _, exponents = np.frexp(degrees.astype(np.float32) ** 2)
    classes = np.where(degrees < _EXACT_DEGREES, degrees, _EXACT_DEGREES + exponents)
    return (255 - classes).astype(np.uint8)
