"""Integers of 256 bits, for arithmetic that outgrows int64 on its way to a mask or a modulus.

They are exact, and hand over to the interpreter where even they would overflow. LLVM narrows the
operations again wherever a mask shows that the upper bits are not needed.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import lower_cast, lower_constant
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import box, intrinsic, lower_builtin, register_model, typeof_impl

from graphscope.udf.compiler.calls import (
    WORD,
    box_of,
    call_c,
    give_up_if,
    overload,
    overload_method,
    raise_if,
)

BITS = 256
_INTEGER, _DOUBLE = ir.IntType(BITS), ir.DoubleType()
_TOO_WIDE = "an integer outgrew compiled code; mask it after each step, as in `h & (2**64 - 1)`"
COMPARISONS = {
    operator.eq: "==",
    operator.ne: "!=",
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
}


class WideType(types.Hashable):
    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Integer | types.Boolean) else None


WIDE = WideType("wide integer")


@dataclass(frozen=True)
class WideConstant:
    value: int


def _words(builder: Any, value: Any, count: int) -> list[Any]:
    return [builder.trunc(builder.lshr(value, _INTEGER(64 * at)), WORD) for at in range(count)]


def _from_words(builder: Any, words: list[Any]) -> Any:
    value = _INTEGER(0)
    for at, word in enumerate(words):
        value = builder.or_(value, builder.shl(builder.zext(word, _INTEGER), _INTEGER(64 * at)))
    return value


@register_model(WideType)
class _Model(models.PrimitiveModel):
    """In memory it is words, since containers don't align their items any further."""

    def __init__(self, manager: Any, kind: WideType) -> None:
        super().__init__(manager, kind, _INTEGER)

    def get_data_type(self) -> Any:
        return ir.ArrayType(WORD, BITS // 64)

    def as_data(self, builder: Any, value: Any) -> Any:
        return cgutils.pack_array(builder, _words(builder, value, BITS // 64))

    def from_data(self, builder: Any, value: Any) -> Any:
        return _from_words(builder, cgutils.unpack_tuple(builder, value))


typeof_impl.register(WideConstant)(lambda value, _: WIDE)
lower_constant(WideType)(lambda context, builder, kind, constant: _INTEGER(constant.value))


@lower_cast(types.Integer, WideType)
@lower_cast(types.Boolean, WideType)
def _widen(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    if isinstance(source, types.Literal):
        return _INTEGER(int(source.literal_value))
    return (builder.sext if getattr(source, "signed", False) else builder.zext)(value, _INTEGER)


@lower_cast(WideType, types.Integer)
def _narrow(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    low = builder.trunc(value, context.get_value_type(target))
    is_lost = builder.icmp_signed("!=", context.cast(builder, low, target, WIDE), value)
    reason = (
        "an integer of over 63 bits is used where it must fit them; reduce it first, as in `h % n`"
    )
    give_up_if(context, builder, is_lost, reason)
    return low


def _is_negative(builder: Any, value: Any) -> Any:
    return builder.icmp_signed("<", value, _INTEGER(0))


def _magnitude(builder: Any, value: Any) -> Any:
    return builder.select(_is_negative(builder, value), builder.neg(value), value)


def _fits(builder: Any, magnitude: Any, bits: int) -> Any:
    return builder.icmp_unsigned("<", magnitude, _INTEGER(1 << bits))


def _chosen(
    builder: Any, condition: Any, likely: Callable[[], Any], other: Callable[[], Any]
) -> Any:
    results = []
    with builder.if_else(condition, likely=True) as branches:
        for branch, emit in zip(branches, (likely, other), strict=True):
            with branch:
                results.append((emit(), builder.block))
    joined = builder.phi(results[0][0].type)
    for value, block in results:
        joined.add_incoming(value, block)
    return joined


def _operands(context: Any, builder: Any, dividend: Any, divisor: Any) -> list[Any]:
    """Two magnitudes as a service takes them."""
    both = builder.or_(dividend, divisor)
    give_up_if(context, builder, builder.not_(_fits(builder, both, 128)), _TOO_WIDE)
    return [*_words(builder, dividend, 2), *_words(builder, divisor, 2)]


def _refuse_zero(context: Any, builder: Any, divisor: Any) -> None:
    is_zero = cgutils.is_scalar_zero(builder, divisor)
    raise_if(context, builder, is_zero, ZeroDivisionError, "division by zero")


def true_divide(context: Any, builder: Any, left: Any, right: Any) -> Any:
    _refuse_zero(context, builder, right)
    top, bottom = _magnitude(builder, left), _magnitude(builder, right)
    is_power = cgutils.is_scalar_zero(
        builder, builder.and_(bottom, builder.sub(bottom, _INTEGER(1)))
    )
    rounds_once = builder.or_(
        _fits(builder, builder.or_(top, bottom), 53),
        builder.and_(is_power, builder.and_(_fits(builder, top, 64), _fits(builder, bottom, 65))),
    )

    def as_real(value: Any) -> Any:
        low, high = (builder.uitofp(word, _DOUBLE) for word in _words(builder, value, 2))
        return builder.fadd(low, builder.fmul(high, _DOUBLE(2.0**64)))

    def exactly() -> Any:
        words = _operands(context, builder, top, bottom)
        return builder.bitcast(call_c(builder, "grapeshot_divide_exactly", words), _DOUBLE)

    size = _chosen(
        builder, rounds_once, lambda: builder.fdiv(as_real(top), as_real(bottom)), exactly
    )
    return builder.select(_is_negative(builder, builder.xor(left, right)), builder.fneg(size), size)


@lower_cast(WideType, types.Float)
def _to_real(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return context.cast(
        builder, true_divide(context, builder, value, _INTEGER(1)), types.float64, target
    )


def _floor_divide(context: Any, builder: Any, left: Any, right: Any) -> Any:
    _refuse_zero(context, builder, right)
    top, bottom = _magnitude(builder, left), _magnitude(builder, right)

    def by_words() -> Any:
        quotient = builder.udiv(*(builder.trunc(own, WORD) for own in (top, bottom)))
        return builder.zext(quotient, _INTEGER)

    def by_service() -> Any:
        words = _operands(context, builder, top, bottom)
        halves = (call_c(builder, "grapeshot_divide_wide", [*words, WORD(at)]) for at in (0, 1))
        return _from_words(builder, list(halves))

    size = _chosen(builder, _fits(builder, builder.or_(top, bottom), 64), by_words, by_service)
    is_inexact = builder.icmp_unsigned("!=", builder.mul(size, bottom), top)
    below = builder.neg(builder.add(size, builder.zext(is_inexact, _INTEGER)))
    return builder.select(_is_negative(builder, builder.xor(left, right)), below, size)


def _modulo(context: Any, builder: Any, left: Any, right: Any) -> Any:
    mask = builder.sub(right, _INTEGER(1))
    is_power = builder.and_(
        builder.icmp_signed(">", right, _INTEGER(0)),
        cgutils.is_scalar_zero(builder, builder.and_(right, mask)),
    )
    return _chosen(
        builder,
        is_power,
        lambda: builder.and_(left, mask),
        lambda: builder.sub(left, builder.mul(right, _floor_divide(context, builder, left, right))),
    )


def _length(builder: Any, value: Any) -> Any:
    zeros = builder.ctlz(_magnitude(builder, value), cgutils.false_bit)
    return builder.sub(_INTEGER(BITS), zeros)


def _limit(context: Any, builder: Any, bits: Any) -> None:
    give_up_if(context, builder, builder.icmp_unsigned(">", bits, _INTEGER(BITS - 3)), _TOO_WIDE)


def _multiply(context: Any, builder: Any, left: Any, right: Any) -> Any:
    both = builder.or_(_magnitude(builder, left), _magnitude(builder, right))
    with builder.if_then(builder.not_(_fits(builder, both, 126)), likely=False):
        _limit(context, builder, builder.add(_length(builder, left), _length(builder, right)))
    return builder.mul(left, right)


def _checked(method: str) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, left: Any, right: Any) -> Any:
        result = getattr(builder, method)(left, right)
        fits = _fits(builder, _magnitude(builder, result), BITS - 3)
        give_up_if(context, builder, builder.not_(fits), _TOO_WIDE)
        return result

    return emit


def _shift_left(context: Any, builder: Any, left: Any, right: Any) -> Any:
    _limit(context, builder, right)
    return _multiply(context, builder, left, builder.shl(_INTEGER(1), right))


def _shift_right(context: Any, builder: Any, left: Any, right: Any) -> Any:
    _limit(context, builder, right)
    return builder.ashr(left, right)


def _power(context: Any, builder: Any, base: Any, exponent: Any) -> Any:
    _limit(context, builder, exponent)
    result = cgutils.alloca_once_value(builder, _INTEGER(1))
    with cgutils.for_range(builder, builder.trunc(exponent, WORD)):
        builder.store(_multiply(context, builder, builder.load(result), base), result)
    return builder.load(result)


def _register(function: Any, result: Any, emit: Callable[..., Any], arity: int = 2) -> None:
    in_place = getattr(operator, f"i{function.__name__.strip('_')}", None)

    class Template(AbstractTemplate):
        def generic(self, arguments: Any, keywords: Any) -> Any:
            families = types.Integer | types.Boolean | WideType
            if WIDE in arguments and all(isinstance(own, families) for own in arguments):
                return result(*[WIDE] * arity) if len(arguments) == arity else None

    for own in filter(None, (function, in_place)):
        infer_global(own)(type("Template", (Template,), {}))
        lower_builtin(own, *[WideType] * arity)(
            lambda context, builder, _, values: emit(context, builder, *values)
        )


def _plain(method: str, *first: Any) -> Callable[..., Any]:
    return lambda context, builder, *values: getattr(builder, method)(*first, *values)


_BINARY: dict[Any, Callable[..., Any]] = {
    operator.add: _checked("add"),
    operator.sub: _checked("sub"),
    operator.mul: _multiply,
    operator.floordiv: _floor_divide,
    operator.mod: _modulo,
    operator.pow: _power,
    operator.lshift: _shift_left,
    operator.rshift: _shift_right,
    operator.and_: _plain("and_"),
    operator.or_: _plain("or_"),
    operator.xor: _plain("xor"),
}
for _function, _emit in _BINARY.items():
    _register(_function, WIDE, _emit)
for _function, _symbol in COMPARISONS.items():
    _register(_function, types.boolean, _plain("icmp_signed", _symbol))
_register(operator.truediv, types.float64, true_divide)
_register(operator.neg, WIDE, _plain("neg"), 1)
_register(operator.invert, WIDE, _plain("not_"), 1)
_register(abs, WIDE, lambda context, builder, value: _magnitude(builder, value), 1)


@intrinsic
def widen(typing_context: Any, value: Any) -> Any:
    """Makes a wide integer of an int64, and leaves anything else as it is."""
    if hasattr(value, "members"):
        return None  # so that each of an Either's members gets its own call
    kind = WIDE if types.unliteral(value) == types.int64 else value

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        context.nrt.incref(builder, kind, values[0])
        return values[0]

    return kind(kind), generate


def _caster(target: Any) -> Any:
    @intrinsic
    def cast(typing_context: Any, value: Any) -> Any:
        return target(target), lambda context, builder, _, values: values[0]

    return cast


_as_int64, _as_real = _caster(types.int64), _caster(types.float64)
_HASH_MODULUS = 2**61 - 1

overload(int)(lambda value: (lambda value: value) if value == WIDE else None)
overload(float)(lambda value: (lambda value: _as_real(value)) if value == WIDE else None)
overload(bool)(lambda value: (lambda value: value != 0) if value == WIDE else None)


@overload_method(WideType, "__hash__")
def _hash(value: Any) -> Any:
    return lambda value: hash(_as_int64(abs(value) % _HASH_MODULUS) * (-1 if value < 0 else 1))


def _register_count(name: str, count: Callable[[Any, Any], Any]) -> None:
    @intrinsic
    def counted(typing_context: Any, value: Any) -> Any:
        return types.int64(WIDE), lambda context, builder, _, values: builder.trunc(
            count(builder, values[0]), WORD
        )

    for family in (WideType, types.Integer):
        overload_method(family, name)(lambda value: lambda value: counted(value))


_register_count("bit_length", _length)
_register_count("bit_count", lambda builder, value: builder.ctpop(_magnitude(builder, value)))


@box(WideType)
def _box(kind: WideType, value: Any, boxer: Any) -> Any:
    *lower, top = _words(boxer.builder, value, BITS // 64)
    result = boxer.pyapi.long_from_longlong(top)
    for word in reversed(lower):
        shifted = box_of(boxer, "number_lshift", result, boxer.pyapi.long_from_longlong(WORD(64)))
        result = box_of(boxer, "number_add", shifted, boxer.pyapi.long_from_ulonglong(word))
    return result
