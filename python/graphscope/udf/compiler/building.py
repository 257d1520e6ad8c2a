"""Compiles a program into one function that the engine's threads call."""

from __future__ import annotations

import contextlib
import itertools
import secrets
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from numba import njit
from numba.core import types
from numba.core.bytecode import FunctionIdentity
from numba.core.byteflow import TraceRunner
from numba.core.compiler_lock import global_compiler_lock
from numba.core.interpreter import Interpreter
from numba.core.registry import cpu_target
from numba.core.types import containers

from graphscope.udf.analysis import may_read_parameters
from graphscope.udf.compiler import calls, handles, operations, pipeline  # noqa: F401
from graphscope.udf.compiler.constants import compilable, declared_vertex
from graphscope.udf.compiler.knowledge import Knowledge, has_part, known, start_learning
from graphscope.udf.compiler.language import empties, explaining
from graphscope.udf.compiler.parameter_views import Parameters
from graphscope.udf.compiler.refusals import Refusal, Unsupported, refusal_in
from graphscope.udf.failures import Frame, NotCompiled
from graphscope.udf.models import make_step, types_of
from graphscope.udf.program import Function, Program, link, nested_codes
from graphscope.udf.sdk import layout
from graphscope.udf.sdk.pie import PieContext
from graphscope.udf.sdk.primitives import Handle, thread_at

_MOST_ATTEMPTS = 24
_STEP = (types.int64,) * 4
_USERS = {"pipeline_class": pipeline.UserCompiler, "boundscheck": True}
calls.AS_PYTHON.update(_USERS)


def build(program: Program, parameters: Parameters) -> tuple[Any, Any]:
    """The compile results of the step, and of the function that returns any partial result."""
    with global_compiler_lock, warnings.catch_warnings(), _mended_numba():
        warnings.simplefilter("ignore")
        # Numba tells functions of one name apart by a serial number. Cached code from another
        # process would repeat ours, and the linker would then run one app's code for the other.
        FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))
        read_params = _params_reader(parameters) if may_read_parameters(program) else None
        facts: dict[str, Any] = {"read_params": read_params, "parameters": program.parameters}
        facts["has_unsigned"] = any(
            layout.UNSIGNED in own.cells for own in types_of(program.definition)
        )
        try:
            return _learn_and_build(program, Knowledge(**facts))
        except NotCompiled:
            if not known().has_widened:
                raise
            with contextlib.suppress(NotCompiled):
                return _learn_and_build(program, Knowledge(may_widen=False, **facts))
            raise


@contextlib.contextmanager
def _mended_numba() -> Iterator[None]:
    def add_to_set(runner: Any, state: Any, step: Any) -> None:
        value = state.pop()  # Numba takes what lies next for the set, which in a loop is not
        temporaries = {"addvar": state.make_temp(), "res": state.make_temp()}
        state.append(step, value=value, target=state.peek(step.arg), **temporaries)

    def fold_copies(interpreter: Any) -> None:
        # Numba would drop the value of `x := f()`, which is still to be used.
        if not any(step.opname in ("COPY", "DUP_TOP") for step in interpreter.bytecode):
            fold_all_copies(interpreter)

    fold_all_copies = Interpreter._remove_unused_temporaries
    # Numba refuses a dict of lists or sets for want of a way to return one, and we return none.
    with (
        calls.replaced(containers, "_sentry_forbidden_types", lambda *_: None),
        calls.replaced(Interpreter, "_remove_unused_temporaries", fold_copies),
        calls.replaced(TraceRunner, "op_SET_ADD", add_to_set),
    ):
        yield


def _learn_and_build(program: Program, knowledge: Knowledge) -> tuple[Any, Any]:
    start_learning(knowledge)
    for _ in range(_MOST_ATTEMPTS):
        learnt, widenings = (knowledge.additions, knowledge.changes), len(knowledge.widenings)
        knowledge.refusals.clear()
        try:
            step = _compile(make_step(program, _methods(program), is_compiled=True), _STEP)
            if knowledge.changes == learnt[1]:
                return step, _partial_result(program)
        except Exception as error:
            if (knowledge.additions, knowledge.changes) == learnt:
                refusal = _first_cause(program, error)
                if not (refusal.is_consequence and empties.assume_items()):
                    raise _not_compiled(program, refusal) from error
        if len(knowledge.widenings) > widenings:
            knowledge.attributes.clear()
    raise _not_compiled(program, Refusal("the types of its state keep changing; keep each to one"))


def _params_reader(parameters: Parameters) -> Callable[..., Any]:
    def reader(codec: Any, start: int) -> property:
        return property(lambda self: codec.read(self._thread.graphs[0].parameters, start))

    members = {name: reader(*own) for name, own in parameters.readers.items()}
    params = type("Params", (Handle,), {"__annotations__": {"_thread": Any}, **members})
    handles.register_constructor(params)
    cpu_target.typing_context.refresh()
    return lambda context: params(context._thread)


def _methods(program: Program) -> dict[str, Any]:
    slots = itertools.count()

    def wrap(function: Any, captured: Function, index: int) -> Any:
        function.grapeshot_index = index
        options = {
            "no_cpython_wrapper": True,
            "no_cfunc_wrapper": True,
            "forceinline": index in program.methods.values(),
        }
        return njit(**_USERS, **options)(function)

    return link(program, wrap, compilable, lambda *_: declared_vertex(next(slots)))


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    dispatcher = njit(no_cfunc_wrapper=True)(function)
    dispatcher.compile(arguments)
    return dispatcher.overloads[arguments]


def _partial_result(program: Program) -> Any:
    kind = known().attributes.get("partial_result")
    if kind is None or not program.definition.options.get("assembles"):
        return None

    def plain(address: int) -> Any:
        return False, PieContext(thread_at(address), 0, 0, 0).partial_result

    def items(address: int) -> Any:
        return True, list(PieContext(thread_at(address), 0, 0, 0).partial_result.items())

    if empties.is_unknown(kind) or has_part(kind, lambda part: hasattr(part, "handle")):
        reason = (
            f"context.partial_result is a {explaining.in_words(kind)}, which can't leave compiled "
            "code; store numbers, text, or a plain list or dict of those"
        )
        raise Unsupported(Refusal(reason, is_consequence=empties.is_unknown(kind)))
    return _compile(items if isinstance(kind, types.DictType) else plain, (types.int64,))


def _first_cause(program: Program, error: Exception) -> Refusal:
    """One method may fail only for want of what another would have set."""
    own = [known().refusals[at] for at in program.methods.values() if at in known().refusals]
    own.append(
        refusal_in(error)
        or Refusal(
            "a method returns what the app's types can't take; check it against them",
            is_consequence=True,
        )
    )
    return min(own, key=lambda refusal: refusal.is_consequence)


def _not_compiled(program: Program, refusal: Refusal) -> NotCompiled:
    code = program.functions[refusal.function or 0].code
    lines = {line for own in nested_codes(code) for _, _, line in own.co_lines() if line}
    line = refusal.line if refusal.line in lines else min(lines - {code.co_firstlineno} or lines)
    return NotCompiled(Frame(code.co_filename, line, code.co_name), refusal.reason)
