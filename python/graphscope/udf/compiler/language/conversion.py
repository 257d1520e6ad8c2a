"""Converts a value to another type, and hands over to the interpreter if that changes it."""

from __future__ import annotations

from typing import Any

from numba.core import cgutils, types
from numba.cpython.listobj import ListInstance

from graphscope.udf.compiler.calls import give_up_if
from graphscope.udf.compiler.language.either import INTEGERS, Either, by_member
from graphscope.udf.compiler.language.wide import WIDE

_ROUNDS = (
    "an integer of over 53 bits is kept among floats; start with an integer, such as 2**63 - 1"
)
_FRACTION = "a float is kept or sought among integers; write int(x), or make them all floats"


def convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Returns a new reference."""
    if isinstance(source, types.List) and isinstance(target, types.List) and source != target:
        return _copy_list(context, builder, value, source, target)
    result = _convert(context, builder, value, source, target)
    context.nrt.incref(builder, target, result)
    return result


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    def further(own: Any, held: Any, wanted: Any = target) -> Any:
        return _convert(context, builder, held, own, wanted)

    if source == target or isinstance(target, Either) or source == types.none:
        return context.cast(builder, value, source, target)
    if isinstance(target, types.Optional):
        return _to_optional(context, builder, value, source, target)
    if isinstance(source, types.Optional | types.Literal):
        plain = source.type if isinstance(source, types.Optional) else source.literal_type
        return further(plain, context.cast(builder, value, source, plain))
    if isinstance(source, Either):
        return by_member(context, builder, source, value, target, further)
    if isinstance(source, types.BaseTuple):
        items = map(further, source, cgutils.unpack_tuple(builder, value, len(source)), target)
        return context.make_tuple(builder, target, list(items))
    result = context.cast(builder, value, source, target)
    if isinstance(source, INTEGERS) and isinstance(target, types.Float):
        _guard_round_trip(context, builder, value, source, result, target, _ROUNDS)
    elif isinstance(source, types.Float) and isinstance(target, INTEGERS):
        _guard_round_trip(context, builder, result, target, value, source, _FRACTION)
    elif isinstance(source, types.Integer) and isinstance(target, types.Integer | types.Boolean):
        wide = (context.cast(builder, *own, WIDE) for own in ((value, source), (result, target)))
        reason = f"a value doesn't fit NumPy's {target}; write int(x) for each item of the array"
        give_up_if(context, builder, builder.icmp_signed("!=", *wide), reason)
    return result


def _to_optional(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    result = cgutils.alloca_once_value(builder, context.make_optional_none(builder, target.type))
    is_optional = isinstance(source, types.Optional)
    with builder.if_then(
        context.make_helper(builder, source, value).valid if is_optional else cgutils.true_bit
    ):
        present = _convert(context, builder, value, source, target.type)
        builder.store(context.make_optional_value(builder, target.type, present), result)
    return builder.load(result)


def _guard_round_trip(
    context: Any, builder: Any, integer: Any, kind: Any, real: Any, real_kind: Any, reason: str
) -> None:
    real = context.cast(builder, real, real_kind, types.float64)
    size = builder.call(builder.module.declare_intrinsic("llvm.fabs", [real.type]), [real])
    give_up_if(context, builder, builder.fcmp_unordered(">=", size, real.type(2.0**63)), reason)
    integer = context.cast(builder, integer, kind, types.int64)
    differs = builder.or_(
        builder.icmp_signed("!=", builder.fptosi(real, integer.type), integer),
        builder.fcmp_unordered("!=", builder.sitofp(integer, real.type), real),
    )
    give_up_if(context, builder, differs, reason)


def _copy_list(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    given = ListInstance(context, builder, source, value)
    copy = ListInstance.allocate(context, builder, target, given.size)
    copy.size = given.size
    with cgutils.for_range(builder, given.size) as loop:
        item = _convert(context, builder, given.getitem(loop.index), source.dtype, target.dtype)
        copy.inititem(loop.index, item, incref=True)
    return copy.value
