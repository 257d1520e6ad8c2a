"""Hashes of what a run can read on this worker. None depends on the order of local ids."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
import xxhash

from graphscope import _core
from graphscope.engine.fragments.placement import Placement, fragment_of
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays, packing

_BATCH_EDGES = 1 << 18


class Digest:
    def __init__(self, start: object = None) -> None:
        self._hash = xxhash.xxh3_128(ascii(start).encode())

    def add(self, name: object, values: Any) -> Digest:
        """Takes a NumPy array or an Arrow column."""
        self._hash.update(ascii((name, len(values))).encode())
        if isinstance(values, np.ndarray):
            self._hash.update(np.ascontiguousarray(values).data)
            return self
        self._hash.update(str(values.type).encode())
        is_plain = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
        if is_plain and not values.null_count:
            for chunk in arrays.chunked(values).chunks:
                self._hash.update(arrays.to_numpy(chunk).data)
        else:
            self._hash.update(packing.table_bytes(pa.Table.from_arrays([values], [""])))
        return self

    def value(self) -> bytes:
        return self._hash.digest()


def structure_digest(graph: PropertyGraph, placement: Placement) -> bytes:
    """Of the vertices, their owners and the edges."""
    digest = Digest((graph.settings.directed, graph.settings.partitioner == "vertex_cut"))
    for name, vertices in graph.vertices.items():
        digest.add((name, vertices.id), vertices.directory.ids)
    digest.add("owners", fragment_of(placement.addresses))
    for name, label in graph.edges.items():
        for block in label.blocks:
            for ends in (block.sources, block.targets):
                is_text = ends.ids.type == arrays.TEXT
                ids = (
                    _core.hash_text(arrays.text_buffers(ends.ids))
                    if is_text
                    else arrays.to_numpy(ends.ids)
                )
                about = name, label.id, ends.label, block.load_strategy
                for at in range(0, len(block) + 1, _BATCH_EDGES):
                    digest.add(about, arrays.take(ids, ends.codes[at : at + _BATCH_EDGES]))
    return digest.value()


def properties_digest(graph: PropertyGraph) -> bytes:
    digest = Digest()
    for labels in (graph.vertices, graph.edges):
        for name, label in labels.items():
            for key, column in label.columns.items():
                digest.add((name, key, column.id), column.values)
    return digest.value()
