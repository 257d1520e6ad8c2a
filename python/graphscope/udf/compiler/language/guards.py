"""Catches the values for which Numba would silently compute something else than Python does."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import Any

from numba.core import cgutils, types

from graphscope.udf.compiler.calls import WORD, call_c, give_up_if, raise_if
from graphscope.udf.compiler.language import wide
from graphscope.udf.compiler.language.conversion import convert
from graphscope.udf.compiler.language.resolution import IN_PLACE

_CHECKED = {
    operator.add: "sadd_with_overflow",
    operator.sub: "ssub_with_overflow",
    operator.mul: "smul_with_overflow",
}
_DIVISIONS = (operator.truediv, operator.floordiv, operator.mod, divmod)
_ROUNDINGS = (int, round, math.floor, math.ceil, math.trunc)
_OVERFLOW = "an integer outgrew the 64 bits of compiled code; mask it, as in `x & (2**64 - 1)`"
_LEAST = WORD(-(2**63))


class Guards:
    """For one operation on these operands.

    Numba can't tell NumPy's numbers from Python's, which differ in places. So where a function has
    arrays, it hands over in those places.
    """

    def __init__(
        self,
        context: Any,
        builder: Any,
        kinds: Sequence[Any],
        values: Sequence[Any],
        has_arrays: bool,
    ) -> None:
        self._context, self._builder, self._has_arrays = context, builder, has_arrays
        self._operands = list(zip(values, kinds, strict=True))
        held = (own.type if isinstance(own, types.Optional) else own for own in kinds)
        self._kinds = [types.unliteral(own) for own in held]
        letters = {types.Integer: "i", types.Boolean: "b", types.Float: "f", types.Array: "a"}
        # Such as "if", for an integer and a float.
        self._shape = "".join(
            next(
                (c for own, c in letters.items() if isinstance(kind, own)),
                "w" if kind == wide.WIDE else "?",
            )
            for kind in self._kinds
        )

    def _as(self, at: int, kind: Any) -> Any:
        return self._context.cast(self._builder, *self._operands[at], kind)

    def _all_as(self, kind: Any) -> list[Any]:
        return [self._as(at, kind) for at in range(len(self._operands))]

    def _give_up_if(self, condition: Any, reason: str = _OVERFLOW) -> None:
        give_up_if(self._context, self._builder, condition, reason)

    def _exceeds(self, real: Any, limit: float) -> Any:
        """NaN does."""
        builder = self._builder
        size = builder.call(builder.module.declare_intrinsic("llvm.fabs", [real.type]), [real])
        return builder.fcmp_unordered(">=", size, real.type(limit))

    def before(self, function: Any) -> None:
        builder, shape = self._builder, self._shape
        if function in IN_PLACE and shape == "aa":
            self._refuse_overlap()
        function = IN_PLACE.get(function, function)
        are_numbers = set(shape) <= set("ibf")
        if function in _DIVISIONS and are_numbers and self._has_arrays:
            is_zero = cgutils.is_scalar_zero(builder, self._as(1, types.float64))
            self._give_up_if(
                is_zero, "a number that may be NumPy's is divided by zero; test for that"
            )
        if shape in ("ii", "ib", "bi"):
            self._check_integers(
                operator.pow if function is pow else function, *self._all_as(types.int64)
            )
        elif shape == "i" and function in (operator.neg, abs):
            self._give_up_if(builder.icmp_signed("==", self._as(0, types.int64), _LEAST))
        elif shape == "f" and function in _ROUNDINGS:
            self._give_up_if(self._exceeds(self._as(0, types.float64), 2.0**63))
        elif shape in ("if", "fi", "wf", "fw") and function in wide.COMPARISONS:
            left, right = self._all_as(types.float64)
            is_doubtful = builder.and_(
                builder.fcmp_ordered("==", left, right), self._exceeds(left, 2.0**53)
            )
            self._give_up_if(
                is_doubtful, "an integer of over 53 bits is compared with a float; use int(x)"
            )
        elif (
            function is operator.setitem
            and shape[0] == "a"
            and shape[-1] in "if"
            and len(shape) == 3
        ):
            self._check_item(self._kinds[0].dtype)
        elif shape == "b" and function is operator.invert and not self._has_arrays:
            self._give_up_if(cgutils.true_bit, "`~` makes a number of a bool; write `not`")

    def _check_integers(self, function: Any, left: Any, right: Any) -> None:
        builder = self._builder
        if function in _CHECKED:
            self._give_up_if(
                builder.extract_value(getattr(builder, _CHECKED[function])(left, right), 1)
            )
        elif function in (operator.floordiv, operator.mod, divmod):
            is_least = builder.icmp_signed("==", left, _LEAST)
            self._give_up_if(builder.and_(is_least, builder.icmp_signed("==", right, WORD(-1))))
        elif function in (operator.lshift, operator.rshift):
            self._give_up_if(builder.icmp_unsigned(">", right, WORD(63)))
            if function is operator.lshift:
                restored = builder.ashr(builder.shl(left, right), right)
                self._give_up_if(builder.icmp_signed("!=", restored, left))
        elif function is operator.pow:
            is_negative = builder.icmp_signed("<", right, WORD(0))
            self._give_up_if(is_negative, "an integer has a negative power; make it a float")
            reals = self._all_as(types.float64)
            power = builder.call(
                builder.module.declare_intrinsic("llvm.pow", [reals[0].type]), reals
            )
            self._give_up_if(
                builder.or_(self._exceeds(power, 2.0**63), self._exceeds(reals[1], 2.0**16))
            )

    def _check_item(self, item: Any) -> None:
        if isinstance(item, types.Integer):
            if self._shape[-1] == "f":
                self._give_up_if(self._exceeds(self._as(2, types.float64), 2.0**63))
            convert(self._context, self._builder, self._as(2, types.int64), types.int64, item)

    def _refuse_overlap(self) -> None:
        owners = (
            self._context.make_array(kind)(self._context, self._builder, self._as(at, kind)).meminfo
            for at, kind in enumerate(self._kinds)
        )
        is_shared = self._builder.icmp_unsigned("==", *owners)
        self._give_up_if(
            is_shared, "an array is changed by one that may overlap it; write a[:] = a + b"
        )

    def instead(self, function: Any) -> Any:
        """The value, where Numba's own code would round wrongly or be slow."""
        builder = self._builder
        if function in (operator.lt, operator.gt) and self._are_alike_tuples():
            return self._order_of_tuples(wide.COMPARISONS[function])
        if function is operator.truediv and self._shape == "ii":
            return wide.true_divide(self._context, builder, *self._all_as(wide.WIDE))
        if function is not round or self._shape != "fi":
            return None
        real, places = self._as(0, types.float64), self._as(1, types.int64)
        self._give_up_if(
            builder.icmp_signed("<", places, WORD(0)), "round() has negative places; divide first"
        )
        cell = call_c(builder, "grapeshot_round_real", [builder.bitcast(real, WORD), places])
        rounded = builder.bitcast(cell, real.type)
        if self._has_arrays:
            signature = types.float64(types.float64, types.int64)
            scaled = self._context.compile_internal(
                builder, lambda x, n: round(x, n), signature, [real, places]
            )
            reason = "round() is near a tie, where NumPy's differs; call it in a helper of its own"
            self._give_up_if(builder.fcmp_ordered("!=", scaled, rounded), reason)
        return rounded

    def _are_alike_tuples(self) -> bool:
        first, second = self._kinds
        is_tuple = isinstance(first, types.BaseTuple) and first == second
        return is_tuple and all(own in (types.int64, types.float64) for own in first)

    def _order_of_tuples(self, symbol: str) -> Any:
        """Without a branch, since which of two messages is less can't be predicted."""
        builder, kind = self._builder, self._kinds[0]
        left, right = (cgutils.unpack_tuple(builder, own, len(kind)) for own in self._all_as(kind))
        holds = cgutils.false_bit
        for own, a, b in reversed(list(zip(kind, left, right, strict=True))):
            compare = builder.icmp_signed if own == types.int64 else builder.fcmp_ordered
            holds = builder.or_(compare(symbol, a, b), builder.and_(compare("==", a, b), holds))
        return holds

    def after(self, function: Any, kind: Any, value: Any) -> None:
        """Python raises where C gives NaN or infinity for finite numbers."""
        is_math = getattr(function, "__module__", None) == "math"
        is_checked = is_math or function in (operator.pow, pow)
        if not is_checked or kind != types.float64 or not set(self._shape) <= set("ibf"):
            return
        builder, operands = self._builder, self._all_as(types.float64)
        with builder.if_then(self._exceeds(value, math.inf), likely=False):
            are_finite, are_numbers = cgutils.true_bit, builder.fcmp_unordered("uno", value, value)
            for own in operands:
                are_finite = builder.and_(are_finite, builder.not_(self._exceeds(own, math.inf)))
                are_numbers = builder.and_(are_numbers, builder.fcmp_ordered("ord", own, own))
            if is_math:
                raise_if(self._context, builder, are_numbers, ValueError, "math domain error")
            self._give_up_if(are_finite, "a result is infinite or not real; test for that first")
