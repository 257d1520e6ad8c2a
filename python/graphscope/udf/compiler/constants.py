"""Puts a program's constants into forms that compiled code can hold."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from graphscope.udf.compiler.calls import WORD, call_c, raise_if
from graphscope.udf.compiler.handles import pack
from graphscope.udf.compiler.language.library import hashed
from graphscope.udf.compiler.language.wide import BITS, WideConstant
from graphscope.udf.compiler.signals import ServiceFault
from graphscope.udf.compiler.text import TextConstant
from graphscope.udf.sdk.fragment import Vertex
from graphscope.udf.sdk.primitives import SERVICE_FAILED, Handle
from graphscope.udf.value_types import is_named_tuple

_LONGEST = 256  # a longer constant compiles slowly, and an array is the better form


class _Constant(Handle):
    """Has no way to be changed, so a program that changes its set or dict is interpreted."""

    _keys: Any

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, key: Any) -> bool:
        return hashed(self._keys, key) in self._keys


class ConstantSet(_Constant):
    forwarded = ("difference", "intersection", "isdisjoint", "issubset", "issuperset", "union")

    def _inner(self) -> Any:
        return set(self._keys)


class ConstantDict(_Constant):
    _items: Any

    def _inner(self) -> Any:
        return self._keys

    def __getitem__(self, key: Any) -> Any:
        for at in range(len(self._keys)):
            if self._keys[at] == hashed(self._keys, key):
                return self._items[at]
        raise KeyError(key)

    def get(self, key: Any) -> Any:
        return self[key] if key in self else None  # noqa: SIM401

    def keys(self) -> Any:
        return self._keys

    def values(self) -> Any:
        return self._items

    def items(self) -> Any:
        return list(zip(self._keys, self._items))  # noqa: B905


def compilable(value: Any) -> Any:
    """Lists become tuples, which can't be changed either."""
    if isinstance(value, bytes):
        return TextConstant(value)
    if type(value) is int:
        return WideConstant(value) if 63 < max(value, ~value).bit_length() < BITS - 3 else value
    if is_named_tuple(type(value)):
        return type(value)(*map(compilable, value))
    if type(value) not in (tuple, list, set, frozenset, dict) or len(value) > _LONGEST:
        return value
    if not value and type(value) is not tuple:
        return value  # an empty one is there to be filled
    if type(value) is dict:
        return ConstantDict(_alike(value), _alike(value.values()))
    return ConstantSet(_alike(value)) if isinstance(value, set | frozenset) else _alike(value)


def _alike(values: Iterable[Any]) -> tuple[Any, ...]:
    """If one integer is wide all are, since only a tuple of one type can be indexed."""
    items = tuple(map(compilable, values))
    is_wide = any(isinstance(item, WideConstant) for item in items)
    return tuple(WideConstant(item) if is_wide and type(item) is int else item for item in items)


def declared_slot(context: Any, builder: Any, slot: Any) -> Any:
    address = call_c(builder, "grapeshot_declared_vertex", [slot])
    raise_if(
        context, builder, builder.icmp_signed("==", address, WORD(SERVICE_FAILED)), ServiceFault
    )
    return builder.inttoptr(address, WORD.as_pointer())


def declared_vertex(slot: int) -> Vertex:
    """A global whose every use reads the vertex that the name stands for at that moment."""

    def lower(context: Any, builder: Any, kind: Any) -> Any:
        return pack(
            context,
            builder,
            kind,
            [builder.load(declared_slot(context, builder, WORD(slot))), WORD(slot)],
        )

    vertex = Vertex(-1, slot)
    vars(vertex)["lower"] = lower
    return vertex
