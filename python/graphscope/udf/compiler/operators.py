"""Gives operators and built-in functions on handles the meaning of their special methods."""

from __future__ import annotations

import inspect
import operator
from typing import Any

from numba.core import types
from numba.core.imputils import impl_ret_borrowed
from numba.extending import (
    intrinsic,
    register_jitable,
)

from graphscope.udf.compiler.calls import (
    is_like_users,
    overload,
)
from graphscope.udf.compiler.handles import HandleType


def _special(kind: Any, name: str) -> Any:
    kind = kind.type if isinstance(kind, types.Optional) else kind
    method = getattr(kind.handle, name, None) if isinstance(kind, HandleType) else None
    return method if inspect.isfunction(method) else None


def _register_special(function: Any, name: str) -> None:
    @overload(function)
    def choose(first: Any, *others: Any) -> Any:
        method = _special(first, name)
        is_index = name != "__getitem__" or not isinstance(others[0], types.SliceType)
        return _CALLS.get(name, method) if is_like_users(method) else method if is_index else None


# These go through the method, which has a pipeline of its own.
_CALLS = {
    "__len__": lambda self: self.__len__(),
    "__getitem__": lambda self, key: self.__getitem__(key),
    "__setitem__": lambda self, key, item: self.__setitem__(key, item),
}


for _function, _name in [
    (len, "__len__"),
    (int, "__index__"),
    (operator.lt, "__lt__"),
    (operator.add, "__add__"),
    (operator.getitem, "__getitem__"),
    (operator.setitem, "__setitem__"),
    (operator.contains, "__contains__"),
]:
    _register_special(_function, _name)


@overload(operator.ne)
def _differs(first: Any, second: Any) -> Any:
    if _special(first, "__eq__"):
        return lambda first, second: not first == second  # noqa: SIM201


@overload(operator.gt)
def _greater(first: Any, second: Any) -> Any:
    if _special(second, "__lt__"):
        return lambda first, second: second < first


@intrinsic
def _present(typing_context: Any, maybe: Any) -> Any:
    kind = maybe.type if isinstance(maybe, types.Optional) else maybe
    return kind(kind), lambda context, builder, _, values: impl_ret_borrowed(
        context, builder, kind, values[0]
    )


@overload(operator.eq)
def _equals_maybe(first: Any, second: Any) -> Any:
    def equals(first: Any, second: Any) -> Any:
        if first is None or second is None:
            return first is None and second is None
        return _present(first) == _present(second)

    if not _special(first, "__eq__"):
        return None
    return (
        equals
        if any(isinstance(side, types.Optional) for side in (first, second))
        else _special(first, "__eq__")
    )


@overload(operator.not_)
def _negation(value: Any) -> Any:
    if isinstance(value, HandleType | types.Optional):
        return lambda value: not bool(value)


@overload(bool)
def _truth(value: Any) -> Any:
    if isinstance(value, types.Optional):
        return lambda value: value is not None and bool(_present(value))
    if isinstance(value, HandleType):
        return (
            (lambda value: len(value) > 0) if _special(value, "__len__") else (lambda value: True)
        )


@overload(operator.getitem)
def _item_by_vertex(items: Any, index: Any) -> Any:
    if isinstance(items, types.Array | types.List) and _special(index, "__index__"):

        def get(items: Any, index: Any) -> Any:
            return items[_position(index, len(items))]

        return get


@overload(operator.setitem)
def _set_by_vertex(items: Any, index: Any, value: Any) -> Any:
    if isinstance(items, types.Array | types.List) and _special(index, "__index__"):

        def put(items: Any, index: Any, value: Any) -> None:
            items[_position(index, len(items))] = value

        return put


@register_jitable(forceinline=True)
def _position(vertex: Any, length: int) -> int:
    if int(vertex) >= length:
        raise IndexError("the vertex is beyond the end; size it by frag.get_local_nodes_num()")
    return int(vertex)
