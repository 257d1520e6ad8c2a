"""Describes a source of vertices or edges."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.api import checks
from graphscope.errors import InvalidArgumentError, InvalidDataError
from graphscope.io import filetypes
from graphscope.io.locations import is_url, locate
from graphscope.io.source import FileSource, MemorySource, Source, TextOptions
from graphscope.support.wording import choices, shown

_FILETYPES = {
    **dict.fromkeys(["csv", "tsv", "txt"], "csv"),
    **dict.fromkeys(["arrow", "feather", "ipc"], "arrow"),
    "parquet": "parquet",
    "orc": "orc",
}
_SUFFIX_KEYS = ("header_row", "delimiter", "sep", "filetype", "encoding", "decimal")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class Loader:
    """A source, and how to read it. Options that are left out are detected.

    Args:
        source: A path or URL of a file, a folder or a glob, or a list of them; a pandas DataFrame;
            anything with the Arrow stream interface; a 2-D or structured NumPy array; or a list
            or dict of columns.
            A path may end in options, as in ``edges.txt#header_row=true&delimiter=|``.
        delimiter: One character. A space stands for any run of spaces and tabs.
        sep: Another name for `delimiter`.
        header_row: Whether the first row names the columns. If not, they are f0, f1, ...
        filetype: "csv", "parquet", "orc" or "arrow".
        encoding: Of a text file that is neither UTF-8 nor UTF-16, such as "cp1252".
        decimal: The decimal mark, "." or ",". The other may then stand between thousands.
        **storage_options: For a URL, fsspec's options, such as `key`, `secret`, `endpoint_url`.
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
        decimal: str | None = None,
        **storage_options: Any,
    ) -> None:
        self._storage_options = storage_options
        if storage_options and not any(map(is_url, _listed(source))):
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
        decimal = decimal or suffix.get("decimal")
        self._text = TextOptions(
            delimiter,
            None if header_row is None else checks.flag("header_row", header_row),
            _checked_encoding(encoding or suffix.get("encoding")),
            decimal and checks.one_of("decimal", decimal, (".", ",")),
        )

    def __repr__(self) -> str:
        source = re.sub(r"\?.*", "", self._source) if is_url(self._source) else self._source
        return f"Loader({shown(source) if _is_location(source) else type(source).__name__})"

    def _resolve(self) -> Source:
        source = self._source
        locations = _listed(source)
        if not locations or not all(map(_is_location, locations)):
            return MemorySource(f"the {type(source).__name__}", _as_table(source))
        options = self._storage_options
        files = tuple(
            file
            for given in locations
            for file in locate(given, options if is_url(given) else None).expand()
        )
        name = f"{files[0]}" + f" and {len(files) - 1} more" * (len(files) > 1)
        return FileSource(name, files, self._filetype or filetypes.of_source(files[0]), self._text)


def resolve_source(source: Any) -> Source:
    return (source if isinstance(source, Loader) else Loader(source))._resolve()


def _listed(source: Any) -> Sequence[Any]:
    return source if isinstance(source, list | tuple) else [source]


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
    elif hasattr(source, "__arrow_c_stream__") and not is_array(source):
        stream = pa.chunked_array(source)
        if pa.types.is_struct(stream.type):
            return pa.Table.from_arrays(stream.flatten(), [item.name for item in stream.type])
        columns = [("f0", stream)]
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
