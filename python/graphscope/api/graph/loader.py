"""Describes a source of vertices or edges."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Sequence
from typing import Any

from graphscope.api import checks
from graphscope.api.connection import Connection
from graphscope.api.graph.memory_sources import memory_source
from graphscope.errors import InvalidArgumentError
from graphscope.io.delimited.dates import FIELDS
from graphscope.io.reading import FILETYPES
from graphscope.io.source import FileSource, Source, TextOptions
from graphscope.io.storage.locations import Location, is_url, locate
from graphscope.support.wording import choices, shown

_FILETYPES = {
    **{name: name for name in FILETYPES},
    **dict.fromkeys(["tsv", "txt"], "csv"),
    **dict.fromkeys(["feather", "ipc"], "arrow"),
    "ndjson": "jsonl",
}
LAYOUTS = ("rows", "columns", "matrix")
_SUFFIX_KEYS = (
    "header_row",
    "delimiter",
    "sep",
    "filetype",
    "encoding",
    "decimal",
    "date_format",
    "layout",
)
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class Loader:
    """A source, and how to read it. Options that are left out are detected.

    Args:
        source: A path or URL of a file, a folder or a glob, or a list of them; a pandas DataFrame;
            anything with the Arrow stream interface; a 2-D or structured NumPy array; or a list
            or dict of columns.
            A path may end in options, as in ``edges.txt#header_row=true&delimiter=|``.
        delimiter: One or more characters. A space stands for any run of spaces and tabs.
        sep: Another name for `delimiter`.
        header_row: Whether the first row names the columns. If not, they are f0, f1, ...
        filetype: "csv" for any table of text, "parquet", "orc", "arrow", "json", "jsonl",
            "graphml", "gexf", "gml", "pajek", "metis", "adjlist" or "sif".
        encoding: Of a text file that is neither UTF-8 nor UTF-16, such as "cp1252".
        decimal: The decimal mark, "." or ",". The other may then stand between thousands.
        date_format: How a text file spells its dates, as in "%d/%m/%Y".
        layout: "rows" if each row is an edge, "columns" if each column of an array is, or "matrix"
            for an adjacency matrix.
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
        date_format: str | None = None,
        layout: str | None = None,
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
        delimiter = next(
            (checks.delimiter(item, longest=16) for item in separators if item is not None), None
        )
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
            _checked_date_format(date_format or suffix.get("date_format")),
        )
        layout = layout or suffix.get("layout")
        self._layout = layout and checks.one_of("layout", layout, LAYOUTS)

    def __repr__(self) -> str:
        source = re.sub(r"\?.*", "", self._source) if is_url(self._source) else self._source
        return f"Loader({shown(source) if _is_location(source) else type(source).__name__})"

    def _resolve(self, connection: Connection) -> Source:
        source = self._source
        locations = _listed(source)
        if not locations or not all(map(_is_location, locations)):
            return memory_source(source, self._layout)
        if self._layout == "columns":
            raise InvalidArgumentError(
                "layout='columns' is for arrays; read the file with numpy.loadtxt, and load that"
            )
        options = self._storage_options
        places = (
            given
            if isinstance(given, Location)
            else locate(given, options if is_url(given) else None)
            for given in locations
        )
        files = tuple(file for place in places for file in connection.at(place, Location.expand))
        name = f"{files[0]}" + f" and {len(files) - 1} more" * (len(files) > 1)
        return FileSource(name, files, self._filetype, self._text, self._layout)


def resolve_source(source: Any, connection: Connection) -> Source:
    return (source if isinstance(source, Loader) else Loader(source))._resolve(connection)


def without_options(path: str) -> str:
    return str(_split_suffix(path)[0])


def _listed(source: Any) -> Sequence[Any]:
    return source if isinstance(source, list | tuple) else [source]


def _is_location(source: object) -> bool:
    return isinstance(source, str | os.PathLike | Location)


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


def _checked_date_format(spelling: str | None) -> str | None:
    if spelling is not None:
        fields = re.findall("%.?", checks.text("date_format", spelling))
        if fields.count("%d") != 1 or not set(fields) <= FIELDS.keys():
            checks.refuse("date_format", spelling, f"like '%d/%m/%Y', made of {' '.join(FIELDS)}")
    return spelling
