"""Groups of vertices: the largest component, and the graph of groups. All are collective."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.cutting.filtering import Flags, kept_rows
from graphscope.engine.cutting.merging import (
    MOST_NUMBERS,
    Aggregates,
    Bundles,
    numbered_ends,
    refuse_too_many,
)
from graphscope.engine.cutting.returning import vertex_values
from graphscope.engine.runs.arguments import KernelRun, VertexOrder
from graphscope.engine.runs.results import MAIN, Result
from graphscope.engine.runs.selection import Item
from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.columns import narrowed
from graphscope.engine.tables.directory import Directory, sort_rows
from graphscope.engine.tables.property_graph import (
    Column,
    EdgeBlock,
    EdgeLabel,
    Ends,
    Grouping,
    PropertyGraph,
    VertexLabel,
    next_property_id,
)
from graphscope.engine.tables.routing import concatenate
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.arrays import TEXT, Codes, Ints, compress, flags_of
from graphscope.support.communicator import Communicator

_NO_GROUP = MOST_NUMBERS


@dataclass(frozen=True)
class Contraction:
    origin: str  # of the new graph
    # For each label in groups: the group's value, and then the label of the vertex that it names.
    items: Mapping[str, Sequence[Item]]
    aggregates: Aggregates
    keeps_loops: bool


def _census(keys: pa.Array, communicator: Communicator) -> tuple[Directory, Ints, Ints]:
    """The distinct keys, how often each of this worker's occurs, and the ordinal of every key."""
    (codes,), own = id_columns.encode([arrays.chunked(keys)])
    directory = Directory.of_distinct(communicator, own)
    lookup, sizes = directory.find(own), np.zeros(len(directory), np.int64)
    lookup.add_to(sizes, _core.count_codes(codes, len(own)))
    ordinals = lookup.fetch(np.arange(directory.start, directory.start + len(directory)))
    return directory, sizes, arrays.take(ordinals, codes)


def in_largest_component(worker: Worker, graph: PropertyGraph) -> dict[str, Flags]:
    """Of equally large ones, that with the least vertex."""
    if graph.vertex_count() == 0:
        return {}
    run = KernelRun(worker, graph, "wcc")
    least, _ = run.native.call("wcc", {"ordinals": VertexOrder().resolve(run)})[0][MAIN]
    placement = run.topology.placement
    by_row = placement.to_rows(least[: placement.inner_count]).astype(np.int64, copy=False)
    directory, sizes, ordinals = _census(arrays.to_arrow(by_row), worker.communicator)
    mine = (-int(sizes.max()), directory.start + int(sizes.argmax())) if len(sizes) else (0, 0)
    is_member = ordinals == min(worker.communicator.all_gather(mine))[1]
    return {name: is_member[rows] for name, rows in run.topology.rows.items()}


def _group_ids(values: pa.ChunkedArray, labels: pa.ChunkedArray | None = None) -> pa.ChunkedArray:
    import pyarrow.compute as pc

    kind = values.type.value_type if pa.types.is_dictionary(values.type) else values.type
    problem = f"they are of the type {kind}"
    if arrays.is_text(kind) or arrays.is_number(kind) or kind == pa.bool_():
        try:
            ids = values.cast(TEXT if arrays.is_text(kind) else pa.int64())
        except pa.ArrowInvalid as error:
            problem = str(error)
        else:
            if labels is None:
                return ids
            colon = arrays.id_array([":"], TEXT)[0]
            return pc.binary_join_element_wise(labels.cast(TEXT), ids.cast(TEXT), colon)
    raise InvalidArgumentError(
        f"groups are named by whole numbers or text, which these values are not ({problem}); "
        "contract by a result such as that of wcc or leiden, or by such a property"
    )


def contracted(
    graph: PropertyGraph, result: Result, plan: Contraction, communicator: Communicator
) -> PropertyGraph:
    """A vertex whose value is null is in no group, and is left out with its edges."""
    by_label = {
        name: _group_ids(*(vertex_values(graph, name, result, item) for item in items))
        for name, items in plan.items.items()
    }
    kind = TEXT if any(ids.type == TEXT for ids in by_label.values()) else pa.int64()
    is_member = {name: flags_of(ids.is_valid()) for name, ids in by_label.items()}
    members = {}
    for name, ids in by_label.items():
        own = graph.vertices[name].directory
        if communicator.any(ids.null_count > 0):
            own = Directory(communicator, arrays.one_chunk(kept_rows(own.ids, is_member[name])))
        members[name] = own, arrays.one_chunk(kept_rows(ids, is_member[name]).cast(kind))
    keys = [ids for _, ids in members.values()]
    directory, sizes, ordinals = _census(arrays.one_chunk(arrays.joined(keys, kind)), communicator)
    refuse_too_many(directory.total, "groups")

    numbers = {
        name: np.full(len(label.directory), _NO_GROUP, np.uint32)
        for name, label in graph.vertices.items()
    }
    bounds = itertools.pairwise(itertools.accumulate(map(len, keys), initial=0))
    for name, (begin, end) in zip(members, bounds, strict=True):
        numbers[name][is_member[name]] = ordinals[begin:end]

    name, old = next(iter(graph.vertices)) if len(graph.vertices) == 1 else "_", graph.settings
    settings = replace(
        old,
        origin=plan.origin,
        oid_type="string" if kind == TEXT else "int64",
        oid_given=False,
        generate_eid=False,
        directed_by="option",
        groupings=(*old.groupings, Grouping(old.origin, old.oid_type, name, members)),
    )
    columns = {"size": Column(0, arrays.chunked(arrays.to_arrow(sizes)))}
    if settings.retain_oid:
        columns["id"] = Column(1, arrays.chunked(directory.ids), "id")
    edges = {key: _merged_label(graph, key, numbers, plan, name, directory) for key in graph.edges}
    return PropertyGraph(settings, {name: VertexLabel(0, directory, columns, False)}, edges)


def _merged_label(
    graph: PropertyGraph,
    name: str,
    numbers: Mapping[str, Codes],
    plan: Contraction,
    group_label: str,
    groups: Directory,
) -> EdgeLabel:
    label, communicator = graph.edges[name], groups.communicator
    sources, targets = ends = numbered_ends(graph, label, numbers)
    wanted = np.maximum(sources, targets) != _NO_GROUP
    if not plan.keeps_loops:
        wanted &= sources != targets
    bundles = Bundles(label, ends, wanted, graph.settings.directed, communicator)

    columns = {}
    for key, how in plan.aggregates[name].items():
        merged = replace(bundles.merged(key, label.columns[key], how), identity=object())
        while key == "count" or key in columns:
            key = f"{key}_{how}"
        columns[key] = merged
    columns["count"] = Column(next_property_id(label), bundles.counts())

    values = [arrays.chunked(arrays.to_arrow(compress(own, bundles.firsts))) for own in ends]
    values += [column.values for column in columns.values()]
    if communicator.size > 1:
        values = _as_one_block(label, bundles.firsts, values, communicator)
    codes, ordinals = id_columns.encode(values[:2])
    ids = groups.ids_of(arrays.to_numpy(ordinals))
    block = EdgeBlock(
        Ends(group_label, codes[0], ids),
        Ends(group_label, codes[1], ids),
        graph.settings.load_strategy,
    )
    placed = zip(columns.items(), values[2:], strict=True)
    return EdgeLabel(label.id, (block,), narrowed({k: c.with_values(v) for (k, c), v in placed}))


def _as_one_block(
    label: EdgeLabel, kept: Flags, values: list[pa.ChunkedArray], communicator: Communicator
) -> list[pa.ChunkedArray]:
    """Moves the kept rows of all blocks so that their order by worker is that of loading."""
    counts = np.array(communicator.all_gather([kept[rows].sum() for _, rows in label.spans()]))
    starts = (np.cumsum(counts.T) - counts.T.ravel()).reshape(counts.T.shape)[:, communicator.rank]
    own = zip(starts, counts[communicator.rank], strict=True)
    places = arrays.to_arrow(concatenate([start + np.arange(count) for start, count in own]))
    table = pa.Table.from_arrays([places, *values], [str(at) for at in range(len(values) + 1)])
    return list(sort_rows(communicator, table).columns[1:])
