"""Compiles a program into one function that the engine's threads call."""

from __future__ import annotations

import itertools
import re
import secrets
import warnings
from collections.abc import Callable
from typing import Any

from numba import njit
from numba.core import types
from numba.core.bytecode import FunctionIdentity
from numba.core.compiler_lock import global_compiler_lock

from graphscope.udf.compiler import operations, pipeline, state  # noqa: F401
from graphscope.udf.compiler.calls import Unsupported
from graphscope.udf.compiler.constants import compilable, declared_vertex
from graphscope.udf.failures import Frame, NotCompiled
from graphscope.udf.models import make_step
from graphscope.udf.program import Program, link
from graphscope.udf.sdk.pie import PieContext
from graphscope.udf.sdk.primitives import thread_at

_MOST_ATTEMPTS = 12
_STEP = (types.int64,) * 4


def build(program: Program) -> tuple[Any, Any]:
    """The compile results of the step, and of the function that returns any partial result."""
    with global_compiler_lock, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # Numba tells functions of one name apart by a serial number. Cached code from another
        # process would repeat ours, and the linker would then run one app's code for the other.
        FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))
        known = state.knowledge = state.Knowledge()
        for _ in range(_MOST_ATTEMPTS):
            additions, changes = known.additions, known.changes
            pipeline.failures.clear()
            try:
                step = _compile(make_step(program.definition, _methods(program)), _STEP)
                if known.changes == changes:
                    return step, _partial_result(program)
            except Exception as error:
                if (known.additions, known.changes) == (additions, changes):
                    raise _explain(program, error) from None
        raise _explain(program, TypeError("the types of its state keep changing"))


def _methods(program: Program) -> dict[str, Any]:
    slots = itertools.count()

    def wrap(function: Any, index: int) -> Any:
        function.grapeshot_index = index
        options = {
            "no_cpython_wrapper": True,
            "no_cfunc_wrapper": True,
            "forceinline": index in program.methods.values(),
        }
        return njit(pipeline_class=pipeline.UserCompiler, boundscheck=True, **options)(function)

    return link(program, wrap, compilable, lambda *_: declared_vertex(next(slots)))


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    dispatcher = njit(no_cfunc_wrapper=True)(function)
    dispatcher.compile(arguments)
    return dispatcher.overloads[arguments]


def _partial_result(program: Program) -> Any:
    kind = state.knowledge.attributes.get("partial_result")
    if kind is None or not program.definition.options.get("assembles"):
        return None

    def plain(address: int) -> Any:
        return False, PieContext(thread_at(address), 0, 0, False).partial_result

    def items(address: int) -> Any:
        return True, list(PieContext(thread_at(address), 0, 0, False).partial_result.items())

    if state.is_unknown(kind) or state.has_part(kind, lambda part: hasattr(part, "handle")):
        raise TypeError(f"context.partial_result is a {kind}, which can't leave compiled code")
    return _compile(items if isinstance(kind, types.DictType) else plain, (types.int64,))


def _explain(program: Program, error: Exception) -> NotCompiled:
    """Finds the innermost of the user's functions that the error came from."""
    index, text = 0, str(error)
    for at, (failed, inner) in enumerate(reversed(pipeline.failures)):
        if at == 0 or _reason(inner) == _reason(error):
            index, error, text = failed, inner, str(inner)
    code = program.functions[index].code
    loc: Any = getattr(error, "loc", None)
    line = loc.line if getattr(loc, "filename", None) == code.co_filename else None
    mentioned = re.search(rf'{re.escape(code.co_filename)}(?:", line | \()(\d+)', text)
    line = line or (int(mentioned[1]) if mentioned else code.co_firstlineno)
    return NotCompiled(Frame(code.co_filename, line, code.co_name), _reason(error)[:300])


def _reason(error: Exception) -> str:
    lines = (re.sub(r"\x1b\[[\d;]*m", "", line).strip() for line in str(error).splitlines())
    telling = [
        line
        for line in lines
        if line and not line.startswith(("Failed in ", "- Resolution failure"))
    ]
    own = [line.partition(Unsupported.MARK)[2] for line in telling if Unsupported.MARK in line]
    missing = [f"Numba has no {line[4:]}" for line in telling if line.startswith(">>> ")]
    is_missing = bool(telling) and telling[0].startswith("No implementation of function")
    return next(iter(own or (missing if is_missing else telling)), type(error).__name__)
