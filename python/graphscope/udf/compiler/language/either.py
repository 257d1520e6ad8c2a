"""The type of a variable that holds an integer at one time, and a float or an array at another.

Numba would make it a float throughout, which rounds large integers and changes their arithmetic.
This keeps what it holds, and a tag that says which. LLVM mostly works the tag out and drops it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import lower_cast
from numba.extending import box, intrinsic, register_model

from graphscope.udf.compiler.calls import overload, overload_method
from graphscope.udf.compiler.language.wide import COMPARISONS, WIDE, WideType

INTEGERS = types.Integer | types.Boolean | WideType
_FAMILIES = (types.Float, INTEGERS, types.Array)


class Either(types.Hashable):
    def __init__(self, members: Sequence[Any]) -> None:
        self.members = tuple(members)  # at most one of each family, in their order
        super().__init__(" | ".join(map(str, members)))

    def unify(self, context: Any, other: Any) -> Any:
        return either_of(context, self, other)

    def position_of(self, kind: Any) -> int:
        return [_family(member) for member in self.members].index(_family(kind))

    @property
    def is_number(self) -> bool:
        return not isinstance(self.members[-1], types.Array)


def _family(kind: Any) -> int | None:
    return next((at for at, own in enumerate(_FAMILIES) if isinstance(kind, own)), None)


def members_of(kind: Any) -> tuple[Any, ...]:
    return kind.members if isinstance(kind, Either) else (kind,)


def either_of(context: Any, first: Any, second: Any) -> Any:
    """None unless they are numbers or arrays, of more than one family."""
    kinds = [types.unliteral(own) for own in (*members_of(first), *members_of(second))]
    families = {_family(kind) for kind in kinds}
    if None in families or len(families) == 1:
        return None
    arrays = [kind for kind in kinds if isinstance(kind, types.Array)]
    array = context.unify_types(*arrays) if arrays else None
    members = [types.float64, WIDE if WIDE in kinds else types.int64, array]
    return None if arrays and not array else Either([members[at] for at in sorted(families)])  # type: ignore[index, type-var]


@register_model(Either)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: Either) -> None:
        members = [(f"member{at}", member) for at, member in enumerate(kind.members)]
        super().__init__(manager, kind, [("tag", types.int8), *members])


def holds(builder: Any, value: Any, position: int) -> Any:
    return builder.icmp_signed("==", builder.extract_value(value, 0), cgutils.int8_t(position))


def member(builder: Any, value: Any, position: int) -> Any:
    return builder.extract_value(value, 1 + position)


def by_member(
    context: Any, builder: Any, kind: Either, value: Any, result: Any, emit: Callable[..., Any]
) -> Any:
    """Gives emit(type, value), of the type `result`, for the member that it holds."""
    slot = cgutils.alloca_once(builder, context.get_value_type(result), zfill=True)
    for at, own in enumerate(kind.members):
        with builder.if_then(holds(builder, value, at)):
            builder.store(emit(own, member(builder, value, at)), slot)
    return builder.load(slot)


def _wrap(context: Any, builder: Any, source: Any, target: Either, value: Any) -> Any:
    at = target.position_of(source)
    whole = builder.insert_value(context.get_constant_null(target), cgutils.int8_t(at), 0)
    return builder.insert_value(
        whole, context.cast(builder, value, source, target.members[at]), 1 + at
    )


for _source in (types.Number, types.Boolean, WideType, types.Array):
    lower_cast(_source, Either)(_wrap)


@lower_cast(Either, Either)
def _extend(context: Any, builder: Any, source: Either, target: Either, value: Any) -> Any:
    return by_member(
        context,
        builder,
        source,
        value,
        target,
        lambda own, held: _wrap(context, builder, own, target, held),
    )


@box(Either)
def _box(kind: Either, value: Any, boxer: Any) -> Any:
    return by_member(boxer.context, boxer.builder, kind, value, types.pyobject, boxer.box)


@intrinsic
def is_real(typing_context: Any, number: Any) -> Any:
    return types.boolean(number), lambda context, builder, _, values: holds(builder, values[0], 0)


def _getter(position: int) -> Any:
    @intrinsic
    def get(typing_context: Any, number: Any) -> Any:
        return number.members[position](number), lambda context, builder, _, values: member(
            builder, values[0], position
        )

    return get


real_in, integer_in = _getter(0), _getter(1)


def is_mixed_number(kind: Any) -> bool:
    return isinstance(kind, Either) and kind.is_number


# What containers need of their items. In users' own code, `resolution` does far more.
def _register_comparison(compare: Any) -> None:
    def of_first(first: Any, second: Any) -> Any:
        return (
            compare(real_in(first), second)
            if is_real(first)
            else compare(integer_in(first), second)
        )

    def of_second(first: Any, second: Any) -> Any:
        return (
            compare(first, real_in(second))
            if is_real(second)
            else compare(first, integer_in(second))
        )

    def as_reals(first: Any, second: Any) -> Any:
        return compare(float(first), float(second))

    @overload(compare)
    def choose(first: Any, second: Any) -> Any:
        if is_mixed_number(first) or is_mixed_number(second):
            return of_first if is_mixed_number(first) else of_second
        return as_reals if {first, second} == {WIDE, types.float64} else None


for _compare in COMPARISONS:
    _register_comparison(_compare)


@overload(bool)
def _truth(number: Any) -> Any:
    return (lambda number: number != 0) if is_mixed_number(number) else None


@overload_method(Either, "__hash__")
def _hash(number: Any) -> Any:
    return lambda number: hash(real_in(number)) if is_real(number) else hash(integer_in(number))
