"""Compiled functions that templates and rewrites call, and those that Numba lacks."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic, register_jitable

from graphscope.udf.compiler.calls import give_up_if, overload, raise_if
from graphscope.udf.compiler.language.either import INTEGERS
from graphscope.udf.compiler.refusals import Unsupported
from graphscope.udf.compiler.text import TEXT

ID_AMONG_OTHERS = (
    "an id is bytes, so a set or dict of int or str never has it; write int(v.id()) or "
    "v.id().decode(), or pass the set as a keyword for context.params"
)


def as_float(number: Any) -> float:
    return float(number)


@register_jitable
def as_list(items: Any) -> Any:
    return [item for item in items]  # noqa: C416


@register_jitable
def as_set(items: Any) -> Any:
    return set(items)


def as_integers(text: Any) -> Any:
    return [text[at] for at in range(len(text))]


def as_array(items: Any) -> Any:
    return _stacked(items)


def _stacked(items: Any) -> Any: ...


@overload(_stacked)
def _stack(items: Any) -> Any:
    def of_rows(items: Any) -> Any:
        if not items:
            hand_over("an array is made of no vectors; test for that first")
        rows = np.empty((len(items), *items[0].shape), items[0].dtype)
        for at, item in enumerate(items):
            if item.shape != items[0].shape:
                raise ValueError("the arrays have different shapes")
            rows[at] = item
        return rows

    return of_rows if isinstance(items.dtype, types.Array) else lambda items: np.array(items)


@intrinsic(prefer_literal=True)
def hand_over(typing_context: Any, reason: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        give_up_if(context, builder, cgutils.true_bit, reason.literal_value)
        return context.get_dummy_value()

    return types.none(reason), generate


@register_jitable
def stable_order(keys: Any, reverse: bool) -> Any:
    """The keys' positions in sorted order, by merging ever longer runs."""
    count, width = len(keys), 1
    order, merged = list(range(count)), list(range(count))
    while width < count:
        for begin in range(0, count, 2 * width):
            left, middle, end = begin, min(begin + width, count), min(begin + 2 * width, count)
            right = middle
            for at in range(begin, end):
                takes_right = left == middle
                if left < middle and right < end:
                    first, second = keys[order[left]], keys[order[right]]
                    takes_right = first < second if reverse else second < first
                merged[at] = order[right if takes_right else left]
                left, right = left + (not takes_right), right + takes_right
        order, merged, width = merged, order, 2 * width
    return order


@register_jitable
def sift_last(heap: Any) -> None:
    at = len(heap) - 1
    item = heap[at]
    while at > 0 and item < heap[(at - 1) >> 1]:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = item


def backwards(items: Any) -> Any: ...


@overload(backwards)
def _backwards(items: Any) -> Any:
    def listed(items: Any) -> Any:
        return [items[len(items) - 1 - at] for at in range(len(items))]

    return listed if not isinstance(items, types.DictType) else None


def pairs_of(given: Any) -> Any: ...


@overload(pairs_of)
def _pairs(given: Any) -> Any:
    if isinstance(given, types.DictType):
        return lambda given: list(given.items())
    return (lambda given: as_list(given)) if isinstance(given, types.IterableType) else None


def hashed(constants: Any, wanted: Any) -> Any:
    """Returns what is sought in a constant set or dict."""


@overload(hashed)
def _hashed(constants: Any, wanted: Any) -> Any:
    if wanted == TEXT and any(
        isinstance(own, INTEGERS | types.UnicodeType) for own in map(types.unliteral, constants)
    ):
        raise Unsupported(ID_AMONG_OTHERS)
    return lambda constants, wanted: wanted


@intrinsic
def found_vertex(typing_context: Any, vertex: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        maybe = context.make_helper(builder, vertex, values[0])
        reason = "a None from get_node is passed on; test for it first"
        give_up_if(context, builder, builder.not_(maybe.valid), reason)
        return maybe.data

    return vertex.type(vertex), generate


@functools.cache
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


@functools.cache
def field_replacer(name: str) -> Any:
    """A NamedTuple's `_replace`, for one field."""

    @intrinsic
    def replace(typing_context: Any, record: Any, value: Any) -> Any:
        if name not in getattr(record, "fields", ()):
            return None
        at, kinds = record.fields.index(name), list(record)
        kinds[at] = types.unliteral(value)
        result = types.BaseTuple.from_types(kinds, record.instance_class)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            fields = cgutils.unpack_tuple(builder, values[0], len(record))
            fields[at] = values[1]
            made = context.make_tuple(builder, result, fields)
            context.nrt.incref(builder, result, made)
            return made

        return result(record, kinds[at]), generate

    return replace
