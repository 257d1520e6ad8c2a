"""Chooses the fragment that owns each vertex. Each returns an owner for each of a worker's rows."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.numbering import Numbering, join_rows
from graphscope.errors import InvalidArgumentError, UnsupportedError
from graphscope.support import arrays
from graphscope.support.arrays import Ints

Owners = NDArray[np.uint16]

# METIS needs the whole graph on one worker, and about 150 bytes for each edge.
METIS_MAX_EDGES = 200_000_000


def by_hash(numbering: Numbering) -> Owners:
    """An integer id lives on the fragment `id mod fragments`."""
    parts = (
        _core.hash_text(arrays.text_buffers(ids))
        if ids.type == arrays.TEXT
        else arrays.to_numpy(ids)
        for ids in (label.directory.ids for label in numbering.graph.vertices.values())
    )
    return join_rows(
        ((part % numbering.communicator.size).astype(np.uint16) for part in parts), np.uint16
    )


def by_range(numbering: Numbering) -> Owners:
    """Cuts each label's ascending ids into ranges with equally many ends of edges."""
    communicator, parts = numbering.communicator, []
    for rows in numbering.rows.values():
        # The small share of the vertex itself spreads those without edges.
        work = 16 * numbering.degrees[rows] + 1
        totals = communicator.all_gather_counts(int(work.sum()))
        middles = totals[: communicator.rank].sum() + np.cumsum(work) - work / 2
        parts.append((middles * communicator.size / max(1, totals.sum())).astype(np.uint16))
    return join_rows(parts, np.uint16)


def by_metis(numbering: Numbering) -> Owners:
    """Balanced parts with few crossing edges, computed on the first worker."""
    communicator = numbering.communicator
    count = communicator.sum(sum(map(len, numbering.blocks)))
    if max(count, numbering.total) > METIS_MAX_EDGES:
        raise InvalidArgumentError(
            f"partitioner='metis' takes up to {METIS_MAX_EDGES:,} edges and vertices; the graph "
            f"has {count:,} and {numbering.total:,}, so use 'hash' or 'range'"
        )

    def gather(mine: Ints) -> list[Ints]:
        return communicator.exchange_columns([mine, *[mine[:0]] * (communicator.size - 1)])

    pairs = (
        sources[block.sources.codes] << 32 | targets[block.targets.codes]
        for block, (sources, targets) in zip(
            numbering.blocks, numbering.by_code(numbering.ordinals), strict=True
        )
    )
    edges, asked = np.concatenate(gather(join_rows(pairs, np.int64))), gather(numbering.ordinals)
    owners = _run_metis(edges, numbering.total if communicator.rank == 0 else 0, communicator.size)
    return communicator.exchange_columns([owners[ordinals] for ordinals in asked])[0]


def _run_metis(edges: Ints, vertices: int, parts: int) -> Owners:
    try:
        import pymetis
    except ImportError:
        raise UnsupportedError(
            "partitioner='metis' needs Grapeshot's 'metis' extra, or `pip install pymetis`"
        ) from None
    # METIS takes a simple undirected graph.
    arcs = np.concatenate([edges, (edges & 0xFFFFFFFF) << 32 | edges >> 32])
    work = np.bincount(arcs >> 32, minlength=vertices) + 1
    arcs.sort()
    arcs = arcs[(np.diff(arcs, prepend=-1) != 0) & (arcs >> 32 != arcs & 0xFFFFFFFF)]
    if vertices < 4 * parts or len(arcs) == 0:
        return (np.arange(vertices) % parts).astype(np.uint16)
    offsets = np.searchsorted(arcs, np.arange(vertices + 1) << 32)
    adjacency = pymetis.CSRAdjacency(offsets, arcs & 0xFFFFFFFF)
    return np.asarray(pymetis.part_graph(parts, adjacency, vweights=work).vertex_part, np.uint16)


# A vertex cut hashes its masters; what sets it apart is where its edges go.
PARTITIONERS = {"hash": by_hash, "range": by_range, "metis": by_metis, "vertex_cut": by_hash}


def choose_owners(numbering: Numbering) -> Owners:
    """Collective."""
    if numbering.communicator.size == 1:
        return np.zeros(numbering.row_count, np.uint16)
    return PARTITIONERS[numbering.graph.settings.partitioner](numbering)
