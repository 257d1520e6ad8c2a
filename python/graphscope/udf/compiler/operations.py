"""The compiled meaning of the SDK's remaining primitives. Importing this registers them all."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Mapping
from typing import Any

from llvmlite import ir
from numba import carray
from numba.core import cgutils, types
from numba.core.errors import TypingError
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, signature
from numba.extending import intrinsic, lower_builtin, register_jitable

from graphscope.udf import models  # noqa: F401  (defines every handle)
from graphscope.udf.compiler import constants, operators, state, text_methods  # noqa: F401
from graphscope.udf.compiler.calls import (
    WORD,
    call_c,
    dispatcher_type,
    overload,
    primitive,
    raise_if,
    signature_of,
    template_for,
)
from graphscope.udf.compiler.handles import HandleType, field, register_handles
from graphscope.udf.compiler.language import containers, draws, either, empties  # noqa: F401
from graphscope.udf.compiler.language.wide import WIDE, widen
from graphscope.udf.compiler.memory import PointerType, StructType
from graphscope.udf.compiler.parameter_views import borrow_array
from graphscope.udf.compiler.signals import SdkFault, ServiceFault
from graphscope.udf.compiler.text import TEXT, parts
from graphscope.udf.sdk import compounds, layout, primitives

int64, float64 = types.int64, types.float64
_CELLS = PointerType(ctypes.c_int64)
_THREAD = StructType(layout.ThreadState)


@primitive(primitives.as_real, float64(int64))
def _as_real(context: Any, builder: Any, cell: Any) -> Any:
    return builder.bitcast(cell, ir.DoubleType())


@primitive(primitives.as_cell, int64(float64))
def _as_cell(context: Any, builder: Any, real: Any) -> Any:
    return builder.bitcast(real, WORD)


@primitive(primitives.to_single, float64(float64))
def _to_single(context: Any, builder: Any, real: Any) -> Any:
    return builder.fpext(builder.fptrunc(real, ir.FloatType()), ir.DoubleType())


@primitive(primitives.as_unsigned, WIDE(int64))
def _as_unsigned(context: Any, builder: Any, cell: Any) -> Any:
    return context.cast(builder, cell, types.uint64, WIDE)


@intrinsic
def _low_word(typing_context: Any, value: Any) -> Any:
    return int64(WIDE), lambda context, builder, _, values: builder.trunc(values[0], WORD)


@overload(primitives.from_unsigned)
def _from_unsigned(value: Any) -> Any:
    def checked(value: Any) -> Any:
        if widen(value) >> 64 != 0:
            raise OverflowError("an integer doesn't fit the app's type, uint64")
        return _low_word(value)

    return checked


@primitive(primitives.cells_at, _CELLS(int64))
def _cells_at(context: Any, builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


@intrinsic
def _read_only(typing_context: Any, array: Any) -> Any:
    return array.copy(readonly=True)(array), lambda context, builder, _, values: values[0]


@intrinsic
def _as_pointer(typing_context: Any, address: Any) -> Any:
    return types.voidptr(int64), lambda context, builder, _, values: builder.inttoptr(
        values[0], cgutils.voidptr_t
    )


@overload(borrow_array)
def _borrow_array(address: Any, shape: Any, dtype: Any) -> Any:
    return lambda address, shape, dtype: _read_only(carray(_as_pointer(address), shape, dtype))


@primitive(primitives.word_at, int64(int64))
def _word_at(context: Any, builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(address, WORD.as_pointer()))


def _register_prefetch(function: Callable[..., Any], locality: int) -> None:
    @primitive(function, types.none(_CELLS, int64))
    def emit(context: Any, builder: Any, cells: Any, index: Any) -> Any:
        address = builder.gep(cells, [builder.shl(index, WORD(3))])
        for_reading, level, of_data = (cgutils.int32_t(flag) for flag in (0, locality, 1))
        call_c(builder, "llvm.prefetch.p0", [address, for_reading, level, of_data], ir.VoidType())
        return context.get_dummy_value()


_register_prefetch(primitives.prefetch, 3)
_register_prefetch(primitives.prefetch_far, 2)


@primitive(primitives.thread_at, _THREAD(int64))
def _thread_at(context: Any, builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


@primitive(primitives.housekeep, types.none(int64, _THREAD, int64, int64))
def _housekeep(context: Any, builder: Any, step: Any, thread: Any, first: Any, second: Any) -> Any:
    with builder.if_then(builder.icmp_signed("==", step, WORD(layout.START))):
        state.allocate(context, builder, thread)
    with builder.if_then(builder.icmp_signed("==", step, WORD(layout.FINISH))):
        state.release(context, builder, thread)
    with builder.if_then(builder.icmp_signed("==", step, WORD(layout.RERAISE))):
        # Returns an earlier call's status and exception, so that Numba's wrapper raises it.
        slot = context.call_conv._get_excinfo_argument(builder.function)
        builder.store(builder.inttoptr(second, slot.type.pointee), slot)
        builder.ret(builder.trunc(first, ir.IntType(32)))
    return context.get_dummy_value()


@overload(compounds.items_in)
def _items_in(value: Any, codec: Any) -> Any:
    if isinstance(value, empties.Empty):
        item = signature_of(cpu_target.typing_context, codec.handle.read, [codec, _CELLS, int64])
        value.learn_items(item.return_type.dtype)
        return None
    return None if value == TEXT else lambda value, codec: value


def _register_c_function(function: Callable[..., Any], name: str, parameters: str) -> None:
    kinds = [{"i": int64, "t": TEXT, "d": float64}[code] for code in parameters]

    @primitive(function, (float64 if "d" in parameters else int64)(*kinds))
    def emit(context: Any, builder: Any, *values: Any) -> Any:
        if "d" in parameters:
            return call_c(builder, name, values, ir.DoubleType())
        words = [
            w
            for kind, v in zip(kinds, values, strict=True)
            for w in (parts(builder, v) if kind == TEXT else [v])
        ]
        result = call_c(builder, name, words)
        raise_if(
            context,
            builder,
            builder.icmp_signed("==", result, WORD(primitives.SERVICE_FAILED)),
            ServiceFault,
        )
        return result


@template_for(primitives.fail)
class _Fail(AbstractTemplate):
    prefer_literal = True

    def generic(self, arguments: Any, keywords: Any) -> Any:
        if isinstance(arguments[1], types.StringLiteral):
            return signature(
                types.none, *arguments[:2], *(int64, int64, TEXT)[: len(arguments) - 2]
            )


@lower_builtin(primitives.fail, types.VarArg(types.Any))
def _fail(context: Any, builder: Any, sig: Any, values: Any) -> Any:
    words = [*values[2:4], *(parts(builder, values[4]) if len(values) > 4 else [])]
    call_c(builder, "grapeshot_note_fault", words + [WORD(0)] * (4 - len(words)))
    raise_if(
        context,
        builder,
        cgutils.true_bit,
        SdkFault,
        sig.args[0].exc_class,
        sig.args[1].literal_value,
    )
    return context.get_dummy_value()


@overload(primitives.rebind)
def _rebind(name: Any, vertex: Any) -> Any:
    def rebind(name: Any, vertex: Any) -> None:
        if name == -1:
            primitives.refuse_undeclared()
        _set_declared(name, vertex)

    return rebind


@intrinsic
def _set_declared(typing_context: Any, slot: Any, vertex: Any) -> Any:
    def generate(context: Any, builder: Any, sig: Any, values: Any) -> Any:
        builder.store(
            field(builder, vertex, values[1], "_id"),
            constants.declared_slot(context, builder, values[0]),
        )
        return context.get_dummy_value()

    return types.none(int64, vertex), generate


def _python_type(kind: Any) -> Any:
    if isinstance(kind, HandleType):
        return kind.handle
    if kind == WIDE:
        return primitives.WideInt
    families = {
        types.Integer | types.Boolean | types.IntEnumMember: int,
        types.Float: float,
        types.UnicodeType: str,
        types.NoneType | types.Omitted: type(None),
    }
    return (
        bytes
        if kind == TEXT
        else next((t for family, t in families.items() if isinstance(kind, family)), None)
    )


def _register_variants(
    function: Callable[..., Any], variants: Mapping[Any, Callable[..., Any]]
) -> None:
    is_real, real_in, integer_in = either.is_real, either.real_in, either.integer_in
    of_either: dict[int, Callable[..., Any]] = {
        1: lambda x: function(real_in(x)) if is_real(x) else function(integer_in(x)),
        3: lambda x, a, b: (
            function(real_in(x), a, b) if is_real(x) else function(integer_in(x), a, b)
        ),
    }

    @template_for(function)
    class Choice(AbstractTemplate):
        def generic(self, arguments: Any, keywords: Any) -> Any:
            first = types.unliteral(arguments[0])
            first = first.type if isinstance(first, types.Optional) else first  # None then raises
            if either.is_mixed_number(first) and len(arguments) in of_either:
                kinds = [first, *arguments[1:]]
                return signature_of(self.context, of_either[len(kinds)], kinds).replace(pysig=None)
            chosen = _python_type(first)
            chosen = int if chosen is primitives.WideInt and chosen not in variants else chosen
            if chosen not in variants:
                raise TypingError(f"a value of the type {first} can't be used here")
            first = {int: int64, float: float64}.get(chosen, first)
            if variants[chosen] is primitives.same:
                return first(first)
            return signature_of(self.context, variants[chosen], [first, *arguments[1:]]).replace(
                pysig=None
            )

    @lower_builtin(function, types.VarArg(types.Any))
    def lower(context: Any, builder: Any, sig: Any, values: Any) -> Any:
        is_mixed = either.is_mixed_number(sig.args[0])
        variant = of_either[len(values)] if is_mixed else variants[_python_type(sig.args[0])]
        if variant is primitives.same:
            return impl_ret_borrowed(context, builder, sig.args[0], values[0])
        return context.get_function(dispatcher_type(variant), sig)(builder, values)


register_handles()
for _function in primitives.SHARED:
    register_jitable(forceinline=True, no_cpython_wrapper=True)(_function)
for _function, _variants in primitives.BY_TYPE.items():
    _register_variants(_function, _variants)
for _function, (_name, _parameters, _) in primitives.C_FUNCTIONS.items():
    _register_c_function(_function, _name, _parameters)
