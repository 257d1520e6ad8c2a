"""`bytes` in compiled code: an address, a length, and an owner if the memory needs one."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import impl_ret_borrowed, lower_constant
from numba.extending import (
    box,
    intrinsic,
    lower_builtin,
    make_attribute_wrapper,
    register_model,
    type_callable,
    typeof_impl,
)

from graphscope.udf.compiler.calls import (
    WORD,
    call_c,
    give_up_if,
    primitive,
)
from graphscope.udf.compiler.parameter_views import borrow_str
from graphscope.udf.sdk import primitives
from graphscope.udf.sdk.primitives import borrow_text, copy_text


class TextType(types.Hashable):
    def __init__(self) -> None:
        super().__init__("bytes")


TEXT = TextType()


@dataclass(frozen=True)
class TextConstant:
    """Stands in for bytes, to which Numba gives a type of its own."""

    value: bytes


@register_model(TextType)
class _TextModel(models.StructModel):
    def __init__(self, manager: Any, kind: TextType) -> None:
        members = [
            ("owner", types.MemInfoPointer(types.voidptr)),
            ("address", types.int64),
            ("length", types.int64),
        ]
        super().__init__(manager, kind, members)


make_attribute_wrapper(TextType, "address", "_address")
make_attribute_wrapper(TextType, "length", "_length")


def _text(context: Any, builder: Any, address: Any, length: Any, owner: Any = None) -> Any:
    text = context.make_helper(builder, TEXT)
    text.address, text.length = address, length
    if owner is not None:
        text.owner = owner
    return text._getvalue()


def parts(builder: Any, text: Any) -> list[Any]:
    return [builder.extract_value(text, 1), builder.extract_value(text, 2)]


def _pointer(builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


@typeof_impl.register(TextConstant)
def _type_of_constant(value: TextConstant, _: Any) -> Any:
    return TEXT


@lower_constant(TextType)
def _lower_constant(context: Any, builder: Any, kind: Any, constant: TextConstant) -> Any:
    data = context.insert_const_bytes(builder.module, constant.value)
    return _text(context, builder, builder.ptrtoint(data, WORD), WORD(len(constant.value)))


@box(TextType)
def _box(kind: Any, value: Any, boxer: Any) -> Any:
    address, length = parts(boxer.builder, value)
    result = boxer.pyapi.bytes_from_string_and_size(_pointer(boxer.builder, address), length)
    boxer.context.nrt.decref(boxer.builder, kind, value)
    return result


@primitive(borrow_text, TEXT(types.int64, types.int64))
def _borrow(context: Any, builder: Any, address: Any, length: Any) -> Any:
    return _text(context, builder, address, length)


def _joined(context: Any, builder: Any, *pieces: Any) -> Any:
    length = pieces[0][1] if len(pieces) == 1 else builder.add(pieces[0][1], pieces[1][1])
    owner = context.nrt.meminfo_alloc(builder, length)
    start = at = context.nrt.meminfo_data(builder, owner)
    for address, size in pieces:
        cgutils.raw_memcpy(builder, at, _pointer(builder, address), size, 1)
        at = builder.gep(at, [size])
    return _text(context, builder, builder.ptrtoint(start, WORD), length, owner)


@primitive(copy_text, TEXT(types.int64, types.int64))
def _copy(context: Any, builder: Any, address: Any, length: Any) -> Any:
    return _joined(context, builder, (address, length))


@primitive(primitives.encode_text, TEXT(types.unicode_type))
def _encode(context: Any, builder: Any, value: Any) -> Any:
    source = context.make_helper(builder, types.unicode_type, value)
    give_up_if(
        context,
        builder,
        cgutils.is_scalar_zero(builder, source.is_ascii),
        "str beyond ASCII is not compiled; use bytes",
    )
    return impl_ret_borrowed(
        context,
        builder,
        TEXT,
        _text(context, builder, builder.ptrtoint(source.data, WORD), source.length, source.meminfo),
    )


@primitive(primitives.put_text, types.none(types.int64, TEXT))
def _put(context: Any, builder: Any, target: Any, text: Any) -> Any:
    address, length = parts(builder, text)
    cgutils.raw_memcpy(builder, _pointer(builder, target), _pointer(builder, address), length, 1)
    return context.get_dummy_value()


@primitive(borrow_str, types.unicode_type(*[types.int64] * 4))
def _borrow_str(context: Any, builder: Any, address: Any, length: Any, *flags: Any) -> Any:
    text = context.make_helper(builder, types.unicode_type)
    text.data, text.length, text.hash = _pointer(builder, address), length, WORD(-1)
    text.kind, text.is_ascii = (builder.trunc(flag, cgutils.int32_t) for flag in flags)
    return text._getvalue()


def _compare(builder: Any, first: Any, second: Any) -> Any:
    """Negative, zero or positive."""
    (a, a_length), (b, b_length) = parts(builder, first), parts(builder, second)
    shorter = builder.select(builder.icmp_signed("<", a_length, b_length), a_length, b_length)
    order = builder.sext(
        call_c(
            builder, "memcmp", [_pointer(builder, a), _pointer(builder, b), shorter], ir.IntType(32)
        ),
        WORD,
    )
    return builder.select(
        builder.icmp_signed("==", order, WORD(0)), builder.sub(a_length, b_length), order
    )


def _equal(builder: Any, first: Any, second: Any) -> Any:
    """Ids are short and mostly differ at once, so this loop beats a call."""
    (a, length), (b, other_length) = parts(builder, first), parts(builder, second)
    same = cgutils.alloca_once_value(builder, builder.icmp_signed("==", length, other_length))
    with builder.if_then(builder.load(same)), cgutils.for_range(builder, length) as loop:
        left, right = (
            builder.load(builder.gep(_pointer(builder, at), [loop.index])) for at in (a, b)
        )
        with builder.if_then(builder.icmp_unsigned("!=", left, right)):
            builder.store(cgutils.false_bit, same)
            loop.do_break()
    return builder.load(same)


def _binary(function: Callable[..., Any], result: Any, emit: Callable[..., Any]) -> None:
    type_callable(function)(
        lambda _: lambda first, second: result if first == second == TEXT else None
    )
    lower_builtin(function, TEXT, TEXT)(
        lambda context, builder, _, values: emit(context, builder, *values)
    )


def _ordering(symbol: str) -> Callable[..., Any]:
    return lambda _, builder, a, b: builder.icmp_signed(symbol, _compare(builder, a, b), WORD(0))


_binary(operator.eq, types.boolean, lambda _, builder, a, b: _equal(builder, a, b))
_binary(operator.ne, types.boolean, lambda _, builder, a, b: builder.not_(_equal(builder, a, b)))
for _function, _symbol in {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
}.items():
    _binary(_function, types.boolean, _ordering(_symbol))
for _function in (operator.add, operator.iadd):
    _binary(
        _function,
        TEXT,
        lambda context, builder, a, b: _joined(
            context, builder, parts(builder, a), parts(builder, b)
        ),
    )
for _picker, _symbol in {min: "<=", max: ">="}.items():
    _binary(
        _picker,
        TEXT,
        lambda context, builder, a, b, symbol=_symbol: impl_ret_borrowed(
            context, builder, TEXT, builder.select(_ordering(symbol)(context, builder, a, b), a, b)
        ),
    )


@intrinsic
def byte_at(typing_context: Any, text: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(
            builder.load(builder.gep(_pointer(builder, parts(builder, values[0])[0]), [values[1]])),
            WORD,
        )

    return types.int64(TEXT, types.int64), generate


@intrinsic
def part_of(typing_context: Any, text: Any, begin: Any, length: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.add(parts(builder, values[0])[0], values[1])
        part = _text(context, builder, address, values[2], builder.extract_value(values[0], 0))
        return impl_ret_borrowed(context, builder, TEXT, part)

    return TEXT(TEXT, types.int64, types.int64), generate
