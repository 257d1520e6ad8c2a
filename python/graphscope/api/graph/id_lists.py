"""Checks lists of ids and of pairs, and gives them the type of a graph's ids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.api import checks
from graphscope.api.graph.memory_sources import is_array, memory_source
from graphscope.engine.cutting.naming import Ids
from graphscope.engine.tables.schema import Summary
from graphscope.support import arrays

_PAIRS = "a list of (source, target) tuples, an array of two columns, or a table of them"
_END_NAMES = [("src", "dst"), ("source", "target"), ("from", "to")]


def _is_list(given: Any) -> bool:
    return (
        isinstance(given, Iterable)
        and not isinstance(given, str | bytes | Mapping)
        and getattr(given, "ndim", 1) == 1
        and not _is_table(given)
    )


def _is_table(given: Any) -> bool:
    return isinstance(given, Mapping | pa.RecordBatch) or hasattr(given, "columns")


def _in_order(given: Iterable[Any]) -> list[Any]:
    """A set's order differs between processes, and ranks must make the same call."""
    return sorted(given, key=ascii) if isinstance(given, set | frozenset) else list(given)


def _column(name: str, given: Any, summary: Summary) -> pa.Array:
    """A copy, as the list is kept for rebuilding the graph after a lost worker."""
    oid_type, kind = summary.settings.oid_type, summary.settings.stored_id_type
    if not is_array(given):
        given = _in_order(given)
        if oid_type != "string" and all(type(id) is int and abs(id) < 2**63 for id in given):
            return arrays.id_array(given, kind)
    elif getattr(getattr(given, "dtype", None), "kind", "") in ("i", "u"):
        given = pa.array(given)
    elif not isinstance(given, pa.Array | pa.ChunkedArray):
        given = given.tolist() if hasattr(given, "tolist") else list(given)
    if isinstance(given, pa.Array | pa.ChunkedArray):
        is_signed = pa.types.is_integer(given.type) and given.type != pa.uint64()
        if not given.null_count and (is_signed or (kind == arrays.TEXT and given.type == kind)):
            return pa.concat_arrays([arrays.one_chunk(given).cast(kind)])
        given = given.to_pylist()
    ids: list[Any] = [checks.vertex_id(f"each id in {name}", id, oid_type) for id in given]
    for id in ids if oid_type != "string" else ():
        if isinstance(id, str) or not -(2**63) <= id < 2**63:
            checks.refuse(f"each id in {name}", id, "a 64-bit integer, as the graph's ids are")
    return arrays.id_array(ids, kind)


def id_list(name: str, given: Any, summary: Summary, expected: str = "a list of ids") -> Ids:
    if not _is_list(given):
        checks.refuse(name, given, expected)
    return Ids(pa.Table.from_arrays([_column(name, given, summary)], ["id"]))


def is_labelled(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str)


def has_labels(given: Any) -> bool:
    return isinstance(given, list | tuple | set | frozenset) and any(map(is_labelled, given))


def labelled_ids(name: str, given: Any, summary: Summary) -> dict[str | None, Ids]:
    """From ids, from (label, id) pairs, or from lists by label. None stands for any label."""
    if isinstance(given, Mapping):
        return {
            summary.label("vertex", label).name: id_list(f"{name}[{label!r}]", ids, summary)
            for label, ids in given.items()
        }
    if _is_list(given) and not is_array(given):
        by_label: dict[str | None, list[Any]] = defaultdict(list)
        for item in _in_order(given):
            if is_labelled(item):
                by_label[summary.label("vertex", item[0]).name].append(item[1])
            else:
                by_label[None].append(item)
        return {label: id_list(name, ids, summary) for label, ids in by_label.items()}
    return {None: id_list(name, given, summary, "a list of ids, or a dict of such lists by label")}


def pair_table(name: str, given: Any, summary: Summary, expected: str = _PAIRS) -> pa.Table:
    columns: Any
    if _is_table(given):
        table = memory_source(given, None).table
        names = [own.lower() for own in table.column_names]
        ends = next((pair for pair in _END_NAMES if set(pair) <= set(names)), None)
        if ends is None and len(names) != 2:
            wanted = "two, or include 'src' and 'dst'"
            checks.refuse(f"the columns of {name}", table.column_names, wanted)
        columns = table.columns if ends is None else [table[names.index(end)] for end in ends]
    elif isinstance(given, np.ndarray) and given.ndim == 2:
        if given.shape[1] != 2:
            checks.refuse(f"the shape of {name}", given.shape, "(n, 2)")
        columns = list(np.asarray(given).T)
    elif _is_list(given):
        rows = _in_order(given)
        for row in rows:
            if not isinstance(row, tuple | list | np.ndarray) or len(row) != 2:
                checks.refuse(f"each item of {name}", row, "a (source, target) tuple")
        columns = [[row[side] for row in rows] for side in (0, 1)]
    else:
        checks.refuse(name, given, expected)
    return pa.Table.from_arrays([_column(name, own, summary) for own in columns], ["src", "dst"])
