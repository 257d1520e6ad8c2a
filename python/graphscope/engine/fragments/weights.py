"""Turns an edge property into weights for a kernel."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.tables.edge_weights import (
    likely_weight,
    narrow_weights,
    refuse_if,
    valid_weights,
)
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.support import arrays


def edge_weights(
    graph: PropertyGraph, cut: Cut, name: str, direction: _core.Direction, signed: bool
) -> NDArray[Any]:
    """The property in CSR order, kept for later runs. Collective."""
    communicator = cut.communicator

    def arranged() -> NDArray[Any]:
        column = narrow_weights(graph, name)
        widest = np.result_type(*communicator.all_gather(column.dtype))
        return cut.arrange(cut.shuffle.column(column.astype(widest, copy=False)), direction)

    key = cut.weights_key(graph, name, direction)
    weights = cut.cached(key, arranged)
    if not signed and communicator.any(
        cut.cached((key, "is signed"), partial(_has_negative, weights))
    ):
        refuse_if(
            graph,
            name,
            narrow_weights(graph, name),
            lambda w: w < 0,
            "weights must not be negative",
        )
        communicator.barrier()  # learns of the error from the worker that loaded the edge
    return weights


def _has_negative(weights: NDArray[Any]) -> bool:
    return weights.dtype.kind == "f" and bool(weights.min(initial=0) < 0)


def wide_weights(
    graph: PropertyGraph, cut: Cut, name: str, direction: _core.Direction
) -> NDArray[Any]:
    """The property in CSR order, as int64 if it is of integers and else as float64. Collective."""
    checked, columns = (
        narrow_weights(graph, name),
        [e.columns[name].values for e in graph.edges.values()],
    )
    column = checked.astype(np.float64)
    if all(pa.types.is_integer(own.type) for own in columns):
        integers = [own.cast(pa.int64(), safe=False) for own in columns]
        column = arrays.to_numpy(arrays.joined(integers, pa.int64()))
        refuse_if(graph, name, column, lambda w: (w < 0) & (checked > 0), "it must fit int64")
    return cut.arrange(cut.shuffle.column(column), direction)


def likely_weights(graph: PropertyGraph, cut: Cut) -> NDArray[Any] | None:
    """For the outgoing edges. They are kept, so that no search has to wait for them. Collective."""
    name, out = likely_weight(graph), _core.Direction.OUT
    if name is None or not cut.has_outgoing:
        return None
    key = cut.weights_key(graph, name, out)
    if not cut.has_cached(key) and cut.communicator.any(valid_weights(graph, name) is None):
        return None
    weights = edge_weights(graph, cut, name, out, True)
    cut.cached((key, "is signed"), partial(_has_negative, weights))
    return weights
