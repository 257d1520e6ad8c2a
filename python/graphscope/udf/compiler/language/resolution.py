"""Plans an operation in a user's function: a case for each mix of types that it may be given.

A case may convert its operands first. One that can't be compiled is left out, and hands over to the
interpreter if it is ever reached.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.core.errors import NumbaError
from numba.core.typing.templates import Signature
from numba.core.utils import INPLACE_BINOPS_TO_OPERATORS
from numba.np.numpy_support import as_dtype, from_dtype

from graphscope.udf.compiler.calls import signature_of
from graphscope.udf.compiler.handles import HandleType, RangeType
from graphscope.udf.compiler.language import library
from graphscope.udf.compiler.language.either import INTEGERS, Either, members_of
from graphscope.udf.compiler.language.empties import Empty
from graphscope.udf.compiler.language.storing import fitted
from graphscope.udf.compiler.language.unification import Unifier
from graphscope.udf.compiler.language.wide import COMPARISONS, WIDE
from graphscope.udf.compiler.refusals import Unsupported, refusal_in
from graphscope.udf.compiler.text import TEXT

_INTEGER_OPERATORS = {
    *(operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, operator.pow),
    *(operator.lshift, operator.rshift, operator.and_, operator.or_, operator.xor),
    *(operator.neg, operator.invert, abs),
}
_OPERATORS = {*_INTEGER_OPERATORS, operator.truediv, *COMPARISONS}
IN_PLACE = {
    op: getattr(operator, op.__name__[1:], None) or getattr(operator, f"{op.__name__[1:]}_")
    for op in INPLACE_BINOPS_TO_OPERATORS.values()
}
_CHANGING = (operator.setitem, operator.delitem, np.random.shuffle, np.copyto, *IN_PLACE)


class View(NamedTuple):
    """An operand as a case takes it."""

    held: Any  # of the types that it may hold
    steps: tuple[Any, ...]  # each a type to convert it to, or a function to call on it
    kind: Any  # after those

    def then(self, step: Any) -> View:
        if isinstance(step, types.Type):
            return self if step == self.kind else View(self.held, (*self.steps, step), step)
        result = signature_of(Unifier().numba, step, [self.kind]).return_type
        return View(self.held, (*self.steps, step), result)


class Case(NamedTuple):
    views: Sequence[View]
    signature: Any
    result: Any


class Plan(Signature):
    __slots__ = ("cases",)


def _is_narrow(kind: Any) -> bool:
    return isinstance(kind, types.Integer) and kind.bitwidth < 64


def _unwrapper(kind: Any) -> Any:
    return getattr(kind.handle, "_inner", None) if isinstance(kind, HandleType) else None


def attribute_view(kind: Any, name: str) -> View:
    """What an attribute is taken from."""
    held = kind.type if isinstance(kind, types.Optional) else kind
    if isinstance(held, Either) and not name.startswith("__"):
        having = [own for own in held.members if Unifier().numba.resolve_getattr(own, name)]
        if len(having) == 1:
            return View(having[0], (), having[0])
    if _unwrapper(held) and name in held.handle.forwarded:
        return View(held, (), held).then(_unwrapper(held))
    return View(kind, (), kind)


class Resolver(Unifier):
    is_local = False  # whether the call is of a method of a container that the function makes

    def resolve_getattr(self, kind: Any, name: str) -> Any:
        return self.numba.resolve_getattr(attribute_view(kind, name).kind, name)

    def resolve_static_getitem(self, value: Any, index: Any) -> Any:
        held = value.type if isinstance(value, types.Optional) else value
        return self.numba.resolve_static_getitem(held, index)

    def resolve_setitem(self, *kinds: Any) -> Any:
        return self.resolve_function_type(self.resolve_value_type(operator.setitem), kinds, {})

    def resolve_delitem(self, *kinds: Any) -> Any:
        return self.resolve_function_type(self.resolve_value_type(operator.delitem), kinds, {})

    def resolve_function_type(self, callee: Any, arguments: Any, keywords: Any) -> Any:
        given = [*arguments, *keywords.values()]
        for empty, other in (
            itertools.permutations(given[:2], 2) if _key(callee) in _MERGING else ()
        ):
            if isinstance(empty, Empty):
                empty.learn_from(other)
        errors: list[Exception] = []

        def case_for(held: Sequence[Any], is_whole: bool = False) -> Case | None:
            try:
                for views, result in self._candidates(callee, held, is_whole):
                    kinds = [view.kind for view in views]
                    if signature := self._signature(callee, kinds, list(keywords), errors):
                        return Case(views, signature, result or signature.return_type)
            except NumbaError as error:
                errors.append(error)
            return None

        choices = list(itertools.product(*map(_alternatives, given)))
        whole = case_for(given, is_whole=True) if len(choices) > 1 else None
        cases = [whole] if whole else list(filter(None, map(case_for, choices)))
        if not cases:
            if errors:
                raise next(filter(refusal_in, errors), errors[0])
            return None
        first = cases[0]
        is_plain = all(v.held == v.kind == own for v, own in zip(first.views, given, strict=True))
        if is_plain and first.result == first.signature.return_type:
            return first.signature
        result = self.unify_types(*(case.result for case in cases))
        if result is None:
            return None
        plan = Plan(result, tuple(given), first.signature.recvr)
        plan.cases = cases
        return plan

    def _signature(
        self, callee: Any, kinds: list[Any], names: list[str], errors: list[Exception]
    ) -> Any:
        count = len(kinds) - len(names)
        if _key(callee) in IN_PLACE and not kinds[0].mutable:
            callee = self.resolve_value_type(IN_PLACE[_key(callee)])
        try:
            _check(_key(callee), kinds)
            found = self.numba.resolve_function_type(
                callee, tuple(kinds[:count]), dict(zip(names, kinds[count:], strict=True))
            )
        except NumbaError as error:
            errors.append(error)
            return None
        # Numba would cut off the fraction, which only an array's item does in Python.
        checked = kinds[: 2 if _key(callee) is operator.setitem else count]
        for own, taken in zip(checked, found.args if found else (), strict=False):
            if isinstance(own, types.Float) and isinstance(taken, types.Integer):
                return None
        return found

    def _candidates(
        self, callee: Any, held: Sequence[Any], is_whole: bool
    ) -> Iterator[tuple[list[View], Any]]:
        """Ways to take the operands, the most exact first, each with any type for the result."""
        key, views = _key(callee), [View(own, (), own) for own in held]
        while True:
            if stored := self._for_container(callee, views):
                yield stored, None
            elif not is_whole:
                yield self._for_numbers(IN_PLACE.get(key, key), views)
            elif _takes_any_type(callee):
                yield views, None
            looser = [_loosened(view, key, at == 0) for at, view in enumerate(views)]
            if looser == views:
                return
            views = looser

    def _for_container(self, callee: Any, views: list[View]) -> list[View] | None:
        if isinstance(callee, types.BoundFunction):
            container, own, operation = callee.this, views, _method_name(callee)
        else:
            container, own, operation = views[0].kind if views else None, views[1:], _key(callee)
        kinds = fitted(container, operation, [view.kind for view in own], self.is_local)
        if kinds is None:
            return None
        listed = (
            view.then(library.as_list)
            if isinstance(kind, types.List)
            and kind != view.kind
            and operation in ("extend", "update", operator.iadd)
            else view
            for view, kind in zip(own, kinds, strict=True)
        )
        return views[: len(views) - len(own)] + list(map(View.then, listed, kinds))

    def _for_numbers(self, key: Any, views: list[View]) -> tuple[list[View], Any]:
        kinds = [types.unliteral(view.kind) for view in views]
        result = None
        if key is round and len(kinds) == 2 and isinstance(kinds[0], INTEGERS):
            views, result = [views[0].then(types.float64), views[1]], types.int64
        elif key in (int, float, round, math.floor, math.ceil) or _module(key) == "math":
            own = {types.float32: types.float64}
            views = [
                v.then(types.int64 if _is_narrow(k) else own.get(k, v.kind))
                for v, k in zip(views, kinds, strict=True)
            ]
        elif key not in _OPERATORS:
            pass
        elif all(isinstance(kind, types.BaseTuple | types.List) for kind in kinds):
            both = (
                self.unify_types(*kinds)
                if key in COMPARISONS or isinstance(kinds[0], types.List)
                else None
            )
            views = [view.then(both) for view in views] if both and len(set(kinds)) > 1 else views
        elif any(map(_is_narrow, kinds)) and all(
            isinstance(k, types.Integer) or k == WIDE for k in kinds
        ):
            # NumPy's own integers keep their type when they meet Python's.
            own_types = [as_dtype(kind) for kind in kinds if _is_narrow(kind)]
            result = from_dtype(np.result_type(*own_types)) if key in _INTEGER_OPERATORS else None
            views = [view.then(types.int64) for view in views]
        elif any(isinstance(kind, types.Float) for kind in kinds):
            to_float = (
                (WIDE, types.int64) if key is operator.pow else (WIDE,) * (key not in COMPARISONS)
            )
            views = [
                v.then(library.as_float) if k in to_float else v
                for v, k in zip(views, kinds, strict=True)
            ]
        elif WIDE in kinds and _is_bounded(key, [view.kind for view in views]):
            result = types.int64
        return views, result


_MERGING = (
    operator.add,
    operator.eq,
    operator.or_,
    operator.and_,
    operator.sub,
    operator.xor,
    *IN_PLACE,
)


def _key(callee: Any) -> Any:
    return (
        callee.typing_key
        if isinstance(callee, types.Function)
        else getattr(callee, "dispatcher", callee)
    )


def _module(key: Any) -> str:
    return "numpy" if isinstance(key, np.ufunc) else str(getattr(key, "__module__", ""))


def _method_name(callee: Any) -> str:
    key = callee.typing_key
    return str(key[-1] if isinstance(key, tuple) else key).rpartition(".")[2]


def _alternatives(kind: Any) -> tuple[Any, ...]:
    held = kind.type if isinstance(kind, types.Optional) else kind
    return members_of(held) if isinstance(held, Either) else (kind,)


def _takes_any_type(callee: Any) -> bool:
    """Whether it can be given an Either as it is."""
    if isinstance(callee, types.BoundFunction):
        return isinstance(callee.this, HandleType | Empty | types.List | types.Set)
    key = _key(callee)
    return (
        isinstance(callee, types.Dispatcher | types.NamedTupleClass)
        or key in (operator.is_, operator.is_not, bool, operator.not_, operator.truth, print)
        or _module(getattr(key, "_defn", key)).startswith("graphscope.")
    )


def _is_bounded(key: Any, kinds: list[Any]) -> bool:
    """Whether an operation on a wide integer gives one that fits int64."""
    is_mask = any(isinstance(own, types.IntegerLiteral) and own.literal_value >= 0 for own in kinds)
    is_modulus = key is operator.mod and isinstance(kinds[1], types.Integer)
    return is_modulus or (key is operator.and_ and is_mask)


def _loosened(view: View, key: Any, is_first: bool) -> View:
    """One step towards a type that more of Numba's functions take."""
    kind, may_copy = view.kind, not (is_first and key in _CHANGING)
    if isinstance(kind, types.Optional):
        return view.then(kind.type)
    if _unwrapper(kind) and (may_copy or "__setitem__" in kind.handle.forwarded):
        return view.then(_unwrapper(kind))
    if kind == WIDE:
        return view.then(
            library.as_float
            if _module(key) == "math" and key not in (math.gcd, math.isqrt)
            else types.int64
        )
    if (
        isinstance(kind, types.Tuple)
        and len(kind)
        and (item := Unifier().unify_types(*map(types.unliteral, kind)))
    ):
        return view.then(types.UniTuple(item, len(kind)))
    if kind == TEXT and key in ("getiter", iter, enumerate, list, zip):
        return view.then(library.as_integers)
    if isinstance(kind, RangeType) and may_copy:
        return view.then(library.as_list)
    if isinstance(kind, types.List) and may_copy and _module(key).startswith("numpy"):
        if isinstance(kind.dtype, Either) or kind.dtype == WIDE:
            return view.then(types.List(types.int64 if kind.dtype == WIDE else types.float64))
        if isinstance(kind.dtype, types.Number | types.Boolean | types.Array):
            return view.then(library.as_array)
    return view


def _check(key: Any, given: list[Any]) -> None:
    """Refuses what Numba would compile to something else."""
    kinds = list(map(types.unliteral, given))
    if key in (str, repr) and kinds and not isinstance(kinds[0], types.Integer | types.UnicodeType):
        raise Unsupported("str() and f-strings take only an int or a str here; try to_string(x)")
    if IN_PLACE.get(key, key) not in _OPERATORS or len(kinds) < 2:
        return
    items = [getattr(kind, "dtype", kind) for kind in kinds]
    for own, item, other in zip(kinds, items, reversed(kinds), strict=True):
        is_tiny = isinstance(own, types.Array) and _is_narrow(item) and item.bitwidth < 32
        is_weak = other in (types.int64, types.float64) and not (
            key in IN_PLACE and isinstance(kinds[0], types.Array)
        )
        if is_weak and (
            item == types.float32 or (is_tiny and other == types.int64 and key not in COMPARISONS)
        ):
            raise Unsupported(
                f"NumPy's {item} meets a Python number, which NumPy would round to that type; "
                "write float(x) or int(x) for an item, or a.astype(np.float64) for an array"
            )
