"""Lines a result up with the rows of a related graph. All functions are collective."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from graphscope.engine.cutting.filtering import kept_rows
from graphscope.engine.runs.results import Result
from graphscope.engine.runs.selection import Item, edge_column, vertex_column, vertex_column_for
from graphscope.engine.tables.property_graph import EdgeBlock, PropertyGraph
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.arrays import flags_of
from graphscope.support.communicator import Communicator


def vertex_values(graph: PropertyGraph, name: str, result: Result, item: Item) -> pa.ChunkedArray:
    """For one label. From a contracted graph, each vertex gets the value of its group."""
    directory = graph.vertices[name].directory
    groupings = result.graph.settings.groupings_since(graph.settings)
    if groupings is None:
        raise InvalidArgumentError(
            "the contracted graph was rebuilt from a snapshot, which doesn't have the members of "
            "its groups; contract the graph again"
        )
    if not groupings:
        return vertex_column_for(directory, result, name, item)
    holder = result.graph.vertices[groupings[-1].label].directory
    values = arrays.chunked(vertex_column(result, groupings[-1].label, item))
    labels = [name, *(grouping.label for grouping in groupings[:-1])]
    for grouping, label in reversed([*zip(groupings, labels, strict=True)]):
        if label not in grouping.members:
            return arrays.chunked(pa.nulls(len(directory), values.type))
        members, groups = grouping.members[label]
        # The contracted graph may have been given text ids since.
        values = holder.find(groups.cast(holder.ids.type)).fetch_or_null(values)
        holder = members
    return values if holder is directory else holder.find(directory.ids).fetch_or_null(values)


def edge_values(
    graph: PropertyGraph, name: str, result: Result, item: Item, communicator: Communicator
) -> pa.ChunkedArray:
    """For one label. Edges have no ids, but blocks know which of their source's rows they have."""
    blocks = graph.edges[name].blocks
    known = {
        block.identity: (block, edge_column(result, name, item, block, rows))
        for block, rows in result.graph.edges[name].spans()
    }
    own = {block.identity for block in blocks}
    # Cutting drops blocks, and otherwise graphs that each have their own were loaded apart.
    either = (*blocks, *result.graph.edges[name].blocks)
    was_cut = communicator.any(any(block.kept is not None for block in either))
    if not own & known.keys() or (own - known.keys() and known.keys() - own and not was_cut):
        raise InvalidArgumentError(
            f"the result is for other edges of the label {name!r} than this graph has; compute it "
            "on this graph, or on one that was projected or cut from it"
        )
    kind = next(iter(known.values()))[1].type
    parts = [
        _moved(*known[block.identity], block)
        if block.identity in known
        else pa.nulls(len(block), kind)
        for block in blocks
    ]
    return arrays.joined(parts, kind)


def _moved(
    block: EdgeBlock, values: pa.Array | pa.ChunkedArray, onto: EdgeBlock
) -> pa.Array | pa.ChunkedArray:
    if block.kept is onto.kept:
        return values
    if block.kept is None:
        return kept_rows(values, flags_of(onto.kept))
    has_value = flags_of(block.kept)
    rows = np.cumsum(has_value) - 1
    if onto.kept is not None:
        wanted = flags_of(onto.kept)
        rows, has_value = rows[wanted], has_value[wanted]
    return values.take(arrays.with_nulls(arrays.to_arrow(rows), ~has_value))
