"""Checks that the ranks of one script make the same call, with the same data."""

from __future__ import annotations

import dataclasses
import types
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import xxhash

from graphscope import _core
from graphscope.engine.worker import Command
from graphscope.errors import GSError, InvalidArgumentError
from graphscope.io import filetypes
from graphscope.io.source import FileSource, MemorySource
from graphscope.io.storage.locations import Location
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.ranks import MAY_DIFFER, SHOULD_AGREE, Token
from graphscope.support.wording import shown, warn

_SAMPLED_FILES = 32
_SAMPLED_BLOCKS, _BLOCK_BYTES = 64, 1 << 14
_SAMPLED_ROWS = 1000  # of a nested column
_DEEPEST = 12


def refuse_other_calls(session: int, command: Command, communicator: Communicator) -> None:
    """Collective."""
    parts = [f"{command.function.__name__} in session {session}", *command.arguments]
    digests = [_digest(part) for part in parts]
    mine = b"".join(xxhash.xxh3_64_digest(b"".join(own)) for own in zip(*digests, strict=True))
    if communicator.all_gather_words(mine) == mine * communicator.size:
        return
    everyone = communicator.all_gather(list(zip(digests, map(_described, parts), strict=True)))
    for rank, theirs in enumerate(everyone):
        for (first, one), (other, another) in zip(everyone[0], theirs, strict=False):
            if first[0] != other[0]:
                what = f"rank 0 has {one} where rank {rank} has {another}"
                if one == another:
                    what = f"{one} is not the same on ranks 0 and {rank}"
                raise InvalidArgumentError(
                    f"the ranks made different calls: {what}. Under mpiexec, every rank must make "
                    "the same Grapeshot calls with the same data, in the same order; to give each "
                    "a job of its own, use session(private=True) (--private)"
                )
    warn(
        "the app uses a variable whose value is not the same on all ranks, so each runs another "
        "program on its part of the graph; give it one value everywhere, unless that is meant"
    )


def _described(value: Any) -> str:
    return value.name if isinstance(value, FileSource | MemorySource) else shown(value, 200)


def _digest(value: Any) -> tuple[bytes, bytes]:
    """Of what must agree, and of what should."""
    must, should = xxhash.xxh3_64(), xxhash.xxh3_64()
    for is_required, piece in _pieces(value, True, 0):
        (must if is_required else should).update(piece)
    return must.digest(), should.digest()


def _pieces(value: Any, is_required: bool, depth: int) -> Iterator[tuple[bool, Any]]:
    members: Any = ()
    yield is_required, type(value).__name__.encode()
    if depth > _DEEPEST or isinstance(value, Token):
        return
    if value is None or isinstance(value, int | float | str | pa.DataType | np.generic):
        yield is_required, ascii(value).encode()
    elif isinstance(value, bytes):
        yield is_required, value
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield is_required, value.tobytes()
    elif isinstance(value, pa.Table):
        members = [value.column_names, *map(_content_of_column, value.columns)]
    elif isinstance(value, Location):
        members = [filetypes.extension(value.path)] if value.is_output else _content_of_file(value)
    elif isinstance(value, FileSource):
        sampled = value.paths[:: len(value.paths) // _SAMPLED_FILES + 1]
        every = [(_size(path), path.partition) for path in value.paths]
        members = [every, sampled, value.filetype, value.text, value.layout]
    elif isinstance(value, types.CodeType):
        members = [value.co_code, value.co_consts, value.co_names]
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            if field.metadata != MAY_DIFFER:
                must_agree = is_required and field.metadata != SHOULD_AGREE
                yield from _pieces(getattr(value, field.name, None), must_agree, depth + 1)
    elif isinstance(value, Mapping):
        members = sorted(value.items(), key=lambda item: ascii(item[0]))
    elif isinstance(value, set | frozenset):
        members = sorted(value, key=ascii)
    elif isinstance(value, list | tuple):
        members = value
    for member in members:
        yield from _pieces(member, is_required, depth + 1)


def _content_of_column(column: pa.ChunkedArray) -> list[Any]:
    """By its values, since equal columns may be cut into other chunks."""
    kind, digest = column.type, xxhash.xxh3_64()
    if pa.types.is_dictionary(kind) and arrays.is_text(kind.value_type):
        column, kind = column.cast(arrays.TEXT), arrays.TEXT
    if arrays.is_text(kind) or pa.types.is_string_view(kind):
        for chunk in column.cast(arrays.TEXT).drop_null().chunks:
            digest.update(_core.hash_text(arrays.text_buffers(chunk)).data)
    elif pa.types.is_integer(kind) or pa.types.is_floating(kind):
        for chunk in (column.drop_null() if column.null_count else column).chunks:
            digest.update(arrays.to_numpy(chunk).data)
    else:
        for row in range(0, len(column), len(column) // _SAMPLED_ROWS + 1):
            digest.update(str(column[row]).encode(errors="replace"))
    if column.null_count:
        digest.update(arrays.to_numpy(column.is_null().cast(pa.uint8())).data)
    return [kind, len(column), digest.digest()]


def _size(location: Location) -> int | None:
    try:
        return location.size()
    except GSError:  # the command will say so, on all ranks
        return None


def _content_of_file(location: Location) -> list[Any]:
    """Not its path, as hosts may keep their copies in different places."""
    size = _size(location) or 0
    blocks = 2 if location.store else _SAMPLED_BLOCKS
    starts = {max(0, size - _BLOCK_BYTES) * at // (blocks - 1) for at in range(blocks)}
    try:
        with location.reading() as file:
            return [size, *(file.read(_BLOCK_BYTES) for at in sorted(starts) if file.seek(at) >= 0)]
    except GSError:
        return [size]
