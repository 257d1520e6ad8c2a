"""Takes the columns that selectors name out of a graph and a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa

from graphscope.engine.runs.results import Result
from graphscope.engine.tables import ids as id_columns
from graphscope.engine.tables.directory import Directory
from graphscope.engine.tables.property_graph import EdgeBlock, PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidArgumentError
from graphscope.io.output.writing import CsvOptions, write_table
from graphscope.io.storage.locations import Location
from graphscope.support import arrays


class Item(NamedTuple):
    kind: Literal[
        "id",
        "src",
        "dst",
        "label",
        "src_label",
        "dst_label",
        "property",
        "result",
        "reached",  # a result, with nulls for the unreached
        "nothing",
        "zero",
    ]
    name: str = ""


@dataclass(frozen=True)
class Selection:
    rows: str  # "vertex", "edge" or "table"
    names: Sequence[str]
    items: Mapping[str, Sequence[Item]]  # by label, one for each name; a table has the label ""
    begin: Any = None  # ids from begin, up to but without end
    end: Any = None
    limit: int | None = None  # only the first rows

    @property
    def needs_merging(self) -> bool:
        """If so, pieces have the vertex id as an extra last column."""
        return self.rows == "vertex" and len(self.items) > 1


def vertex_column(
    result: Result, label: str, item: Item, rows: slice = slice(None)
) -> pa.Array | pa.ChunkedArray:
    vertices = result.graph.vertices[label]
    if item.kind == "id":
        return result.graph.settings.shown_ids(vertices.directory.ids[rows])
    if item.kind == "property":
        return vertices.columns[item.name].rows(rows)
    if item.kind == "result":
        return result.vertices[label][item.name][rows]
    if item.kind == "reached":
        return _reached(result.vertices[label][item.name][rows])
    return _constant(item, label, len(vertices.directory.ids[rows]))


def _reached(values: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """Apps mark an unreached vertex with infinity, or with the largest value of the type."""
    if values.type not in (pa.int32(), pa.int64(), pa.float32(), pa.float64()):
        return values
    whole = arrays.one_chunk(values)
    numbers = arrays.to_numpy(whole)  # whatever lies under a null, that stays one
    limits = np.finfo(numbers.dtype) if numbers.dtype.kind == "f" else np.iinfo(numbers.dtype)
    is_unreached = numbers >= limits.max
    return arrays.with_nulls(whole, is_unreached) if is_unreached.any() else values


def vertex_column_for(
    directory: Directory, result: Result, label: str, item: Item
) -> pa.ChunkedArray:
    """Row for row with another graph's label, and null for the vertices that only that has."""
    values, own = arrays.chunked(vertex_column(result, label, item)), result.graph.vertices[label]
    return (
        values
        if own.directory is directory
        else own.directory.find(directory.ids).fetch_or_null(values)
    )


def _constant(item: Item, label: str, rows: int) -> pa.Array:
    if item.kind == "zero":
        return arrays.to_arrow(np.zeros(rows))
    return pa.repeat(label, rows) if item.kind == "label" else pa.nulls(rows)


def _vertex_pieces(result: Result, selection: Selection) -> list[pa.Table]:
    pieces = []
    for label, items in selection.items.items():
        ids = result.graph.vertices[label].directory.ids
        columns = [vertex_column(result, label, item) for item in items]
        columns += [ids] * selection.needs_merging
        begin = 0 if selection.begin is None else _count_below(ids, selection.begin)
        end = len(ids) if selection.end is None else _count_below(ids, selection.end)
        pieces.append(_table(columns)[begin : max(begin, end)][: selection.limit])
    return pieces


def _count_below(ids: pa.Array, bound: Any) -> int:
    if isinstance(bound, int) and not -(2**63) <= bound < 2**63:
        return len(ids) if bound > 0 else 0
    return int(id_columns.lower_bounds(ids, arrays.id_array([bound], ids.type))[0])


def row_of(ids: pa.Array, id: int | str) -> int | None:
    """Where ascending ids have that one."""
    if isinstance(id, str) != (ids.type == arrays.TEXT):
        return None
    row = _count_below(ids, id)
    return row if row < len(ids) and ids[row].as_py() == id else None


def edge_column(
    result: Result, label: str, item: Item, block: EdgeBlock, rows: slice
) -> pa.Array | pa.ChunkedArray:
    """For one block of the label."""
    ends = block.sources if item.kind.startswith("src") else block.targets
    if item.kind in ("src", "dst"):
        return result.graph.settings.shown_ids(arrays.take(ends.ids, ends.codes))
    if item.kind in ("src_label", "dst_label"):
        return _constant(Item("label"), ends.label, len(block))
    if item.kind == "property":
        return result.graph.edges[label].columns[item.name].rows(rows)
    if item.kind == "result":
        return result.edges[label][item.name][rows]
    return _constant(item, label, len(block))


def _edge_pieces(result: Result, selection: Selection) -> list[pa.Table]:
    pieces = []
    for name, items in selection.items.items():
        for block, rows in result.graph.edges[name].spans():
            piece = _table([edge_column(result, name, item, block, rows) for item in items])
            if selection.begin is not None or selection.end is not None:
                wanted = _in_range(block.sources.ids, selection)[block.sources.codes]
                piece = piece.filter(arrays.to_arrow(wanted))
            pieces.append(piece[: selection.limit])
    return pieces


def _in_range(ids: pa.Array, selection: Selection) -> Any:
    order = id_columns.sort_order(ids)
    ascending = ids if order is None else arrays.take(ids, order)
    begin = 0 if selection.begin is None else _count_below(ascending, selection.begin)
    end = len(ids) if selection.end is None else _count_below(ascending, selection.end)
    inside = np.zeros(len(ids), np.bool_)
    inside[slice(begin, end) if order is None else order[begin:end]] = True
    return inside


def _table(columns: Sequence[pa.Array | pa.ChunkedArray]) -> pa.Table:
    return pa.Table.from_arrays(columns, [str(at) for at in range(len(columns))])


def select(worker: Worker, held: PropertyGraph | Result, selection: Selection) -> list[pa.Table]:
    """This worker's rows: a piece for each vertex label, or for each block of edges."""
    result = held if isinstance(held, Result) else Result(held)
    if selection.rows == "table":
        return [
            _table([result.table[item.name] for item in selection.items[""]])[: selection.limit]
        ]
    if selection.rows == "edge":
        return _edge_pieces(result, selection)
    return _vertex_pieces(result, selection)


def stacked(by_worker: Sequence[Sequence[pa.Table]], selection: Selection) -> pa.Table:
    """Workers' pieces end to end, by label or block and then by worker."""
    pieces = [piece for same in zip(*by_worker, strict=True) for piece in same]
    if not pieces:
        return _table([pa.nulls(0, pa.int64())] * len(selection.names))
    try:
        return pa.concat_tables(pieces, promote_options="permissive")
    except (pa.ArrowInvalid, pa.ArrowTypeError) as error:
        raise InvalidArgumentError(
            f"a selected property has different types on different labels ({error}); select one "
            "label at a time, as in 'v:LABEL.NAME'"
        ) from None


def assemble(by_worker: Sequence[Sequence[pa.Table]], selection: Selection) -> pa.Table:
    """Joins workers' pieces: vertices by ascending id, and edges as they were loaded."""
    table = stacked(by_worker, selection)
    if selection.needs_merging:
        order = id_columns.sort_order(arrays.one_chunk(table.column(len(selection.names))))
        table = table if order is None else arrays.take(table, order)
    table = table[: selection.limit]
    return pa.Table.from_arrays(table.columns[: len(selection.names)], list(selection.names))


def write_part(
    worker: Worker,
    result: Result,
    selection: Selection,
    location: Location,
    options: CsvOptions,
) -> tuple[str, str | None]:
    """Returns its path, and any formula in it. No part replaces an older one until all exist."""
    part = location.plus(f"_{worker.communicator.rank}")
    table = assemble([select(worker, result, selection)], selection)
    return str(part), write_table(table, part, options, worker.communicator.barrier)
