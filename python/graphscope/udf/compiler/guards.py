"""Catches the places where Numba would silently compute something else than Python does."""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir as llvm
from numba.core import ir, types

from graphscope.udf.compiler.calls import WORD, Unsupported, give_up_if

_CHECKED = {
    operator.add: "sadd_with_overflow",
    operator.sub: "ssub_with_overflow",
    operator.mul: "smul_with_overflow",
}
_OVERFLOW = "an integer outgrew the 64 bits of compiled code"


def _truncates(value: Any, slot: Any) -> bool:
    if isinstance(value, types.BaseTuple) and isinstance(slot, types.BaseTuple):
        return any(map(_truncates, value, slot))
    if isinstance(slot, types.Boolean):
        return isinstance(value, types.Number)
    return isinstance(value, types.Float) and isinstance(slot, types.Integer)


def check_types(function_ir: Any, typemap: Any) -> None:
    for block in function_ir.blocks.values():
        for statement in block.body:
            if isinstance(statement, ir.Assign) and isinstance(statement.value, ir.Expr):
                _check_expression(statement.value, typemap)
            if isinstance(statement, ir.SetItem | ir.StaticSetItem):
                index = (
                    statement.index_var
                    if isinstance(statement, ir.StaticSetItem)
                    else statement.index
                )
                _check_store(
                    typemap[statement.target.name],
                    typemap[index.name],
                    typemap[statement.value.name],
                    statement.loc,
                )
            elif (
                isinstance(statement, ir.Assign)
                and types.unliteral(typemap[statement.target.name]) == types.uint64
            ):
                raise Unsupported("integers beyond 63 bits are not compiled", loc=statement.loc)


def _check_expression(expression: Any, typemap: Any) -> None:
    if expression.op == "inplace_binop":
        if all(
            isinstance(typemap[side.name], types.Array) for side in (expression.lhs, expression.rhs)
        ):
            raise Unsupported(
                "an array is changed in place by one that may overlap it; write a[:] = a + b",
                expression.loc,
            )
    elif expression.op == "call":
        callee = getattr(typemap[expression.func.name], "typing_key", None)
        kinds = [types.unliteral(typemap[argument.name]) for argument in expression.args]
        if (
            (callee is str or callee is repr)
            and kinds
            and not isinstance(kinds[0], types.Integer | types.UnicodeType)
        ):
            raise Unsupported(
                f"str() and f-strings take only integers and str, not {kinds[0]}; try to_string",
                expression.loc,
            )
        is_sort = callee is sorted or (isinstance(callee, tuple) and callee[-1] == "sort")
        if is_sort and "key" in dict(expression.kws):
            raise Unsupported(
                "Numba's sort by key is not stable; sort tuples of the key and the item",
                expression.loc,
            )


def _check_store(container: Any, index: Any, value: Any, loc: Any) -> None:
    pairs = [(value, container.dtype)] if isinstance(container, types.List) else []
    if isinstance(container, types.DictType):
        pairs = [(index, container.key_type), (value, container.value_type)]
    for given, slot in pairs:
        if _truncates(given, slot):
            raise Unsupported(
                f"a {given} is stored in a container of {slot}; start it with floats, as in 0.0",
                loc=loc,
            )


def guard_arithmetic(context: Any, builder: Any, operation: Any, left: Any, right: Any) -> None:
    """For an operation on two int64 values."""
    if operation in _CHECKED:
        give_up_if(
            context,
            builder,
            builder.extract_value(getattr(builder, _CHECKED[operation])(left, right), 1),
            _OVERFLOW,
        )
    elif operation in (operator.lshift, operator.rshift):
        give_up_if(context, builder, builder.icmp_unsigned(">", right, WORD(63)), _OVERFLOW)
        if operation is operator.lshift:
            give_up_if(
                context,
                builder,
                builder.icmp_signed("!=", builder.ashr(builder.shl(left, right), right), left),
                _OVERFLOW,
            )
    elif operation is operator.pow:
        give_up_if(
            context,
            builder,
            builder.icmp_signed("<", right, WORD(0)),
            "an integer has a negative power; make it a float",
        )
        double = llvm.DoubleType()
        power = builder.call(
            builder.module.declare_intrinsic("llvm.pow", [double]),
            [builder.sitofp(v, double) for v in (left, right)],
        )
        guard_range(context, builder, power)


def guard_range(context: Any, builder: Any, real: Any) -> None:
    """For a float that is about to become an integer."""
    size = builder.call(builder.module.declare_intrinsic("llvm.fabs", [real.type]), [real])
    give_up_if(context, builder, builder.fcmp_unordered(">=", size, real.type(2.0**63)), _OVERFLOW)


def guard_item(context: Any, builder: Any, item_type: Any, value: Any) -> None:
    """For an int64 that is about to be stored in an array of integers."""
    for symbol, limit in (("<", item_type.minval), (">", min(item_type.maxval, 2**63 - 1))):
        beyond = builder.icmp_signed(symbol, value, WORD(limit))
        give_up_if(context, builder, beyond, f"a value doesn't fit an array of {item_type}")
