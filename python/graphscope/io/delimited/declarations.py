"""Formats whose first lines declare the graph: Matrix Market, DIMACS and KONECT."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa

from graphscope.errors import InvalidDataError
from graphscope.io.source import Request, Share
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.wording import counted, shown

_VALUE_NAMES = {
    **dict.fromkeys(["real", "double", "integer"], ("weight",)),
    "complex": ("real", "imaginary"),
    "pattern": (),
}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_MATRIX_SIZE = re.compile(
    rb"(?:[ \t\r]*(?:%.*)?\n)*[ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t\r]*(\n|\Z)"
)
_DIMACS_PROBLEM = re.compile(rb"(?:(?:c.*|\s*?)\n)*p +[a-z]+ +(\d+) +(\d+)[ \t\r]*(\n|\Z)")
_LONGEST_NUMBER = 18


@dataclass(frozen=True)
class Declaration:
    format: Literal["Matrix Market", "DIMACS"]
    names: tuple[str, ...]
    rows: int  # sources are 1 to rows, and targets 1 to columns
    columns: int
    entries: int
    data_start: int
    symmetry: str = "general"

    def as_rows(self, block: bytes) -> bytes:
        """Takes the letters off DIMACS's lines. Every line keeps its number."""
        if self.format != "DIMACS":
            return block
        lines = (b"\n" + block).replace(b"\na ", b"\n").replace(b"\ne ", b"\n")
        return lines.replace(b"\nc", b"\n# ")[1:]


def find_declaration(sample: bytes, place: str) -> Declaration | None:
    if sample[:14].lower() == b"%%matrixmarket":
        return _matrix_market(sample, place)
    if problem := _DIMACS_PROBLEM.match(sample):
        count, edges = _numbers(problem, 2, place)
        first = re.search(rb"(?m)^(?:[ae] +)?\d+\s+\d+([ \t]+\S+)?", sample[problem.end() :])
        names = ("src", "dst", "weight")[: 3 if first and first[1] else 2]
        symmetry = "symmetric" if re.search(rb"(?m)^e ", sample) else "general"
        return Declaration("DIMACS", names, count, count, edges, problem.end(), symmetry)
    return None


def _numbers(match: re.Match[bytes], count: int, place: str) -> list[int]:
    if any(len(digits) > _LONGEST_NUMBER for digits in match.groups()[:count]):
        raise InvalidDataError(f"{place} declares a size of over {_LONGEST_NUMBER} digits")
    return [int(digits) for digits in match.groups()[:count]]


def _matrix_market(sample: bytes, place: str) -> Declaration:
    banner = sample.partition(b"\n")[0].decode(errors="replace").strip()
    words = banner.lower().split()[1:]
    size = _MATRIX_SIZE.match(sample)
    if (
        words[:2] != ["matrix", "coordinate"]
        or len(words) != 4
        or words[2] not in _VALUE_NAMES
        or words[3] not in _SYMMETRIES
        or size is None
    ):
        raise InvalidDataError(
            f"{place} starts with {shown(banner)}; a Matrix Market graph is a 'matrix coordinate' "
            "with its field and symmetry, and then a line of rows, columns and entries. For a "
            "dense one, load scipy.sparse.coo_array(scipy.io.mmread(path))"
        )
    rows, columns, entries = _numbers(size, 3, place)
    names = ("src", "dst", *_VALUE_NAMES[words[2]])
    return Declaration("Matrix Market", names, rows, columns, entries, size.end(), words[3])


def refuse_merged_sides(sample: bytes, found: Declaration | None, place: str) -> None:
    """For a graph whose edges join one label to itself."""
    if re.match(rb"%\s*bip\s", sample) or (found and found.rows != found.columns):
        raise InvalidDataError(
            f"{place} is bipartite, and numbers both its sides from 1; keep them apart with "
            "add_edges(..., src_label='left', dst_label='right')"
        )


def as_declared(
    share: Share, found: Declaration, request: Request, place: str, communicator: Communicator
) -> Share:
    """Checks the rows against the declaration, and adds what it implies. Collective."""
    if (count := communicator.sum(len(share.ids[0]))) != found.entries:
        raise InvalidDataError(
            f"{place} declares {counted(found.entries, 'entry', 'entries')} and has {count:,}; "
            "it may be cut short, so fetch it again or correct that line"
        )
    limits = [found.columns if name == "dst" else found.rows for name in share.id_names]
    for column, name, limit in zip(share.ids, share.id_names, limits, strict=True):
        ids = arrays.to_numpy(column)
        if len(ids) and not 1 <= ids.min() <= ids.max() <= limit:
            row = int(((ids < 1) | (ids > limit)).argmax())
            raise InvalidDataError(
                f"{share.locate(row)}, column {name!r}: {ids[row]} is not among the declared "
                f"vertices, 1 to {limit}; correct the line or the declaration"
            )
    share.declared_vertices = limits
    share.detected["format"] = f"{found.format}, {found.symmetry}"
    if found.symmetry != "general" and len(share.ids) == 2:
        if request.directed:
            share = _with_mirror_images(share, found.symmetry)
        elif found.symmetry == "skew-symmetric":
            raise InvalidDataError(f"{place} is skew-symmetric; load it with directed=True")
    if request.id_kind == "text":
        share.ids = [column.cast(arrays.TEXT) for column in share.ids]
    return share


def _with_mirror_images(share: Share, symmetry: str) -> Share:
    """Each follows its original, so that the order is the same on any number of workers."""
    sources, targets = map(arrays.to_numpy, share.ids)
    rows = np.repeat(np.arange(len(sources)), 1 + (sources != targets))
    is_image = np.diff(rows, prepend=-1) == 0
    sources, targets = sources[rows], targets[rows]
    ids = [np.where(is_image, targets, sources), np.where(is_image, sources, targets)]
    properties = {name: arrays.take(values, rows) for name, values in share.properties.items()}
    for name, values in properties.items():
        if symmetry == "skew-symmetric" or (symmetry, name) == ("hermitian", "imaginary"):
            import pyarrow.compute as pc

            if arrays.is_number(values.type):
                properties[name] = pc.if_else(pa.array(is_image), pc.negate(values), values)
    return replace(
        share,
        ids=[arrays.chunked(arrays.to_arrow(column)) for column in ids],
        properties=properties,
        locate=lambda row: share.locate(int(rows[row])),
    )
