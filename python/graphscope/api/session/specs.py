"""Translates `load_from`'s nested specs into the keywords of `add_vertices` and `add_edges`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

from graphscope.api import checks
from graphscope.api.graph.loader import Loader
from graphscope.api.graph.memory_sources import is_array

_VERTEX_KEYS = ("loader", "properties", "vid")
_EDGE_KEYS = ("loader", "properties", "source", "destination", "load_strategy")
_LIKE_A_PATH = re.compile(
    r"^(/|[.~]/|\$|(file|s3|oss|hdfs)://)|\.(csv|tsv|txt|parquet|orc|arrow|gz)\b"
)


def vertex_calls(vertices: Any) -> Iterator[dict[str, Any]]:
    for label, spec in _specs(vertices, _VERTEX_KEYS):
        yield {
            "vertices": spec["loader"],
            "label": label,
            "properties": spec.get("properties"),
            "vid_field": spec.get("vid"),
        }


def edge_calls(edges: Any) -> Iterator[dict[str, Any]]:
    for label, spec in _specs(edges, _EDGE_KEYS):
        src_field, src_label = _end("source", spec.get("source"))
        dst_field, dst_label = _end("destination", spec.get("destination"))
        yield {
            "edges": spec["loader"],
            "label": label,
            "properties": spec.get("properties"),
            "src_label": src_label,
            "dst_label": dst_label,
            "src_field": src_field,
            "dst_field": dst_field,
            "load_strategy": spec.get("load_strategy"),
        }


def _specs(given: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, dict[str, Any]]]:
    if given is None:
        return
    by_label = given if _is_by_label(given) else {"_": given}
    for label, specs in by_label.items():
        is_list = isinstance(specs, list) and any(
            isinstance(s, tuple | Mapping | Loader) or _is_table(s) for s in specs
        )
        if is_list and isinstance(specs[0], tuple) and specs[0] and checks.is_integer(specs[0][0]):
            checks.refuse(
                "a source",
                specs,
                "a table; to load a list of rows, wrap it in numpy.array or pandas.DataFrame",
            )
        for spec in specs if is_list else [specs]:
            yield label, _as_dict(spec, keys)


def _is_table(value: Any) -> bool:
    is_stream = hasattr(value, "__arrow_c_stream__") and not is_array(value)
    return is_stream or len(getattr(value, "shape", ())) == 2


def _is_column(value: Any) -> bool:
    if isinstance(value, list):
        # A list of paths is a source; any other list of plain values is a column.
        return not any(map(_is_spec, value[:1]))
    return isinstance(value, range) or is_array(value)


def _is_spec(item: Any) -> bool:
    if isinstance(item, str):
        return bool(_LIKE_A_PATH.search(item)) or os.path.isfile(item)
    return isinstance(item, tuple | Mapping | Loader | os.PathLike) or hasattr(item, "__len__")


def _is_by_label(given: Any) -> bool:
    if not isinstance(given, Mapping) or "loader" in given:
        return False
    values = list(given.values())
    # Any property may follow the two columns that a table starts with.
    return not values or not all(map(_is_column, values[:2]))


def _as_dict(spec: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    if isinstance(spec, Mapping) and "loader" in spec:
        return {checks.one_of("a key of a spec", key, keys): value for key, value in spec.items()}
    if not isinstance(spec, tuple) or (spec and all(map(is_array, spec))):
        return {"loader": spec}
    if not 1 <= len(spec) <= len(keys):
        checks.refuse("a spec", spec, f"a source, or a tuple of {', '.join(keys)}")
    return dict(zip(keys, spec, strict=False))


def _end(name: str, given: Any) -> tuple[Any, Any]:
    """A field and a label, from a pair, a label alone or a position alone."""
    if given is None or checks.is_integer(given):
        return given, None
    if isinstance(given, str):
        return None, given
    if not isinstance(given, tuple | list) or len(given) != 2:
        checks.refuse(f"the {name} of an edge spec", given, "a pair of a field and a vertex label")
    return given[0], given[1]
