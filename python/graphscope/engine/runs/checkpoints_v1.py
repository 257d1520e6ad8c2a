"""Finds checkpoints of format version 1. All functions are collective.

They don't record the order of the vertices, and their key is a hash of the fragment. So this has
that order, that hash, and the parameters by which each built-in was known.
"""

from __future__ import annotations

import contextlib
import glob
import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.numbering import Numbering
from graphscope.engine.runs.checkpoints import CHECKPOINT, Series, key_of
from graphscope.engine.runs.digests import Digest
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support.communicator import Communicator

_HEADER = CHECKPOINT.mark + (1).to_bytes(8, "little")
_ITERATION = ("tolerance", "steps")
_PARAMETERS = {
    "bfs": ("sources",),
    "sssp": ("sources", "weights"),
    "wcc": (),
    "cdlp": ("steps",),
    "lpa": ("steps",),
    "k_core": ("k",),
    "pagerank": ("damping", "steps"),
    "hits": (*_ITERATION, "normalized"),
    "eigenvector_centrality": ("weights", *_ITERATION),
    "katz_centrality": ("weights", *_ITERATION, "alpha", "beta", "normalized", "degree_threshold"),
}


class SourceVertex(NamedTuple):  # its repr is in the key
    id: int | str
    label: str | None


class Call(NamedTuple):
    identity: Sequence[object]
    properties: Collection[str] | None = None  # those that it reads; None for any


def kernel_call(name: str, arguments: Mapping[str, Any]) -> Call | None:
    """None for a call that version 1 did not know."""
    known = _PARAMETERS.get(name)
    if known is None or any(
        arguments[key] is not None and arguments[key] is not False
        for key in arguments.keys() - {*known, "ordinals"}
    ):
        return None
    values = {key: arguments[key] for key in known}
    if "sources" in values:
        if len(sources := values["sources"].vertices) != 1:
            return None
        values["sources"] = SourceVertex(*sources[0])
    if weight := values.get("weights"):
        values["weights"] = weight = weight.name
    return Call((name, *values.values()), [weight] if weight else [])


def are_in(folder: str, communicator: Communicator) -> bool:
    def is_version_1(path: str) -> bool:
        with contextlib.suppress(OSError), open(path, "rb") as file:
            return file.read(len(_HEADER)) == _HEADER
        return False

    pattern = os.path.join(glob.escape(folder), "?" * 32, str(communicator.rank), "*")
    return communicator.any(any(map(is_version_1, filter(os.path.isfile, glob.iglob(pattern)))))


def sort_keys(numbering: Numbering) -> NDArray[Any] | None:
    """A graph with hubs was ordered by classes of degree, and any other by id."""
    degrees, communicator = numbering.degrees, numbering.communicator
    ends = communicator.sum(int(degrees.sum()))
    threshold = 8 * ends // max(1, numbering.total)
    if communicator.sum(int(degrees.sum(where=degrees > threshold))) <= 0.2 * ends:
        return None
    _, exponents = np.frexp(degrees.astype(np.float32) ** 2)
    return (255 - np.where(degrees < 32, degrees, 32 + exponents)).astype(np.uint8)


def series_of(folder: str, call: Call, graph: PropertyGraph, cut: Cut) -> Series:
    """`cut` is in the order of `sort_keys`."""
    digests = cut.communicator.all_gather(_fingerprint(graph, cut, call.properties))
    return Series(folder, key_of([*call.identity, *digests]), cut.communicator)


def _fingerprint(graph: PropertyGraph, cut: Cut, properties: Collection[str] | None) -> bytes:
    digest = Digest((graph.settings.directed, cut.numbered_edges().by_block))
    for name, vertices in graph.vertices.items():
        digest.add((name, vertices.id), vertices.directory.ids)
    reads_edges = properties is None
    for labels in (graph.vertices, graph.edges):
        for name, label in labels.items():
            digest.add((name, label.id), np.empty(0))
            for key, column in label.columns.items():
                if properties is None or key in properties:
                    digest.add((key, column.id), column.values)
                    reads_edges |= labels is graph.edges
    digest.add("addresses", cut.placement.addresses).add("mirrors", cut.fragment.outer_addresses)
    for side, lists in enumerate(cut.fragment.lists(with_numbers=True)):
        for part in (lists or ())[: 3 if reads_edges else 2]:
            digest.add(side, part)
    return digest.value()
