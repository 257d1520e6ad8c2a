"""Adds edges to a graph's tables. All functions are collective."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.columns import columns_of, narrowed, stack_columns
from graphscope.engine.tables.property_graph import (
    Column,
    Columns,
    EdgeBlock,
    EdgeLabel,
    Ends,
    PropertyGraph,
    next_id,
)
from graphscope.engine.tables.vertex_loading import (
    adopt_id_type,
    with_ends,
    with_spare_id,
    with_vertices,
)
from graphscope.errors import InvalidArgumentError, InvalidDataError
from graphscope.io.source import Share, share_of
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.memory import release_after
from graphscope.support.wording import shown

_MOST_VERTICES = 2**31 - 1


def with_edges(
    graph: PropertyGraph,
    name: str,
    end_labels: tuple[str, str],
    load_strategy: str,
    share: Share,
    communicator: Communicator,
) -> PropertyGraph:
    """Empties the share's ids and properties, which frees most of what was read."""
    graph = adopt_id_type(graph, share, communicator)
    if share.vertices is not None and end_labels[0] == end_labels[1]:
        graph = _with_listed_vertices(graph, end_labels[0], share.vertices, communicator)
    rows = len(share.ids[0])
    columns = narrowed(_edge_columns(graph, share, rows, communicator))
    share.properties.clear()
    release_after(rows)
    block = EdgeBlock(*_encode_ends(share, end_labels), load_strategy)
    share.ids.clear()
    release_after(rows)

    graph = _with_ids_that_match(graph, block, share, communicator)
    _refuse_unknown_ends(graph, block, share)
    declared = dict(zip(end_labels, share.declared_vertices, strict=False))
    for ends in {block.sources.label: block.sources, block.targets.label: block.targets}.values():
        if ends.label not in graph.vertices or graph.vertices[ends.label].inferred:
            ids = ends.ids
            if ends.label in declared:
                ids = _ids_up_to(declared[ends.label], communicator).cast(ids.type)
            graph = with_ends(graph, ends.label, ids, communicator)

    if (old := graph.edges.get(name)) is None:
        label = EdgeLabel(next_id(graph.edges), (block,), columns)
    else:
        columns = stack_columns(
            old.columns, old.own_edges, columns, len(block), name, communicator, old.spent_ids
        )
        label = EdgeLabel(old.id, (*old.blocks, block), narrowed(columns), old.spent_ids)
    return PropertyGraph(graph.settings, graph.vertices, {**graph.edges, name: label})


def _with_listed_vertices(
    graph: PropertyGraph, name: str, listed: Share, communicator: Communicator
) -> PropertyGraph:
    """Those that the source of the edges lists itself."""
    if listed.properties:
        return with_vertices(graph, name, listed, communicator)
    if name in graph.vertices and not graph.vertices[name].inferred:
        return graph
    ids = arrays.one_chunk(listed.ids[0]).cast(graph.settings.stored_id_type)
    return with_ends(graph, name, ids, communicator)


def _with_ids_that_match(
    graph: PropertyGraph, block: EdgeBlock, share: Share, communicator: Communicator
) -> PropertyGraph:
    """The edges are better evidence of a label's id than the name of a column was."""
    for name, ends in {own.label: own for own in (block.sources, block.targets)}.items():
        label = graph.vertices.get(name)
        if label is None or label.spare_id is None:
            continue
        has_all = bool(label.directory.find(ends.ids).found().all())
        if communicator.any(not has_all) and (other := with_spare_id(graph, name, ends.ids)):
            share.detected[f"id of {name}"] = f"{label.spare_id}, which the edges name"
            graph = other
    return graph


def _ids_up_to(last: int, communicator: Communicator) -> pa.Array:
    """This worker's share of them."""
    if last > _MOST_VERTICES * communicator.size:
        raise InvalidDataError(
            f"the source declares {last:,} vertices, and a worker holds up to {_MOST_VERTICES:,}; "
            "use more workers"
        )
    begin, end = share_of(last, communicator.rank, communicator.size)
    return arrays.to_arrow(np.arange(begin + 1, end + 1))


def _encode_ends(share: Share, labels: tuple[str, str]) -> tuple[Ends, Ends]:
    if labels[0] == labels[1]:
        (sources, targets), ids = id_columns.encode(share.ids)
        return Ends(labels[0], sources, ids), Ends(labels[1], targets, ids)
    (sources,), source_ids = id_columns.encode(share.ids[:1])
    (targets,), target_ids = id_columns.encode(share.ids[1:])
    return Ends(labels[0], sources, source_ids), Ends(labels[1], targets, target_ids)


def _refuse_unknown_ends(graph: PropertyGraph, block: EdgeBlock, share: Share) -> None:
    found = {}
    problems = []
    for side, ends in enumerate((block.sources, block.targets)):
        label = graph.vertices.get(ends.label)
        if label is None or label.inferred:
            continue
        if ends.label not in found:
            found[ends.label] = label.directory.find(ends.ids).found()
        if not found[ends.label].all():
            missing = ~found[ends.label][ends.codes]
            if missing.any():
                problems.append((int(missing.argmax()), side, ends))
    if problems:
        row, side, ends = min(problems)
        raise InvalidDataError(
            f"{share.locate(row)}, column {share.id_names[side]!r}: the edge's "
            f"{('source', 'target')[side]} {shown(ends.ids[ends.codes[row]].as_py())} is not among "
            f"the vertices of the label {ends.label!r}; add that vertex, or load no vertices for "
            "the label and they are taken from the edges"
        )


def _edge_columns(
    graph: PropertyGraph, share: Share, rows: int, communicator: Communicator
) -> Columns:
    columns = {}
    if graph.settings.generate_eid:
        if "eid" in share.properties:
            raise InvalidArgumentError(
                "the source has a column 'eid', which generate_eid=True would replace; leave it "
                "out of properties=, or pass generate_eid=False"
            )
        first = _next_eid(graph, communicator)
        first += int(communicator.all_gather_counts(rows)[: communicator.rank].sum())
        numbers = arrays.to_arrow(np.arange(first, first + rows))
        columns["eid"] = Column(0, arrays.chunked(numbers), "eid")
    return columns | columns_of(share, len(columns), communicator)


def _next_eid(graph: PropertyGraph, communicator: Communicator) -> int:
    import pyarrow.compute as pc

    columns = [label.columns["eid"] for label in graph.edges.values() if "eid" in label.columns]
    highest = [pc.max(column.values).as_py() for column in columns]
    mine = max((eid + 1 for eid in highest if eid is not None), default=0)
    return int(communicator.all_gather_counts(mine).max())
