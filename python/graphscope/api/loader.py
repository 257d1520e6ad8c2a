"""Describes a source of vertices or edges."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.api import checks
from graphscope.errors import InvalidArgumentError, InvalidDataError
from graphscope.io import paths
from graphscope.io.source import FileSource, MemorySource, Source, TextOptions
from graphscope.support.wording import choices, shown

_FILETYPES = {"csv": "csv", "tsv": "csv", "txt": "csv", "parquet": "parquet", "orc": "orc"}
_SUFFIX_KEYS = ("header_row", "delimiter", "sep", "filetype", "encoding")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class Loader:
    """A source, and how to read it. Options that are left out are detected.

    Args:
        source: A path, a ``file://`` URL, a folder, a glob or a list of them; a pandas DataFrame;
            an Arrow table; a 2-D or structured NumPy array; or a list or dict of columns.
            A path may end in options, as in ``edges.txt#header_row=true&delimiter=|``.
        delimiter: One character. A space stands for any run of spaces and tabs.
        sep: Another name for `delimiter`.
        header_row: Whether the first row names the columns. If not, they are f0, f1, ...
        filetype: "csv", "parquet" or "orc". By default the extension decides.
        encoding: Of a text file that is neither UTF-8 nor UTF-16, such as "cp1252".
    """

    def __init__(
        self,
        source: Any,
        delimiter: str | None = None,
        sep: str | None = None,
        header_row: bool | None = None,
        filetype: str | None = None,
        *,
        encoding: str | None = None,
        **storage_options: Any,
    ) -> None:
        if storage_options:
            name = next(iter(storage_options))
            raise InvalidArgumentError(
                f"Loader has no option {name!r}; {choices(name, _SUFFIX_KEYS)}"
            )
        self._source, suffix = _split_suffix(source)
        if delimiter is not None and sep is not None and delimiter != sep:
            raise InvalidArgumentError(f"delimiter={delimiter!r} and sep={sep!r} differ; pass one")
        separators = (delimiter, sep, suffix.get("delimiter"), suffix.get("sep"))
        delimiter = next((checks.delimiter(item) for item in separators if item is not None), None)
        if header_row is None and "header_row" in suffix:
            header_row = checks.spelled("header_row", suffix["header_row"].lower(), _BOOLEANS)
        filetype = filetype or suffix.get("filetype")
        self._filetype = filetype and checks.spelled("filetype", str(filetype).lower(), _FILETYPES)
        self._text = TextOptions(
            delimiter,
            None if header_row is None else checks.flag("header_row", header_row),
            _checked_encoding(encoding or suffix.get("encoding")),
        )

    def __repr__(self) -> str:
        source = self._source
        return f"Loader({shown(source) if _is_location(source) else type(source).__name__})"

    def _resolve(self) -> Source:
        source = self._source
        locations = source if isinstance(source, list | tuple) else [source]
        if not locations or not all(map(_is_location, locations)):
            return MemorySource(f"the {type(source).__name__}", _as_table(source))
        files = tuple(path for location in locations for path in paths.expand(location))
        name = files[0] + f" and {len(files) - 1} more" * (len(files) > 1)
        return FileSource(name, files, self._filetype or paths.filetype_of(files[0]), self._text)


def resolve_source(source: Any) -> Source:
    return (source if isinstance(source, Loader) else Loader(source))._resolve()


def _is_location(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _split_suffix(source: Any) -> tuple[Any, dict[str, str]]:
    keys = "|".join(_SUFFIX_KEYS)
    start = re.search(rf"#({keys})=", source) if isinstance(source, str) else None
    if start is None or os.path.exists(source):
        return source, {}
    options = {}
    for pair in re.split(r"[&#](?=\w+=)", source[start.start() + 1 :]):
        key, _, value = pair.partition("=")
        options[checks.one_of("an option after '#'", key, _SUFFIX_KEYS)] = value
    return source[: start.start()], options


def _checked_encoding(encoding: str | None) -> str | None:
    try:
        if encoding is not None:
            "x".encode(encoding)
        return encoding and codecs.lookup(encoding).name
    except (LookupError, TypeError, ValueError):
        checks.refuse("encoding", encoding, "the name of a text encoding, such as 'cp1252'")


def _as_table(source: Any) -> pa.Table:
    if isinstance(source, pa.Table):
        return source
    if isinstance(source, pa.RecordBatch):
        return pa.Table.from_batches([source])
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(source, pandas.DataFrame):
        columns = [(str(name), source.iloc[:, at]) for at, name in enumerate(source.columns)]
    elif isinstance(source, np.ndarray) and source.dtype.names:
        columns = [(name, source[name]) for name in source.dtype.names]
    elif isinstance(source, Mapping):
        columns = [(str(name), values) for name, values in source.items()]
    elif hasattr(source, "__arrow_c_stream__") and hasattr(source, "schema"):
        return pa.table(source)
    else:
        columns = [(f"f{at}", values) for at, values in enumerate(_unnamed_columns(source))]
    converted = [_as_column(name, values) for name, values in columns]
    if len({len(column) for column in converted}) > 1:
        lengths = {name: len(column) for (name, _), column in zip(columns, converted, strict=True)}
        raise InvalidDataError(f"the columns must have one length, but have {shown(lengths)}")
    return pa.Table.from_arrays(converted, [name for name, _ in columns])


def is_array(item: Any) -> bool:
    """Whether it is one column: a 1-D NumPy array, a Series or an Arrow array."""
    if isinstance(item, pa.Array | pa.ChunkedArray):
        return True
    return getattr(item, "ndim", None) == 1 and not getattr(item.dtype, "names", None)


def _unnamed_columns(source: Any) -> list[Any]:
    if isinstance(source, np.ndarray) and source.ndim == 2:
        return list(np.asarray(source).T)
    if is_array(source):
        return [source]
    # A list of lists could be rows or columns, so it is not taken as either.
    if isinstance(source, list | tuple) and source and all(map(is_array, source)):
        return list(source)
    checks.refuse(
        "a source",
        source,
        "a path, a DataFrame, an Arrow table, a NumPy array of rows, a dict of columns or a list "
        "of 1-D NumPy arrays",
    )


def _as_column(name: str, values: Any) -> pa.Array | pa.ChunkedArray:
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values
    try:
        # Arrow would share the memory of numbers, and a graph must not change with its source.
        if (
            isinstance(values, np.ndarray)
            or getattr(getattr(values, "dtype", None), "kind", "O") != "O"
        ):
            values = values.copy()
        return pa.array(values)
    except (pa.ArrowException, OverflowError, TypeError, ValueError) as error:
        raise InvalidDataError(
            f"the column {name!r} can't be converted to Arrow ({error}); give it one type"
        ) from None
