"""The type that can hold the values of two others, and lose nothing of either."""

from __future__ import annotations

from typing import Any

from numba.core import cgutils, types
from numba.core.imputils import lower_cast
from numba.core.registry import cpu_target

from graphscope.udf.compiler.language.either import either_of


class Unifier:
    """Stands in for Numba's typing context, which does all else."""

    def __init__(self) -> None:
        self.numba = cpu_target.typing_context

    def __getattr__(self, name: str) -> Any:
        return getattr(self.numba, name)

    def unify_types(self, *kinds: Any) -> Any:
        return type(self.numba).unify_types(self, *kinds)

    def unify_pairs(self, first: Any, second: Any) -> Any:
        if first == second:
            return first
        for empty, other in ((first, second), (second, first)):
            if hasattr(empty, "learn_from"):
                empty.learn_from(other)
        if isinstance(first, types.BaseTuple) and isinstance(second, types.BaseTuple):
            return self._unify_tuples(first, second)
        if all(type(own) is types.DictType and own.is_precise() for own in (first, second)):
            parts = list(map(self.unify_pairs, first.keyvalue_type, second.keyvalue_type))
            return None if None in parts else types.DictType(*parts)
        return either_of(self, first, second) or type(self.numba).unify_pairs(self, first, second)

    def _unify_tuples(self, first: Any, second: Any) -> Any:
        named = {getattr(own, "instance_class", None) for own in (first, second)}
        if len(first) != len(second) or len(named) > 1:
            return None
        items = list(map(self.unify_pairs, first, second))
        return None if None in items else types.BaseTuple.from_types(items, named.pop())


def unify(first: Any, second: Any) -> Any:
    return Unifier().unify_pairs(first, second)


@lower_cast(types.BaseNamedTuple, types.BaseNamedTuple)
def _cast_fields(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    fields = zip(cgutils.unpack_tuple(builder, value, len(source)), source, target, strict=True)
    return context.make_tuple(builder, target, [context.cast(builder, *field) for field in fields])
