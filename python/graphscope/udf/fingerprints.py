"""A digest of a program, by which its compiled code and its checkpoints are found."""

from __future__ import annotations

import dis
import hashlib
import pickle
import types
from collections.abc import Iterator
from enum import Enum
from typing import Any

import numpy as np

from graphscope.udf.program import FunctionRef, Namespace, Program
from graphscope.udf.randomness import is_generator, module_of
from graphscope.udf.value_types import is_named_tuple, value_type


def fingerprint(program: Program) -> str:
    """Changes with anything that the compiled code depends on, but not with where it stands."""
    definition = program.definition
    described = (definition.vd_type, definition.md_type, definition.ed_type)
    parts: list[Any] = [
        [
            definition.model,
            definition.vd_type,
            definition.md_type,
            dict(definition.options),
            program.methods,
        ],
        *([f.code, f.names, f.cells, f.defaults, f.keyword_defaults] for f in program.functions),
    ]
    # Only where there are any, since version 1 checkpoints are found by what is above.
    if definition.ed_type or not all(isinstance(own, str) for own in described[:2]):
        parts += [[own, str(value_type(own))] for own in described if own]
    return digest_of(parts)


def digest_of(value: Any) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(len(piece).to_bytes(8, "little") + piece)
    return digest.hexdigest()


def _pieces(value: Any, depth: int = 0) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    members: Any = ()
    if depth > 20:  # a container that holds itself, which is never compiled
        return
    if value is None or isinstance(
        value, int | float | complex | str | bytes | FunctionRef | range
    ):
        yield repr(value).encode()
    elif isinstance(value, types.CodeType):
        lines = [
            (at, (line or 0) - value.co_firstlineno)
            for at, line in dis.findlinestarts(value)
            if line
        ]
        counts = (value.co_argcount, value.co_kwonlyargcount, value.co_flags)
        members = [
            value.co_code,
            value.co_consts,
            value.co_names,
            value.co_varnames,
            value.co_freevars,
            repr((lines, counts)),
        ]
    elif isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        members = [str(value.dtype), value.shape, value.tobytes()]
    elif isinstance(value, list | tuple):
        members = [getattr(value, "_fields", None), len(value), *value]
    elif isinstance(value, set | frozenset):
        members = sorted(map(repr, value))
    elif isinstance(value, dict):
        members = list(value.items())
    elif isinstance(value, Namespace):
        members = [value.members]
    elif isinstance(value, types.ModuleType):
        members = [value.__name__, str(getattr(value, "__version__", ""))]
    elif is_named_tuple(value) and not _can_be_imported(value):  # its pickle has a serial number
        own = [vars(base) for base in value.__mro__[:-2]]
        codes = [getattr(m, "fget", m) for members in own for m in members.values()]
        codes = [member.__code__ for member in codes if isinstance(member, types.FunctionType)]
        members = [value.__name__, value._fields, value._field_defaults, codes]
    elif module := module_of(value):
        members = [module, value.__name__]
    elif not is_generator(value):  # whose state is no part of the program
        members = _opaque(value)
    for member in members:
        yield from _pieces(member, depth + 1)


def _can_be_imported(value: type) -> bool:
    try:
        return value.__module__ != "__main__" and bool(pickle.dumps(value))
    except (pickle.PicklingError, AttributeError):
        return False


def _opaque(value: Any) -> list[Any]:
    import cloudpickle

    # A class that can be imported is pickled by name alone, but its members are compiled in.
    is_enum = isinstance(value, type) and issubclass(value, Enum)
    shape = (
        [(member.name, member.value) for member in value]
        if is_enum
        else getattr(value, "_fields", None)
    )
    try:
        return [
            cloudpickle.dumps(value),
            repr(shape),
            repr(value) if isinstance(value, Enum) else None,
        ]
    except Exception:
        return [id(value)]
