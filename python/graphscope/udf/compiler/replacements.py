"""Stand-ins for functions that Numba lacks, or gives another meaning than Python does."""

from __future__ import annotations

import operator
from typing import Any

from numba.core import types
from numba.extending import intrinsic, register_jitable

from graphscope.udf.compiler import guards
from graphscope.udf.compiler.calls import give_up_if, overload, raise_if


@register_jitable
def sift_last(heap: Any) -> None:
    at = len(heap) - 1
    item = heap[at]
    while at > 0 and item < heap[(at - 1) >> 1]:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = item


@intrinsic
def found_vertex(typing_context: Any, vertex: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        maybe = context.make_helper(builder, vertex, values[0])
        give_up_if(context, builder, builder.not_(maybe.valid), "a None from get_node is passed on")
        return maybe.data

    return vertex.type(vertex), generate


def bound_check(name: str) -> Any:
    """Numba reads a variable that was never assigned as whatever its memory holds."""

    @intrinsic
    def check(typing_context: Any, is_bound: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            message = f"the local variable {name!r} has no value here"
            raise_if(context, builder, builder.not_(values[0]), UnboundLocalError, message)
            return context.get_dummy_value()

        return types.none(types.boolean), generate

    return check


@intrinsic
def _guard_sum(typing_context: Any, total: Any, item: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if total == item == types.int64:
            guards.guard_arithmetic(context, builder, operator.add, *values)
        return context.get_dummy_value()

    return types.none(total, item), generate


def checked_sum(items: Any, start: Any = 0) -> Any:
    """Takes any iterable, and doesn't let integers wrap."""


@overload(checked_sum)
def _checked_sum(items: Any, start: Any = 0) -> Any:
    def total(items: Any, start: Any = 0) -> Any:
        result = start
        for item in items:
            _guard_sum(result, item)
            result = result + item
        return result

    return total


def _extreme(beats: Any, name: str) -> Any:
    """`min` or `max` of one iterable, with Python's `default` and its error."""
    message = f"{name}() arg is an empty sequence"

    def extreme(items: Any, default: Any = None) -> Any: ...

    def or_default(items: Any, default: Any = None) -> Any:
        best, is_first = default, True
        for item in items:
            if is_first or beats(item, best):
                best, is_first = item, False
        return best

    def or_error(items: Any, default: Any = None) -> Any:
        remaining = iter(items)
        for best in remaining:
            for item in remaining:
                if beats(item, best):
                    best = item
            return best
        raise ValueError(message)

    @overload(extreme)
    def choose(items: Any, default: Any = None) -> Any:
        return or_error if default is None or isinstance(default, types.Omitted) else or_default

    return extreme


EXTREMES = {min: _extreme(operator.lt, "min"), max: _extreme(operator.gt, "max")}
