"""What can be told of a program from its bytecode."""

from __future__ import annotations

import dis
import hashlib
import types
from collections.abc import Iterator
from enum import Enum
from typing import Any

import numpy as np

from graphscope.udf.program import FunctionRef, Namespace, Program, instructions, nested_codes

_GETTERS = ("get_int", "get_double", "get_str", "is_null")
_CONSTANT_LOADS = ("LOAD_CONST", "LOAD_SMALL_INT")
_PLAIN_LOADS = ("LOAD_FAST", "LOAD_DEREF", "LOAD_GLOBAL", *_CONSTANT_LOADS)


def properties_read(program: Program) -> set[int | str] | None:
    """The indexes and names that compiled code passes to getters, or None if they could be any."""
    found: set[int | str] = set()
    for function in program.functions:
        steps = list(instructions(function.code))
        for at, step in enumerate(steps):
            if step.argval not in _GETTERS:
                continue
            end = next(
                i for i in range(at + 1, len(steps)) if not steps[i].opname.startswith(_PLAIN_LOADS)
            )
            last = steps[end - 1]
            index = last.argval if last.opname in _CONSTANT_LOADS else None
            if last.opname == "LOAD_GLOBAL":
                index = function.names.get(last.argval)
            is_call = (
                steps[end].opname in ("CALL", "CALL_METHOD") and steps[end].arg == end - at - 1
            )
            if not is_call or not isinstance(index, int | str | bytes):
                return None
            found.add(index.decode(errors="replace") if isinstance(index, bytes) else index)
    return found


def obstacle(program: Program) -> tuple[int, int, str] | None:
    """A function, a line and a reason why compiled code could behave unlike Python, or crash."""
    for index, function in enumerate(program.functions):
        for code in nested_codes(function.code):
            line = code.co_firstlineno
            lines = dict(dis.findlinestarts(code))
            for step in dis.get_instructions(code):
                line = lines.get(step.offset) or line
                if step.opname in ("PUSH_EXC_INFO", "SETUP_FINALLY"):
                    return index, line, "`try` and `with` are not compiled"
                if step.opname == "STORE_GLOBAL":
                    return (
                        index,
                        line,
                        f"it assigns the global {step.argval!r}; keep state on the context",
                    )
        if index in _reachable(program, index):
            return (
                index,
                function.code.co_firstlineno,
                "it is recursive, and compiled code can't check its stack",
            )
    return None


def _callees(value: Any) -> Iterator[int]:
    if isinstance(value, FunctionRef):
        yield value.index
    elif isinstance(value, Namespace):
        for member in value.members.values():
            yield from _callees(member)


def _reachable(program: Program, start: int) -> set[int]:
    seen, pending = set[int](), [start]
    while pending:
        for value in program.functions[pending.pop()].values():
            fresh = set(_callees(value)) - seen
            seen |= fresh
            pending += fresh
    return seen


def fingerprint(program: Program) -> str:
    """Changes with anything that the compiled code depends on, but not with where it stands."""
    definition = program.definition
    digest = hashlib.sha256()
    parts = [
        [
            definition.model,
            definition.vd_type,
            definition.md_type,
            dict(definition.options),
            program.methods,
        ],
        *([f.code, f.names, f.cells, f.defaults, f.keyword_defaults] for f in program.functions),
    ]
    for piece in _pieces(parts):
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
    else:
        members = _opaque(value)
    for member in members:
        yield from _pieces(member, depth + 1)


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
