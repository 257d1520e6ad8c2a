"""Emits calls from the code that is being lowered: to the SDK, and to C."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from llvmlite import ir
from numba import extending, njit
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from graphscope.udf.compiler.signals import NeedsInterpreter

WORD = ir.IntType(64)
INTERNAL = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}

# Numba's strict check would take annotations for a difference between the signatures.
overload = functools.partial(extending.overload, strict=False, jit_options={"forceinline": True})
overload_method = functools.partial(extending.overload_method, strict=False)


# Those of the pipeline for users' functions, which `building` fills in.
AS_PYTHON: dict[str, Any] = {}


def is_like_users(function: Any) -> bool:
    """Whether it is a method of ours that works on users' items, and so must treat them alike."""
    return bool(getattr(function, "__module__", "").endswith(".language.containers"))


@functools.cache
def dispatcher_type(function: Callable[..., Any]) -> Any:
    options = INTERNAL | AS_PYTHON if is_like_users(function) else INTERNAL
    return _kept(njit(**options)(function))._numba_type_


_dispatchers: list[Any] = []


def _kept(dispatcher: Any) -> Any:
    _dispatchers.append(dispatcher)  # its type holds it only weakly
    return dispatcher


def signature_of(
    typing_context: Any,
    function: Callable[..., Any],
    arguments: Sequence[Any],
    keywords: Any = None,
) -> Any:
    """Compiles it. Literals are widened, or there would be a version for each."""
    plain = tuple(map(types.unliteral, arguments))
    named = {name: types.unliteral(kind) for name, kind in (keywords or {}).items()}
    return dispatcher_type(function).get_call_type(typing_context, plain, named)


def call(
    context: Any,
    builder: Any,
    function: Callable[..., Any],
    kinds: Sequence[Any],
    values: Sequence[Any],
) -> Any:
    signature = signature_of(context.typing_context, function, kinds)
    return context.get_function(dispatcher_type(function), signature)(builder, values)


def call_c(builder: Any, name: str, values: Sequence[Any], result: Any = WORD) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def raise_if(
    context: Any, builder: Any, condition: Any, kind: type[Exception], *arguments: Any
) -> None:
    with builder.if_then(condition, likely=False):
        context.call_conv.return_user_exc(builder, kind, arguments)


def give_up_if(context: Any, builder: Any, condition: Any, reason: str) -> None:
    raise_if(context, builder, condition, NeedsInterpreter, reason)


@contextlib.contextmanager
def replaced(owner: Any, name: str, stand_in: Any) -> Iterator[None]:
    """Changes a part of Numba. That needs its lock, so that nobody else's code is affected."""
    original = getattr(owner, name, None)
    setattr(owner, name, stand_in)
    try:
        yield
    finally:
        setattr(owner, name, original) if original else delattr(owner, name)


def box_of(boxer: Any, method: str, *arguments: Any) -> Any:
    """Calls a function of Python's C API on objects, which it consumes."""
    result = getattr(boxer.pyapi, method)(*arguments)
    for argument in arguments:
        boxer.pyapi.decref(argument)
    return result


def template_for(function: Any) -> Callable[[Any], None]:
    """Like `infer_global`, but the function needn't be importable."""

    def register(template: Any) -> None:
        template.key = function
        infer_global(function, types.Function(template))

    return register


def primitive(function: Callable[..., Any], signature: Any) -> Callable[[Callable[..., Any]], None]:
    """Gives a function one compiled signature. The decorated one emits its code."""

    def register(emit: Callable[..., Any]) -> None:
        def accepts(context: Any, given: Any) -> bool:
            return len(given) == len(signature.args) and all(
                map(context.can_convert, given, signature.args)
            )

        @template_for(function)
        class Template(AbstractTemplate):
            def generic(self, arguments: Any, keywords: Any) -> Any:
                return signature if accepts(self.context, arguments) and not keywords else None

        lower_builtin(function, *signature.args)(
            lambda context, builder, _, values: emit(context, builder, *values)
        )

    return register
