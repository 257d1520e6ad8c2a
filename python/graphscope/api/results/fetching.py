"""Brings selected columns from the workers to the caller. Shared by graphs and contexts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.api import checks
from graphscope.api.results.held import Held
from graphscope.api.results.selector import Scope, named_selectors
from graphscope.engine.runs import selection
from graphscope.support import arrays

if TYPE_CHECKING:
    import pandas

VertexRange = Mapping[str, Any]
Selectors = Mapping[str, str] | list[str] | str

_SAMPLED_ROWS = 1024


class Selectable(ABC):
    _held: Held

    @abstractmethod
    def _default_values(self) -> dict[str, str]:
        """The columns that go beside the ids when there is no selector."""

    def _selection(self, selector: Any, vertex_range: Any) -> selection.Selection:
        scope = self._held.scope
        if selector is None:
            selector = {**key_selectors(scope), **self._default_values()}
        return scope.select(named_selectors(selector), vertex_range)

    def _fetch(self, selector: Any, vertex_range: Any) -> pa.Table:
        return self._held.gather(self._selection(selector, vertex_range))

    def to_arrow(
        self, selector: Selectors | None = None, vertex_range: VertexRange | None = None
    ) -> pa.Table:
        """Fetches columns as an Arrow table.

        Args:
            selector: Column names and their selectors, such as ``{"id": "v.id", "rank": "r"}``.
                By default: the ids, and a context's result or a graph's properties.
            vertex_range: ``{"begin": a, "end": b}`` keeps the ids with a <= id < b, or the edges
                from them. Either key may be left out.

        Vertices come in ascending order of id, and edges in the order in which they were loaded.
        """
        table = self._fetch(selector, vertex_range)
        columns = [
            column.cast(pa.string())
            if column.type == arrays.TEXT and column.nbytes < 2**31
            else column
            for column in table.columns
        ]
        return pa.Table.from_arrays(columns, table.column_names)

    def to_dataframe(
        self, selector: Selectors | None = None, vertex_range: VertexRange | None = None
    ) -> pandas.DataFrame:
        """Fetches columns as a pandas DataFrame. The arguments are those of `to_arrow`."""
        return as_dataframe(self._fetch(selector, vertex_range))

    def to_numpy(
        self, selector: str | None = None, vertex_range: VertexRange | None = None, axis: int = 0
    ) -> NDArray[Any]:
        """Fetches one column as a NumPy array, in the order of `to_arrow`.

        By default that is a context's result, or a graph's ids. A result of vectors, or with
        several columns, gives a 2-D array. Numbers with nulls become floats with NaN. `axis` must
        be 0.
        """
        checks.integer("axis", axis, 0, 0)
        if selector is not None and not isinstance(selector, str):
            checks.refuse(
                "selector", selector, "one string, such as 'r'; to_dataframe takes several"
            )
        table = self._fetch(self._default_array() if selector is None else selector, vertex_range)
        convert = _result_as_numpy if table.column_names[0].startswith("r") else _as_numpy
        columns = list(map(convert, table.columns))
        return columns[0] if len(columns) == 1 else _side_by_side(columns)

    def _default_array(self) -> list[str]:
        return ["v.id"]


def held_by(wrapper: Selectable) -> Held:
    return wrapper._held


def as_dataframe(table: pa.Table) -> pandas.DataFrame:
    import pandas

    for at, field in enumerate(table.schema):
        # Older pyarrow gives pandas no categories with unsigned codes, which Polars has.
        if pa.types.is_dictionary(field.type) and pa.types.is_unsigned_integer(
            field.type.index_type
        ):
            signed = pa.dictionary(pa.int64(), field.type.value_type, field.type.ordered)
            table = table.set_column(at, field.name, table.column(at).cast(signed))
    frame = table.to_pandas()
    for name, column in zip(table.column_names, table.columns, strict=True):
        # pandas would make floats of these, which rounds large ones.
        if column.null_count and pa.types.is_integer(column.type):
            kind = pandas.api.types.pandas_dtype(
                str(column.type).replace("u", "U").replace("i", "I")
            )
            frame[name] = kind.__from_arrow__(column)
    return frame


def key_selectors(scope: Scope) -> dict[str, str]:
    """Those that say which row is which."""
    if scope.rows == "table":
        return {}
    kind, ids = ("v", ["id"]) if scope.rows == "vertex" else ("e", ["src", "dst"])
    return {
        name: f"{kind}.{name}" for name in ids + ["label"] * (len(scope.labels(scope.rows)) > 1)
    }


def _side_by_side(columns: list[NDArray[Any]]) -> NDArray[Any]:
    """Of Python's objects, if no one type would hold every value exactly."""
    if all(column.ndim == 1 for column in columns):
        stacked = np.stack(columns, axis=1)
        integers = [own for own in columns if own.dtype.kind in "iu" and stacked.dtype.kind == "f"]
        if all(own.min(initial=0) >= -(2**53) and own.max(initial=0) <= 2**53 for own in integers):
            return stacked
    objects = (np.fromiter(own if own.ndim > 1 else own.tolist(), object) for own in columns)
    return np.stack(list(objects), axis=1)


def _result_as_numpy(column: pa.ChunkedArray) -> NDArray[Any]:
    if not pa.types.is_fixed_size_list(column.type) or column.null_count:
        return _as_numpy(column)
    items = _as_numpy(arrays.chunked(arrays.one_chunk(column).flatten()))
    return items.reshape(len(column), column.type.list_size)


def _as_numpy(column: pa.ChunkedArray) -> NDArray[Any]:
    """An array that the caller may write to."""
    is_plain = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    if is_plain and column.null_count == 0 and column.num_chunks > 0:
        parts = [arrays.to_numpy(chunk) for chunk in column.chunks]
        return np.concatenate(
            parts, out=_core.unset_bytes(sum(p.nbytes for p in parts)).view(parts[0].dtype)
        )
    if arrays.is_text(column.type) and column.null_count == 0 and _is_repetitive(column):
        # One Python string for each distinct label, not one for each vertex.
        encoded = arrays.one_chunk(column).dictionary_encode()
        labels: NDArray[Any] = np.array(encoded.dictionary.to_pylist(), object)
        return labels.take(arrays.to_numpy(encoded.indices))
    return np.array(column.to_numpy())


def _is_repetitive(column: pa.ChunkedArray) -> bool:
    sample = column[:_SAMPLED_ROWS]
    return 2 * len(sample.unique()) < len(sample)
